//! Params and attributes, which may use each other in any order but not in a circle.

use super::checker::{Cause, Checker, Expanded};
use super::expand::Expander;
use super::findings::Findings;
use super::formulas::Node;
use super::known::{HERE, Known, Need};
use super::order::order;
use super::place::Place;
use super::resolve::{Meaning, Resolver};
use super::symbols::{Kind, Symbol};
use crate::algebra::{Monomial, Polynomial, Var};
use crate::diagnostic::{Diagnostic, Span, closest};
use crate::model::{Attribute, AttributeId, Param, Quantity};
use crate::syntax::{Expression, Name, Statement, Tree};
use crate::text;
use rayon::iter::{IntoParallelRefIterator, ParallelIterator};
use std::slice::from_ref;

/// Below this many factors in all, starting threads takes longer than expanding.
const PARALLEL_FACTORS: usize = 50_000;

impl<'a> Checker<'a> {
    pub(super) fn define_params(&mut self, tree: &Tree<'a>, overrides: &[(String, f64)]) {
        let mut replacements = vec![None; self.known.params.len()];
        for (name, value) in overrides {
            match self.overridden(&text::clean(name.clone()), *value) {
                Ok(param) => replacements[param] = Some(*value),
                Err(error) => self.findings.push(error),
            }
        }
        self.define(tree, Kind::Param, &replacements);
    }

    pub(super) fn define_attributes(&mut self, tree: &Tree<'a>) {
        self.define(tree, Kind::Attribute, &[]);
        for (id, expression) in self
            .expressions(tree, Kind::Attribute)
            .into_iter()
            .enumerate()
        {
            if let Some(expression) = expression.filter(|_| !self.findings.has_errors()) {
                self.known.attributes[id].expression =
                    self.written(Place::Attribute, expression).map(Into::into);
            }
        }
    }

    fn overridden(&self, name: &str, value: f64) -> Result<usize, Diagnostic> {
        let symbols = &self.known.symbols;
        let Some(id) = symbols.id(name, Kind::Param) else {
            let params = symbols.names(Kind::Param).iter().map(|param| param.text);
            let hint = match closest(name, params) {
                Some(near) => format!("did you mean `{near}`?"),
                None => "only a name declared with `param` can be set".to_owned(),
            };
            return Err(Diagnostic::error(
                "unknown-param",
                format!("the model has no param `{name}`"),
            )
            .hint(hint));
        };
        if value.is_finite() {
            Ok(id)
        } else {
            Err(Diagnostic::error(
                "number-too-large",
                format!("`{name}` cannot be set to {value}"),
            ))
        }
    }

    /// Tries all definitions of a kind at once. That settles the cubics that use no other. The rest
    /// follow one by one, each after those that it uses.
    fn define(&mut self, tree: &Tree<'a>, kind: Kind, replacements: &[Option<f64>]) {
        let place = if kind == Kind::Param {
            Place::Constant
        } else {
            Place::Attribute
        };
        let expressions = self.expressions(tree, kind);
        let attempt =
            |expression: &Option<&Expression>| as_cubic(&self.known, place, (*expression)?);
        let size: usize = expressions
            .iter()
            .flatten()
            .map(|expression| expression.factors.len())
            .sum();
        let attempts: Vec<_> = if size < PARALLEL_FACTORS {
            expressions.iter().map(attempt).collect()
        } else {
            expressions.par_iter().map(attempt).collect()
        };
        let settle = |checker: &mut Self, id, expanded: Option<Expanded>| {
            let symbol = Symbol { kind, id };
            expanded.and_then(|expanded| checker.settle(symbol, expanded));
            if let Some(&Some(value)) = replacements.get(id) {
                checker.known.slot_mut(symbol).value = Some(Polynomial::constant(value));
            }
        };
        let mut waiting = vec![None; attempts.len()];
        for (id, attempt) in attempts.into_iter().enumerate() {
            match (attempt, expressions[id]) {
                (None, Some(expression)) => waiting[id] = Some(self.named_in(expression, kind)),
                (attempt, _) => settle(self, id, attempt),
            }
        }
        let (order, circles) = order(&self.known.symbols, kind, &waiting);
        circles
            .into_iter()
            .for_each(|circle| self.findings.push(circle));
        for id in order {
            let expanded =
                expressions[id].and_then(|expression| self.expanded(place, from_ref(expression)));
            settle(self, id, expanded);
        }
    }

