//! `blendc sweep`.

use super::exit::{Exit, Failure};
use super::input::{ModelArgs, Problem, number, param_name};
use super::progress::Monitor;
use super::results::Results;
use super::search::SearchArgs;
use super::{console, interrupt};
use crate::model::{Recipe, evaluate};
use crate::report::{Sweep, SweepPoint, json_text, precise};
use crate::search::{self, Hooks, Progress, Settings, Status};
use clap::ValueHint;
use std::path::PathBuf;
use std::time::Instant;

const SHEET: &str = "sweep.csv";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
    /// The param to vary
    #[arg(value_name = "PARAM", value_parser = param_name)]
    param: String,
    /// Its first value
    #[arg(long, value_name = "VALUE", value_parser = number, allow_hyphen_values = true)]
    from: f64,
    /// Its last value
    #[arg(long, value_name = "VALUE", value_parser = number, allow_hyphen_values = true)]
    to: f64,
    /// How many evenly spaced values, both ends included
    #[arg(
        long,
        value_name = "N",
        default_value_t = 11,
        allow_negative_numbers = true
    )]
    #[arg(value_parser = clap::value_parser!(u16).range(2..=1000))]
    points: u16,
    /// Print JSON, with every recipe, instead of a table
    #[arg(long)]
    json: bool,
    /// Also write the plots and the table as one self-contained page
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    html: Option<PathBuf>,
    /// Also write the table, with each material's usage, as sweep.csv
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    csv: Option<PathBuf>,
    #[command(flatten)]
    search: SearchArgs,
}

pub fn run(args: &Args, started: Instant) -> Result<Exit, Failure> {
    if args.model.overrides.iter().any(|set| set.0 == args.param) {
        let message = format!("`{}` is swept, so --set cannot give it a value", args.param);
        return Err(Failure::Usage(message));
    }
    if args.from == args.to {
        return Err(Failure::Usage("--from and --to are the same value".into()));
    }
    let mut first = args.model.clone();
    first.overrides.push((args.param.clone(), args.from));
    let problem = first.load()?;
    let settings = args.search.settings(&problem)?;
    let mut results = Results::new(&problem);
    results.protect(args.search.start.as_deref());
    if let Some(path) = &args.html {
        results.reserve(path)?;
    }
    if let Some(folder) = &args.csv {
        results.reserve_in(folder, [SHEET])?;
    }

    let solver = args.search.stages.solver()?;
    let hooks = Hooks {
        solver: solver.as_deref(),
        interrupt: Some(interrupt::listen()),
        ..Hooks::default()
    };
    let mut sweeper = Sweeper {
        args,
        started,
        settings,
        hooks,
    };
    let mut points = sweeper.forwards(&mut results);
    sweeper.backwards(&mut points);

    let sweep = Sweep {
        subject: problem.subject(),
        param: &args.param,
        points: &points,
    };
    if let Some(path) = &args.html {
        results.write(path, &sweep.html());
    }
    if let Some(folder) = &args.csv {
        results.write(&folder.join(SHEET), &sweep.csv());
    }
    results.record(if args.json {
        console::print(&json_text(&sweep.json()))
    } else {
        console::show(|out| sweep.text(out))
    });
    results.finish(if points.iter().any(|point| point.recipe.is_some()) {
        Exit::Done
    } else if points
        .iter()
        .all(|point| point.status == Status::Infeasible)
    {
        Exit::Infeasible
    } else {
        Exit::NoRecipe
    })
}

struct Sweeper<'a> {
    args: &'a Args,
    started: Instant,
    settings: Settings,
    hooks: Hooks<'a>,
}

