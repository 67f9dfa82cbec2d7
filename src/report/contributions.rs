//! What each material contributes to each limited attribute.
//!
//! A material's contribution is its fraction times its *blending value*: f + ∂f/∂xᵢ − Σ xₖ·∂f/∂xₖ, the value
//! that it would have alone if the attribute f blended linearly from here. The contributions sum to f. For a
//! linear attribute the blending value is the material's own value.

use super::evaluated::EvaluatedRecipe;
use super::number::significant;
use super::table::{Cell, Table, Tone};
use crate::model::{AttributeId, Blend, MaterialId, Quantity};
use rustc_hash::FxHashSet;
use serde_json::Value;

/// The relative step of the differences by which a formula is differentiated.
const DIFFERENCE_STEP: f64 = 1e-5;

/// The contributions in one blend.
pub struct Contributions {
    pub blend: Blend,
    /// The materials that are in the blend.
    pub materials: Vec<MaterialId>,
    /// Each limited attribute that has a value, with a contribution for each of `materials`.
    pub attributes: Vec<(AttributeId, Vec<f64>)>,
}

impl Contributions {
    pub fn entries(&self) -> impl Iterator<Item = (Blend, AttributeId, MaterialId, f64)> {
        self.attributes.iter().flat_map(move |(attribute, parts)| {
            (self.materials.iter().zip(parts))
                .map(move |(&material, &part)| (self.blend, *attribute, material, part))
        })
    }
}

impl EvaluatedRecipe<'_> {
    /// For each pool and product in use that has a limited attribute.
    pub fn contributions(&self) -> Vec<Contributions> {
        let model = self.model;
        // An attribute is also limited if it stands in a limit beside others, as in `ca <= 2*p`.
        let variables = model
            .limits
            .iter()
            .flat_map(|limit| limit.expression.variables());
        let in_limits: FxHashSet<Quantity> = variables
            .map(|var| model.quantities[var as usize])
            .collect();
        let of_blend = |blend: Blend| {
            let is_limited = |&id: &AttributeId| {
                self.is_limited(&[blend], id) || in_limits.contains(&Quantity::Attribute(blend, id))
            };
            let materials: Vec<MaterialId> = (self.materials())
                .filter(|&id| self.share(Quantity::Fraction(blend, id)).is_some())
                .collect();
            let attributes = (0..model.attributes.len()).filter(is_limited);
            let attributes = attributes.map(|id| (id, self.split(blend, id, &materials)));
            let attributes = attributes.filter(|entry| entry.1.iter().all(|part| part.is_finite()));
            Contributions {
                blend,
                attributes: attributes.collect(),
                materials,
            }
        };
        let all = self
            .in_use(model.network.blends())
            .into_iter()
            .map(of_blend);
        all.filter(|it| !it.attributes.is_empty()).collect()
    }

    fn split(&self, blend: Blend, id: AttributeId, materials: &[MaterialId]) -> Vec<f64> {
        let (attribute, value) = (
            &self.model.attributes[id],
            self.value(Quantity::Attribute(blend, id)),
        );
        let composition = &self
            .evaluation
            .blend(blend)
            .composition
            .to_dense(self.model.materials.len());
        // xᵢ·∂f/∂xᵢ for each material.
        let weighted_slopes: Vec<f64> = if !attribute.is_formula {
            let mut gradient = vec![0.0; composition.len()];
            (attribute.polynomial)
                .gradient(composition, |var, slope| gradient[var as usize] += slope);
            materials
                .iter()
                .map(|&material| composition[material] * gradient[material])
                .collect()
        } else {
            let at = |material: MaterialId, factor: f64| {
                let mut moved = composition.clone();
                moved[material] *= factor;
                self.model
                    .attribute_values(blend, &moved, &self.recipe.variables)[id]
            };
            let difference = |&it| at(it, 1.0 + DIFFERENCE_STEP) - at(it, 1.0 - DIFFERENCE_STEP);
            materials
                .iter()
                .map(|it| difference(it) / (2.0 * DIFFERENCE_STEP))
                .collect()
        };
        let rest = value - weighted_slopes.iter().sum::<f64>();
        // For a linear attribute without a constant the rest is 0, and its rounding must not show.
        let rest = if rest.abs() <= 1e-12 * value.abs() {
            0.0
        } else {
            rest
        };
        let parts = materials.iter().zip(weighted_slopes);
        parts
            .map(|(&material, part)| part + composition[material] * rest + 0.0)
            .collect()
    }

    pub(super) fn contribution_table(&self, contributions: &Contributions) -> Table {
        let (model, blend) = (self.model, contributions.blend);
        let attributes = || contributions.attributes.iter();
        let names = attributes().map(|entry| model.attributes[entry.0].name.as_str());
        let title = format!(
            "What each material contributes to {}",
            model.blend_name(blend)
        );
        let mut table = Table::new(
            &title,
            &std::iter::once("").chain(names).collect::<Vec<_>>(),
        );
        table.group = Some(1);
        let total = |id| self.value(Quantity::Attribute(blend, id));
        for (position, &material) in contributions.materials.iter().enumerate() {
            let cells = attributes().map(|(_, parts)| match parts[position] {
                0.0 => Cell::empty(),
                part => Cell::number(significant(part, 4)),
            });
            let name = Cell::text(&model.materials[material].name);
            table
                .rows
                .push(std::iter::once(name).chain(cells).collect());
        }
        let totals = attributes().map(|entry| Cell::number(significant(total(entry.0), 5)));
        table.rows.push(
            std::iter::once(Cell::text("total").toned(Tone::Faint))
                .chain(totals)
                .collect(),
        );
        let is_linear = |id: AttributeId| {
            !model.attributes[id].is_formula && model.attributes[id].polynomial.degree() <= 1
        };
        if !attributes().all(|entry| is_linear(entry.0)) {
            let note =
                "A nonlinear attribute is split by each material's blending value at this recipe.";
            table.notes.push(note.into());
        }
        table
    }

    /// By blend, attribute and material.
    pub(super) fn contributions_json(&self) -> Value {
        let model = self.model;
        let of_blend = |it: Contributions| {
            let names = || it.materials.iter().map(|&id| &model.materials[id].name);
            let attributes = (it.attributes.iter()).map(|(id, parts)| {
                (
                    &model.attributes[*id].name,
                    names().zip(parts.iter().copied()).collect::<Value>(),
                )
            });
            (model.blend_name(it.blend), attributes.collect::<Value>())
        };
        self.contributions().into_iter().map(of_blend).collect()
    }
}
