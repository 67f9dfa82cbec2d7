//! From a program to a `Milp`.

mod builder;
mod compiled;
mod envelope;
mod lap;
mod levels;
mod lowering;
mod mccormick;
mod meaning;
mod nonlinear;
mod options;
mod partition;
mod piecewise;
mod priced_value;
mod scaling;
mod size;
#[cfg(test)]
mod tests;
mod tight;
mod tightening;
mod variables;

use crate::diagnostic::Diagnostic;
use crate::network::Recipe;
use crate::program::{Problem, Program};
pub use compiled::{Compiled, DecisionColumn};
pub use options::{Encoding, LapForm, Split, Stage, StageOptions};
pub use priced_value::PricedValues;
pub use size::{MOST_ENTRIES, check as check_size};
pub use tightening::{Strengthened, SumBound, Tightening};

/// `at` is where `lap` is linearised, and the recipe that `tight` tightens against. Its draws are
/// among the levels of `lap` and `nlap`.
pub fn compile(
    problem: &dyn Problem,
    stage: Stage,
    options: StageOptions,
    at: Option<&Recipe>,
) -> Result<Compiled, Diagnostic> {
    let program = problem.program();
    size::check(program, stage, options)?;
    let point = at.map(|recipe| program.point(recipe));
    let lowering = match (stage, &point) {
        (Stage::Mccormick, _) => mccormick::build(program),
        (Stage::Piecewise, _) => piecewise::build(program, options),
        (Stage::Lap, Some(point)) => lap::build(program, options, point, true),
        (Stage::Lap, None) => return lap_at(program, options, &program.sample(|| 0.5)),
        (Stage::Nlap, _) => nonlinear::nlap(program, options, point.as_deref()),
        (Stage::Exact, _) => nonlinear::exact(program),
        (Stage::Tight, _) => {
            let verified = at.and_then(|recipe| problem.verify(recipe));
            let cutoff = verified.map(|objective| program.structure.sense.sign() * objective);
            return Ok(Compiled {
                at: at.cloned(),
                ..tight::build(problem, options, cutoff)
            });
        }
    };
    let at = at
        .filter(|_| matches!(stage, Stage::Lap | Stage::Nlap))
        .cloned();
    Ok(Compiled {
        at,
        ..lowering.finish(stage, options)
    })
}

/// `lap` with evenly spaced levels, at any point of the program.
pub fn lap_at(
    program: &Program,
    options: StageOptions,
    point: &[f64],
) -> Result<Compiled, Diagnostic> {
    size::check(program, Stage::Lap, options)?;
    let point = lap::with_formulas_computed(program, point);
    Ok(lap::build(program, options, &point, false).finish(Stage::Lap, options))
}
