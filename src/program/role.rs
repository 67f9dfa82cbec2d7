//! What each variable and each row of a program stands for.

use crate::algebra::Var;
use crate::network::{Amount, Blend, MaterialId, Part, PoolId, ProductId, VariableId};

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
    /// Of a pool that draws on pools: what enters along an arc, as a fraction and as an amount.
    Share(Part, PoolId),
    Inflow(Part, PoolId),
    PoolVolume(PoolId),
    /// The fees that a unit of the pool has paid on its way.
    Fees(PoolId),
    /// A decision that is not a flow.
    Variable {
        id: VariableId,
        product: Option<ProductId>,
        whole: bool,
    },
    /// The weight of one of the runs that span the hull of a rule.
    Weight {
        blend: Blend,
        rule: usize,
        run: usize,
    },
    /// The operand of a formula of the model.
    Operand {
        formula: usize,
        owner: Option<Blend>,
    },
    /// The value of a function.
    Value(Option<Blend>),
    /// An auxiliary variable for a polynomial, to keep a degree within 3, or to be switched on and off by a binary.
    Auxiliary(Option<Blend>),
    /// Binary: the amount may be above 0.
    Used(Amount),
    /// Binary: the product is made.
    Made(ProductId),
    /// Binary, the paper's w: the blend draws on this pool.
    Choice(Blend, PoolId),
    /// Binary: the material may be in the blend.
    Present(Blend, MaterialId),
    /// The positive or the negative terms of one of the model's quantities.
    Total {
        quantity: Var,
        positive: bool,
    },
}

impl Role {
    pub fn is_binary(self) -> bool {
        matches!(
            self,
            Self::Made(_) | Self::Choice(..) | Self::Present(..) | Self::Used(_)
        )
    }

    /// Whether it is an integer variable.
    pub fn is_whole(self) -> bool {
        self.is_binary() || matches!(self, Self::Variable { whole: true, .. })
    }

    /// The pool that the variable is a draw on, by a product or by another pool.
    pub fn drawn_pool(self) -> Option<PoolId> {
        match self {
            Self::Share(Part::Pool(pool), _) | Self::Inflow(Part::Pool(pool), _) => Some(pool),
            _ => self.draw().map(|draw| draw.1),
        }
    }

    pub(super) fn means_the_same_in_every_plan(self) -> bool {
        matches!(self.blend(), Some(Blend::Product(_)))
            && !matches!(self, Self::Ratio(..) | Self::Value(_) | Self::Auxiliary(_))
    }

    /// The product and the pool, for a product's draw.
    pub fn draw(self) -> Option<(ProductId, PoolId)> {
        match self {
            Self::Draw(product, pool) | Self::DrawAmount(product, pool) => Some((product, pool)),
            _ => None,
        }
    }

    pub fn blend(self) -> Option<Blend> {
        match self {
            Self::PoolFraction(pool, _)
            | Self::PoolPart(pool, _)
            | Self::Share(_, pool)
            | Self::Inflow(_, pool)
            | Self::PoolVolume(pool)
            | Self::Fees(pool) => Some(Blend::Pool(pool)),
            Self::Ratio(product, _)
            | Self::Volume(product)
            | Self::Draw(product, _)
            | Self::Direct(product, _)
            | Self::Fraction(product, _)
            | Self::DrawAmount(product, _)
            | Self::DirectAmount(product, _)
            | Self::Amount(product, _)
            | Self::Made(product) => Some(Blend::Product(product)),
            Self::Present(blend, _)
            | Self::Choice(blend, _)
            | Self::Weight { blend, .. }
            | Self::Used(Amount::Volume(blend) | Amount::Flow(_, blend)) => Some(blend),
            Self::Variable { product, .. } => product.map(Blend::Product),
            Self::Operand { owner, .. } | Self::Value(owner) | Self::Auxiliary(owner) => owner,
            Self::Total { .. } | Self::Used(Amount::Usage(_)) => None,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A limit of the model, by its position. Rules are numbered likewise.
    Limit(usize),
    Rule(usize),
    /// `definition - variable = 0`.
    Defines(Var),
    /// A blend's parts sum to 1, or to its volume.
    Sum(Blend),
    OnePool(Blend),
    /// What enters a pool leaves it: an equation for the variable, which may lie on a loop.
    Balance(Var),
    /// The operand lies where its function is defined.
    Domain(Var),
    /// Ties the variable to a binary.
    Switch(Var),
    /// A definition whose variable has been fixed.
    Fixed(Var),
    /// Follows from the other rows, and tightens relaxations: some row times this variable.
    Implied(Var),
    /// Follows from a search's bounds on products that share a pool; the variable is the first one's value.
    Sharing(Var),
    /// Holds the objective at least as good as a recipe's.
    Cutoff,
}

impl Origin {
    pub fn is_redundant(self) -> bool {
        matches!(self, Self::Implied(_))
    }
}
