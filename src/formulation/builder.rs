//! The state shared by the steps that write a program.

use super::by_material::ByMaterial;
use super::survey::Survey;
use crate::algebra::{Interval, MAX_DEGREE, Monomial, Polynomial, Var};
use crate::diagnostic::Span;
use crate::model::{FormulaId, Model};
use crate::network::{Amount, Blend, MaterialId, Part, PoolId, ProductId};
use crate::program::{Origin, Plan, Program, Role, Row};
use rustc_hash::FxHashMap;

/// What a program is written for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Solving,
    /// A program that bounds the volumes. It is written in amounts, and leaves out what is not linear in them.
    Volumes,
    /// To bound the operands of one product's formulas, given that it is made.
    Operands,
    /// The program for shadow prices. Fixed volumes stay variables, and no limit is built into the structure, so that
    /// each limit acts through its row alone and that row's multiplier is its price.
    Prices,
}

#[derive(Default)]
pub struct PoolVariables {
    /// The fractions q, or the leading product's parts. Empty if the pool is left out.
    pub content: ByMaterial,
    pub leader: Option<ProductId>,
    pub users: Vec<ProductId>,
    /// If it draws on pools: the amount along each arc into it, and perhaps its share.
    pub inflows: Vec<(Part, Var)>,
    pub shares: Vec<(Part, Var)>,
    /// The amounts that other pools draw on it.
    pub outflows: Vec<Var>,
    /// The same as shares of those pools, where they have such variables.
    pub outflow_shares: Vec<Var>,
    /// The fees that a unit of the pool has incurred.
    pub fees: Polynomial,
}

pub struct Draw {
    pub pool: PoolId,
    /// y, as a fraction or an amount.
    pub share: Var,
    /// What multiplies the pool's variables: y, the ratio to the leader, or 1 for the leader.
    pub multiplier: Polynomial,
    /// For a product in fractions whose volume is free: the volume times y.
    pub amount: Option<Var>,
}

pub struct ProductVariables {
    pub in_amounts: bool,
    /// What the parts sum to: 1, `made`, or the volume.
    pub part_sum: Polynomial,
    /// The upper bound of `part_sum`.
    pub largest_part_sum: f64,
    pub volume: Polynomial,
    /// In ascending order of pool.
    pub draws: Vec<Draw>,
    /// What is added directly, and what it holds by all routes, as fractions or as amounts.
    pub direct: ByMaterial,
    pub content: ByMaterial,
}

/// `amount ≤ M · binary`, to be written once the amount's range is known.
pub struct PendingSwitch {
    pub amount: Var,
    pub binary: Var,
    pub origin: Origin,
    pub span: Span,
}

pub struct Builder<'a> {
    pub model: &'a Model,
    pub survey: &'a Survey,
    pub plan: &'a Plan,
    pub purpose: Purpose,
    pub program: Program,
    pub pools: Vec<PoolVariables>,
    /// `None` for a product that is left out or cannot be made.
    pub products: Vec<Option<ProductVariables>>,
    /// For each material, the products of the program that can hold it.
    pub holders: Vec<Vec<ProductId>>,
    /// For each of the model's variables, unless its product is left out.
    pub variables: Vec<Option<Var>>,
    /// The forms of the quantities that have variables of their own: formulas, totals and `used`.
    pub forms: FxHashMap<Var, Polynomial>,
    /// Quantities that stand in products of terms, each as a linear form.
    pub linear_forms: FxHashMap<Var, Polynomial>,
    pub operands: FxHashMap<FormulaId, Var>,
    /// The amount and the binary of each `used`.
    pub used: FxHashMap<Amount, (Polynomial, Polynomial)>,
    /// The binary for each material that a rule speaks of.
    pub present: FxHashMap<(Blend, MaterialId), Var>,
    pub switches: Vec<PendingSwitch>,
}

pub fn sum_of(vars: impl IntoIterator<Item = Var>) -> Polynomial {
    vars.into_iter()
        .map(|var| (Monomial::of(var), 1.0))
        .collect()
}

/// The product of two polynomials whose degrees are known to sum to at most 3, by the model's check or by their form.
pub fn product_of(a: &Polynomial, b: &Polynomial) -> Polynomial {
    a.times(b).expect("the degree is at most 3")
}

pub fn total(parts: impl IntoIterator<Item = Polynomial>) -> Polynomial {
    parts
        .into_iter()
        .flat_map(|part| part.terms().to_vec())
        .collect()
}

impl ProductVariables {
    fn draw(&self, pool: PoolId) -> Option<&Draw> {
        let position = self.draws.binary_search_by_key(&pool, |draw| draw.pool);
        Some(&self.draws[position.ok()?])
    }

    pub fn share(&self, pool: PoolId) -> Polynomial {
        sum_of(self.draw(pool).map(|draw| draw.share))
    }

    pub fn pooled(&self) -> Polynomial {
        sum_of(self.draws.iter().map(|draw| draw.share))
    }

