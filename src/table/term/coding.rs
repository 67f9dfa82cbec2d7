//! What a material's name stands for in the terms of a fit.

use super::expansion;
use crate::algebra::{Expansion, Var};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub enum Coding {
    Fraction,
    Percent,
    Pseudo(Pseudo),
}

/// The pseudo-component of material `i` is `(fraction - origins[i]) / range`.
#[derive(Clone, Debug)]
pub struct Pseudo {
    pub origins: FxHashMap<Var, f64>,
    pub range: f64,
}

impl Pseudo {
    pub(super) fn origin(&self, material: Var) -> f64 {
        self.origins.get(&material).copied().unwrap_or(0.0)
    }
}

impl Coding {
    /// The value of a material's name in a term, at this fraction of the material.
    pub fn value(&self, material: Var, fraction: f64) -> f64 {
        match self {
            Self::Fraction => fraction,
            Self::Percent => 100.0 * fraction,
            Self::Pseudo(pseudo) => (fraction - pseudo.origin(material)) / pseudo.range,
        }
    }

    pub(super) fn expansion(&self, material: Var) -> Expansion {
        match self {
            Self::Fraction => expansion::coded(material, 1.0, 0.0, 1.0),
            Self::Percent => expansion::coded(material, 100.0, 0.0, 1.0),
            Self::Pseudo(pseudo) => {
                expansion::coded(material, 1.0, pseudo.origin(material), pseudo.range)
            }
        }
    }
}
