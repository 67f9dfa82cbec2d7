//! Stages that carry what a search has proven.

use super::error::Error;
use super::model::Model;
use crate::program::{Problem, Program};
use crate::stage::{self, Stage, StageOptions, Strengthened, Tightening};
use crate::{model, search};
use std::time::Duration;

/// What one core does in a second, roughly.
const OPERATIONS_PER_SECOND: f64 = 1e9;
/// Of the search that `tight` gets without being asked, where its plain relaxation is weak.
const BRIEF_SECONDS: f64 = 2.0;

/// A search's proof, and the model's program with it. It serves every stage that can be tightened.
#[derive(Debug)]
pub struct Tightened {
    pub seconds: f64,
    pub proof: Tightening,
    pub program: Program,
}

impl Model {
    pub(super) fn tightened(&self, effort: Duration, at: Option<&model::Recipe>) -> Tightened {
        let seconds = effort.as_secs_f64();
        let work = (seconds * OPERATIONS_PER_SECOND) as u64;
        let proof = search::tighten(&self.problem(), work, at);
        (self.with_proof(seconds, proof)).expect("the proof is of this model")
    }

    pub(super) fn briefly_tightened(&self, at: Option<&model::Recipe>) -> Option<Tightened> {
        let work = (BRIEF_SECONDS * OPERATIONS_PER_SECOND) as u64;
        self.with_proof(
            BRIEF_SECONDS,
            search::tighten_briefly(&self.problem(), work, at)?,
        )
    }

    /// `None` if the proof does not fit this model.
    pub(super) fn with_proof(&self, seconds: f64, proof: Tightening) -> Option<Tightened> {
        Some(Tightened {
            seconds,
            program: proof.applied_to(&self.problem())?,
            proof,
        })
    }

    /// `at` is the point that `tightened` was proven with.
    pub(super) fn build_stage(
        &self,
        (stage, options): (Stage, StageOptions),
        at: Option<&model::Recipe>,
        tightened: Option<&Tightened>,
    ) -> Result<stage::Compiled, Error> {
        let problem = &self.problem();
        let program = tightened.map_or(problem.program(), |tightened| &tightened.program);
        let mut compiled = stage::compile(&Strengthened { problem, program }, stage, options, at)
            .map_err(|error| self.error(error))?;
        if tightened.is_some() {
            let objective = at.and_then(|recipe| problem.verify(recipe));
            compiled.cutoff = objective.map(|value| program.structure.sense.sign() * value);
            compiled.at = at.cloned();
        }
        Ok(compiled)
    }
}
