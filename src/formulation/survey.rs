//! Facts about a model that decide how its program is written.

use super::reach::Reaches;
use crate::algebra::{Interval, Polynomial, Var};
use crate::diagnostic::Span;
use crate::model::{AttributeId, Limit, LimitId, Model, Owner, Quantity};
use crate::network::{Blend, Connectivity, PoolId};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct ProductSurvey {
    /// As stated by limits on the volume alone.
    pub volume: Interval,
    /// As stated by limits on `pooled` alone, or forced by the routes.
    pub pooled: Interval,
    /// Some limit cannot be written in amounts.
    pub needs_fractions: bool,
    /// Where the portfolio uses its per-unit names.
    pub used_per_unit: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct PoolSurvey {
    pub volume: Interval,
    /// Its limits that are linear in its composition.
    pub linear_limits: Vec<LimitId>,
    /// No other limit, rule or objective depends on its composition.
    pub has_only_linear_limits: bool,
    /// It draws on a pool, or a pool on it.
    pub has_pool_arc: bool,
    /// It draws on pools, and what it would hold matters even if it is idle. Amounts say nothing of
    /// an idle pool, so it also gets a variable for the share of each arc.
    pub needs_shares: bool,
    /// The fees in a unit of it depend on its shares, and a unit cost asks for them.
    pub fees_vary: bool,
}

#[derive(Clone, Debug)]
pub struct Survey {
    pub products: Vec<ProductSurvey>,
    pub pools: Vec<PoolSurvey>,
    pub connectivity: Arc<Connectivity>,
    pub reaches: Reaches,
    /// The quantities that the limits and the objective use, through formulas too, in ascending order.
    pub live: Vec<Var>,
    attribute_is_linear: Vec<bool>,
}

/// The quantity and its range, for a limit on one quantity alone.
pub fn as_range(model: &Model, limit: &Limit) -> Option<(Quantity, Interval)> {
    let &[(monomial, c)] = limit.expression.terms() else {
        return None;
    };
    let allowed = limit.allowed();
    Some((
        model.quantities[monomial.as_var()? as usize],
        Interval::spanning(allowed.lower / c, allowed.upper / c),
    ))
}

/// These quantities and all that their formulas use, in ascending order. `through_totals` is false
/// for those that are used per unit.
pub fn closure(
    model: &Model,
    quantities: impl Iterator<Item = Var>,
    through_totals: bool,
) -> Vec<Var> {
    let mut open: Vec<Var> = quantities.collect();
    let mut opened = rustc_hash::FxHashSet::default();
    let mut next = 0;
    while let Some(&var) = open.get(next) {
        next += 1;
        let formula = match model.quantities[var as usize] {
            Quantity::Formula(id) => id,
            Quantity::Total(_, id) if through_totals => id,
            _ => continue,
        };
        if opened.insert(formula) {
            open.extend(model.formulas[formula].operand.variables());
        }
    }
    open.sort_unstable();
    open.dedup();
    open
}

impl Survey {
    pub fn of(model: &Model) -> Self {
        let network = &model.network;
        let products = network.products.iter().map(|routes| ProductSurvey {
            volume: if routes.is_empty() {
                Interval::point(0.0)
            } else {
                Interval::at_least(0.0)
            },
            pooled: if routes.direct.is_empty() {
                Interval::point(1.0)
            } else {
                Interval::UNIT
            },
            needs_fractions: false,
            used_per_unit: None,
        });
        let pool = PoolSurvey {
            volume: Interval::at_least(0.0),
            linear_limits: Vec::new(),
            has_only_linear_limits: true,
            has_pool_arc: false,
            needs_shares: false,
            fees_vary: false,
        };
        let expressions = model.limits.iter().map(|limit| &limit.expression);
        let used = expressions
            .chain([&model.objective.expression])
            .flat_map(Polynomial::variables);
        let mut survey = Self {
            products: products.collect(),
            pools: vec![pool; model.pools.len()],
            connectivity: Arc::new(Connectivity::of(network)),
            reaches: Reaches::new(model),
            live: closure(model, used, true),
            attribute_is_linear: (0..model.attributes.len())
                .map(|id| model.attribute_polynomial(id).degree() <= 1)
                .collect(),
        };
        for (id, limit) in model.limits.iter().enumerate() {
            survey.note_range(model, limit);
            let linear = survey.is_linear_per_unit(model, &limit.expression);
            match (limit.when_made, limit.owner) {
                (Some(product), _) => survey.products[product].needs_fractions |= !linear,
                (None, Owner::Blend(Blend::Pool(pool))) if linear => {
                    survey.pools[pool].linear_limits.push(id)
                }
                _ => survey.note_outside_use(model, &limit.expression, limit.span),
            }
        }
        survey.note_outside_use(model, &model.objective.expression, model.objective.span);
        survey.note_totals(model);
        for rule in &model.rules {
            if let Some(Blend::Pool(pool)) = rule.blend() {
                survey.pools[pool].has_only_linear_limits = false;
            }
        }
        if network.has_pool_arcs() {
            survey.note_nesting(model);
        }
        survey
    }

    fn note_range(&mut self, model: &Model, limit: &Limit) {
        let (known, range) = match (as_range(model, limit), limit.when_made) {
            (Some((Quantity::Volume(Blend::Product(j)), range)), None) => {
                (&mut self.products[j].volume, range)
            }
            (Some((Quantity::Volume(Blend::Pool(pool)), range)), None) => {
                (&mut self.pools[pool].volume, range)
            }
            (Some((Quantity::Pooled(Blend::Product(j)), range)), _) => {
                (&mut self.products[j].pooled, range)
            }
            (Some((Quantity::Draw(Blend::Product(j), _), range)), _) => (
                &mut self.products[j].pooled,
                Interval::at_least(range.lower),
            ),
            _ => return,
        };
        // If the two ranges are disjoint, the limit's row makes the program infeasible.
        *known = Interval::new(known.clamp(range.lower), known.clamp(range.upper));
    }

    fn note_outside_use(&mut self, model: &Model, expression: &Polynomial, span: Span) {
        for var in closure(model, expression.variables(), false) {
            let owner = match model.quantities[var as usize] {
                Quantity::Variable(id) => model.variables[id].when_made.map(Blend::Product),
                Quantity::Formula(id) => model.formulas[id].when_made.map(Blend::Product),
                quantity => quantity.per_unit_of(),
            };
            match owner {
                Some(Blend::Pool(pool)) => self.pools[pool].has_only_linear_limits = false,
                Some(Blend::Product(product)) => {
                    self.products[product].needs_fractions = true;
                    self.products[product].used_per_unit.get_or_insert(span);
                }
                None => {}
            }
        }
    }

    fn note_totals(&mut self, model: &Model) {
        for &var in &self.live {
            match model.quantities[var as usize] {
                Quantity::Total(Blend::Pool(pool), _) => {
                    self.pools[pool].has_only_linear_limits = false
                }
                Quantity::Total(Blend::Product(j), id) => {
                    self.products[j].needs_fractions |=
                        !self.is_linear_per_unit(model, &model.formulas[id].operand)
                }
                _ => {}
            }
        }
    }

    fn note_nesting(&mut self, model: &Model) {
        let network = &model.network;
        let mut pays_upstream = vec![false; model.pools.len()];
        for members in self.connectivity.pool_sets() {
            let mut feeders = members.iter().flat_map(|&pool| &network.pools[pool].pools);
            let pays =
                feeders.any(|&feeder| pays_upstream[feeder] || model.pools[feeder].fee != 0.0);
            members.iter().for_each(|&pool| pays_upstream[pool] = pays);
        }
        let costed = (self.live.iter()).filter_map(|&var| match model.quantities[var as usize] {
            Quantity::UnitCost(blend) => Some(blend),
            _ => None,
        });
        for (pool, is_costed) in network.pools_behind(costed).into_iter().enumerate() {
            self.pools[pool].fees_vary = is_costed && pays_upstream[pool];
        }
        let matters = |&pool: &PoolId| {
            let facts = &self.pools[pool];
            !facts.has_only_linear_limits || !facts.linear_limits.is_empty() || facts.fees_vary
        };
        let needed = network.pools_behind((0..model.pools.len()).filter(matters).map(Blend::Pool));
        for (pool, routes) in network.pools.iter().enumerate() {
            self.pools[pool].needs_shares = needed[pool] && !routes.pools.is_empty();
            for &feeder in &routes.pools {
                (
                    self.pools[feeder].has_pool_arc,
                    self.pools[pool].has_pool_arc,
                ) = (true, true);
            }
        }
    }

    pub fn is_linear(&self, attribute: AttributeId) -> bool {
        self.attribute_is_linear[attribute]
    }

    /// Such an expression times a volume is linear in amounts.
    pub fn is_linear_per_unit(&self, model: &Model, expression: &Polynomial) -> bool {
        expression
            .terms()
            .iter()
            .all(|term| match *term.0.factors() {
                [] => true,
                [var] => match model.quantities[var as usize] {
                    Quantity::Attribute(_, attribute) => self.is_linear(attribute),
                    quantity => quantity.per_unit_of().is_some(),
                },
                _ => false,
            })
    }

    /// Whether it is linear in the flows and the variables of the top level, whatever the pools hold.
    pub fn is_linear_in_amounts(&self, model: &Model, expression: &Polynomial) -> bool {
        let is_amount = |var: Var| match model.quantities[var as usize] {
            Quantity::Cost | Quantity::Revenue => true,
            Quantity::Variable(id) => model.variables[id].when_made.is_none(),
            Quantity::Total(Blend::Product(_), id) => {
                let operand = &model.formulas[id].operand;
                self.is_linear_per_unit(model, operand) && !self.has_varying_fees(model, operand)
            }
            quantity => quantity.as_amount().is_some(),
        };
        expression.degree() <= 1 && expression.variables().all(is_amount)
    }

    pub fn has_varying_fees(&self, model: &Model, expression: &Polynomial) -> bool {
        let is_cost = |var: Var| matches!(model.quantities[var as usize], Quantity::UnitCost(_));
        expression.variables().any(is_cost) && self.pools.iter().any(|pool| pool.fees_vary)
    }
}
