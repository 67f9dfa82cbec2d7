//! The third pass: finds what is missing from a model, and what is unlikely to be what was meant.
//!
//! Each check is a function of the elaborated model that changes nothing in it.

mod completeness;
mod gaps;
mod lapses;
mod percent;
mod scale;
mod unused;

use super::budget::Budget;
use super::elaborate::Elaborated;
use super::findings::Findings;
use super::imports::Imports;
use super::resolve::Resolved;

/// `source` is the model's text.
pub fn check(
    source: &str,
    resolved: &Resolved,
    elaborated: &Elaborated,
    imports: &Imports,
    budget: &Budget,
    findings: &mut Findings,
) {
    let model = &elaborated.model;
    gaps::check(elaborated, resolved, imports, budget, findings);
    completeness::check(model, &elaborated.reach, findings);
    // Warnings are not shown beside errors.
    if !findings.has_errors() {
        completeness::warn_of_absent_pools(model, resolved, findings);
        scale::warn(model, source, findings);
        percent::warn(model, resolved, imports, source, findings);
        lapses::warn(model, findings);
        unused::warn(model, resolved, imports, findings);
    }
}
