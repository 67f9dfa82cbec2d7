//! The side file of a compiled file: all that is needed to map a solution back to the model.
//!
//! It is a stored format. Fields may be added; none may change its meaning within a `format`.

use super::list::Format;
use super::solution::{Fault, Solution};
use super::stamp::Stamp;
use crate::diagnostic::{Diagnostic, Sources};
use crate::milp::{ColumnId, position_of};
use crate::model::{Blend, Decision, Model, Part, Recipe};
use crate::stage::{Compiled, DecisionColumn, MOST_ENTRIES, Stage, StageOptions};
use crate::text;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};

const FORMAT: u64 = 1;
const ENDING: &str = ".side.json";

#[derive(Serialize, Deserialize)]
pub struct SideFile {
    format: u64,
    /// The version that wrote it.
    pub blendc: String,
    pub model: ModelEntry,
    /// The params that were given another value than the model states.
    pub overrides: IndexMap<String, f64>,
    pub stage: Stage,
    pub options: StageOptions,
    /// The recipe JSON of the point that the stage was built at.
    pub at: Option<serde_json::Value>,
    /// Recipes worse than this objective may be cut off.
    pub cutoff: Option<f64>,
    stamp: String,
    /// The factor, 1 or -1, that turns the model's objective into the file's.
    pub sign: f64,
    /// The number of columns, without the stamp's.
    pub columns: usize,
    decisions: Vec<DecisionEntry>,
    /// If solutions have no names: the column at each of their positions. The stamp's is `columns`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    order: Option<Vec<ColumnId>>,
    /// The seconds of `--tighten`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tighten: Option<f64>,
    /// What that has proven, so that the stage can be built again without the search. Only the version
    /// that wrote it need understand it: another reads the solution without checking the rows.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proof: Option<serde_json::Value>,
}

#[derive(Serialize, Deserialize)]
pub struct ModelEntry {
    pub name: String,
    /// SHA-256 of the text of the model and its tables.
    fingerprint: String,
}

/// The decision is `offset + scale * column`.
#[derive(Serialize, Deserialize)]
struct DecisionEntry {
    column: String,
    kind: Kind,
    /// The pool or product; empty for a variable of the top level.
    of: String,
    /// The material or pool that goes into it, or the variable.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    part: String,
    offset: f64,
    scale: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    PoolFraction,
    Volume,
    DrawFraction,
    DirectFraction,
    DrawAmount,
    DirectAmount,
    Variable,
}

/// The path of a compiled file's side file. Given the path of a side file, it returns that.
pub fn side_path(compiled: &Path) -> PathBuf {
    let mut path = compiled.as_os_str().to_owned();
    if !path.to_string_lossy().to_lowercase().ends_with(".json") {
        path.push(ENDING);
    }
    path.into()
}

impl SideFile {
    pub fn new(
        model: &Model,
        sources: &Sources,
        compiled: &Compiled,
        (stamp, format): (Stamp, Format),
        at: Option<serde_json::Value>,
    ) -> Self {
        let entry = |link: &DecisionColumn| {
            let (kind, of, part) = described(model, link.decision);
            DecisionEntry {
                column: compiled.milp.column_names.get(link.column as usize).into(),
                kind,
                of: of.into(),
                part: part.into(),
                offset: link.offset,
                scale: link.scale,
            }
        };
        Self {
            format: FORMAT,
            blendc: env!("CARGO_PKG_VERSION").into(),
            model: ModelEntry {
                name: model.name.clone(),
                fingerprint: fingerprint(sources),
            },
            overrides: overrides(model),
            stage: compiled.stage,
            options: compiled.options,
            at,
            cutoff: compiled.cutoff,
            stamp: stamp.to_string(),
            sign: format.sign(&compiled.milp),
            columns: compiled.milp.columns.len(),
            decisions: compiled.decisions.iter().map(entry).collect(),
            order: format.dialect().order.map(|order| order(&compiled.milp)),
            tighten: None,
            proof: None,
        }
    }

