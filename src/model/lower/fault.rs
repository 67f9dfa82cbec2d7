//! What can go wrong in lowering, and the errors that say so.

use crate::algebra::{Function, Polynomial};
use crate::diagnostic::{Diagnostic, Span};
use crate::model::budget::too_many_terms;
use crate::model::findings::{Findings, missing_variable, overflow};
use crate::model::symbols::{Kind, Symbols};
use crate::network::Blend;

/// Why an expression has no value.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    /// A definition that it uses has an error.
    Reported,
    TooManyTerms,
    Overflow,
    DivisionByZero,
    /// The function has no value at this constant.
    Undefined(Function, f64),
    /// The blend lacks the variable of this name.
    NoVariable(Blend, usize),
    /// The argument of a mean has something that is not defined for a single material.
    NotOfMaterial,
}

pub type Built<T = Polynomial> = Result<T, Fault>;

/// The value, or `None` once the error for what stands at `span` is noted.
pub fn reported<T>(
    result: Built<T>,
    span: Span,
    symbols: &Symbols,
    findings: &mut Findings,
) -> Option<T> {
    findings.refuse(match result {
        Ok(value) => return Some(value),
        Err(Fault::Reported) => return None,
        Err(Fault::TooManyTerms) => too_many_terms(span),
        Err(Fault::Overflow) => overflow(span),
        Err(Fault::DivisionByZero) => {
            Diagnostic::error("division-by-zero", "division by zero").at(span, "this divides by 0")
        }
        Err(Fault::Undefined(function, x)) => {
            let message = format!("`{}` has no value at {x}", function.name());
            Diagnostic::error("undefined-value", message).at(span, "undefined")
        }
        Err(Fault::NoVariable(blend, name)) => {
            let name = &symbols[Kind::Variable.symbol(name)].text;
            missing_variable(symbols, blend, name, span)
        }
        Err(Fault::NotOfMaterial) => {
            Diagnostic::error("not-per-unit", "`mean` takes what a material has by itself")
                .at(span, "holds a pool's share")
                .hint("inside it stand attributes, materials, `cost`, variables and params")
        }
    })
}
