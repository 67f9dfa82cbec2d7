//! Backward elimination by leave-one-out error, under model hierarchy: a term is dropped only after
//! every term that contains it.
//!
//! With a the term's column of the dual basis and β = a·y its coefficient, dropping the term adds
//! a·β/|a|² to the residuals and takes a²/|a|² from the leverages. The other columns then lose their
//! part along a. So a step costs runs × terms, and needs no new factorisation.

use super::design::Design;
use super::linear_algebra::{add_multiple, dot};
use super::regression::Regression;
use super::statistics::noise_floor;
use super::term::Term;
use rustc_hash::FxHashMap;

/// Once the squared error is this many times the full model's, the elimination stops.
const HOPELESS: f64 = 4.0;

struct Member {
    term: Term,
    dual: Vec<f64>,
}

/// The terms to keep of the `full` model, in which no run may have leverage 1.
///
/// The least leave-one-out error alone keeps about one in six terms that are mere noise. So of the
/// models on the path that predict no worse than the full one, the best is that with the least
/// n·ln(error²) + (ln n − 2)·terms, which in large samples is Schwarz's criterion (BIC).
pub fn prune(design: &Design, full: &Regression) -> Vec<Term> {
    let dual_basis = full.dual_basis(design);
    let mut members: Vec<Member> = (full.terms.iter().zip(dual_basis.columns()))
        .map(|(&term, dual)| Member {
            term,
            dual: dual.to_vec(),
        })
        .collect();
    drop(dual_basis);
    let mut children: FxHashMap<Term, usize> = FxHashMap::default();
    for parent in full.terms.iter().flat_map(|term| term.parents()) {
        *children.entry(parent).or_default() += 1;
    }
    let mut errors = Errors {
        residuals: full.residuals.clone(),
        slacks: full.leverages.iter().map(|it| 1.0 - it).collect(),
    };
    let (runs, floor) = (design.observed.len() as f64, noise_floor(design));
    let score =
        |press: f64, terms: usize| runs * press.ln() + (runs.ln() - 2.0).max(1.0) * terms as f64;
    let floor = floor.max(f64::MIN_POSITIVE);
    let start = errors.press().max(floor);
    let (mut best, mut dropped, mut best_count) = (score(start, members.len()), Vec::new(), 0);
    loop {
        let is_free = |term: Term| !term.is_pure() && children.get(&term).is_none_or(|&it| it == 0);
        let free = members.iter().enumerate().filter(|it| is_free(it.1.term));
        let trials = free.map(|(index, it)| (index, errors.press_without(it, design).max(floor)));
        let Some((index, press)) = trials.min_by(|a, b| a.1.total_cmp(&b.1)) else {
            break;
        };
        if press > HOPELESS * start {
            break;
        }
        let leaving = members.remove(index);
        errors.remove(&leaving, design);
        let size = dot(&leaving.dual, &leaving.dual);
        for member in &mut members {
            let along = dot(&member.dual, &leaving.dual) / size;
            add_multiple(&mut member.dual, -along, &leaving.dual);
        }
        for parent in leaving.term.parents() {
            children.entry(parent).and_modify(|count| *count -= 1);
        }
        dropped.push(leaving.term);
        if press <= start && score(press, members.len()) < best {
            (best, best_count) = (score(press, members.len()), dropped.len());
        }
    }
    let is_kept = |term: &Term| !dropped[..best_count].contains(term);
    full.terms.iter().copied().filter(is_kept).collect()
}

struct Errors {
    residuals: Vec<f64>,
    /// 1 − leverage, for each run.
    slacks: Vec<f64>,
}

impl Errors {
    /// PRESS: the sum of the squared leave-one-out errors.
    fn press(&self) -> f64 {
        let runs = self.residuals.iter().zip(&self.slacks);
        runs.map(|(e, slack)| (e / slack).powi(2)).sum()
    }

    /// The residual and the slack of each run, once the term is dropped.
    fn without<'a>(
        &'a self,
        member: &'a Member,
        design: &Design,
    ) -> impl Iterator<Item = (f64, f64)> + use<'a> {
        let scale = 1.0 / dot(&member.dual, &member.dual);
        let step = scale * dot(&member.dual, &design.observed);
        let runs = self.residuals.iter().zip(&self.slacks).zip(&member.dual);
        runs.map(move |((e, slack), a)| (e + a * step, slack + a * a * scale))
    }

    fn press_without(&self, member: &Member, design: &Design) -> f64 {
        let runs = self.without(member, design);
        runs.map(|(e, slack)| (e / slack) * (e / slack)).sum()
    }

    fn remove(&mut self, member: &Member, design: &Design) {
        (self.residuals, self.slacks) = self.without(member, design).unzip();
    }
}
