//! The qualities of a blend.

use super::expression::Expression;
use crate::algebra::Polynomial;
use crate::network::{Blend, MaterialId, ProductId};
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub struct Attribute {
    pub name: String,
    /// The definition as written; `None` if tables or material blocks give the coefficients of `polynomial`.
    pub expression: Option<Arc<Expression>>,
    /// Whether it is anything but a polynomial of degree at most 3 in the material fractions.
    pub is_formula: bool,
    /// Multiplied out, over the material fractions: variable `i` is material `i`. It is 0 for a formula.
    pub polynomial: Polynomial,
    /// If it uses variables of products: the products that declare them all, in ascending order.
    pub products: Option<Vec<ProductId>>,
    /// The materials for which the attribute has no value. It has none in a blend that holds one of them.
    pub unknown_for: Vec<MaterialId>,
}

impl Attribute {
    pub fn exists_in(&self, blend: Blend) -> bool {
        self.products.as_ref().is_none_or(|products| {
            matches!(blend, Blend::Product(product) if products.binary_search(&product).is_ok())
        })
    }

    /// Whether `polynomial` was obtained by multiplying out, rather than by just sorting the written terms.
    pub(super) fn is_multiplied_out(&self) -> bool {
        let is_nested = |written: &Expression| {
            !written.sum.products.is_empty() || written.attributes().next().is_some()
        };
        !self.is_formula && self.expression.as_deref().is_some_and(is_nested)
    }
}
