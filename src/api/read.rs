//! Another solver's solution, back in the model's terms.

use super::error::{self, Error};
use super::load_options::LoadOptions;
use super::model::Model;
use super::recipe::Recipe;
use super::stage_file::stamp_of;
use super::text::TextOptions;
use crate::diagnostic::Diagnostic;
use crate::format::{self, Claim, SideFile, Solver, side_path};
use crate::formulation::Formulation;
use crate::report::{self, json_text};
use crate::stage::{self, Stage};
use crate::{model, search, text};
use std::path::Path;

/// A solver's solution of a stage.
#[derive(Clone, Debug)]
pub struct Reading {
    model: Model,
    stage: Stage,
    solver: Option<Solver>,
    claim: Claim,
    stage_objective: Option<f64>,
    meets_rows: Option<bool>,
    point: model::Recipe,
    /// Once it was asked for: the recipe that polishing found, if any.
    polished: Option<Option<model::Recipe>>,
    warnings: Vec<error::Diagnostic>,
}

impl LoadOptions {
    /// The params that were set when a file was compiled.
    pub(crate) fn of_compiled(compiled: &Path) -> Result<Self, Error> {
        let side = SideFile::load(&side_path(compiled)).map_err(Error::unplaced)?;
        Ok(Self::of_side(&side))
    }

    fn of_side(side: &SideFile) -> Self {
        (side.overrides.iter()).fold(Self::new(), |options, (name, &value)| {
            options.param(name, value)
        })
    }
}

impl Model {
    /// Reads what HiGHS, CBC, GLPK, SCIP, Gurobi or CPLEX wrote as the `solution` of a file, or any solver's
    /// AMPL `.sol` of an `.nl` file, that was [saved](crate::Compiled::save) as `compiled`. Of that, only the side file is needed.
    ///
    /// Params that were set for the file are set again, unless this model sets them itself. A solution
    /// of another file, a changed model and a file that is cut off are errors.
    pub fn read_solution(
        &self,
        compiled: impl AsRef<Path>,
        solution: impl AsRef<Path>,
    ) -> Result<Reading, Error> {
        let compiled = compiled.as_ref();
        let side = SideFile::load(&side_path(compiled)).map_err(Error::unplaced)?;
        let given = self.origin().2;
        let params = LoadOptions::of_side(&side).then(given);
        let model = if params.params.len() == given.params.len() {
            self.clone()
        } else {
            self.with(&params)?
        };
        read(&model, &side, compiled, solution.as_ref()).map_err(Error::unplaced)
    }
}

fn read(
    loaded: &Model,
    side: &SideFile,
    compiled: &Path,
    path: &Path,
) -> Result<Reading, Diagnostic> {
    let model = &loaded.0.model;
    let of_another_model = || {
        let (compiled, path) = (compiled.display(), loaded.origin().0.display());
        let message = format!(
            "`{compiled}` was compiled from the model `{}`, and `{path}` differs from it",
            side.model.name
        );
        Diagnostic::error("another-model", message).hint(
            "give the model, its tables and its params as they were, or compile and solve again",
        )
    };
    let rebuilt = rebuilt(loaded, side);
    if rebuilt.is_none() && !side.is_of(model, &loaded.0.sources) {
        return Err(of_another_model());
    }
    let text = text::decode(path, text::read_bytes(path)?)?;
    let (columns, solution) = format::Solution::parse(&text)
        .and_then(|solution| Ok((side.point(&solution)?, solution)))
        .map_err(|fault| fault.diagnostic(path, compiled))?;
    let meets_rows = rebuilt.as_ref().map(|stage| stage.milp.admits(&columns));
    let warning = doubt(meets_rows, solution.solver, compiled, path)?;
    let point = side.recipe(model, &columns).ok_or_else(of_another_model)?;
    // An AMPL solution states no objective, but that of these stages is the model's.
    let of_the_model = || {
        let is_true = matches!(side.stage, Stage::Exact | Stage::Nlap);
        Some(model::evaluate(model, &point).objective).filter(|value| is_true && value.is_finite())
    };
    Ok(Reading {
        model: loaded.clone(),
        stage: side.stage,
        solver: solution.solver,
        claim: solution.claim,
        stage_objective: match &rebuilt {
            Some(stage) => Some(stage.milp.objective(&columns)),
            None => (solution.objective.map(|value| side.sign * value)).or_else(of_the_model),
        },
        meets_rows,
        point,
        polished: None,
        warnings: Vec::from_iter(warning.map(error::Diagnostic::unplaced)),
    })
}

