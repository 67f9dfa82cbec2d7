//! Computes the value of an expression as it was written, in floating point.
//!
//! This shares no arithmetic with the compiler, so that a fault in multiplying out or in restating
//! cannot make a recipe pass. NaN means that the expression is undefined.

use super::definition::Model;
use super::expression::{Atom, Call, Expression, Factor, Reference, Scope, Sum};
use super::quantity::{AttributeId, Quantity};
use crate::algebra::{Function, Power};
use crate::network::{Blend, MaterialId, PRESENCE};
use crate::syntax::Callee;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A sum that is below this share of the size of its terms is 0 but for rounding.
pub const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// A sum, and the sum of the magnitudes of its terms, to which its rounding error is proportional.
#[derive(Clone, Copy, Debug)]
pub struct Computed {
    pub value: f64,
    pub size: f64,
}

/// Where names are evaluated.
#[derive(Clone, Copy)]
struct Site {
    scope: Scope,
    /// Inside a `mean`, the blend is taken to be this material alone.
    pure: Option<MaterialId>,
}

/// `Q` gives the quantities that follow from the flows of a recipe. Attributes are computed here.
pub struct Interpreter<'a, Q> {
    model: &'a Model,
    quantity: Q,
    attributes: FxHashMap<(Blend, Option<MaterialId>, AttributeId), f64>,
}

impl Model {
    /// The value of each attribute in a blend of this composition; NaN where it is undefined, or
    /// does not exist in the blend.
    pub fn attribute_values(
        &self,
        blend: Blend,
        composition: &[f64],
        variables: &[f64],
    ) -> Vec<f64> {
        let mut interpreter = Interpreter::new(self, |quantity| match quantity {
            Quantity::Fraction(_, material) => composition[material],
            Quantity::Variable(variable) => variables[variable],
            _ => f64::NAN,
        });
        let is_present = |&material: &MaterialId| composition[material] > PRESENCE;
        let mut values = Vec::with_capacity(self.attributes.len());
        for (id, attribute) in self.attributes.iter().enumerate() {
            let value = match attribute.expression {
                _ if !attribute.exists_in(blend)
                    || attribute.unknown_for.iter().any(is_present) =>
                {
                    f64::NAN
                }
                None => attribute.polynomial.value(composition),
                Some(_) => match interpreter.attribute(blend, None, id) {
                    // The written form is undefined, but a part that cancels need not be defined.
                    value if value.is_nan() && !attribute.is_formula => {
                        attribute.polynomial.value(composition)
                    }
                    value => value,
                },
            };
            interpreter.attributes.insert((blend, None, id), value);
            values.push(value);
        }
        values
    }
}

impl<'a, Q: Fn(Quantity) -> f64> Interpreter<'a, Q> {
    pub fn new(model: &'a Model, quantity: Q) -> Self {
        Self {
            model,
            quantity,
            attributes: FxHashMap::default(),
        }
    }

    /// `Q` must give the attributes of the blends too.
    pub fn evaluate(&mut self, expression: &Expression, scope: Scope) -> Computed {
        self.expression(expression, &expression.sum, Site { scope, pure: None })
    }

    /// `sum` is the expression's or a part of it.
    fn expression(&mut self, expression: &Expression, sum: &Sum, site: Site) -> Computed {
        let names: SmallVec<[f64; 8]> = (expression.names.iter())
            .map(|name| self.reference(&name.0, site))
            .collect();
        self.sum(
            sum,
            &Frame {
                expression,
                names: &names,
                site,
            },
        )
    }

    fn reference(&mut self, reference: &Reference, site: Site) -> f64 {
        let model = self.model;
        let quantity = match reference {
            Reference::Param(param) => return model.params[*param].value,
            Reference::Profit => {
                return (self.quantity)(Quantity::Revenue) - (self.quantity)(Quantity::Cost);
            }
            Reference::Group(members) => {
                return members
                    .iter()
                    .fold(0.0, |sum, member| sum + self.reference(member, site));
            }
            Reference::Quantity(quantity) => Some(*quantity),
            Reference::Member(member) => member.in_scope(site.scope, &model.symbols),
        };
        match (quantity, site.pure) {
            (None, _) => f64::NAN,
            (Some(Quantity::Fraction(_, material)), Some(pure)) => f64::from(material == pure),
            (Some(Quantity::UnitCost(_)), Some(pure)) => model.materials[pure].cost,
            (Some(Quantity::Attribute(blend, id)), Some(_)) => self.attribute(blend, site.pure, id),
            (Some(quantity @ Quantity::Attribute(blend, id)), None) => {
                let known = self.attributes.get(&(blend, None, id));
                known.copied().unwrap_or_else(|| (self.quantity)(quantity))
            }
            (Some(quantity), _) => (self.quantity)(quantity),
        }
    }