    pub fn draw_variables(&self, pool: PoolId) -> impl Iterator<Item = Var> + '_ {
        self.draw(pool)
            .into_iter()
            .flat_map(|draw| draw.amount.into_iter().chain([draw.share]))
    }

    /// The binary `made`, if it has one.
    pub fn made(&self) -> Option<Var> {
        self.part_sum
            .variables()
            .next()
            .filter(|_| !self.in_amounts)
    }

    /// A polynomial in the product's variables, converted to an amount. In fractions that is the
    /// polynomial times the volume, where volume · made = volume.
    pub fn amount(&self, form: Polynomial) -> Polynomial {
        if self.in_amounts {
            return form;
        }
        let made = self.made().map(Monomial::of);
        let per_unit = form.terms().iter().map(|&(monomial, c)| {
            (
                if Some(monomial) == made {
                    Monomial::ONE
                } else {
                    monomial
                },
                c,
            )
        });
        product_of(&per_unit.collect(), &self.volume)
    }

    pub fn flow_from(&self, pool: PoolId) -> Polynomial {
        match self.draw(pool).and_then(|draw| draw.amount) {
            Some(amount) => Polynomial::variable(amount),
            None => self.amount(self.share(pool)),
        }
    }

    /// The amount that comes through a pool, given the pool's variable for a material.
    pub fn flow_through(&self, pool: PoolId, content: Option<Var>) -> Polynomial {
        let multiplier = match self.draw(pool) {
            Some(Draw {
                amount: Some(amount),
                ..
            }) => Polynomial::variable(*amount),
            Some(draw) => self.amount(draw.multiplier.clone()),
            None => Polynomial::default(),
        };
        product_of(&sum_of(content), &multiplier)
    }
}

impl Builder<'_> {
    pub fn variable(&mut self, role: Role, bounds: Interval) -> Var {
        self.program.roles.push(role);
        self.program.bounds.push(bounds);
        (self.program.roles.len() - 1) as Var
    }

    pub fn define(
        &mut self,
        role: Role,
        bounds: Interval,
        definition: &Polynomial,
        span: Span,
    ) -> Var {
        let var = self.variable(role, bounds);
        self.equate(
            definition,
            &Polynomial::variable(var),
            Origin::Defines(var),
            span,
        );
        var
    }

    pub fn equate(&mut self, left: &Polynomial, right: &Polynomial, origin: Origin, span: Span) {
        self.row(left.plus(-1.0, right), Interval::point(0.0), origin, span);
    }

    pub fn row(
        &mut self,
        mut polynomial: Polynomial,
        allowed: Interval,
        origin: Origin,
        span: Span,
    ) {
        let allowed = allowed.shifted(-polynomial.take_constant());
        self.program.rows.push(Row {
            polynomial,
            allowed,
            origin,
            span,
        });
    }

    /// A product of any degree: where it would pass 3, the first factor gets a variable.
    pub fn times(
        &mut self,
        a: &Polynomial,
        b: &Polynomial,
        owner: Option<Blend>,
        span: Span,
    ) -> Polynomial {
        if a.degree() + b.degree() <= MAX_DEGREE {
            return product_of(a, b);
        }
        let named = self.define(Role::Auxiliary(owner), Interval::REALS, a, span);
        product_of(&Polynomial::variable(named), b)
    }

    /// `var` is within `range` if `binary` is 1, and else 0.
    pub fn switch(&mut self, var: Var, binary: Var, range: Interval, origin: Origin, span: Span) {
        let (var, binary) = (Polynomial::variable(var), Polynomial::variable(binary));
        // In the program for prices, the big-M row is loosened so that it cannot bind in place of a limit.
        let room = if self.purpose == Purpose::Prices {
            2.0
        } else {
            1.0
        };
        self.row(
            var.plus(-range.upper * room, &binary),
            Interval::at_most(0.0),
            origin,
            span,
        );
        if range.lower > 0.0 {
            self.row(
                var.plus(-range.lower, &binary),
                Interval::at_least(0.0),
                origin,
                span,
            );
        }
    }

    /// What a blend's parts sum to; 0 if it is left out.
    pub fn part_sum(&self, blend: Blend) -> Polynomial {
        match blend {
            Blend::Pool(pool) if self.pools[pool].leader.is_some() => {
                sum_of(self.content(blend).variables())
            }
            Blend::Pool(_) => Polynomial::constant(1.0),
            Blend::Product(product) => self.products[product]
                .as_ref()
                .map(|variables| variables.part_sum.clone())
                .unwrap_or_default(),
        }
    }

    pub fn largest_part_sum(&self, blend: Blend) -> f64 {
        match blend {
            Blend::Pool(_) => 1.0,
            Blend::Product(product) => self.products[product]
                .as_ref()
                .map_or(0.0, |variables| variables.largest_part_sum),
        }
    }

    /// A variable for each material with a path into the blend; empty if the blend is left out.
    pub fn content(&self, blend: Blend) -> &ByMaterial {
        match blend {
            Blend::Pool(pool) => &self.pools[pool].content,
            Blend::Product(product) => self.products[product]
                .as_ref()
                .map_or(ByMaterial::NONE, |variables| &variables.content),
        }
    }

    pub fn users(&self, pool: PoolId) -> impl Iterator<Item = &ProductVariables> {
        self.pools[pool]
            .users
            .iter()
            .flat_map(|&j| &self.products[j])
    }

    /// All that leaves the pool.
    pub fn pool_volume(&self, pool: PoolId) -> Polynomial {
        let to_pools = sum_of(self.pools[pool].outflows.iter().copied());
        total(
            self.users(pool)
                .map(|product| product.flow_from(pool))
                .chain([to_pools]),
        )
    }

    /// All of one material that leaves the pool.
    pub fn pool_amount(&self, pool: PoolId, material: MaterialId) -> Polynomial {
        let variables = &self.pools[pool];
        let content = variables.content.get(material);
        let to_pools = product_of(
            &sum_of(content),
            &sum_of(variables.outflows.iter().copied()),
        );
        total(
            self.users(pool)
                .map(|product| product.flow_through(pool, content))
                .chain([to_pools]),
        )
    }
}
