//! The sub-NLP heuristic: round the integer variables, solve for the rest locally, and check exactly.

use super::options::{LocalSolution, SlpOptions};
use super::rounding::{Importance, fix_in_order, wishes_at};
use super::slp::Slp;
use super::start::Start;
use crate::algebra::{Interval, Polynomial};
use crate::diagnostic::Span;
use crate::network::{Blend, Flows, Recipe};
use crate::program::{Origin, Problem, Program, Role, Row};
use crate::search::outcome::Hooks;
use crate::search::settings::Settings;
use crate::search::state::Search;
use std::time::{Duration, Instant};

#[derive(Clone)]
pub struct Found {
    pub recipe: Recipe,
    pub objective: f64,
    /// 0 for a verified recipe.
    pub infeasibility: f64,
}

impl Found {
    pub fn is_worse_than(&self, objective: f64, infeasibility: f64) -> bool {
        if self.infeasibility > 0.0 || infeasibility > 0.0 {
            infeasibility < 0.99 * self.infeasibility
        } else {
            objective < self.objective
        }
    }
}

pub struct SubNlp {
    pub solver: Slp,
    pub random: fastrand::Rng,
    work: u64,
}

impl SubNlp {
    pub fn new(settings: &Settings, seed: u64) -> Self {
        Self {
            solver: Slp::new(settings.slp.clone()),
            random: fastrand::Rng::with_seed(seed),
            work: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.work + self.solver.work()
    }

    /// Counts the work of restricting a program.
    pub fn charge_for(&mut self, program: &Program) {
        self.charge(10_000 + 30 * program.term_count() as u64);
    }

    pub fn charge(&mut self, work: u64) {
        self.work += work;
    }

    /// Offers the recipe that it finds to the search. `None` if its objective would not have been below `cutoff`.
    pub fn run(&mut self, search: &Search, start: Start, cutoff: f64) -> Option<Found> {
        let (program, rough, stop) = (search.program, search.settings.slp.rough_tolerance, &|| {
            search.should_stop()
        });
        let options = SlpOptions {
            tolerance: rough,
            cutoff,
            first_limit: start.first_limit,
            hold_pools: start.hold_pools,
            warm: start.free.is_none(),
            most_work: start.most_work,
            stop,
            ..SlpOptions::default()
        };
        self.charge_for(program);
        let (point, bounds) = self.round(search, &start, options)?;
        let mut restricted = program.restricted(bounds, false);
        let mut solution = self.solver.solve(&restricted, &point, options)?;
        if solution.infeasibility > 1e-6 {
            return Some(Found {
                recipe: program.recipe(&solution.point),
                objective: solution.objective,
                infeasibility: solution.infeasibility,
            });
        }
        let closely = SlpOptions {
            first_limit: 1e-3,
            patience: 40,
            warm: options.warm,
            most_work: options.most_work,
            stop,
            ..SlpOptions::default()
        };
        if start.free.is_none()
            && solution.objective < search.objective() - 0.1 * rough * solution.objective.abs()
        {
            let close = self.solver.solve(&restricted, &solution.point, closely)?;
            if !solution.is_feasible()
                || (close.is_feasible() && close.objective < solution.objective)
            {
                solution = close;
            }
        }
        // If the check fails, solve again with a margin inside each inequality and away from every pole: a limit's
        // tolerance may be no larger than the rounding error.
        verified(search, &solution).or_else(|| {
            add_pole_rows(&mut restricted);
            let inside = SlpOptions {
                margin: 1e-8,
                ..closely
            };
            verified(
                search,
                &self.solver.solve(&restricted, &solution.point, inside)?,
            )
        })
    }

    /// A point, and bounds that fix every integer variable: first what is made and from which pools,
    /// then what is used and the model's integer variables, and last the materials under plant rules.
    fn round(
        &mut self,
        search: &Search,
        start: &Start,
        options: SlpOptions,
    ) -> Option<(Vec<f64>, Vec<Interval>)> {
        let program = search.program;
        let mut point = program.point(&start.recipe);
        let mut bounds = bounds_for(program, start, &point);
        let fix = |bounds: &mut Vec<Interval>, wishes: &[_]| {
            wishes.is_empty() || fix_in_order(program, search.fbbt(), bounds, wishes)
        };
        let is_structural = |role| matches!(role, Role::Made(_) | Role::Choice(..));
        (fix(&mut bounds, &start.wishes)
            && fix(&mut bounds, &wishes_at(program, &point, is_structural)))
        .then_some(())?;
        let roughly = SlpOptions {
            tolerance: 1e-3,
            ..options
        };

        let is_decided = |role| matches!(role, Role::Used(_) | Role::Variable { whole: true, .. });
        let mut wishes = wishes_at(program, &point, is_decided);
        if start.dive && !wishes.is_empty() {
            point = self
                .solver
                .solve(&program.restricted(bounds.clone(), false), &point, roughly)?
                .point;
            // A relaxed `used` is the amount over its big-M, so a small one may well be needed.
            let threshold = 1e-6 + 0.5 * self.random.f64().powi(4);
            wishes = wishes_at(program, &point, is_decided);
            for (_, wish) in wishes
                .iter_mut()
                .filter(|wish| program.roles[wish.0 as usize].is_binary())
            {
                *wish = f64::from(*wish > threshold);
            }
        }
        fix(&mut bounds, &wishes).then_some(())?;

        if program
            .roles
            .iter()
            .any(|role| matches!(role, Role::Present(..)))
        {
            let noise = if start.dive {
                4.0 * self.random.f64().powi(2)
            } else {
                1e-3
            };
            let (importance, mut flows) = (
                Importance::new(program, &mut self.random, noise),
                Flows::of(&start.recipe),
            );
            for _ in (0..search.settings.slp.most_dives).filter(|_| start.dive) {
                point = self
                    .solver
                    .solve(&program.restricted(bounds.clone(), false), &point, roughly)?
                    .point;
                flows = Flows::of(&program.recipe(&point));
                let going = importance.next_to_go(program, &bounds, &flows);
                if going.is_empty() || !fix(&mut bounds, &going) {
                    break;
                }
            }
            fix(&mut bounds, &importance.presence_wishes(program, &flows)).then_some(())?;
        }
        Some((point, bounds))
    }
}

/// A program holds a function constant near a harmless pole, so a local optimum may lie on the pole,
/// where the model's formula has no value. A margin on these rows keeps each operand off its pole.
fn add_pole_rows(program: &mut Program) {
    let row = |(var, role)| {
        let Role::Operand { formula, .. } = role else {
            return None;
        };
        let edge = program.structure.operands[formula].held_from?;
        Some(Row {
            polynomial: Polynomial::variable(var).scaled(edge.signum()),
            allowed: Interval::at_least(0.0),
            origin: Origin::Domain(var),
            span: Span::default(),
        })
    };
    let rows: Vec<Row> = program.variables().filter_map(row).collect();
    program.rows.extend(rows);
}

/// The program's bounds, with all that the start does not set free fixed at the point.
fn bounds_for(program: &Program, start: &Start, point: &[f64]) -> Vec<Interval> {
    let (mut bounds, defined) = (program.bounds.clone(), program.defined());
    for (var, role) in program
        .roles
        .iter()
        .enumerate()
        .filter(|&(var, _)| !defined[var])
    {
        let held = |free: &Vec<Blend>| role.blend().is_some_and(|blend| !free.contains(&blend));
        if start.free.as_ref().is_some_and(held) || (start.hold_draws && role.draw().is_some()) {
            bounds[var] = Interval::point(bounds[var].clamp(point[var]));
        }
    }
    bounds
}

fn verified(search: &Search, solution: &LocalSolution) -> Option<Found> {
    offer_without_noise(search, search.program.recipe(&solution.point))
}

/// Offers a solver's recipe. In amounts, the fractions of a product whose volume is rounding error
/// are meaningless. So such products are dropped: first those below 1e-9 of the largest volume, and
/// if the check still fails, those below 1e-5 of their own range.
pub fn offer_without_noise(search: &Search, mut recipe: Recipe) -> Option<Found> {
    let program = search.program;
    let largest = recipe
        .products
        .iter()
        .fold(0.0, |largest: f64, product| largest.max(product.volume));
    for (noise, scale) in [(1e-9, largest), (1e-5, f64::INFINITY)] {
        let mut is_new = scale.is_finite();
        for (role, bounds) in program
            .roles
            .iter()
            .zip(&program.bounds)
            .filter(|(_, bounds)| bounds.lower == 0.0)
        {
            if let Role::Volume(product) = *role
                && let made = &mut recipe.products[product]
                && made.is_made()
                && made.volume < noise * bounds.upper.min(scale)
            {
                made.volume = 0.0;
                made.mix.clear();
                is_new = true;
            }
        }
        if is_new && let Some(objective) = search.offer(&recipe) {
            return Some(Found {
                recipe,
                objective,
                infeasibility: 0.0,
            });
        }
    }
    None
}

/// A verified local optimum near a point that need not be feasible.
pub fn polish(problem: &dyn Problem, point: &Recipe) -> Option<Recipe> {
    let settings = Settings {
        time_limit: Duration::MAX,
        ..Settings::default()
    };
    let search = Search::new(problem, &settings, Hooks::default(), Instant::now());
    let mut sub_nlp = SubNlp::new(&settings, 0);
    let wider = [false, true].map(|hold_pools| Start {
        hold_pools,
        dive: true,
        ..Start::at(point.clone())
    });
    for start in std::iter::once(Start::near(point.clone())).chain(wider) {
        if sub_nlp
            .run(&search, start, f64::INFINITY)
            .is_some_and(|found| found.infeasibility == 0.0)
        {
            break;
        }
    }
    // The start is offered only now: as the incumbent it would have cut the local solve off before it had converged.
    search.offer(point);
    search.recipe().map(|recipe| (*recipe).clone())
}
