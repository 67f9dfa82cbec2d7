//! The composition q of a product's pool, in the form to which a group's multipliers λ are applied.
//!
//! The product's part from the pool is v = y·q, with y its draw, and its Lagrangian term is λ·q = λ·v / y. Relaxing
//! each y·qᵢ takes much branching on y, because y is nearly undetermined wherever the pool can be made more
//! concentrated and the product diluted again. But λ·v / y is monotone in y, so it is at least the lesser of its
//! values at the two ends of y's range. Each of those is linear in v, and needs no q at all.

use crate::algebra::{Interval, Monomial, Polynomial, Var};
use crate::network::{PoolId, ProductId};
use crate::program::{Program, Role};
use crate::search::state::Search;

pub struct Composition {
    pub pool: PoolId,
    /// For each input of the pool: q, or v.
    pub features: Vec<Polynomial>,
    /// Whatever λ is, `λ·q ≥ scale · λ·features` for one of these.
    pub scales: Vec<f64>,
    /// The largest value of each of the features times a scale.
    pub largest: Vec<f64>,
}

impl Composition {
    /// Whether little is lost by replacing the draw with the two ends of its range. That is so if some material may
    /// enter both through the pool and directly, and its direct part ranges over at least half of the draw's range.
    pub fn can_be_diluted(search: &Search, product: ProductId) -> bool {
        let (structure, program) = (search.structure, search.program);
        let (block, routes) = (
            &structure.products[product],
            &structure.network.products[product],
        );
        let is_diluent = |(var, role): (Var, Role)| match role {
            Role::Direct(j, material) if j == product => {
                let has_it =
                    |&pool: &PoolId| structure.network.pools[pool].direct.contains(&material);
                program.bounds[var as usize].width() >= 0.5 * block.pooled.width()
                    && routes.pools.iter().all(has_it)
            }
            _ => false,
        };
        block.curved
            && block.least_draw > 0.0
            && (block.pooled.is_point() || program.variables().any(is_diluent))
    }

    /// The composition in a program of one product on one pool; `None` if the product draws on no pool.
    pub fn of(program: &Program, is_diluted: bool) -> Option<Self> {
        let variable =
            |wanted: Role| Some(program.variables().find(|variable| variable.1 == wanted)?.0);
        let (draw, (product, pool)) = program
            .variables()
            .find_map(|(var, role)| Some((var, role.draw()?)))?;
        let feature = |&material| {
            Some(match variable(Role::PoolFraction(pool, material)) {
                Some(fraction) if is_diluted => Monomial::product(&[fraction, draw]),
                Some(fraction) => Monomial::of(fraction),
                None => Monomial::of(
                    variable(Role::PoolPart(pool, material))
                        .or_else(|| variable(Role::Fraction(product, material)))?,
                ),
            })
        };
        let inputs = program.structure.network.pools[pool].direct.iter();
        let features: Vec<Monomial> = inputs.map(feature).collect::<Option<_>>()?;
        let range = match is_diluted {
            true => program.bounds[draw as usize].intersect(Interval::at_least(
                program.structure.products[product].least_draw,
            )),
            false => Interval::point(1.0),
        };
        let mut scales = vec![range.lower.recip(), range.upper.recip()];
        if range.is_point() {
            scales.pop();
        } else {
            scales = vec![scales[0].next_up(), scales[1].next_down()];
        }
        Some(Self {
            pool,
            largest: features
                .iter()
                .map(|feature| scales[0] * feature.range(&program.bounds).upper)
                .collect(),
            features: features
                .into_iter()
                .map(|feature| Polynomial::new(vec![(feature, 1.0)]))
                .collect(),
            scales,
        })
    }
}
