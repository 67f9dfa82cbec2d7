//! Formulas, totals and process variables.
//!
//! A formula gets a variable u for its operand, and one for f(u). While its product is not made it
//! must constrain nothing, so u is then moved to a point of its range where f is defined.

use super::builder::{Builder, product_of};
use super::reach::Reach;
use super::survey::closure;
use crate::algebra::{Function, Interval, Monomial, Polynomial, Var};
use crate::diagnostic::Span;
use crate::model::{FormulaId, Quantity};
use crate::network::{Blend, Decision, ProductId};
use crate::program::{Application, Origin, Role};

impl Builder<'_> {
    pub(super) fn add_variables(&mut self) {
        for (id, stated) in self.model.variables.iter().enumerate() {
            let (product, whole) = (stated.when_made, stated.whole);
            let is_present = product.is_none_or(|j| self.products[j].is_some());
            let var = is_present
                .then(|| self.variable(Role::Variable { id, product, whole }, stated.range));
            self.program
                .decisions
                .extend(var.map(|var| (Decision::Variable(id), var)));
            self.variables.push(var);
        }
    }

    /// All formulas of the products that are present, wherever they are used.
    pub(super) fn add_product_formulas(&mut self) {
        let model = self.model;
        let is_present = |&var: &Var| match model.quantities[var as usize] {
            Quantity::Formula(id) => model.formulas[id]
                .when_made
                .is_some_and(|j| self.products[j].is_some()),
            Quantity::Total(Blend::Product(j), _) => self.products[j].is_some(),
            _ => false,
        };
        let present = self.survey.live.iter().copied().filter(is_present);
        self.prepare(
            &present.map(|var| (Monomial::of(var), 1.0)).collect(),
            model.objective.span,
        );
    }

    /// Makes the variables that `expand` needs for an expression.
    pub(super) fn prepare(&mut self, expression: &Polynomial, span: Span) {
        let model = self.model;
        let has_form = |var: &Var| {
            matches!(
                model.quantities[*var as usize],
                Quantity::Formula(_) | Quantity::Total(..) | Quantity::Used(_)
            )
        };
        let wanted = expression
            .variables()
            .filter(|var| has_form(var) && !self.forms.contains_key(var));
        for var in closure(model, wanted, true).into_iter().filter(has_form) {
            if self.forms.contains_key(&var) {
                continue;
            }
            let quantity = model.quantities[var as usize];
            let owner = self.survey.reaches.of_quantity(model, quantity);
            let form = match quantity {
                // The quantity belongs to the objective of a product that this program leaves out.
                _ if matches!(owner, Reach::Product(j) if !self.plan.has(j)) => {
                    Polynomial::default()
                }
                Quantity::Used(amount) => self.used(amount, span).1,
                Quantity::Total(blend, id) => self.total_of(blend, id),
                Quantity::Formula(id) => {
                    self.formula(id, model.formulas[id].when_made, owner.blend())
                }
                _ => continue,
            };
            self.forms.insert(var, form);
        }
        self.name_factors(expression, span);
    }

    fn total_of(&mut self, blend: Blend, id: FormulaId) -> Polynomial {
        let formula = &self.model.formulas[id];
        let is_linear = self.survey.is_linear_per_unit(self.model, &formula.operand);
        let product = if let Blend::Product(j) = blend {
            Some(j)
        } else {
            None
        };
        let per_unit = match product {
            _ if !is_linear => self.formula(id, product, Some(blend)),
            Some(j) => self.while_made(j, &formula.operand, formula.span),
            None => self.expand(&formula.operand),
        };
        match blend {
            Blend::Product(j) => self.products[j]
                .as_ref()
                .map(|variables| variables.amount(per_unit))
                .unwrap_or_default(),
            Blend::Pool(pool) => self.times(
                &per_unit,
                &self.pool_volume(pool),
                Some(blend),
                formula.span,
            ),
        }
    }

    fn formula(
        &mut self,
        id: FormulaId,
        product: Option<ProductId>,
        owner: Option<Blend>,
    ) -> Polynomial {
        let (formula, known) = (
            &self.model.formulas[id],
            self.program.structure.operands[id],
        );
        if let Some(&named) = self
            .operands
            .get(&id)
            .filter(|_| formula.function.is_none())
        {
            return Polynomial::variable(named);
        }
        let (span, role) = (formula.span, Role::Operand { formula: id, owner });
        let made = match product.map(|j| &self.products[j]) {
            Some(None) => return Polynomial::default(),
            variables => variables.and_then(|variables| variables.as_ref()?.made()),
        };
        self.name_factors(&formula.operand, span);
        let mut operand = match product {
            Some(j) => self.while_made(j, &formula.operand, span),
            None => self.expand(&formula.operand),
        };
        let Some(function) = formula.function else {
            let range = if made.is_some() {
                known.range.hull(Interval::point(0.0))
            } else {
                known.range
            };
            let named = self.define(role, range, &operand, span);
            self.operands.insert(id, named);
            return Polynomial::variable(named);
        };
        let (domain, range) = (function.domain(), known.range);
        let range = Interval::spanning(domain.clamp(range.lower), domain.clamp(range.upper));
        if let Some(made) = made {
            let places = [range.at(0.5), range.at(0.75), range.clamp(1.0)];
            let idle = places
                .into_iter()
                .find(|&x| !function.value(x).is_nan())
                .unwrap_or(range.clamp(1.0));
            operand = operand.plus(
                idle,
                &Polynomial::constant(1.0).plus(-1.0, &Polynomial::variable(made)),
            );
        }
        let mut named = self.define(role, range, &operand, span);
        if domain != Interval::REALS {
            self.row(
                Polynomial::variable(named),
                domain,
                Origin::Domain(named),
                span,
            );
        }
        if let Some(edge) = known.held_from {
            // edge ± ramp(±(u − edge)) is u beyond the edge, and the edge between it and the pole.
            let sign = edge.signum();
            let beyond = Polynomial::variable(named)
                .plus(-1.0, &Polynomial::constant(edge))
                .scaled(sign);
            let beyond = self.define(
                Role::Auxiliary(owner),
                range.shifted(-edge).scaled(sign),
                &beyond,
                span,
            );
            let held =
                Polynomial::constant(edge).plus(sign, &self.apply(Function::Ramp, beyond, owner));
            let range = Interval::spanning(edge, sign * range.magnitude());
            named = self.define(Role::Auxiliary(owner), range, &held, span);
        }
        self.apply(function, named, owner)
    }

    fn apply(&mut self, function: Function, operand: Var, owner: Option<Blend>) -> Polynomial {
        let range = self.program.bounds[operand as usize];
        let image = function.image(range);
        self.program.contradictory |= image.is_none();
        let value = self.variable(Role::Value(owner), image.unwrap_or(Interval::point(0.0)));
        self.program.applications.push(Application {
            function,
            operand,
            value,
            range,
        });
        Polynomial::variable(value)
    }

    /// Whether a term is 0 by itself while the product that it speaks of is not made.
    pub(super) fn vanishes(&self, monomial: Monomial) -> bool {
        monomial
            .factors()
            .iter()
            .any(|&var| match self.model.quantities[var as usize] {
                Quantity::Variable(_) => false,
                Quantity::Formula(id) => {
                    let formula = &self.model.formulas[id];
                    formula.function.is_none() && formula.when_made.is_some()
                }
                _ => true,
            })
    }

    /// A prepared expression in a product's names, scaled like its variables, and 0 if it is not made.
    pub(super) fn while_made(
        &mut self,
        product: ProductId,
        expression: &Polynomial,
        span: Span,
    ) -> Polynomial {
        let (vanishing, lasting): (Vec<_>, Vec<_>) = expression
            .terms()
            .iter()
            .partition(|term| self.vanishes(term.0));
        let (blend, mut lasting) = (
            Blend::Product(product),
            self.expand(&Polynomial::new(lasting)),
        );
        let part_sum = self.part_sum(blend);
        let constant = product_of(&Polynomial::constant(lasting.take_constant()), &part_sum);
        let lasting = self.times(&lasting, &part_sum, Some(blend), span);
        self.expand(&Polynomial::new(vanishing))
            .plus(1.0, &lasting)
            .plus(1.0, &constant)
    }
}
