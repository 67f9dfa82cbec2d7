//! A model's full program, with every bound derived from its limits and none invented.

use super::assemble::assemble;
use super::builder::Purpose;
use super::structure::structure_of;
use super::survey::Survey;
use super::{operands, size, soundness, volumes};
use crate::algebra::Interval;
use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::program::{Plan, Program};
use std::sync::Arc;

/// How a program may differ from its model in the analysis of infeasibility and of tolerances.
#[derive(Clone, Copy, Debug, Default)]
pub struct Leeway {
    /// In place of any larger or missing limit on a volume. The checks for gains are then left out.
    pub largest_volume: Option<f64>,
    /// How far a fraction may lie outside a hull.
    pub hull_margin: f64,
}

impl Program {
    /// Fails where something has no finite bound, or could gain from what no recipe can do.
    pub fn build(model: &Model) -> Result<Self, Vec<Diagnostic>> {
        Self::build_with(model, Leeway::default())
    }

    pub fn build_with(model: &Model, leeway: Leeway) -> Result<Self, Vec<Diagnostic>> {
        let survey = Survey::of(model);
        size::check(model, &survey).map_err(|error| vec![error])?;
        let mut structure = structure_of(model, &survey);
        structure.hull_margin = leeway.hull_margin;
        for pool in &mut structure.pools {
            pool.capacity = pool
                .capacity
                .min(leeway.largest_volume.unwrap_or(f64::INFINITY));
        }
        let errors = soundness::check_loops(model, &survey, &structure);
        if !errors.is_empty() {
            return Err(errors);
        }
        let mut structure = Arc::new(structure);
        let capped = |largest: f64| {
            let stated = survey.products.iter().map(|product| product.volume);
            Ok(stated
                .map(|volume| Interval::new(volume.lower, volume.clamp(largest)))
                .collect())
        };
        let volumes = leeway
            .largest_volume
            .map_or_else(|| volumes::derive(model, &survey, &structure), capped)?;
        let mut plan = Plan::full(volumes);
        if !model.formulas.is_empty() {
            operands::derive(model, &survey, &mut structure, &mut plan)
                .map_err(|error| vec![error])?;
        }
        let mut program = assemble(model, &survey, &structure, &plan, Purpose::Solving);
        if program.contradictory {
            // The program is infeasible, so any finite range is valid.
            for range in program.bounds.iter_mut().filter(|range| !range.is_finite()) {
                *range = Interval::point(range.clamp(0.0));
            }
        }
        soundness::check_finite(model, &program).map_err(|error| vec![error])?;
        if leeway.largest_volume.is_none() {
            soundness::check_gains(model, &program).map_err(|error| vec![error])?;
        }
        Ok(program)
    }
}
