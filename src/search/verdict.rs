//! Runs a method, and turns what it found into a verdict.
//!
//! Bounds are proven for the limits as written, but a recipe may miss each by its tolerance. So
//! before a model is called infeasible, or a bound at odds with a recipe, the search is run again
//! with every limit widened by that tolerance.

use super::board::Board;
use super::recipes::{Descent, Start};
use super::{Hooks, Method, Outcome, Settings, Status, Step, auto, paper};
use crate::diagnostic::Diagnostic;
use crate::model::{Blend, Model, Quantity, Recipe, Relation, RuleKind, TOLERANCE, evaluate};
use crate::program::Program;
use std::time::{Duration, Instant};

/// Just short of the whole tolerance, so that a recipe on a widened limit still passes.
const WIDENING: f64 = 0.999;
const MOST_NAMED: usize = 10;

pub fn solve(
    model: &Model,
    program: &Program,
    settings: &Settings,
    hooks: Hooks,
) -> Result<Outcome, Diagnostic> {
    decide(
        model,
        program,
        &|widened| Program::build(widened).ok(),
        settings,
        hooks,
    )
}

/// `build` makes the program of the widened model as `program` was made of `model`.
pub(super) fn decide(
    model: &Model,
    program: &Program,
    build: &dyn Fn(&Model) -> Option<Program>,
    settings: &Settings,
    hooks: Hooks,
) -> Result<Outcome, Diagnostic> {
    let started = Instant::now();
    let board = Board::new(model, model, program, settings, hooks, started);
    begin(&board, settings.start.as_ref());
    let steps = match settings.method {
        Method::Auto => auto::run(&board).map(|()| Vec::new())?,
        Method::Paper => paper::run(&board)?,
    };
    if board.bound() < f64::INFINITY && !board.is_contradictory() {
        return Ok(outcome(&board, steps));
    }
    let widened = widened(model);
    let Some(program) = build(&widened) else {
        return Ok(outcome(&board, steps));
    };
    let second = Board::new(
        model,
        &widened,
        &program,
        settings,
        Hooks {
            emit: None,
            solver: None,
            ..hooks
        },
        started,
    );
    begin(&second, board.recipe().as_deref());
    auto::run(&second)?;
    let mut outcome = outcome(&second, steps);
    let stretched = outcome
        .recipe
        .as_ref()
        .and_then(|recipe| stretched_limits(model, recipe));
    outcome.warnings.extend(stretched);
    Ok(outcome)
}

/// Names the limits that a recipe misses by a noticeable share of their number, if within the tolerance.
fn stretched_limits(model: &Model, recipe: &Recipe) -> Option<Diagnostic> {
    let limits = model.limits.iter().zip(evaluate(model, recipe).limits);
    let mut missed = limits
        .filter_map(|(limit, value)| Some((limit, value?)))
        .filter(|&(limit, value)| {
            limit.bound != 0.0 && limit.allowed().distance(value) > 1e-3 * limit.bound.abs()
        })
        .peekable();
    missed.peek()?;
    let warning = Diagnostic::warning(
        "limits-stretched",
        "the limits cannot all hold as written, and this recipe meets some only within their tolerance",
    )
    .hint("multiply both sides of small limits, as in `1e6*selenium >= 0.5`, and solve again");
    Some(
        missed
            .take(MOST_NAMED)
            .fold(warning, |warning, (limit, value)| {
                warning.at(limit.span, format!("the recipe has {value:.2e}"))
            }),
    )
}

fn begin(board: &Board, start: Option<&Recipe>) {
    if let Some(start) = start {
        board.offer(start);
        Descent::new(board.settings.seed).run(board, Start::near(start.clone()), f64::INFINITY);
    }
    let range = board.program.objective.range(&board.program.bounds);
    let rounding = if range.is_point() {
        0.0
    } else {
        1e-12 * range.magnitude()
    };
    board.raise_bound(if board.program.contradictory {
        f64::INFINITY
    } else {
        range.lower - rounding
    });
}

fn widened(model: &Model) -> Model {
    let mut widened = model.clone();
    let mut other_sides = Vec::new();
    for limit in &mut widened.limits {
        let mut quantities = limit
            .expression
            .variables()
            .map(|var| model.quantities[var as usize]);
        let volume_alone = matches!(
            (quantities.next(), quantities.next()),
            (Some(Quantity::Volume(Blend::Product(_))), None)
        );
        drop(quantities);
        // A fixed volume stays fixed, and one that may be 0 keeps that meaning.
        if volume_alone {
            continue;
        }
        let slack = WIDENING * limit.tolerance;
        if limit.relation == Relation::Equal {
            other_sides.push(crate::model::Limit {
                relation: Relation::AtLeast,
                bound: limit.bound - slack,
                ..limit.clone()
            });
            limit.relation = Relation::AtMost;
        }
        limit.bound += if limit.relation == Relation::AtMost {
            slack
        } else {
            -slack
        };
    }
    widened.limits.append(&mut other_sides);
    for rule in &mut widened.rules {
        if let RuleKind::MinimumDose { dose, .. } = &mut rule.kind {
            *dose = (*dose - WIDENING * TOLERANCE).max(0.0);
        }
    }
    widened
}

fn outcome(board: &Board, steps: Vec<Step>) -> Outcome {
    let (mut result, history) = board.summary();
    let mut warnings = Vec::new();
    if board.is_contradictory() {
        let bound = board
            .shown(board.bound())
            .map_or("that no recipe exists".to_owned(), |bound| {
                format!("a bound of {bound}")
            });
        let message = format!(
            "the search derived {bound}, which the verified recipe refutes; no bound is reported"
        );
        warnings.push(
            Diagnostic::warning("bound-refuted", message)
                .hint("this is a fault in blendc or in the MILP solver: please report the model"),
        );
        result.bound = None;
    }
    let recipe = board.recipe().map(|recipe| (*recipe).clone());
    let status = match recipe {
        Some(_) if result.gap().is_some_and(|gap| gap <= board.settings.gap) => Status::Optimal,
        Some(_) => Status::Feasible,
        None if board.bound() == f64::INFINITY => Status::Infeasible,
        None => Status::Unknown,
    };
    Outcome {
        status,
        recipe,
        result,
        history,
        steps,
        warnings,
    }
}

/// A verified local optimum near a point that need not be feasible.
pub fn polish(model: &Model, program: &Program, point: &Recipe) -> Option<Recipe> {
    let settings = Settings {
        time_limit: Duration::MAX,
        ..Settings::default()
    };
    let board = Board::new(
        model,
        model,
        program,
        &settings,
        Hooks::default(),
        Instant::now(),
    );
    let mut descent = Descent::new(0);
    let wider = [false, true].map(|hold_pools| Start {
        hold_pools,
        choose_materials: true,
        ..Start::at(point.clone())
    });
    for start in std::iter::once(Start::near(point.clone())).chain(wider) {
        if descent
            .run(&board, start, f64::INFINITY)
            .is_some_and(|found| found.infeasibility == 0.0)
        {
            break;
        }
    }
    // Offered earlier, it would keep the local solve from going on to the last digits.
    board.offer(point);
    board.recipe().map(|recipe| (*recipe).clone())
}