    pub fn load(path: &Path) -> Result<Self, Diagnostic> {
        let bytes = text::read_bytes(path).map_err(|error| {
            error.hint("`blendc compile` writes it beside the compiled file: keep the two together")
        })?;
        Self::parse(&text::decode(path, bytes)?).map_err(|cause| {
            let message = format!("`{}` {cause}", path.display());
            Diagnostic::error("side-file", message)
        })
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Header {
            format: u64,
        }
        let damaged =
            |cause: &dyn std::fmt::Display| format!("is not a complete side file: {cause}");
        let header: Header = serde_json::from_str(text).map_err(|error| damaged(&error))?;
        if header.format != FORMAT {
            return Err(format!(
                "has format {}, and this blendc reads format {FORMAT}",
                header.format
            ));
        }
        let side: Self = serde_json::from_str(text).map_err(|error| damaged(&error))?;
        let in_range =
            |entry: &DecisionEntry| position_of(&entry.column).is_some_and(|at| at < side.columns);
        let has_each_once = |order: &Vec<ColumnId>| {
            let mut columns = order.clone();
            columns.sort_unstable();
            columns.into_iter().eq(0..=side.columns as ColumnId)
        };
        match Stamp::parse(&side.stamp) {
            Some(_)
                if side.options.is_valid()
                    && side.columns <= MOST_ENTRIES
                    && side.order.iter().all(has_each_once)
                    && side.decisions.iter().all(in_range) =>
            {
                Ok(side)
            }
            _ => Err(damaged(&"its stamp, options or columns are out of range")),
        }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("all keys are strings") + "\n"
    }

    pub fn stamp(&self) -> Stamp {
        Stamp::parse(&self.stamp).expect("checked on reading")
    }

    /// Whether the model has the text and the params that it had when it was compiled.
    pub fn is_of(&self, model: &Model, sources: &Sources) -> bool {
        self.model.fingerprint == fingerprint(sources) && self.overrides == overrides(model)
    }

    /// The value of each column, if the solution is of this file.
    pub fn point(&self, solution: &Solution) -> Result<Vec<f64>, Fault> {
        match &self.order {
            Some(order) if solution.solver.is_none() => {
                solution.point_in_order(self.stamp(), order)
            }
            _ => solution.point(self.stamp(), self.columns),
        }
    }

    /// The decisions at a solver's point; `None` if the model lacks one of them.
    pub fn recipe(&self, model: &Model, columns: &[f64]) -> Option<Recipe> {
        let known: rustc_hash::FxHashMap<_, _> = every_decision(model)
            .map(|decision| (described(model, decision), decision))
            .collect();
        let value = |entry: &DecisionEntry| {
            let decision = *known.get(&(entry.kind, &*entry.of, &*entry.part))?;
            let column = columns[position_of(&entry.column)?];
            let value = entry.offset + entry.scale * column;
            let is_integer =
                matches!(decision, Decision::Variable(id) if model.variables[id].whole);
            Some((decision, if is_integer { value.round() } else { value }))
        };
        let values: Option<Vec<_>> = self.decisions.iter().map(value).collect();
        Some(Recipe::from_decisions(&model.network, values?))
    }
}

fn overrides(model: &Model) -> IndexMap<String, f64> {
    model.overrides.iter().cloned().collect()
}

fn fingerprint(sources: &Sources) -> String {
    let mut hash = Sha256::new();
    for file in &sources.files {
        hash.update((file.text.len() as u64).to_le_bytes());
        hash.update(&file.text);
    }
    let digest = hash.finalize();
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn described(model: &Model, decision: Decision) -> (Kind, &str, &str) {
    let arc = |kind, part, blend| (kind, model.blend_name(blend), model.part_name(part));
    match decision {
        Decision::Fraction(part @ Part::Material(_), pool @ Blend::Pool(_)) => {
            arc(Kind::PoolFraction, part, pool)
        }
        Decision::Fraction(part @ Part::Pool(_), blend) => arc(Kind::DrawFraction, part, blend),
        Decision::Fraction(part, blend) => arc(Kind::DirectFraction, part, blend),
        Decision::Amount(part @ Part::Pool(_), blend) => arc(Kind::DrawAmount, part, blend),
        Decision::Amount(part, blend) => arc(Kind::DirectAmount, part, blend),
        Decision::Volume(product) => (Kind::Volume, &model.products[product].name, ""),
        Decision::Variable(id) => {
            let variable = &model.variables[id];
            let owner = variable
                .product
                .map(|product| &*model.products[product].name);
            (Kind::Variable, owner.unwrap_or_default(), &variable.name)
        }
    }
}

fn every_decision(model: &Model) -> impl Iterator<Item = Decision> + '_ {
    let arcs = model.network.blends().flat_map(|blend| {
        let parts = model.network.routes(blend).parts();
        parts.flat_map(move |part| {
            [
                Decision::Fraction(part, blend),
                Decision::Amount(part, blend),
            ]
        })
    });
    arcs.chain((0..model.products.len()).map(Decision::Volume))
        .chain((0..model.variables.len()).map(Decision::Variable))
}
