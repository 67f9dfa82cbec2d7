//! A tree for each component of a plant: a part that is coupled to the others only by inequalities.
//!
//! With those inequalities relaxed the components are independent, so their bounds add up to a bound, whereas one tree
//! would multiply their numbers of nodes. If the components' best points together violate such a row, the components
//! in that row are merged. If they violate none, they form a recipe.

use super::subproblem::{Candidate, Subproblem};
use crate::algebra::{Var, proven_sum};
use crate::program::{Program, Row};
use crate::search::local::Start;
use crate::search::state::{Search, lock};
use crate::search::worker::Worker;
use std::sync::{Arc, Mutex};

struct Component {
    variables: Vec<Var>,
    subproblem: Subproblem,
}

#[derive(Default)]
struct State {
    /// For each row, whether its variables must be in one component.
    joins: Vec<bool>,
    /// The current components; empty once solving them apart has nothing more to gain.
    components: Vec<Arc<Component>>,
    /// The objectives of the incumbent and of the best points together, when each was last looked at.
    seen: [f64; 2],
}

pub struct Components {
    program: Program,
    /// The constant part of the objective, rounded down.
    constant: f64,
    state: Mutex<State>,
}

impl Components {
    /// The search must have a recipe.
    pub fn new(search: &Search, worker: &Worker, program: &Program) -> Self {
        let program = program.restricted(program.bounds.clone(), true);
        let is_fixed = |&var: &Var| program.bounds[var as usize].is_point();
        let fixed =
            (program.objective.terms().iter()).filter(|term| term.0.factors().iter().all(is_fixed));
        let constant =
            proven_sum(fixed.map(|&(monomial, c)| monomial.range(&program.bounds).scaled(c).lower));
        let mut state = State {
            joins: program
                .rows
                .iter()
                .map(|row| row.allowed.is_point())
                .collect(),
            ..State::default()
        };
        state.divide(search, worker, &program);
        Self {
            program,
            constant,
            state: Mutex::new(state),
        }
    }

    /// Returns the bound, and whether there was work to do; `None` once no components are left, and the global tree
    /// takes over.
    pub fn step(&self, search: &Search, worker: &mut Worker) -> Option<(f64, bool)> {
        let components = lock(&self.state).components.clone();
        let merit = |subproblem: &Subproblem| {
            (subproblem.reached() - subproblem.tree.bound()) / (1e6 + subproblem.work() as f64)
        };
        let chosen = (components
            .iter()
            .filter(|component| component.subproblem.tree.has_open_box()))
        .max_by(|a, b| merit(&a.subproblem).total_cmp(&merit(&b.subproblem)));
        if let Some(chosen) = chosen {
            let all: usize = components
                .iter()
                .map(|component| component.variables.len())
                .sum();
            let share = chosen.variables.len() as f64 / all as f64;
            let tolerance = 0.95 * share * search.tolerance(search.objective());
            chosen.subproblem.advance(search, worker, tolerance);
        }
        components.first()?;
        let bounds = components
            .iter()
            .map(|component| component.subproblem.tree.bound());
        let bound = proven_sum(bounds.chain([self.constant]));
        self.put_together(search, worker);
        Some((bound, chosen.is_some()))
    }

    fn put_together(&self, search: &Search, worker: &mut Worker) {
        let (program, mut state) = (&self.program, lock(&self.state));
        state.follow_incumbent(search, program);
        let mut point: Vec<f64> = program.bounds.iter().map(|range| range.lower).collect();
        for component in &state.components {
            let best = component.subproblem.best().map(|best| best.point);
            for (best, &var) in best
                .iter()
                .flat_map(|best| component.variables.iter().map(move |var| (best, var)))
            {
                point[var as usize] = best[var as usize];
            }
        }
        let (objective, incumbent) = (program.objective.value(&point), search.objective());
        let is_better = objective < incumbent - 0.01 * search.tolerance(incumbent);
        if state.components.is_empty()
            || !is_better
            || std::mem::replace(&mut state.seen[1], objective) == objective
        {
            let is_finished = |component: &Arc<Component>| component.subproblem.tree.is_finished();
            if state.components.iter().all(is_finished) {
                state.components.clear();
            }
            return;
        }
        let is_broken = |row: &Row| {
            let size = row.polynomial.range(&program.bounds).magnitude();
            row.allowed.distance(row.polynomial.value(&point)) > 1e-8 * size
        };
        for (row, joins) in program.rows.iter().zip(&mut state.joins) {
            *joins |= is_broken(row);
        }
        state.divide(search, worker, program);
        drop(state);
        worker
            .sub_nlp
            .run(search, Start::near(program.recipe(&point)), incumbent);
    }
}

impl State {
    /// Finds the components anew. One whose variables have not changed keeps its tree.
    fn divide(&mut self, search: &Search, worker: &Worker, program: &Program) {
        let (settings, mut old) = (&search.settings.tree, std::mem::take(&mut self.components));
        let sets = program.components(&self.joins);
        let sizes = sets.iter().map(Vec::len);
        let largest = sizes.clone().max().unwrap_or(0) as f64;
        if largest < settings.largest_component * sizes.sum::<usize>() as f64
            && sets.len() * program.term_count() <= settings.most_case_terms
        {
            let obbt_work = search.settings.obbt_work(sets.len());
            for variables in sets {
                let component = match old
                    .iter()
                    .position(|component| component.variables == variables)
                {
                    Some(position) => old.swap_remove(position),
                    None => Arc::new(Component {
                        subproblem: Subproblem::new(program.component(&variables), obbt_work),
                        variables,
                    }),
                };
                self.components.push(component);
            }
        }
        old.iter()
            .for_each(|component| component.subproblem.tree.release(worker.memory));
        self.seen[0] = f64::INFINITY;
        self.follow_incumbent(search, program);
    }

    /// Offers each component its part of a new incumbent.
    fn follow_incumbent(&mut self, search: &Search, program: &Program) {
        let objective = search.objective();
        let Some(recipe) = search.recipe().filter(|_| objective < self.seen[0]) else {
            return;
        };
        self.seen[0] = objective;
        let point = program.point(&recipe);
        for component in &self.components {
            component.subproblem.offer(Candidate {
                objective: component.subproblem.tree.cases[0]
                    .program
                    .objective
                    .value(&point),
                point: point.clone(),
            });
        }
    }
}
