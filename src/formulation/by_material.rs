//! A variable for each of the few materials that can be in a blend.

use crate::algebra::Var;
use crate::network::MaterialId;

/// In ascending order of material.
#[derive(Clone, Default)]
pub struct ByMaterial(Vec<(MaterialId, Var)>);

impl ByMaterial {
    pub const NONE: &Self = &Self(Vec::new());

    /// Materials must be pushed in ascending order.
    pub fn push(&mut self, material: MaterialId, var: Var) {
        debug_assert!(self.0.last().is_none_or(|last| last.0 < material));
        self.0.push((material, var));
    }

    pub fn get(&self, material: MaterialId) -> Option<Var> {
        let position = self.0.binary_search_by_key(&material, |entry| entry.0);
        Some(self.0[position.ok()?].1)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (MaterialId, Var)> + '_ {
        self.0.iter().copied()
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> + '_ {
        self.iter().map(|(_, var)| var)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// For many look-ups: an entry for each of the model's materials.
    pub fn to_dense(&self, materials: usize) -> Vec<Option<Var>> {
        let mut dense = vec![None; materials];
        self.iter()
            .for_each(|(material, var)| dense[material] = Some(var));
        dense
    }
}