    fn expressions<'t>(&self, tree: &'t Tree<'a>, kind: Kind) -> Vec<Option<&'t Expression>> {
        let symbols = &self.known.symbols;
        let mut expressions = vec![None; symbols.names(kind).len()];
        for statement in &tree.statements {
            if let Statement::Param(definition) | Statement::Attribute(definition) = statement
                && let Some(id) = symbols.declared_by(definition.name, kind)
            {
                expressions[id] = definition.value.as_ref();
            }
        }
        expressions
    }

    fn named_in(&self, expression: &Expression, kind: Kind) -> Vec<usize> {
        let mut ids = Vec::new();
        expression.visit_names(&mut |span| {
            let name = Name::at(self.known.source, span);
            ids.extend(
                self.known
                    .symbols
                    .id(name.text, kind)
                    .filter(|_| !name.is_built_in()),
            );
        });
        ids
    }

    fn settle(
        &mut self,
        symbol: Symbol,
        Expanded {
            mut sides,
            context,
            uses,
        }: Expanded,
    ) -> Option<()> {
        let span = self.known.symbols.name(symbol).span;
        let mut needs: Vec<Need> = context.gaps.iter().map(|gap| Need::Gap(gap.1)).collect();
        for &used in &uses {
            self.spend(self.known.slot(used).needs.len(), span)
                .then_some(())?;
            needs.extend(&self.known.slot(used).needs);
        }
        needs.sort_unstable();
        needs.dedup();
        let polynomial = sides.pop()?;
        let (value, formula) = match context.is_formula {
            false => (Some(polynomial), None),
            true => match self.over_materials(&polynomial, span) {
                Some(cubic) => (Some(cubic), None),
                None => (None, Some(polynomial)),
            },
        };
        let is_linear = symbol.kind == Kind::Attribute
            && value.as_ref().is_some_and(|value| value.degree() == 1);
        let is_index = is_linear
            && (context.is_formula || uses.iter().any(|&used| self.known.slot(used).is_index));
        let slot = self.known.slot_mut(symbol);
        (
            slot.value,
            slot.formula,
            slot.is_index,
            slot.needs,
            slot.uses,
        ) = (value, formula, is_index, needs, uses);
        Some(())
    }

    /// A polynomial over the graph as one over materials, if it holds only fractions and cubic attributes.
    fn over_materials(&mut self, polynomial: &Polynomial, span: Span) -> Option<Polynomial> {
        let material = |var| match *self.graph.node(var) {
            Node::Leaf(Quantity::Fraction(_, material)) => Some(material as Var),
            _ => None,
        };
        let attribute = |var| match *self.graph.node(var) {
            Node::Leaf(Quantity::Attribute(_, attribute)) => Some(self.known.cubic(attribute)),
            _ => None,
        };
        if !polynomial
            .variables()
            .all(|var| material(var).is_some() || attribute(var).is_some())
        {
            return None;
        }
        let copied = polynomial
            .variables()
            .filter_map(attribute)
            .map(|cubic| cubic.terms().len());
        if let Err(excess) = self.known.budget.spend(copied.sum()) {
            self.findings.push(excess.at(span));
            return None;
        }
        let mut terms = Vec::new();
        for &(monomial, c) in polynomial.terms() {
            match monomial.as_var().and_then(attribute) {
                Some(cubic) => terms.extend(cubic.scaled_terms(c)),
                None => terms.push((monomial.renamed(|var| material(var).unwrap_or(var)), c)),
            }
        }
        self.building(span, |builder| builder.sum(terms))
    }