    /// Computes an attribute after those that it uses. The stack is on the heap, since a chain of
    /// attributes can be as long as the file.
    fn attribute(&mut self, blend: Blend, pure: Option<MaterialId>, wanted: AttributeId) -> f64 {
        let (model, site) = (
            self.model,
            Site {
                scope: blend.into(),
                pure,
            },
        );
        let mut stack: SmallVec<[(AttributeId, bool); 4]> = smallvec::smallvec![(wanted, false)];
        while let Some((id, is_ready)) = stack.pop() {
            if self.attributes.contains_key(&(blend, pure, id)) {
                continue;
            }
            let polynomial = &model.attributes[id].polynomial;
            let value = match (&model.attributes[id].expression, pure) {
                (Some(expression), _) if is_ready => {
                    self.expression(expression, &expression.sum, site).value
                }
                (Some(expression), _) => {
                    stack.push((id, true));
                    stack.extend(expression.attributes().map(|used| (used, false)));
                    continue;
                }
                (None, Some(material)) => polynomial.at_unit_vector(material as _),
                (None, None) => polynomial
                    .value_by(|material| (self.quantity)(Quantity::Fraction(blend, material as _))),
            };
            self.attributes.insert((blend, pure, id), value);
        }
        self.attributes[&(blend, pure, wanted)]
    }

    fn sum(&mut self, sum: &Sum, frame: &Frame) -> Computed {
        let monomials =
            (sum.monomials.iter()).map(|&(monomial, c)| c * monomial.value(frame.names));
        let products = sum
            .products
            .iter()
            .map(|factors| self.product(factors, frame));
        let add = |(value, size): (f64, f64), term: f64| (value + term, size + term.abs());
        let (value, size) = monomials.chain(products).fold((0.0, 0.0), add);
        // A sum within rounding error of 0 becomes 0. Otherwise a divisor such as `100 - dry` would take its sign from
        // that error.
        let value = if value.abs() < ROUNDING * size {
            0.0
        } else {
            value
        };
        Computed { value, size }
    }

    fn product(&mut self, factors: &[Factor], frame: &Frame) -> f64 {
        factors
            .iter()
            .fold(1.0, |product, factor| match self.factor(factor, frame) {
                value if !factor.divides => product * value,
                0.0 => f64::NAN,
                divisor => product / divisor,
            })
    }

    fn factor(&mut self, factor: &Factor, frame: &Frame) -> f64 {
        let value = match &factor.atom {
            Atom::Number(value) => *value,
            Atom::Name(name) => frame.names[*name as usize],
            Atom::Sum(sum) => self.sum(sum, frame).value,
            Atom::Power(parts) => {
                match (self.factor(&parts[0], frame), self.factor(&parts[1], frame)) {
                    (_, exponent) if exponent.is_nan() => f64::NAN,
                    (base, exponent) => Function::Power(Power(exponent)).value(base),
                }
            }
            Atom::Call(call) => self.call(call, frame),
        };
        if factor.negated { -value } else { value }
    }

    fn call(&mut self, call: &Call, frame: &Frame) -> f64 {
        let (first, blend) = (&call.arguments[0], call.owner.or(frame.site.scope.blend));
        match (call.callee, blend) {
            (Callee::Function(function), _) => function.value(self.sum(first, frame).value),
            (Callee::Min | Callee::Max, _) => {
                let extreme = if call.callee == Callee::Min {
                    f64::min
                } else {
                    f64::max
                };
                let values = call
                    .arguments
                    .iter()
                    .map(|argument| self.sum(argument, frame).value);
                let pick = |a: f64, b: f64| {
                    if a.is_nan() || b.is_nan() {
                        f64::NAN
                    } else {
                        extreme(a, b)
                    }
                };
                values.reduce(pick).unwrap_or(f64::NAN)
            }
            (Callee::Total, Some(blend)) => match (self.quantity)(Quantity::Volume(blend)) {
                0.0 => 0.0,
                volume => volume * self.sum(first, frame).value,
            },
            (Callee::Mean, Some(blend)) if frame.site.pure.is_none() => {
                self.mean(first, blend, frame)
            }
            // The mean over one material, or of what depends on no blend.
            (Callee::Mean, _) => self.sum(first, frame).value,
            (Callee::Total, None) => f64::NAN,
        }
    }

    /// Σ fraction × the argument for that material alone. It is undefined for an empty blend.
    fn mean(&mut self, argument: &Sum, blend: Blend, frame: &Frame) -> f64 {
        let mut mean = None;
        for material in 0..self.model.materials.len() {
            let fraction = (self.quantity)(Quantity::Fraction(blend, material));
            if fraction != 0.0 {
                let site = Site {
                    pure: Some(material),
                    ..frame.site
                };
                *mean.get_or_insert(0.0) +=
                    fraction * self.expression(frame.expression, argument, site).value;
            }
        }
        mean.unwrap_or(f64::NAN)
    }
}

/// An expression, with the values of its names at one site.
struct Frame<'f> {
    expression: &'f Expression,
    names: &'f [f64],
    site: Site,
}
