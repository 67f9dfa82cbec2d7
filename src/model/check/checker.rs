//! The model as far as it has been built, and the one way from an expression to a polynomial.

use super::compose::{Composer, UndefinedMean, explained};
use super::expand::Expander;
use super::findings::Findings;
use super::formulas::{Builder, Built, Emitter, Graph};
use super::known::Known;
use super::place::Place;
use super::resolve::{Mentions, Resolver};
use super::symbols::{Kind, Symbol};
use crate::algebra::Polynomial;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::imports::Imports;
use crate::model::{AttributeId, Blend, MaterialId, Model, Objective, Sense};
use crate::syntax::Expression;
use crate::table::Label;
use rustc_hash::{FxHashMap, FxHashSet};

/// A value that may be stated once, or again with the same value.
pub type Stated<T> = Option<(T, Span)>;

/// Materials for which something has no value.
pub struct Gap {
    pub cause: Cause,
    /// In ascending order.
    pub materials: Vec<MaterialId>,
}

#[derive(Clone, Copy)]
pub enum Cause {
    /// The attribute's values stand in materials' blocks.
    NotStated(AttributeId),
    /// It is a table's column, where a missing value counts as 0.
    NotInTable(AttributeId),
    /// The argument of this mean is undefined.
    Mean(Span),
}

/// The values of a linear attribute.
#[derive(Default)]
pub struct Linear {
    pub values: FxHashMap<MaterialId, Stated<f64>>,
    pub in_table: bool,
}

/// What `Checker::expanded` makes of one expression, or of the sides of a comparison.
pub struct Expanded {
    /// One for each side, or their difference if both vary.
    pub sides: Vec<Polynomial>,
    pub context: Context,
    pub uses: Vec<Symbol>,
}

/// What polynomials are written over, and what they depend on.
#[derive(Default)]
pub struct Context {
    /// They are over the graph. Otherwise they are over `mentions`, or in an attribute over materials.
    pub is_formula: bool,
    pub mentions: Mentions,
    /// Those of the means written here, each with its blend.
    pub gaps: Vec<(Blend, usize, Span)>,
}

pub struct Checker<'a> {
    pub known: Known<'a>,
    pub imports: &'a Imports,
    pub findings: Findings<'a>,
    pub model: Model,
    pub graph: Graph,
    pub emitter: Emitter,
    /// For each attribute; empty unless it is given by its values.
    pub linear: Vec<Linear>,
    pub gaps: Vec<Gap>,
    /// Each gap is held against each blend once.
    pub gaps_checked: FxHashSet<(Blend, usize)>,
    /// The materials that stand after a `but`.
    pub left_out: FxHashSet<MaterialId>,
}

impl<'a> Checker<'a> {
    pub fn new(
        name: &str,
        overrides: &[(String, f64)],
        known: Known<'a>,
        imports: &'a Imports,
        findings: Findings<'a>,
    ) -> Self {
        let model = Model {
            name: name.to_owned(),
            params: Vec::new(),
            overrides: overrides.to_vec(),
            materials: Vec::new(),
            attributes: Vec::new(),
            product_variables: Vec::new(),
            fitted: Vec::new(),
            pools: Vec::new(),
            products: Vec::new(),
            variables: Vec::new(),
            network: Default::default(),
            quantities: Vec::new(),
            formulas: Vec::new(),
            limits: Vec::new(),
            rules: Vec::new(),
            objective: Objective {
                sense: Sense::Minimize,
                expression: Polynomial::default(),
                written: None,
                span: Span::default(),
            },
        };
        Self {
            linear: known.attributes.iter().map(|_| Linear::default()).collect(),
            known,
            imports,
            findings,
            model,
            graph: Graph::default(),
            emitter: Emitter::default(),
            gaps: Vec::new(),
            gaps_checked: FxHashSet::default(),
            left_out: FxHashSet::default(),
        }
    }

