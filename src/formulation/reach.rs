//! Which parts of a model an expression ties together.

use crate::algebra::{Monomial, Polynomial};
use crate::model::{Model, Quantity};
use crate::network::{Blend, PoolId, ProductId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Nothing,
    Product(ProductId),
    /// The composition of one pool.
    Pool(PoolId),
    /// A sum with a part for each product.
    Separable,
    /// Not separable by product.
    Coupled,
}

impl Reach {
    fn of(blend: Blend) -> Self {
        match blend {
            Blend::Pool(pool) => Self::Pool(pool),
            Blend::Product(product) => Self::Product(product),
        }
    }

    pub fn blend(self) -> Option<Blend> {
        match self {
            Self::Pool(pool) => Some(Blend::Pool(pool)),
            Self::Product(product) => Some(Blend::Product(product)),
            _ => None,
        }
    }

    /// A nonlinear function of a sum over products is not separable.
    fn through_a_function(self) -> Self {
        if self == Self::Separable {
            Self::Coupled
        } else {
            self
        }
    }
}

/// The reach of each of the model's quantities.
#[derive(Clone, Debug)]
pub struct Reaches(Vec<Reach>);

impl Reaches {
    pub fn new(model: &Model) -> Self {
        let mut reaches = Self(Vec::with_capacity(model.quantities.len()));
        for &quantity in &model.quantities {
            reaches.0.push(reaches.of_quantity(model, quantity));
        }
        reaches
    }

    pub fn of_quantity(&self, model: &Model, quantity: Quantity) -> Reach {
        match quantity {
            Quantity::Fraction(blend, _)
            | Quantity::Attribute(blend, _)
            | Quantity::UnitCost(blend)
            | Quantity::Draw(blend, _)
            | Quantity::Pooled(blend) => Reach::of(blend),
            Quantity::Volume(Blend::Product(j))
            | Quantity::Flow(_, Blend::Product(j))
            | Quantity::Total(Blend::Product(j), _) => Reach::Product(j),
            Quantity::Volume(_)
            | Quantity::Flow(..)
            | Quantity::Usage(_)
            | Quantity::Cost
            | Quantity::Revenue => Reach::Separable,
            Quantity::Total(..) => Reach::Coupled,
            Quantity::Used(amount) => self.of_quantity(model, amount.into()).through_a_function(),
            Quantity::Variable(id) => model.variables[id]
                .when_made
                .map_or(Reach::Coupled, Reach::Product),
            Quantity::Formula(id) => match model.formulas[id].when_made {
                Some(product) => Reach::Product(product),
                None => self.of(&model.formulas[id].operand).through_a_function(),
            },
        }
    }

    pub fn of_term(&self, monomial: Monomial) -> Reach {
        let factors = monomial.factors().iter().map(|&var| self.0[var as usize]);
        let multiply = |a: Reach, b| {
            if a == b {
                a.through_a_function()
            } else {
                Reach::Coupled
            }
        };
        factors.reduce(multiply).unwrap_or(Reach::Nothing)
    }

    pub fn of(&self, expression: &Polynomial) -> Reach {
        let terms = expression.terms().iter().map(|term| self.of_term(term.0));
        terms.fold(Reach::Nothing, |sum, term| match (sum, term) {
            (Reach::Nothing, other) | (other, Reach::Nothing) => other,
            _ if sum == term => sum,
            (Reach::Product(_) | Reach::Separable, Reach::Product(_) | Reach::Separable) => {
                Reach::Separable
            }
            _ => Reach::Coupled,
        })
    }
}
