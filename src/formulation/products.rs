//! The variables and structural rows of a product.
//!
//! A product is written in fractions if its volume is fixed or a limit is not linear. Otherwise it
//! is written in amounts, where a linear limit is a linear row that an unmade product meets. In
//! fractions, an unmade product has all of them at 0, so a limit's constant is multiplied by the
//! binary `made`, and no big-M is needed.

use super::builder::{Builder, Draw, ProductVariables, Purpose, product_of, sum_of};
use super::by_material::ByMaterial;
use crate::algebra::{Interval, Polynomial, Var};
use crate::network::{Blend, Decision, MaterialId, Part, PoolId, ProductId};
use crate::program::{Origin, Role};

impl Builder<'_> {
    pub(super) fn add_product(&mut self, j: ProductId) {
        let (model, plan) = (self.model, self.plan);
        let (span, volumes) = (model.products[j].span, plan.volumes[j]);
        let in_amounts =
            self.purpose == Purpose::Volumes || self.program.structure.in_amounts(j, volumes);
        let largest_part_sum = if in_amounts { volumes.upper } else { 1.0 };
        let mut variables = ProductVariables {
            in_amounts,
            part_sum: Polynomial::constant(1.0),
            largest_part_sum,
            volume: Polynomial::constant(volumes.upper),
            draws: Vec::new(),
            direct: ByMaterial::default(),
            content: ByMaterial::default(),
        };
        for &pool in plan.pools_of(&model.network, j) {
            let draw = self.add_draw(j, pool, &variables);
            variables.draws.push(draw);
        }
        for material in self.survey.connectivity.materials(Blend::Product(j)) {
            self.add_content(j, material, &mut variables);
        }
        let parts = variables
            .pooled()
            .plus(1.0, &sum_of(variables.direct.variables()));
        let volume = if in_amounts {
            self.define(Role::Volume(j), volumes, &parts, span)
        } else {
            self.variable(Role::Volume(j), volumes)
        };
        self.program.decisions.push((Decision::Volume(j), volume));
        let free_volume = in_amounts || !volumes.is_point() || self.purpose == Purpose::Prices;
        if free_volume {
            variables.volume = Polynomial::variable(volume);
        }
        if in_amounts {
            variables.part_sum = variables.volume.clone();
        } else {
            if volumes.lower <= 0.0 && self.purpose != Purpose::Operands {
                let made = self.variable(Role::Made(j), Interval::UNIT);
                self.switch(
                    volume,
                    made,
                    Interval::new(0.0, volumes.upper),
                    Origin::Switch(volume),
                    span,
                );
                variables.part_sum = Polynomial::variable(made);
            }
            self.equate(
                &parts,
                &variables.part_sum,
                Origin::Sum(Blend::Product(j)),
                span,
            );
        }
        if !variables.draws.is_empty() {
            self.equate(
                &sum_of(variables.content.variables()),
                &variables.part_sum,
                Origin::Implied(volume),
                span,
            );
        }
        if free_volume && !in_amounts {
            self.add_amounts(j, volume, &mut variables);
        }
        if model.network.products[j].single_pool
            && variables.draws.len() > 1
            && self.purpose != Purpose::Volumes
        {
            self.add_choice(j, &variables);
        }
        self.products[j] = Some(variables);
    }

    fn add_draw(&mut self, j: ProductId, pool: PoolId, variables: &ProductVariables) -> Draw {
        let span = self.model.products[j].span;
        let range = Interval::new(0.0, variables.largest_part_sum);
        let (role, decision) = match variables.in_amounts {
            true => (
                Role::DrawAmount(j, pool),
                Decision::Amount(Part::Pool(pool), Blend::Product(j)),
            ),
            false => (
                Role::Draw(j, pool),
                Decision::Fraction(Part::Pool(pool), Blend::Product(j)),
            ),
        };
        let (share, multiplier) = match self.pools[pool].leader {
            None => {
                let share = self.variable(role, range);
                (share, Polynomial::variable(share))
            }
            Some(leader) => {
                let parts = sum_of(self.pools[pool].content.variables());
                match self.products[leader]
                    .as_ref()
                    .map(|leader| leader.share(pool))
                {
                    None => (
                        self.define(role, range, &parts, span),
                        Polynomial::constant(1.0),
                    ),
                    Some(leading_share) => {
                        let most = (1.0 + 1e-14) / self.survey.products[leader].pooled.lower;
                        let var = self.variable(Role::Ratio(j, pool), Interval::new(0.0, most));
                        let ratio = Polynomial::variable(var);
                        let share =
                            self.define(role, range, &product_of(&ratio, &leading_share), span);
                        self.equate(
                            &product_of(&ratio, &parts),
                            &Polynomial::variable(share),
                            Origin::Implied(var),
                            span,
                        );
                        (share, ratio)
                    }
                }
            }
        };
        self.program.decisions.push((decision, share));
        Draw {
            pool,
            share,
            multiplier,
            amount: None,
        }
    }

    /// x = z + Σ q·y. Where that is one variable, x is that variable.
    fn add_content(
        &mut self,
        j: ProductId,
        material: MaterialId,
        variables: &mut ProductVariables,
    ) {
        let product = &self.model.products[j];
        let range = Interval::new(0.0, variables.largest_part_sum);
        let (role, direct_role, decision) = match variables.in_amounts {
            true => (
                Role::Amount(j, material),
                Role::DirectAmount(j, material),
                Decision::Amount(Part::Material(material), Blend::Product(j)),
            ),
            false => (
                Role::Fraction(j, material),
                Role::Direct(j, material),
                Decision::Fraction(Part::Material(material), Blend::Product(j)),
            ),
        };
        let through = |draw: &Draw| {
            product_of(
                &sum_of(self.pools[draw.pool].content.get(material)),
                &draw.multiplier,
            )
        };
        let mut sum: Polynomial = variables
            .draws
            .iter()
            .flat_map(|draw| through(draw).terms().to_vec())
            .collect();
        if self.model.network.products[j]
            .direct
            .binary_search(&material)
            .is_ok()
        {
            let direct = self.variable(if sum.is_zero() { role } else { direct_role }, range);
            self.program.decisions.push((decision, direct));
            variables.direct.push(material, direct);
            sum = sum.plus(1.0, &Polynomial::variable(direct));
        }
        let content = match sum.terms() {
            [] => None,
            [(only, _)] if only.degree() == 1 => only.as_var(),
            _ => Some(self.define(role, range, &sum, product.span)),
        };
        if let Some(content) = content {
            variables.content.push(material, content);
            self.holders[material].push(j);
        }
    }

    /// The product's balances times its volume (RLT rows), so that a relaxation in fractions is as
    /// tight as one in amounts.
    fn add_amounts(&mut self, j: ProductId, volume: Var, variables: &mut ProductVariables) {
        let span = self.model.products[j].span;
        for draw in &mut variables.draws {
            let amount = product_of(&variables.volume, &Polynomial::variable(draw.share));
            draw.amount = Some(self.define(
                Role::DrawAmount(j, draw.pool),
                Interval::at_least(0.0),
                &amount,
                span,
            ));
        }
        let contents = variables.amount(sum_of(variables.content.variables()));
        self.equate(&contents, &variables.volume, Origin::Implied(volume), span);
        for (material, content) in variables.content.iter() {
            let direct = variables.direct.get(material);
            if Some(content) != direct {
                let through = |draw: &Draw| {
                    variables.flow_through(draw.pool, self.pools[draw.pool].content.get(material))
                };
                let sum = variables
                    .draws
                    .iter()
                    .fold(variables.amount(sum_of(direct)), |sum, draw| {
                        sum.plus(1.0, &through(draw))
                    });
                self.equate(
                    &sum,
                    &variables.amount(Polynomial::variable(content)),
                    Origin::Implied(volume),
                    span,
                );
            }
        }
    }

    /// Σ w = 1 and ymin·w ≤ y ≤ ymax·w.
    fn add_choice(&mut self, j: ProductId, variables: &ProductVariables) {
        let span = self.model.products[j].span;
        let range = match variables.in_amounts || self.purpose == Purpose::Prices {
            true => Interval::new(0.0, variables.largest_part_sum),
            false => self.survey.products[j].pooled,
        };
        let mut choices = Vec::new();
        for draw in &variables.draws {
            let choice = self.variable(Role::Choice(Blend::Product(j), draw.pool), Interval::UNIT);
            self.switch(draw.share, choice, range, Origin::Switch(draw.share), span);
            choices.push(choice);
        }
        let total = if variables.in_amounts {
            &Polynomial::constant(1.0)
        } else {
            &variables.part_sum
        };
        self.equate(
            &sum_of(choices),
            total,
            Origin::OnePool(Blend::Product(j)),
            span,
        );
    }
}
