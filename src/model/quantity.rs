//! The numbers that a recipe determines, over which limits and the objective are written.

use crate::network::{Amount, Blend, MaterialId, Part, PoolId, VariableId};

/// Positions in `Model::attributes` and `Model::formulas`.
pub type AttributeId = usize;
pub type FormulaId = usize;

/// A number that a recipe determines. The per-unit ones are 0 for a product that is not made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Quantity {
    Fraction(Blend, MaterialId),
    /// Of an attribute that is a cubic in fractions. Only ever a term by itself: inside a product of
    /// terms an attribute is written out.
    Attribute(Blend, AttributeId),
    /// With the fees of the blend and of all pools upstream.
    UnitCost(Blend),
    /// The fraction of a blend that comes straight from a pool.
    Draw(Blend, PoolId),
    Pooled(Blend),
    Volume(Blend),
    Usage(MaterialId),
    Flow(Part, Blend),
    /// Totals of the portfolio. Profit is their difference.
    Cost,
    Revenue,
    /// 1 if the amount is above `PRESENCE`, and else 0.
    Used(Amount),
    Variable(VariableId),
    Formula(FormulaId),
    /// The blend's volume times a per-unit expression, which is a `Formula` without a function; 0 at volume 0.
    Total(Blend, FormulaId),
}

impl From<Amount> for Quantity {
    fn from(amount: Amount) -> Self {
        match amount {
            Amount::Usage(material) => Self::Usage(material),
            Amount::Volume(blend) => Self::Volume(blend),
            Amount::Flow(part, blend) => Self::Flow(part, blend),
        }
    }
}

impl Quantity {
    /// The blend, if this is measured per unit of it and is no variable or formula.
    pub fn per_unit_of(self) -> Option<Blend> {
        match self {
            Self::Fraction(blend, _)
            | Self::Attribute(blend, _)
            | Self::UnitCost(blend)
            | Self::Draw(blend, _)
            | Self::Pooled(blend) => Some(blend),
            _ => None,
        }
    }

    pub fn as_amount(self) -> Option<Amount> {
        match self {
            Self::Usage(material) => Some(Amount::Usage(material)),
            Self::Volume(blend) => Some(Amount::Volume(blend)),
            Self::Flow(part, blend) => Some(Amount::Flow(part, blend)),
            _ => None,
        }
    }
}
