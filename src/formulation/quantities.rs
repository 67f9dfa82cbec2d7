//! The model's quantities, in the program's variables.

use super::builder::{Builder, ProductVariables, product_of, sum_of, total};
use super::by_material::ByMaterial;
use crate::algebra::{Interval, Monomial, Polynomial, Var};
use crate::diagnostic::Span;
use crate::model::{AttributeId, Quantity};
use crate::network::{Blend, Part, PoolId};
use crate::program::Role;

type Terms = Vec<(Monomial, f64)>;

impl Builder<'_> {
    /// Gives a linear form to each quantity that is multiplied by another. A sum gets variables of
    /// its own, so that neither the degree nor the number of terms grows.
    pub(super) fn name_factors(&mut self, expression: &Polynomial, span: Span) {
        let products = expression.terms().iter().filter(|term| term.0.degree() > 1);
        for &quantity in products.flat_map(|term| term.0.factors()) {
            if self.linear_forms.contains_key(&quantity) {
                continue;
            }
            let mut form = Polynomial::new(self.terms_of(quantity, 1.0));
            if form.degree() > 1 || form.terms().len() > 1 {
                let mut named = Polynomial::constant(form.take_constant());
                for sign in [1.0, -1.0] {
                    let part: Polynomial = form
                        .scaled_terms(sign)
                        .filter(|term| term.1 > 0.0)
                        .collect();
                    if !part.is_zero() {
                        let role = Role::Total {
                            quantity,
                            positive: sign > 0.0,
                        };
                        let is_signed = part
                            .variables()
                            .any(|var| self.program.bounds[var as usize].lower < 0.0);
                        let range = if is_signed {
                            Interval::REALS
                        } else {
                            Interval::at_least(0.0)
                        };
                        named = named.plus(
                            sign,
                            &Polynomial::variable(self.define(role, range, &part, span)),
                        );
                    }
                }
                form = named;
            }
            self.linear_forms.insert(quantity, form);
        }
    }

    /// Of an expression that has been prepared.
    pub(super) fn expand(&self, expression: &Polynomial) -> Polynomial {
        Polynomial::new(self.expanded_terms(expression))
    }

    pub(super) fn expanded_terms(&self, expression: &Polynomial) -> Terms {
        let mut terms = Vec::new();
        for &(monomial, c) in expression.terms() {
            match monomial.as_var() {
                Some(var) if terms.is_empty() => terms = self.terms_of(var, c),
                Some(var) => terms.append(&mut self.terms_of(var, c)),
                None => {
                    let factors = monomial.factors().iter().map(|var| &self.linear_forms[var]);
                    terms.extend(
                        factors
                            .fold(Polynomial::constant(c), |so_far, factor| {
                                product_of(&so_far, factor)
                            })
                            .terms(),
                    );
                }
            }
        }
        terms
    }

    fn terms_of(&self, quantity: Var, factor: f64) -> Terms {
        match self.forms.get(&quantity) {
            Some(form) => form.scaled_terms(factor).collect(),
            None => self.quantity_terms(self.model.quantities[quantity as usize], factor),
        }
    }

    /// The terms of `factor * quantity`, for one that needs no variables of its own.
    pub(super) fn quantity_terms(&self, quantity: Quantity, factor: f64) -> Terms {
        let model = self.model;
        let of = |j: usize, form: &dyn Fn(&ProductVariables) -> Polynomial| {
            self.products[j].as_ref().map(form).unwrap_or_default()
        };
        let over_products = |form: &dyn Fn(usize, &ProductVariables) -> Polynomial| {
            total(
                self.products
                    .iter()
                    .enumerate()
                    .filter_map(|(j, product)| Some(form(j, product.as_ref()?))),
            )
        };
        let arc = |arcs: &[(Part, Var)], part: Part| {
            arcs.iter().find(|arc| arc.0 == part).map(|arc| arc.1)
        };
        let form = match quantity {
            Quantity::Attribute(blend, attribute) => {
                return self.attribute_terms(blend, attribute, factor);
            }
            Quantity::Fraction(blend, material) => sum_of(self.content(blend).get(material)),
            Quantity::UnitCost(blend) => self
                .cost_of_materials(self.content(blend))
                .plus(1.0, &self.unit_fees(blend)),
            Quantity::Draw(Blend::Product(j), pool) => of(j, &|product| product.share(pool)),
            Quantity::Draw(Blend::Pool(user), pool) => {
                sum_of(arc(&self.pools[user].shares, Part::Pool(pool)))
            }
            Quantity::Pooled(Blend::Product(j)) => of(j, &|product| product.pooled()),
            Quantity::Pooled(Blend::Pool(pool)) => sum_of(
                self.pools[pool]
                    .shares
                    .iter()
                    .filter(|arc| matches!(arc.0, Part::Pool(_)))
                    .map(|arc| arc.1),
            ),
            Quantity::Volume(Blend::Product(j)) => of(j, &|product| product.volume.clone()),
            Quantity::Volume(Blend::Pool(pool)) => self.pool_volume(pool),
            Quantity::Usage(material) => {
                let holders = self.holders[material].iter();
                total(holders.map(|&j| {
                    of(j, &|product| {
                        product.amount(sum_of(product.content.get(material)))
                    })
                }))
            }
            Quantity::Flow(Part::Material(material), Blend::Pool(pool))
                if self.pools[pool].inflows.is_empty() =>
            {
                self.pool_amount(pool, material)
            }
            Quantity::Flow(part, Blend::Pool(pool)) => sum_of(arc(&self.pools[pool].inflows, part)),
            Quantity::Flow(Part::Pool(pool), Blend::Product(j)) => {
                of(j, &|product| product.flow_from(pool))
            }
            Quantity::Flow(Part::Material(material), Blend::Product(j)) => of(j, &|product| {
                product.amount(sum_of(product.direct.get(material)))
            }),
            Quantity::Cost => {
                let charged = |&pool: &PoolId| model.pools[pool].fee != 0.0;
                let pools = (0..model.pools.len())
                    .filter(charged)
                    .map(|pool| self.pool_volume(pool).scaled(model.pools[pool].fee));
                let products = over_products(&|j, product| {
                    product
                        .amount(self.cost_of_materials(&product.content))
                        .plus(model.products[j].fee, &product.volume)
                });
                total(pools.chain([products]))
            }
            Quantity::Revenue => {
                over_products(&|j, product| product.volume.scaled(model.products[j].price))
            }
            Quantity::Variable(id) => sum_of(self.variables[id]),
            Quantity::Used(_) | Quantity::Formula(_) | Quantity::Total(..) => {
                unreachable!("`prepare` has given it a form")
            }
        };
        form.scaled_terms(factor).collect()
    }

    fn cost_of_materials(&self, content: &ByMaterial) -> Polynomial {
        let materials = &self.model.materials;
        let priced = |(material, var): (usize, Var)| (Monomial::of(var), materials[material].cost);
        content.iter().map(priced).collect()
    }

    fn unit_fees(&self, blend: Blend) -> Polynomial {
        let scaled = |fees: &Polynomial| product_of(fees, &self.part_sum(blend));
        match blend {
            Blend::Pool(pool) => scaled(&self.pools[pool].fees),
            Blend::Product(j) => {
                let draws = self.products[j].iter().flat_map(|product| &product.draws);
                let upstream = draws.map(|draw| {
                    product_of(
                        &self.pools[draw.pool].fees,
                        &Polynomial::variable(draw.share),
                    )
                });
                total(upstream.chain([scaled(&Polynomial::constant(self.model.products[j].fee))]))
            }
        }
    }

    fn attribute_terms(&self, blend: Blend, attribute: AttributeId, factor: f64) -> Terms {
        let (content, polynomial) = (
            self.content(blend),
            self.model.attribute_polynomial(attribute),
        );
        if content.is_empty() {
            return Vec::new();
        }
        let stated = polynomial.terms();
        let mut terms =
            Vec::with_capacity(stated.len().min(content.iter().len().saturating_pow(3)) + 2);
        if self.survey.is_linear(attribute) && 8 * content.iter().len() < stated.len() {
            // The blend has few of the materials, so it is faster to look up their coefficients.
            for (material, var) in content.iter() {
                let found =
                    stated.binary_search_by_key(&Monomial::of(material as Var), |term| term.0);
                terms.extend(found.map(|at| (Monomial::of(var), stated[at].1 * factor)));
            }
        } else {
            let content = content.to_dense(self.model.materials.len());
            let varying = (polynomial.scaled_terms(factor)).filter(|term| term.0 != Monomial::ONE);
            for (monomial, c) in varying {
                let mut is_routed = true;
                let renamed = monomial.renamed(|material| {
                    is_routed &= content[material as usize].is_some();
                    content[material as usize].unwrap_or(0)
                });
                if is_routed {
                    terms.push((renamed, c));
                }
            }
        }
        terms.extend(
            self.part_sum(blend)
                .scaled_terms(factor * polynomial.constant_term()),
        );
        terms
    }
}
