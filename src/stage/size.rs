//! The limit on the size of a stage, checked before its memory is taken.

use super::options::{Stage, StageOptions};
use crate::algebra::{Monomial, Polynomial};
use crate::diagnostic::Diagnostic;
use crate::program::Program;
use rustc_hash::FxHashSet;

/// The most matrix entries of a stage. With the names of their rows and columns, they take about 2 GB.
pub const MOST_ENTRIES: usize = 60_000_000;

pub fn check(program: &Program, stage: Stage, options: StageOptions) -> Result<(), Diagnostic> {
    // The entries that one product of variables adds: for a pooling equation, and for any other.
    let (pooling, other) = match stage {
        Stage::Mccormick => (12, 36),
        Stage::Tight => (8, 50),
        Stage::Piecewise => (20 * (options.pool_pieces + 1), 30 * options.pieces),
        Stage::Lap => (8 * (options.levels + 1), 0),
        Stage::Nlap => (8 * (options.levels + 1), 4),
        Stage::Exact => (2, 4),
    };
    let polynomials = || {
        program
            .rows
            .iter()
            .map(|row| &row.polynomial)
            .chain([&program.objective])
    };
    // A function has up to 18 lines, each with two entries a piece.
    let pieces = if stage == Stage::Piecewise {
        options.pieces
    } else {
        1
    };
    let terms = program.term_count() + 50 * pieces * program.applications.len();
    if terms * (1 + pooling.max(other)) <= MOST_ENTRIES {
        return Ok(());
    }
    // Long rows that agree in length and in three monomials nearly always hold the same ones.
    let mut families = FxHashSet::default();
    let family = |polynomial: &Polynomial| {
        let terms = polynomial.terms();
        (
            terms.len(),
            [0, terms.len() / 3, terms.len() / 2]
                .map(|position| terms.get(position).map(|term| term.0)),
        )
    };
    let distinct = polynomials().filter(|polynomial| {
        polynomial.terms().len() < 1000 || families.insert(family(polynomial))
    });
    let products: FxHashSet<Monomial> = distinct
        .flat_map(Polynomial::terms)
        .map(|term| term.0)
        .filter(|monomial| monomial.degree() > 1)
        .collect();
    let is_pooling = |monomial: &Monomial| program.as_pooling(*monomial).is_some();
    let entries = terms
        + products
            .iter()
            .map(|monomial| if is_pooling(monomial) { pooling } else { other })
            .sum::<usize>();
    if entries <= MOST_ENTRIES {
        return Ok(());
    }
    let message = format!(
        "stage `{}` would have about {} million nonzeros, and the limit is {} million",
        stage.name(),
        entries / 1_000_000,
        MOST_ENTRIES / 1_000_000
    );
    Err(Diagnostic::error("stage-too-large", message)
        .hint("use fewer pieces or levels, or the stage `mccormick`"))
}