    /// The sides as cubics if they are, and else as formulas.
    pub fn expanded(&mut self, place: Place, sides: &[Expression]) -> Option<Expanded> {
        let mut expander = Expander::new(Resolver::new(&self.known, place, &mut self.findings));
        let cubics = expander.sides(sides);
        if expander.gave_up {
            return self.composed(place, |composer| composer.sides(sides));
        }
        let Resolver { mentions, uses, .. } = expander.names;
        Some(Expanded {
            sides: cubics?,
            context: Context {
                mentions,
                ..Context::default()
            },
            uses,
        })
    }

    pub fn composed(
        &mut self,
        place: Place,
        work: impl FnOnce(&mut Composer<'a, '_>) -> Option<Vec<Polynomial>>,
    ) -> Option<Expanded> {
        let mut composer = Composer {
            names: Resolver::new(&self.known, place, &mut self.findings),
            builder: Builder {
                graph: &mut self.graph,
                known: &self.known,
                model: &self.model,
            },
            undefined: Vec::new(),
            last_owner: None,
        };
        let sides = work(&mut composer)?;
        let mut gaps = Vec::new();
        for UndefinedMean {
            blend,
            materials,
            span,
        } in composer.undefined
        {
            gaps.push((blend, self.gaps.len(), span));
            self.gaps.push(Gap {
                cause: Cause::Mean(span),
                materials,
            });
        }
        let Resolver { mentions, uses, .. } = composer.names;
        Some(Expanded {
            sides,
            context: Context {
                is_formula: true,
                mentions,
                gaps,
            },
            uses,
        })
    }

    /// Runs `work` on the graph, and reports its fault at `span`.
    pub fn building<T>(
        &mut self,
        span: Span,
        work: impl FnOnce(&mut Builder) -> Built<T>,
    ) -> Option<T> {
        let built = work(&mut Builder {
            graph: &mut self.graph,
            known: &self.known,
            model: &self.model,
        });
        built
            .map_err(|fault| {
                self.findings
                    .push(explained(fault, span, &self.known, &self.model))
            })
            .ok()
    }

    pub fn id_of(&self, label: &Label, kind: Kind) -> Option<usize> {
        self.known.symbols.id(&label.text, kind)
    }

    pub fn mark_used(&mut self, symbols: &[Symbol]) {
        for &symbol in symbols {
            self.known.slot_mut(symbol).used = true;
        }
    }

    pub fn constant(&mut self, expression: &Expression) -> Option<f64> {
        let expanded = self.expanded(Place::Constant, std::slice::from_ref(expression))?;
        self.mark_used(&expanded.uses);
        Some(expanded.sides[0].constant_term())
    }

    /// Takes from the budget of terms, or reports that it is spent.
    pub fn spend(&mut self, terms: usize, span: Span) -> bool {
        let spent = self.known.budget.spend(terms);
        spent
            .map_err(|excess| self.findings.push(excess.at(span)))
            .is_ok()
    }

    pub fn state(&mut self, stated: &mut Stated<f64>, value: f64, span: Span, what: &str) {
        let (earlier, place) = *stated.get_or_insert((value, span));
        if earlier != value {
            self.findings.push(conflicting_values(
                what,
                (&value.to_string(), span),
                (&earlier.to_string(), place),
            ));
        }
    }

    /// One material's value of a linear attribute.
    pub fn state_value(
        &mut self,
        attribute: AttributeId,
        material: MaterialId,
        value: f64,
        span: Span,
    ) {
        let stated = self.linear[attribute].values.entry(material).or_default();
        let (earlier, place) = *stated.get_or_insert((value, span));
        let name = self.known.symbols.names(Kind::Attribute)[attribute].text;
        self.state(&mut Some((earlier, place)), value, span, name);
    }
}

pub fn conflicting_values(what: &str, later: (&str, Span), earlier: (&str, Span)) -> Diagnostic {
    Diagnostic::error(
        "conflicting-values",
        format!("the {what} is given twice, with different values"),
    )
    .at(later.1, format!("{} here", later.0))
    .at(earlier.1, format!("{} here", earlier.0))
    .hint("blocks for the same name add up: a later one does not replace an earlier one")
}
