//! A colour for each of the materials that are used most.

use crate::model::{MaterialId, Model};

pub const COLOURS: [&str; 13] = [
    "#7fb3e0", "#f2a254", "#7cc48a", "#e88080", "#b39ddb", "#e6cf5c", "#5fc4c0", "#f2a7cf",
    "#bf9878", "#b5d16b", "#8794d6", "#d183c4", "#a9e0ee",
];
pub const OTHERS: &str = "#c3c8d0";

/// One material, or all the minor ones.
pub struct Group {
    pub name: String,
    pub colour: &'static str,
    pub members: Vec<MaterialId>,
}

impl Group {
    pub fn total(&self, of_material: impl Fn(MaterialId) -> f64) -> f64 {
        self.members.iter().map(|&id| of_material(id)).sum()
    }
}

/// The materials of positive `weight`, heaviest first.
pub fn groups(model: &Model, weight: impl Fn(MaterialId) -> f64) -> Vec<Group> {
    let mut used: Vec<MaterialId> = (0..model.materials.len()).collect();
    used.retain(|&id| weight(id) > 0.0);
    used.sort_by(|&a, &b| weight(b).total_cmp(&weight(a)));
    let coloured_count = if used.len() > COLOURS.len() {
        COLOURS.len() - 1
    } else {
        used.len()
    };
    let minor = used.split_off(coloured_count);
    let named = used.into_iter().zip(COLOURS).map(|(id, colour)| Group {
        name: model.materials[id].name.clone(),
        colour,
        members: vec![id],
    });
    let others = (!minor.is_empty()).then(|| Group {
        name: format!("{} others", minor.len()),
        colour: OTHERS,
        members: minor,
    });
    named.chain(others).collect()
}
