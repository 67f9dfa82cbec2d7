//! One search, from its start to its end.

use super::heuristics::{HEURISTICS, REMOVED};
use super::idle::{offer_empty_plant, seek_idle_recipe};
use super::local::{Start, SubNlp, cross_over};
use super::outcome::Step;
use super::settings::Method;
use super::state::Search;
use super::statistics::technique;
use super::{auto, paper};
use crate::diagnostic::Diagnostic;
use crate::network::Recipe;
use crate::relax::SEPARATORS;

/// The names that `Settings::without` may hold.
pub fn optional_techniques() -> impl Iterator<Item = &'static str> {
    let separators = SEPARATORS
        .iter()
        .filter(|separator| separator.is_optional())
        .map(|separator| separator.name());
    let others = technique::OPTIONAL.iter().copied();
    others
        .chain(REMOVED.iter().copied())
        .chain(separators)
        .chain(HEURISTICS.iter().map(|heuristic| heuristic.name))
}

/// Runs a method, and returns the steps of the paper's method, if any. The recipe and the bound are left in `search`.
pub fn run(
    search: &Search,
    method: Method,
    start: Option<&Recipe>,
) -> Result<Vec<Step>, Diagnostic> {
    if let Some(start) = start {
        search.offer(start);
    }
    offer_empty_plant(search);
    // A start that stays the best is kept as it is, and an LP solver's point is a vertex already.
    let given = search.recipe();
    if let Some(start) = start.filter(|_| !search.should_stop() && !search.program.contradictory) {
        let mut sub_nlp = SubNlp::new(search.settings, search.settings.seed);
        sub_nlp.run(search, Start::near(start.clone()), f64::INFINITY);
    }
    search.raise_bound(if search.program.contradictory {
        f64::INFINITY
    } else {
        search.program.trivial_bound()
    });
    seek_idle_recipe(search);
    let steps = match method {
        Method::Auto => {
            paper::visit_each_once(search)?;
            auto::run(search);
            Vec::new()
        }
        Method::Paper => paper::run(search)?,
    };
    // Crossover has a time limit, so it is skipped under a work limit, where runs must be reproducible.
    if search.recipe() != given && search.settings.work_limit.is_none() {
        cross_over(search);
    }
    Ok(steps)
}
