//! One tree over the whole model, with a case for each assignment of products to pools if they are few.

use super::cases::{assignments, pool_classes};
use crate::program::{Plan, Program};
use crate::search::board::Board;
use crate::search::recipes::{Hints, Start};
use crate::search::tools::Tools;
use crate::search::tree::{Context, Tree};

const MOST_CASES: usize = 128;
const COMPETITIVE_PRODUCTS: usize = 4;

pub struct Whole {
    pub tree: Tree,
}

impl Whole {
    /// Whether its LP is small enough to be worth solving beside a decomposition.
    pub fn can_compete(board: &Board) -> bool {
        board.stated.products.len() <= COMPETITIVE_PRODUCTS
    }
    pub fn new(board: &Board) -> Self {
        let (model, program) = (board.stated, board.program);
        let products: Vec<usize> = (0..model.products.len()).collect();

        let most = MOST_CASES.min(2_000_000 / program.term_count().max(1));
        let Some(assignments) = assignments(model, &pool_classes(model), &products, most) else {
            return Self {
                tree: Tree::new([program.clone()]),
            };
        };
        let case = |assignment| {
            let plan = Plan {
                assignment,
                by_leaders: true,
                ..Plan::whole(model, program.volumes.clone())
            };
            let mut case = Program::planned(model, &board.survey, &plan);
            case.inherit_bounds(program);
            case
        };
        Self {
            tree: Tree::new(assignments.into_iter().map(case)),
        }
    }

    /// Returns whether there was a box to work on.
    pub fn step(&self, board: &Board, tools: &mut Tools, hints: &Hints) -> bool {
        if !self.tree.has_open_box() {
            return false;
        }
        let cutoff = board.objective();
        let context = Context {
            cutoff,
            tolerance: 0.99 * board.tolerance(cutoff),
            memory: tools.memory,
            stop: &|| board.should_stop(),
        };
        if let Some(lead) = self
            .tree
            .step(&mut tools.relaxation, &context)
            .filter(|lead| lead.is_exact || lead.visits < 20 || lead.visits.is_multiple_of(8))
        {
            let recipe = self.tree.cases[lead.case]
                .program
                .recipe(board.model, &lead.point);
            if lead.is_exact {
                tools.descent.run(board, Start::near(recipe), cutoff);
            } else {
                hints.add(recipe);
            }
        }
        true
    }
}