impl Sweeper<'_> {
    /// Solves each value from the latest recipe. One that fails, or is not reached, is `unknown`.
    fn forwards(&mut self, results: &mut Results) -> Vec<SweepPoint> {
        let values = spaced(self.args.from, self.args.to, self.args.points);
        let mut points = Vec::new();
        for (index, &value) in values.iter().enumerate() {
            let mut point = SweepPoint::unsolved(value);
            if !interrupt::was_requested() && self.started.elapsed() < self.args.search.time_limit {
                let solved = self.solve(value, values.len() - index);
                if solved.is_err() {
                    console::note(format_args!("That was with {}.", self.assignment(value)));
                }
                results.record(solved.map(|solved| point = solved));
            }
            if point.recipe.is_some() {
                self.settings.start.clone_from(&point.recipe);
            }
            points.push(point);
        }
        points
    }

    fn assignment(&self, value: f64) -> String {
        format!("{} = {}", self.args.param.escape_debug(), precise(value))
    }

    /// Gives this value an equal share of the time with the others that are `remaining`.
    fn solve(&mut self, value: f64, remaining: usize) -> Result<SweepPoint, Failure> {
        let (args, began) = (self.args, Instant::now());
        let share = args
            .search
            .time_limit
            .saturating_sub(self.started.elapsed())
            / remaining as u32;
        let problem = args.model.reload(&args.param, value)?;
        self.settings.time_limit = share.saturating_sub(began.elapsed());
        let monitor = Monitor {
            started: self.started,
            label: format!("{} ", self.assignment(value)),
            quiet: args.search.quiet,
        };
        let searched = monitor.watch(|progress| {
            let hooks = Hooks {
                progress: Some(progress),
                ..self.hooks
            };
            search::solve(&problem.model, &problem.program, &self.settings, hooks)
        });
        let outcome = searched.map_err(|error| problem.fail(error))?;
        console::diagnose(&outcome.warnings, &problem.sources);
        Ok(SweepPoint::new(
            &problem.model,
            value,
            outcome.status,
            outcome.result,
            outcome.recipe,
        ))
    }

    /// Offers each unfinished value the recipe of the next, which its search did not know.
    fn backwards(&self, points: &mut [SweepPoint]) {
        let args = self.args;
        let mut offer: Option<Recipe> = None;
        for point in points.iter_mut().rev() {
            let is_open = point.status == Status::Feasible
                || (point.status == Status::Unknown && point.result.bound.is_some());
            if let Some(recipe) = offer.as_ref().filter(|_| is_open)
                && self.started.elapsed() < args.search.time_limit.mul_f64(1.03)
                && let Ok(problem) = args.model.reload(&args.param, point.value)
                && let Some(better) = improved(point, &problem, recipe, self.settings.gap)
            {
                *point = better;
            }
            offer = point.recipe.clone().or(offer);
        }
    }
}

/// The point with `recipe`, if that passes the exact check there and is better.
fn improved(
    point: &SweepPoint,
    problem: &Problem,
    recipe: &Recipe,
    gap: f64,
) -> Option<SweepPoint> {
    let (model, sign) = (&problem.model, problem.model.objective.sense.sign());
    let evaluation = evaluate(model, recipe);
    let objective = evaluation.objective;
    let is_better = |than: f64| sign * objective < sign * than;
    if !evaluation.is_feasible() || !point.result.objective.is_none_or(is_better) {
        return None;
    }
    let result = Progress {
        objective: Some(objective),
        // Within the limits' tolerance, a recipe can pass the bound by a hair.
        bound: point
            .result
            .bound
            .map(|bound| if is_better(bound) { objective } else { bound }),
        ..point.result
    };
    let is_closed = result.gap().is_some_and(|found| found <= gap);
    let status = if is_closed {
        Status::Optimal
    } else {
        Status::Feasible
    };
    Some(SweepPoint::new(
        model,
        point.value,
        status,
        result,
        Some(recipe.clone()),
    ))
}

/// Evenly spaced, and free of the noise that would turn 0.3 into 0.30000000000000004.
fn spaced(from: f64, to: f64, points: u16) -> Vec<f64> {
    let last = points - 1;
    let between = (1..last).map(|index| {
        let share = f64::from(index) / f64::from(last);
        let (near, far) = (from * (1.0 - share), to * share);
        if (near + far).abs() <= 1e-14 * near.abs() {
            return 0.0;
        }
        format!("{:.12e}", near + far).parse().unwrap_or(near + far)
    });
    [from].into_iter().chain(between).chain([to]).collect()
}

#[cfg(test)]
mod tests {
    use super::spaced;

    #[test]
    fn values_are_the_round_numbers_that_were_meant() {
        assert_eq!(spaced(0.1, 0.5, 5), [0.1, 0.2, 0.3, 0.4, 0.5]);
        assert_eq!(spaced(0.2, -0.1, 4), [0.2, 0.1, 0.0, -0.1]);
        assert_eq!(spaced(-1e308, 1e308, 3), [-1e308, 0.0, 1e308]);
    }
}
