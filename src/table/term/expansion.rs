//! Multiplies out a term, within limits on its size. It may pass degree 3, as `a*b*c*heat` does.

use crate::algebra::{Expansion, Var};
use crate::diagnostic::Diagnostic;

pub const MAX_DEGREE: usize = 8;
const MAX_MONOMIALS: usize = 1000;

/// `(scale * name - origin) / range`
pub(super) fn coded(name: Var, scale: f64, origin: f64, range: f64) -> Expansion {
    let terms = [(&[][..], -origin / range), (&[name], scale / range)];
    terms.into_iter().collect()
}

pub(super) fn product_of(factors: &[Expansion]) -> Result<Expansion, Diagnostic> {
    let times =
        |product: Expansion, factor: &Expansion| match product.term_count() * factor.term_count() {
            pairs if pairs > MAX_MONOMIALS => {
                let message = format!("a term expands to at most {MAX_MONOMIALS} monomials");
                Err(Diagnostic::error("table-term", message))
            }
            1.. if product.degree() + factor.degree() > MAX_DEGREE => Err(degree_too_high()),
            _ => Ok(product.times(factor)),
        };
    factors.iter().try_fold(Expansion::constant(1.0), times)
}

pub(super) fn degree_too_high() -> Diagnostic {
    Diagnostic::error(
        "degree-too-high",
        format!("the term's degree is above {MAX_DEGREE}"),
    )
    .hint("write such an attribute as a formula in the model")
}
