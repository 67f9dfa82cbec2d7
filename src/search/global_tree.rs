//! One tree over the whole model, with a root for each assignment of products to pools if they are few.

use super::assignments::assignments;
use super::hints::Hints;
use super::local::Start;
use super::state::Search;
use super::tree::Tree;
use super::worker::Worker;
use crate::program::Plan;

pub struct GlobalTree {
    pub tree: Tree,
}

impl GlobalTree {
    /// Whether the global tree's LP is small enough to be worth solving beside a decomposition.
    pub fn can_compete(search: &Search) -> bool {
        search.structure.products.len() <= search.settings.tree.competitive_products
    }

    pub fn new(search: &Search) -> Self {
        let (program, settings) = (search.program, &search.settings.tree);
        let products: Vec<usize> = (0..search.structure.products.len()).collect();
        let most = settings
            .most_cases
            .min(settings.most_case_terms / program.term_count().max(1));
        let case = |assignment| {
            let mut case = search.problem.formulate(&Plan {
                assignment,
                by_leaders: true,
                ..Plan::full(program.volumes.clone())
            });
            case.inherit_bounds(program);
            case
        };
        let cases = match assignments(search.structure, &products, most) {
            Some(assignments) => assignments.into_iter().map(case).collect(),
            None => vec![program.clone()],
        };
        let obbt_work = search.settings.obbt_work(cases.len());
        Self {
            tree: Tree::new(cases, obbt_work),
        }
    }

    /// Processes one node, and returns whether there was one. A point at which the relaxation is nearly exact gets a
    /// local solve at once, and some of the other points become hints for the heuristics.
    pub fn step(&self, search: &Search, worker: &mut Worker, hints: &Hints) -> bool {
        if !self.tree.has_open_box() {
            return false;
        }
        let cutoff = search.objective();
        let found = self
            .tree
            .step(&mut worker.context(cutoff, 0.99 * search.tolerance(cutoff)));
        if let Some(found) = found
            .filter(|found| found.is_exact || found.visits < 20 || found.visits.is_multiple_of(8))
        {
            let recipe = self.tree.cases[found.case].program.recipe(&found.point);
            if found.is_exact {
                worker.sub_nlp.run(search, Start::near(recipe), cutoff);
            } else {
                hints.add(recipe);
            }
        }
        true
    }
}
