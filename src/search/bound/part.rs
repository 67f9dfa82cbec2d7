//! Some of the products alone, with the limits that they share with others at a price.

use super::cases::Assignment;
use crate::algebra::Interval;
use crate::model::{ProductId, Recipe};
use crate::program::{Plan, Program};
use crate::search::board::{Board, lock};
use crate::search::local::{LocalOptions, LocalSolution};
use crate::search::tools::Tools;
use crate::search::tree::{Context, Tree};
use std::sync::Mutex;

const TURN: u64 = 4_000_000;

/// The program of some products. For `by_leaders`, see `Plan`.
pub fn program_of(
    board: &Board,
    products: &[ProductId],
    assignment: Assignment,
    by_leaders: bool,
) -> Program {
    let plan = Plan {
        only: Some(products.to_vec()),
        assignment,
        by_leaders,
        ..Plan::whole(board.stated, board.program.volumes.clone())
    };
    let mut program = Program::planned(board.stated, &board.survey, &plan);
    program.inherit_bounds(board.program);
    program
}

/// The programs of some products, one for each assignment to pools.
pub fn programs(
    board: &Board,
    products: &[ProductId],
    assignments: Vec<Assignment>,
) -> Vec<Program> {
    let cases = assignments
        .into_iter()
        .map(|assignment| program_of(board, products, assignment, true));
    cases.filter(|program| !program.contradictory).collect()
}

/// The program with its shared limits in the objective. `prices` has an entry for each limit of the model.
pub fn priced(program: &Program, prices: &[f64]) -> Program {
    let shared = program.shared_limits.iter();
    let payments = shared.flat_map(|(limit, part)| part.scaled_terms(prices[*limit]));
    Program {
        objective: program
            .objective
            .scaled_terms(1.0)
            .chain(payments)
            .collect(),
        shared_limits: Vec::new(),
        ..program.clone()
    }
}

/// The program with its binaries rounded from a point; `None` if that breaks a row.
fn rounded(tools: &mut Tools, program: &Program, start: &[f64]) -> Option<Program> {
    let round = |var: usize| {
        if program.roles[var].is_binary() {
            Interval::point(start[var].round())
        } else {
            program.bounds[var]
        }
    };
    let mut rounded = program.restricted((0..start.len()).map(round).collect(), false);
    tools.descent.charge_for(program);
    if program.roles.iter().any(|role| role.is_binary()) {
        // Restricting drops the rows in binaries alone, so they are checked first.
        let mut bounds = rounded.bounds;
        crate::program::Propagator::new(program)
            .tighten_all(program, &mut bounds)
            .then_some(())?;
        rounded = program.restricted(bounds, false);
    }
    Some(rounded)
}

/// A feasible local optimum, with the binaries rounded from the start.
pub fn local_optimum(
    board: &Board,
    tools: &mut Tools,
    program: &Program,
    start: &[f64],
    cutoff: f64,
) -> Option<LocalSolution> {
    let rounded = rounded(tools, program, start)?;
    let options = LocalOptions {
        tolerance: 1e-5,
        cutoff,
        first_limit: 0.1,
        stop: &|| board.should_stop(),
        ..LocalOptions::default()
    };
    tools
        .descent
        .solver
        .solve(&rounded, start, options)
        .filter(LocalSolution::is_feasible)
}

/// A point of one of a part's programs.
#[derive(Clone)]
pub struct Spot {
    pub case: usize,
    pub point: Vec<f64>,
    pub objective: f64,
}

#[derive(Default)]
struct Record {
    best: Option<Spot>,
    work: u64,
    local_work: u64,
}

pub struct Part {
    pub tree: Tree,
    record: Mutex<Record>,
}

impl Part {
    /// `best` is a known point.
    pub fn new(programs: impl IntoIterator<Item = Program>, best: Option<Spot>) -> Self {
        Self {
            tree: Tree::new(programs),
            record: Mutex::new(Record {
                best,
                ..Record::default()
            }),
        }
    }

    /// The least objective that was reached; infinite if none.
    pub fn reached(&self) -> f64 {
        lock(&self.record)
            .best
            .as_ref()
            .map_or(f64::INFINITY, |best| best.objective)
    }

    pub fn best(&self) -> Option<Spot> {
        lock(&self.record).best.clone()
    }

    /// The best point, in which only the part's own pool and products are filled.
    pub fn recipe(&self, board: &Board) -> Option<Recipe> {
        self.best().map(|best| {
            self.tree.cases[best.case]
                .program
                .recipe(board.model, &best.point)
        })
    }

    pub fn work(&self) -> u64 {
        lock(&self.record).work
    }

    /// Works on as many boxes as make it worth having chosen this tree.
    pub fn advance(&self, board: &Board, tools: &mut Tools, tolerance: f64) {
        let before = tools.work();
        while self.tree.has_open_box() && tools.work() - before < TURN && !board.should_stop() {
            self.step(board, tools, tolerance);
        }
    }

    fn step(&self, board: &Board, tools: &mut Tools, tolerance: f64) {
        let (before, cutoff) = (tools.work(), self.reached());
        let lead = self.tree.step(
            &mut tools.relaxation,
            &Context {
                cutoff,
                tolerance,
                memory: tools.memory,
                stop: &|| board.should_stop(),
            },
        );
        let mut record = lock(&self.record);
        record.work += tools.work() - before;
        let worth_a_solve = |lead: &crate::search::tree::Lead| {
            lead.is_exact || lead.visits == 1 || 12 * record.local_work < record.work
        };
        let Some(lead) = lead.filter(worth_a_solve) else {
            return;
        };
        drop(record);
        let before = tools.work();
        let solution = local_optimum(
            board,
            tools,
            &self.tree.cases[lead.case].program,
            &lead.point,
            cutoff,
        );
        let mut record = lock(&self.record);
        record.local_work += tools.work() - before;
        if let Some(solution) = solution.filter(|solution| {
            record
                .best
                .as_ref()
                .is_none_or(|best| solution.objective < best.objective)
        }) {
            record.best = Some(Spot {
                case: lead.case,
                point: solution.point,
                objective: solution.objective,
            });
        }
    }
}
