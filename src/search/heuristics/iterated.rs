//! Iterated local search on one thread: perturb the current local optimum, and solve locally again.

use super::anneal::ANNEAL;
use super::build_up::BUILD_UP;
use super::list::HEURISTICS;
use super::neighbourhood::{Change, Heuristic};
use super::restart::RESTART;
use crate::network::Blend;
use crate::search::hints::Hints;
use crate::search::local::{Found, Start, random_start};
use crate::search::state::Search;
use crate::search::worker::Worker;
use std::time::Instant;

struct Tally {
    heuristic: &'static Heuristic,
    successes: f64,
    tries: f64,
    work: f64,
}

pub struct IteratedSearch {
    tallies: Vec<Tally>,
    current: Option<Found>,
    tries: usize,
    failures: usize,
    /// The incumbent's objective when this thread last looked.
    seen: f64,
}

impl IteratedSearch {
    pub fn new(search: &Search) -> Self {
        let is_on = |heuristic: &&Heuristic| {
            search.settings.uses(heuristic.name) && (heuristic.applies)(search)
        };
        let tally = |heuristic| Tally {
            heuristic,
            successes: 0.0,
            tries: 0.0,
            work: 0.0,
        };
        Self {
            tallies: HEURISTICS.iter().filter(is_on).map(tally).collect(),
            current: None,
            tries: 0,
            failures: 0,
            seen: f64::INFINITY,
        }
    }

    fn position(&self, heuristic: &Heuristic) -> Option<usize> {
        let mut names = self.tallies.iter().map(|tally| tally.heuristic.name);
        names.position(|name| name == heuristic.name)
    }

    fn annealing(&self) -> Option<usize> {
        self.position(&ANNEAL)
    }

    pub fn tries(&self) -> usize {
        self.tries
    }

    /// One neighbourhood, and a local solve. Without a current recipe, it starts from a hint or at random.
    pub fn step(&mut self, search: &Search, worker: &mut Worker, hints: &Hints) {
        let (settings, blends) = (&search.settings.heuristics, search.structure.blend_count());
        self.catch_up(search, blends);
        let (started, best, before) = (Instant::now(), search.objective(), worker.work());
        let random = &mut worker.sub_nlp.random;
        let choice = self
            .choose(annealing_share(search), random)
            .filter(|_| self.current.is_some());
        let uphill = settings.uphill * random.f64().powi(3) / blends.max(1) as f64;
        let feasible = self
            .current
            .as_ref()
            .filter(|current| current.infeasibility == 0.0);
        let cutoff = feasible.map_or(f64::INFINITY, |current| {
            current.objective + uphill * current.objective.abs()
        });
        let start = match choice.zip(self.current.as_ref()) {
            Some((choice, current)) => {
                let (recipe, is_feasible) = (current.recipe.clone(), feasible.is_some());
                (self.tallies[choice].heuristic.start)(Change {
                    search,
                    worker,
                    hints,
                    recipe,
                    is_feasible,
                    touched: Vec::new(),
                })
            }
            None => Some(match hints.untried() {
                Some(hint) => Start::at(hint),
                None if self.annealing().is_some() && self.position(&RESTART).is_none() => {
                    random_start(search, random).making_least(search.program)
                }
                None => random_start(search, random),
            }),
        };
        self.tries += 1;
        let has_started = start.is_some();
        let most_work = self.annealing().map_or(u64::MAX, |_| {
            search.settings.annealing.local_work.max(worker.work() / 2)
        });
        let found = start.and_then(|start| {
            worker
                .sub_nlp
                .run(search, Start { most_work, ..start }, cutoff)
        });
        let beats = |found: &Found, current: &Found| {
            current.is_worse_than(
                found.objective + settings.noticeable * found.objective.abs(),
                found.infeasibility,
            )
        };
        let gains = (found.as_ref()).is_some_and(|found| {
            self.current
                .as_ref()
                .is_none_or(|current| beats(found, current))
        });
        if let Some(tally) = choice.map(|choice| &mut self.tallies[choice]) {
            tally.successes += f64::from(gains);
            tally.tries += f64::from(worker.work() > before);
            tally.work += (worker.work() - before) as f64;
        }
        let verified = found.as_ref().filter(|found| found.infeasibility == 0.0);
        let reached = verified.map_or(best, |found| found.objective);
        let name = choice.map_or("multistart", |choice| self.tallies[choice].heuristic.name);
        search.credit(
            name,
            started,
            best,
            if reached < best - settings.noticeable * reached.abs() {
                reached
            } else {
                best
            },
        );
        if has_started {
            self.failures = if gains { 0 } else { self.failures + 1 };
        }
        if gains || verified.is_some_and(|found| found.objective < cutoff) {
            self.current = found;
        }
    }