/// The stage again, if this model and this version of blendc give the very same one.
fn rebuilt(loaded: &Model, side: &SideFile) -> Option<stage::Compiled> {
    let at = side
        .at
        .as_ref()
        .map(|at| model::Recipe::from_json(&loaded.0.model, &at.to_string()));
    let tightened = match side.tighten.zip(side.proof.clone()) {
        Some((seconds, proof)) => {
            Some(loaded.with_proof(seconds, serde_json::from_value(proof).ok()?)?)
        }
        None => None,
    };
    let (chosen, at) = ((side.stage, side.options), at.transpose().ok()?);
    let compiled = loaded.build_stage(chosen, at.as_ref(), tightened.as_ref());
    compiled.ok().filter(|compiled| {
        stamp_of(compiled) == side.stamp() && compiled.milp.columns.len() == side.columns
    })
}

/// The warning for a point that is not known to meet the stage's rows.
fn doubt(
    meets_rows: Option<bool>,
    solver: Option<Solver>,
    compiled: &Path,
    solution: &Path,
) -> Result<Option<Diagnostic>, Diagnostic> {
    let (solution, compiled) = (solution.display(), compiled.display());
    let breaks = format!("the point in `{solution}` breaks rows of `{compiled}`");
    match meets_rows {
        Some(true) => Ok(None),
        // Only SCIP's file has no end by which to know that it is complete.
        Some(false) if solver == Some(Solver::Scip) => {
            let message = format!("{breaks}, so the file is taken to be cut off");
            Err(Diagnostic::error("solution-cut-off", message))
        }
        Some(false) => Ok(Some(
            Diagnostic::warning("solution-breaks-rows", breaks)
                .hint("do not rely on the solver's status or objective"),
        )),
        None => {
            let message = format!(
                "another version of blendc wrote `{compiled}`, so the point is checked against the model alone"
            );
            Ok(Some(Diagnostic::warning("rows-not-checked", message)))
        }
    }
}

impl Reading {
    /// The stage that was solved.
    pub fn stage(&self) -> Stage {
        self.stage
    }

    /// The stage's objective at the solver's point, in the model's sense.
    pub fn stage_objective(&self) -> Option<f64> {
        self.stage_objective
    }

    /// The solver's point. It need not meet the true model: [`Model::verify`] tells.
    pub fn point(&self) -> Recipe {
        Recipe::new(&self.model, self.point.clone())
    }

    /// Goes on from the point to a verified recipe that is locally optimal, which the reports then
    /// show. `None` if there is none near it.
    pub fn polish(&mut self) -> Option<Recipe> {
        let parts = &self.model.0;
        let polish =
            || search::polish(&Formulation::new(&parts.model, &parts.program), &self.point);
        let polished = self.polished.get_or_insert_with(polish).clone()?;
        Some(Recipe::new(&self.model, polished))
    }

    /// Whether the point breaks the stage's rows, or they could not be checked.
    pub fn warnings(&self) -> &[error::Diagnostic] {
        &self.warnings
    }

    /// What `blendc read --json` prints.
    pub fn to_json(&self) -> String {
        json_text(&self.report().json())
    }

    /// The tables that `blendc read` prints.
    pub fn to_text(&self, options: &TextOptions) -> String {
        options.laid_out(|out| self.report().text(options.detail(), out))
    }

    fn report(&self) -> report::Reading<'_> {
        let parts = &self.model.0;
        report::Reading {
            subject: self.model.subject(),
            stage: self.stage,
            solver: self.solver,
            claim: self.claim,
            stage_objective: self.stage_objective,
            meets_rows: self.meets_rows,
            is_badly_scaled: parts.program.is_badly_scaled(),
            point: &self.point,
            polished: self.polished.as_ref().map(Option::as_ref),
        }
    }
}