    /// Defines an attribute by terms of any degree. A factor is a material, or past those a variable's name.
    pub(super) fn define_fit(
        &mut self,
        attribute: AttributeId,
        terms: &[(Vec<Var>, f64)],
        span: Span,
    ) {
        let materials = self.model.materials.len();
        self.known.attributes[attribute].expression = Some(self.written_terms(terms, span).into());
        let expanded = self.composed(Place::Attribute, |composer| {
            let mut sum: Vec<(Monomial, f64)> = Vec::new();
            for (factors, coefficient) in terms {
                let mut values = vec![(Polynomial::constant(*coefficient), span)];
                for &factor in factors {
                    let meaning = match (factor as usize).checked_sub(materials) {
                        None => Meaning::Quantity(Quantity::Fraction(HERE, factor as usize)),
                        Some(name) => composer
                            .names
                            .name(composer.names.known.symbols.names(Kind::Variable)[name])?,
                    };
                    values.push((composer.meant(meaning, span)?, span));
                }
                let product = composer.builder.product(values, span);
                sum.extend(composer.built(product, span)?.terms());
            }
            let sum = composer.builder.sum(sum);
            Some(vec![composer.built(sum, span)?])
        });
        expanded.and_then(|expanded| {
            self.settle(
                Symbol {
                    kind: Kind::Attribute,
                    id: attribute,
                },
                expanded,
            )
        });
    }

    pub(super) fn move_definitions_to_model(&mut self) {
        let known = &self.known;
        let params = known.symbols.names(Kind::Param).iter().zip(&known.params);
        self.model.params = params
            .map(|(name, slot)| Param {
                name: name.text.to_owned(),
                value: slot.value.as_ref().map_or(0.0, Polynomial::constant_term),
            })
            .collect();
        for id in 0..known.attributes.len() {
            let name = self.known.symbols.names(Kind::Attribute)[id];
            let slot = std::mem::take(&mut self.known.attributes[id]);
            let mut attribute = Attribute {
                name: name.text.to_owned(),
                polynomial: slot.value.unwrap_or_default(),
                is_formula: slot.formula.is_some(),
                expression: slot.expression,
                ..Attribute::default()
            };
            for need in slot.needs {
                let size = self.restrict(&mut attribute, need);
                if !self.spend(size, name.span) {
                    return;
                }
            }
            attribute.unknown_for.sort_unstable();
            attribute.unknown_for.dedup();
            self.model.attributes.push(attribute);
        }
    }

    /// Notes where the attribute has no value for want of `need`, and returns the work that it took.
    fn restrict(&self, attribute: &mut Attribute, need: Need) -> usize {
        match need {
            Need::Gap(gap) if matches!(self.gaps[gap].cause, Cause::NotInTable(_)) => 0,
            Need::Gap(gap) => {
                attribute.unknown_for.extend(&self.gaps[gap].materials);
                self.gaps[gap].materials.len()
            }
            Need::Variable(name) => {
                let own = &self.known.variables[name].own;
                let products = attribute
                    .products
                    .get_or_insert_with(|| own.iter().map(|own| own.0).collect());
                products.retain(|product| own.binary_search_by_key(product, |own| own.0).is_ok());
                own.len()
            }
        }
    }
}

/// The definition, if it is a cubic of what is known so far. Errors are left for the second attempt.
fn as_cubic(known: &Known, place: Place, expression: &Expression) -> Option<Expanded> {
    let mut findings = Findings::default();
    let mut expander = Expander::new(Resolver::new(known, place, &mut findings));
    let sides = expander.sides(from_ref(expression))?;
    Some(Expanded {
        sides,
        context: Default::default(),
        uses: expander.names.uses,
    })
}
