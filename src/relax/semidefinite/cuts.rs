//! The strength of a solved semidefinite relaxation, as a few linear rows for an LP.
//!
//! Take all constraints on a cluster of overlapping families, each times its multiplier, and add them
//! up. The columns that only the matrices have cancel, since nothing else has them. What is left is one
//! row in the LP's own columns, and with it the LP reaches the semidefinite bound (Günlük, Jünger,
//! Linderoth, Lodi and Luedtke).

use super::form::SemidefiniteForm;
use super::solve::Semidefinite;
use crate::algebra::Var;

/// `entries · columns ≥ least`, in t on the box that was solved.
pub struct FamilyCut {
    pub entries: Vec<(u32, f64)>,
    pub least: f64,
    /// The variables of its families, in ascending order.
    pub variables: Vec<Var>,
}

impl Semidefinite {
    /// The aggregated cuts from the multipliers of the last solve.
    pub fn cuts(&self, form: &SemidefiniteForm) -> Vec<FamilyCut> {
        let cut = |variables: Vec<Var>| {
            let is_within = |&subject: &u32| {
                let monomial = form.lifting.columns[subject as usize].monomial;
                subject > 0
                    && (monomial.factors().iter()).all(|var| variables.binary_search(var).is_ok())
            };
            let (entries, least) = self.method.combined_row(
                (&form.pattern, &self.program),
                &|row| is_within(&form.subjects[row]),
                &|matrix| is_within(&form.matrices.subjects[matrix]),
                form.matrices.plain_columns,
            );
            (least.is_finite() && !entries.is_empty()).then_some(FamilyCut {
                entries,
                least,
                variables,
            })
        };
        clusters(&form.matrices.families)
            .into_iter()
            .filter_map(cut)
            .collect()
    }
}

/// The unions of families that overlap.
fn clusters(families: &[Vec<Var>]) -> Vec<Vec<Var>> {
    let mut clusters: Vec<Vec<Var>> = Vec::new();
    for family in families {
        let overlaps =
            |cluster: &mut Vec<Var>| family.iter().any(|var| cluster.binary_search(var).is_ok());
        let mut merged: Vec<Var> = clusters
            .extract_if(.., overlaps)
            .flatten()
            .chain(family.iter().copied())
            .collect();
        merged.sort_unstable();
        merged.dedup();
        clusters.push(merged);
    }
    clusters
}
