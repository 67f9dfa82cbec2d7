//! Defines the attributes, each after those that it uses.

use super::gaps::{Cause, Gaps};
use super::overrides::Figure;
use super::properties::Values;
use crate::algebra::{Monomial, Polynomial, Var};
use crate::diagnostic::Diagnostic;
use crate::model::attribute::Attribute;
use crate::model::expression::{Expression, Member, Reference, Scope};
use crate::model::findings::{Findings, as_written};
use crate::model::limit::Owner;
use crate::model::lower::{Builder, Environment, Form, Graph, UndefinedMean, lower, reported};
use crate::model::order::dependency_order;
use crate::model::quantity::AttributeId;
use crate::model::resolve::{AttributeSource, Property, Resolved};
use crate::model::symbols::Kind;
use crate::network::{Blend, MaterialId};
use rayon::iter::{IntoParallelRefIterator, ParallelIterator};
use std::sync::Arc;

/// Below this many terms in all, starting threads takes longer than lowering.
const PARALLEL_TERMS: usize = 15_000;

pub struct Attributes {
    /// `None` for an attribute that is given by its coefficients, or has an error.
    pub expressions: Vec<Option<Arc<Expression>>>,
    pub gaps: Gaps,
    /// For each attribute, the names of the products' variables that it uses, through others too.
    variables: Vec<Vec<usize>>,
    /// The values for pure materials that are set from outside, in attributes that have a definition.
    overrides: Vec<(AttributeId, MaterialId, f64)>,
}

impl Attributes {
    pub fn new(resolved: &Resolved, overrides: &[Figure]) -> Self {
        let expression = |source: &AttributeSource| match source {
            AttributeSource::Expression(expression) => expression.clone(),
            AttributeSource::Values | AttributeSource::Fit => None,
        };
        let overrides = overrides.iter().filter_map(|figure| match *figure {
            (Owner::Material(material), Property::Value(id), value)
                if !matches!(resolved.attributes[id], AttributeSource::Values) =>
            {
                Some((id, material, value))
            }
            _ => None,
        });
        let none = vec![Vec::new(); resolved.attributes.len()];
        Self {
            expressions: resolved.attributes.iter().map(expression).collect(),
            gaps: Gaps {
                of_attribute: none.clone(),
                ..Gaps::default()
            },
            variables: none,
            overrides: overrides.collect(),
        }
    }

    /// The values of one name, from blocks and tables alike, make up one linear attribute.
    pub fn define_by_values(
        &mut self,
        env: &mut Environment,
        values: Vec<Values>,
        findings: &mut Findings,
    ) -> Option<()> {
        for (
            id,
            Values {
                of_material,
                in_table,
            },
        ) in values.into_iter().enumerate()
        {
            if of_material.is_empty() && !in_table {
                continue;
            }
            let terms = (of_material.iter()).filter_map(|(&material, stated)| {
                Some((Monomial::of(material as Var), stated.value()?))
            });
            env.attributes[id] = Some(Form::Cubic {
                polynomial: terms.collect(),
                is_index: !in_table,
            });
            let lacks = |material: &MaterialId| {
                of_material
                    .get(material)
                    .is_none_or(|stated| stated.value().is_none())
            };
            let lacking: Vec<_> = (0..env.materials.len()).filter(lacks).collect();
            if !lacking.is_empty() {
                findings.ok(env
                    .budget
                    .spend(lacking.len(), env.symbols[Kind::Attribute.symbol(id)].span))?;
                let gap = self.gaps.add(
                    if in_table {
                        Cause::NotInTable(id)
                    } else {
                        Cause::NotStated(id)
                    },
                    lacking,
                );
                self.gaps.of_attribute[id].push(gap);
            }
        }
        Some(())
    }

    pub fn define_by_expressions(
        &mut self,
        env: &mut Environment,
        graph: &mut Graph,
        findings: &mut Findings,
    ) {
        let uses = (self.expressions.iter())
            .map(|expression| expression.iter().flat_map(|it| it.attributes()).collect());
        let uses: Vec<Vec<AttributeId>> = uses.collect();
        self.define_large_cubics(env, &uses);
        for id in dependency_order(env.symbols, Kind::Attribute, &uses, findings) {
            if let Some(expression) = self.expressions[id]
                .clone()
                .filter(|_| env.attributes[id].is_none())
            {
                env.attributes[id] = lower_definition(env, graph, &expression, findings).and_then(
                    |(form, undefined)| {
                        self.inherit(env, id, &expression, undefined, findings)?;
                        Some(form)
                    },
                );
            }
            self.apply_overrides(env, id, findings);
        }
    }

    /// Lowers the long definitions that use no other attribute in parallel, each on a separate graph. A formula needs
    /// the shared graph, so it is left for later, as is any error.
    fn define_large_cubics(&self, env: &mut Environment, uses: &[Vec<AttributeId>]) {
        let size = |expression: &Expression| {
            expression.sum.monomials.len() + expression.sum.products.len()
        };
        let large = (self.expressions.iter().enumerate())
            .filter_map(|(id, expression)| Some((id, expression.as_deref()?)));
        let large: Vec<_> = large
            .filter(|&(id, expression)| {
                uses[id].is_empty() && size(expression) >= env.materials.len()
            })
            .collect();
        if large
            .iter()
            .map(|(_, expression)| size(expression))
            .sum::<usize>()
            < PARALLEL_TERMS
        {
            return;
        }
        let cubic = |&(id, expression): &(AttributeId, &Expression)| {
            let graph = &mut Graph::new(env.materials.len());
            let (form, undefined) =
                lower_definition(env, graph, expression, &mut Findings::default())?;
            let is_self_contained =
                undefined.is_empty() && product_variables(expression).next().is_none();
            (is_self_contained && matches!(form, Form::Cubic { .. })).then_some((id, form))
        };
        let forms: Vec<_> = large.par_iter().filter_map(cubic).collect();
        for (id, form) in forms {
            env.attributes[id] = Some(form);
        }
    }

