//! Two tables that formulators expect: cost ranges, and each material's contributions.

use super::solve::Solution;

/// The costs of one material over which a recipe stays the best, while all other figures stay.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CostRange {
    /// Its name.
    pub material: String,
    /// It may be minus infinity.
    pub lower: f64,
    /// It may be infinite.
    pub upper: f64,
    /// True for a linear model. Otherwise no small change of the recipe pays within the range, but a large
    /// one may.
    pub is_exact: bool,
}

/// The part of a limited attribute's value that is due to one material.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contribution {
    /// The name of the pool or product.
    pub blend: String,
    /// The name of the attribute.
    pub attribute: String,
    /// The name of the material.
    pub material: String,
    /// Its fraction times its blending value, which for a linear attribute is its own value. The
    /// contributions of all materials sum to the attribute's value.
    pub value: f64,
}

impl Solution {
    /// For the materials in use, once the solution is [explained](Self::explained). Those for which the
    /// time did not suffice are left out.
    ///
    /// ```
    /// use blendc::{Model, SolveOptions};
    ///
    /// let model = Model::parse(
    ///     "material maize { cost = 200; protein = 8 }
    ///      material soy { cost = 400; protein = 48 }
    ///      product feed { volume = 1; direct all; protein >= 18 }
    ///      minimize cost",
    /// )?;
    /// let options = SolveOptions::new();
    /// let solution = model.solve(&options)?.explained(&options);
    /// let maize = &solution.cost_ranges()[0];
    /// assert!(maize.is_exact && maize.lower.is_infinite() && (maize.upper - 400.0).abs() < 1e-6);
    /// assert!((solution.contributions()[1].value - 12.0).abs() < 1e-4);
    /// # Ok::<(), blendc::Error>(())
    /// ```
    pub fn cost_ranges(&self) -> Vec<CostRange> {
        let findings = self.findings();
        let Some(found) = findings.prices.map(|prices| &prices.cost_ranges) else {
            return Vec::new();
        };
        let ranges = found.ranges.iter().map(|&(id, range)| CostRange {
            material: findings.subject.model.materials[id].name.clone(),
            lower: range.lower,
            upper: range.upper,
            is_exact: found.is_exact,
        });
        ranges.collect()
    }

    /// For each pool and product in use, each of its limited attributes, and each material in it.
    pub fn contributions(&self) -> Vec<Contribution> {
        let findings = self.findings();
        let (model, all) = (
            findings.subject.model,
            findings.evaluated().map(|it| it.contributions()),
        );
        let entries = all.iter().flatten().flat_map(|of_blend| of_blend.entries());
        let named = entries.map(|(blend, attribute, material, value)| Contribution {
            blend: model.blend_name(blend).into(),
            attribute: model.attributes[attribute].name.clone(),
            material: model.materials[material].name.clone(),
            value,
        });
        named.collect()
    }
}
