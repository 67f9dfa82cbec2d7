//! What each variable and each row of a program stands for.

use crate::algebra::Var;
use crate::model::{Blend, LimitId, MaterialId, PoolId, ProductId, RuleId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// The paper's q.
    PoolFraction(PoolId, MaterialId),
    /// In place of q: the fraction of the pool's leading product that is this material from it.
    PoolPart(PoolId, MaterialId),
    /// The product's draw on the pool, over the leading product's.
    Ratio(ProductId, PoolId),
    Volume(ProductId),
    /// The paper's y, z and x.
    Draw(ProductId, PoolId),
    Direct(ProductId, MaterialId),
    Fraction(ProductId, MaterialId),
    /// The same three, times the volume.
    DrawAmount(ProductId, PoolId),
    DirectAmount(ProductId, MaterialId),
    Amount(ProductId, MaterialId),
    /// Binary: the product is made.
    Made(ProductId),
    /// Binary, the paper's w: the product draws on this pool.
    Choice(ProductId, PoolId),
    /// Binary: the material may be in the blend.
    Present(Blend, MaterialId),
    /// The positive or the negative terms of one of `Model::quantities`.
    Total {
        quantity: Var,
        positive: bool,
    },
}

impl Role {
    pub fn is_binary(self) -> bool {
        matches!(self, Self::Made(_) | Self::Choice(..) | Self::Present(..))
    }

    pub(super) fn means_the_same_in_every_plan(self) -> bool {
        matches!(self.blend(), Some(Blend::Product(_))) && !matches!(self, Self::Ratio(..))
    }

    /// The product and the pool, for the second factor of a pooling equation.
    pub fn draw(self) -> Option<(ProductId, PoolId)> {
        match self {
            Self::Draw(product, pool) | Self::DrawAmount(product, pool) => Some((product, pool)),
            _ => None,
        }
    }

    pub fn blend(self) -> Option<Blend> {
        match self {
            Self::PoolFraction(pool, _) | Self::PoolPart(pool, _) => Some(Blend::Pool(pool)),
            Self::Ratio(product, _)
            | Self::Volume(product)
            | Self::Draw(product, _)
            | Self::Direct(product, _)
            | Self::Fraction(product, _)
            | Self::DrawAmount(product, _)
            | Self::DirectAmount(product, _)
            | Self::Amount(product, _)
            | Self::Made(product)
            | Self::Choice(product, _) => Some(Blend::Product(product)),
            Self::Present(blend, _) => Some(blend),
            Self::Total { .. } => None,
        }
    }

    /// The material of which the variable is a share or an amount.
    pub fn material(self) -> Option<MaterialId> {
        match self {
            Self::PoolFraction(_, material)
            | Self::PoolPart(_, material)
            | Self::Direct(_, material)
            | Self::Fraction(_, material)
            | Self::DirectAmount(_, material)
            | Self::Amount(_, material) => Some(material),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Limit(LimitId),
    Rule(RuleId),
    /// `definition - variable = 0`.
    Defines(Var),
    /// The parts make up the whole.
    Sum(Blend),
    OnePool(ProductId),
    /// Ties the variable to a binary.
    Switch(Var),
    /// A definition whose variable has been fixed.
    Fixed(Var),
    /// Follows from the other rows, and tightens relaxations: some row times this variable.
    Implied(Var),
}

impl Origin {
    pub fn is_redundant(self) -> bool {
        matches!(self, Self::Implied(_))
    }
}