    /// An attribute has no value wherever one that it uses has none.
    fn inherit(
        &mut self,
        env: &Environment,
        id: AttributeId,
        expression: &Expression,
        undefined: Vec<UndefinedMean>,
        findings: &mut Findings,
    ) -> Option<()> {
        let mut gaps: Vec<usize> = undefined
            .into_iter()
            .map(|mean| self.gaps.add_mean(mean))
            .collect();
        let mut variables: Vec<usize> = product_variables(expression).collect();
        for used in expression.attributes() {
            let size = self.gaps.of_attribute[used].len() + self.variables[used].len();
            findings.ok(env.budget.spend(size, expression.sum.span))?;
            gaps.extend(&self.gaps.of_attribute[used]);
            variables.extend(&self.variables[used]);
        }
        for list in [&mut gaps, &mut variables] {
            list.sort_unstable();
            list.dedup();
        }
        (self.gaps.of_attribute[id], self.variables[id]) = (gaps, variables);
        Some(())
    }

    /// Moves a material's linear coefficient, so that the attribute has the given value for it alone.
    fn apply_overrides(&mut self, env: &mut Environment, id: AttributeId, findings: &mut Findings) {
        for &(_, material, value) in self.overrides.iter().filter(|set| set.0 == id) {
            match &mut env.attributes[id] {
                Some(Form::Cubic { polynomial, .. }) => {
                    let change = value - polynomial.at_unit_vector(material as Var);
                    *polynomial = polynomial.plus(change, &Polynomial::variable(material as Var));
                    self.expressions[id] = None;
                }
                Some(Form::Formula(_)) => {
                    let name = &env.symbols[Kind::Attribute.symbol(id)];
                    let message = format!(
                        "`{}` is a formula, so it has no value of one material to set",
                        as_written(&name.text)
                    );
                    let error =
                        Diagnostic::error("unknown-param", message).at(name.span, "defined here");
                    findings.push(
                        error.hint("set one of the attributes or params that it is computed from"),
                    );
                }
                None => {}
            }
        }
    }

    pub fn finish(self, env: &mut Environment, findings: &mut Findings) -> (Vec<Attribute>, Gaps) {
        let (forms, mut attributes) = (std::mem::take(&mut env.attributes), Vec::new());
        for (id, (form, expression)) in forms.into_iter().zip(self.expressions).enumerate() {
            let (name, variables) = (
                &env.symbols[Kind::Attribute.symbol(id)],
                &self.variables[id],
            );
            let mut attribute = Attribute {
                name: name.text.clone(),
                expression,
                ..Attribute::default()
            };
            match form {
                Some(Form::Cubic { polynomial, .. }) => attribute.polynomial = polynomial,
                _ => attribute.is_formula = true,
            }
            let gaps = self.gaps.of_attribute[id]
                .iter()
                .map(|&gap| &self.gaps.all[gap]);
            let gaps = gaps.filter(|gap| !matches!(gap.cause, Cause::NotInTable(_)));
            let work = gaps.clone().map(|gap| gap.materials.len()).sum::<usize>()
                + variables.len() * env.products.len();
            if findings.ok(env.budget.spend(work, name.span)).is_some() {
                attribute
                    .unknown_for
                    .extend(gaps.flat_map(|gap| &gap.materials));
                attribute.unknown_for.sort_unstable();
                attribute.unknown_for.dedup();
                let declares_all = |&product: &usize| {
                    (variables.iter()).all(|&name| {
                        env.symbols
                            .variable(name, Some(Blend::Product(product)))
                            .is_some()
                    })
                };
                attribute.products = (!variables.is_empty())
                    .then(|| (0..env.products.len()).filter(declares_all).collect());
            }
            attributes.push(attribute);
        }
        (attributes, self.gaps)
    }
}

fn product_variables(expression: &Expression) -> impl Iterator<Item = usize> {
    expression.names.iter().filter_map(|name| match name.0 {
        Reference::Member(Member::Variable(name)) => Some(name),
        _ => None,
    })
}

fn lower_definition(
    env: &Environment,
    graph: &mut Graph,
    expression: &Expression,
    findings: &mut Findings,
) -> Option<(Form, Vec<UndefinedMean>)> {
    let mut lowered = lower(
        Builder { graph, env },
        &[expression],
        Scope::default(),
        findings,
    )?;
    let builder = Builder { graph, env };
    let over_materials = builder.over_materials(lowered.sides.pop()?);
    let form = match reported(over_materials, expression.sum.span, env.symbols, findings)? {
        Ok(polynomial) => Form::Cubic {
            is_index: (lowered.is_formula
                || expression.attributes().any(|used| env.is_index(used)))
                && polynomial.degree() == 1,
            polynomial,
        },
        Err(formula) => Form::Formula(formula),
    };
    Some((form, lowered.undefined))
}