    /// Moves to the incumbent if that has improved, and restarts after too many failed perturbations.
    fn catch_up(&mut self, search: &Search, blends: usize) {
        let best = search.objective();
        if best + search.settings.heuristics.noticeable * best.abs() < self.seen
            && let Some(recipe) = search.recipe()
        {
            self.seen = best;
            // From a recipe that makes nothing, only the constructive heuristics make good progress.
            let is_a_start = self.position(&BUILD_UP).is_some()
                || self.annealing().is_some()
                || recipe.products.iter().any(|product| product.is_made());
            let current = self.current.as_ref();
            if is_a_start && current.is_none_or(|current| current.is_worse_than(best, 0.0)) {
                (self.current, self.failures) = (
                    Some(Found {
                        recipe: (*recipe).clone(),
                        objective: best,
                        infeasibility: 0.0,
                    }),
                    0,
                );
            }
        }
        let stuck_infeasible = self.failures > 2
            && self
                .current
                .as_ref()
                .is_some_and(|current| current.infeasibility > 0.0);
        if stuck_infeasible || self.failures > search.settings.heuristics.patience * blends {
            (self.current, self.failures) = (None, 0);
        }
    }

    /// Each neighbourhood gets work in proportion to its successes for each unit of work, once
    /// the plant has been built up, and annealing has had its share.
    fn choose(&self, annealing_share: f64, random: &mut fastrand::Rng) -> Option<usize> {
        let is_untried = |&position: &usize| self.tallies[position].work == 0.0;
        if let Some(first) = self.position(&BUILD_UP).filter(is_untried) {
            return Some(first);
        }
        let total = |part: fn(&Tally) -> f64| 1.0 + self.tallies.iter().map(part).sum::<f64>();
        let is_owed =
            |&position: &usize| self.tallies[position].work < annealing_share * total(|t| t.work);
        if let Some(owed) = self.annealing().filter(is_owed) {
            return Some(owed);
        }
        let (work_per_try, work_per_success) = (
            total(|t| t.work) / total(|t| t.tries),
            total(|t| t.work) / total(|t| t.successes),
        );
        // Work should be in proportion to successes / work, so a try is chosen in proportion to that
        // over the work of a try. Both ratios start from the means over all neighbourhoods.
        let weight = |tally: &Tally| {
            (tally.successes + 0.5) / (tally.work + 0.5 * work_per_success) * (tally.tries + 0.3)
                / (tally.work + 0.3 * work_per_try)
        };
        let mut left = random.f64() * self.tallies.iter().map(weight).sum::<f64>();
        self.tallies.iter().position(|tally| {
            left -= weight(tally);
            left <= 0.0
        })
    }
}

/// Annealing has fewer moves where pools feed pools, so it gets half as much work for those pools.
fn annealing_share(search: &Search) -> f64 {
    let (pools, connectivity) = (search.structure.pools.len(), &search.structure.connectivity);
    let general = (0..pools).filter(|&pool| !connectivity.is_standard(Blend::Pool(pool)));
    search.settings.annealing.work_share
        * (1.0 - 0.5 * general.count() as f64 / pools.max(1) as f64)
}
