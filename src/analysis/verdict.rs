//! Runs a search method, and decides the status of the model.
//!
//! Bounds are proven for the limits as written, but a recipe may miss each by its tolerance. So
//! before a model is called infeasible, or a bound is found to cut off a verified recipe, the search is run again
//! with every limit widened by that tolerance.

use super::pricing_program::lp_for_prices;
use crate::diagnostic::Diagnostic;
use crate::formulation::{Formulation, Leeway};
use crate::model::{Limit, Model, Quantity, TOLERANCE, evaluate};
use crate::network::{Blend, Recipe, RuleKind};
use crate::program::Program;
use crate::search::{self, Hooks, Method, Outcome, Search, Settings};
use std::time::Instant;

/// The share of each tolerance that is used: just below 1, so that a recipe on a widened limit still passes.
const WIDENING: f64 = 0.999;
const MOST_NAMED: usize = 10;

pub fn solve(
    model: &Model,
    program: &Program,
    settings: &Settings,
    hooks: Hooks,
) -> Result<Outcome, Diagnostic> {
    decide(model, program, Leeway::default(), settings, hooks)
}

/// `program` was built of `model` with this leeway.
pub(super) fn decide(
    model: &Model,
    program: &Program,
    leeway: Leeway,
    settings: &Settings,
    hooks: Hooks,
) -> Result<Outcome, Diagnostic> {
    let (started, problem) = (Instant::now(), Formulation::new(model, program));
    let first = Search::new(&problem, settings, hooks, started);
    let is_plain = settings.method == Method::Auto && hooks.emit.is_none();
    let multipliers = is_plain
        .then(|| search::solve_lp(&first, || lp_for_prices(model, &problem)))
        .flatten();
    let start = settings.start.as_ref().filter(|_| multipliers.is_none());
    let steps = search::run(&first, settings.method, start)?;
    let mut outcome = Outcome {
        multipliers,
        ..first.outcome(steps)
    };
    let mut is_conclusive = is_final(&first);
    // Limits on volumes are widened only as a last resort, since a volume of 0.999999 for 1 is unwelcome.
    for with_volumes in [false, true] {
        if is_conclusive {
            break;
        }
        let widened = widened(model, with_volumes);
        // Building fails if widening takes a least volume to 0, and the portfolio uses a per-unit name of that
        // product.
        let Ok(program) = Program::build_with(
            &widened,
            Leeway {
                hull_margin: WIDENING * TOLERANCE,
                ..leeway
            },
        ) else {
            continue;
        };
        let problem = Formulation::new(&widened, &program).checked_against(model);
        let again = Search::new(
            &problem,
            settings,
            Hooks {
                emit: None,
                solver: None,
                ..hooks
            },
            started,
        );
        again.statistics().merge(&outcome.statistics);
        search::run(&again, Method::Auto, outcome.recipe.as_ref())?;
        (outcome, is_conclusive) = (again.outcome(outcome.steps), is_final(&again));
        let stretched = outcome
            .recipe
            .as_ref()
            .and_then(|recipe| stretched_limits(model, recipe));
        outcome.warnings.extend(stretched);
    }
    Ok(outcome)
}

/// Whether the result stands without a second search: it is not infeasible, and no recipe beats its bound.
fn is_final(search: &Search) -> bool {
    search.bound() < f64::INFINITY && !search.refutes(search.bound())
}

/// Names the limits that a recipe violates within the tolerance, but by a noticeable share of their right-hand side.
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

fn widened(model: &Model, with_volumes: bool) -> Model {
    let is_volume = |var| {
        matches!(
            model.quantities[var as usize],
            Quantity::Volume(Blend::Product(_))
        )
    };
    let stays = |limit: &Limit| !with_volumes && limit.expression.variables().all(is_volume);
    let sides = |limit: &Limit| {
        if stays(limit) {
            vec![limit.clone()]
        } else {
            limit.widened(WIDENING)
        }
    };
    let mut widened = Model {
        limits: model.limits.iter().flat_map(sides).collect(),
        ..model.clone()
    };
    let slack = |size: f64| WIDENING * TOLERANCE * size.abs().max(1.0);
    for rule in &mut widened.rules {
        if let RuleKind::MinimumDose { dose: least, .. } | RuleKind::MinimumLot { least, .. } =
            &mut rule.kind
        {
            *least = (*least - slack(*least)).max(0.0);
        }
    }
    for variable in widened
        .variables
        .iter_mut()
        .filter(|variable| !variable.whole)
    {
        variable.range.lower -= slack(variable.range.lower);
        variable.range.upper += slack(variable.range.upper);
    }
    widened
}
