//! A cap on the memory that compiling a model may take, counted in terms.

use crate::diagnostic::{Diagnostic, Span};
use std::sync::atomic::{AtomicUsize, Ordering};

/// How many terms may be made for a whole model, beyond those that are written out in it.
pub const MAX_TERMS: usize = 20_000_000;

/// Terms of a degree above 3 are made only to see whether they cancel. Once this many have been,
/// further expressions of such a degree are taken as formulas.
const MAX_HIGH_DEGREE_TERMS: usize = 1_000_000;

/// A limit, a rule, a variable or a formula takes about as much memory as this many terms.
pub const ITEM_COST: usize = 8;

/// The count of terms that may still be made, which all threads share.
pub struct Budget {
    terms: AtomicUsize,
    high_degree_terms: AtomicUsize,
}

impl Budget {
    pub fn new() -> Self {
        Self {
            terms: MAX_TERMS.into(),
            high_degree_terms: MAX_HIGH_DEGREE_TERMS.into(),
        }
    }

    /// Reserves terms before they are made. Returns false if they would exceed the budget.
    pub fn take(&self, terms: usize) -> bool {
        take(&self.terms, terms)
    }

    pub fn take_high_degree(&self, terms: usize) -> bool {
        take(&self.high_degree_terms, terms)
    }

    /// As `take`, with the error for what stands at `span`.
    pub fn spend(&self, terms: usize, span: Span) -> Result<(), Diagnostic> {
        self.take(terms)
            .then_some(())
            .ok_or_else(|| too_many_terms(span))
    }
}

fn take(left: &AtomicUsize, count: usize) -> bool {
    let less = |left: usize| left.checked_sub(count);
    left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, less)
        .is_ok()
}

pub fn too_many_terms(span: Span) -> Diagnostic {
    let message = format!(
        "expanding the model takes more than {} million terms",
        MAX_TERMS / 1_000_000
    );
    Diagnostic::error("too-many-terms", message).at(span, "the limit is passed here")
}
