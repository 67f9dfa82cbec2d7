//! Why a model is infeasible: an irreducible infeasible subset (IIS), by a deletion filter. Limits are
//! dropped for as long as the rest is still proven infeasible.

use super::verdict::decide;
use crate::algebra::{Monomial, Polynomial, Var};
use crate::formulation::Leeway;
use crate::model::{Blend, Limit, LimitId, Model, Owner, Quantity, Relation, RuleId, Sense};
use crate::program::Program;
use crate::search::{Hooks, Outcome, Settings, Status};
use std::time::{Duration, Instant};

/// A product whose limits on volume are dropped may be this much larger than any amount that the model names.
const VOLUME_ROOM: f64 = 1e3;

/// Limits and rules that are proven infeasible by themselves.
#[derive(Clone, Debug)]
pub struct Conflict {
    pub limits: Vec<LimitId>,
    pub rules: Vec<RuleId>,
    /// Whether each was shown to be needed.
    pub minimal: bool,
    /// Limits with a `Limit::written_bound` at which the conflict ends, if that one alone is moved.
    pub moves: Vec<(LimitId, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Member {
    Limit(LimitId),
    Rule(RuleId),
}

struct Trials<'a> {
    model: &'a Model,
    /// The model with only some of its limits and rules.
    trial: Model,
    largest_volume: f64,
    hooks: Hooks<'a>,
    started: Instant,
    time_limit: Duration,
}

/// Narrows down why a model is infeasible.
pub fn explain(model: &Model, time_limit: Duration, hooks: Hooks) -> Conflict {
    let stated = model.limits.iter().map(|limit| limit.bound.abs());
    let derived = Program::build(model)
        .into_iter()
        .flat_map(|program| program.volumes)
        .map(|volume| volume.upper);
    let largest_volume = VOLUME_ROOM * stated.chain(derived).fold(f64::MIN_POSITIVE, f64::max);
    let hooks = Hooks {
        interrupt: hooks.interrupt,
        ..Hooks::default()
    };
    let mut trials = Trials {
        model,
        trial: model.clone(),
        largest_volume,
        hooks,
        started: Instant::now(),
        time_limit,
    };

    let mut members: Vec<Member> = (0..model.limits.len())
        .map(Member::Limit)
        .chain((0..model.rules.len()).map(Member::Rule))
        .collect();
    members.sort_by_key(|&member| order(model, member));
    let mut minimal = true;
    let mut chunks = vec![members.clone()];
    while let Some(mut chunk) = chunks.pop() {
        let rest: Vec<Member> = members
            .iter()
            .copied()
            .filter(|member| !chunk.contains(member))
            .collect();
        match trials.status(&rest) {
            Status::Infeasible => members = rest,
            status if chunk.len() <= 1 || trials.time_left().is_zero() => {
                minimal &= status != Status::Unknown
            }
            _ => {
                let later = chunk.split_off(chunk.len() / 2);
                chunks.extend([later, chunk]);
            }
        }
    }
    let mut conflict = Conflict {
        limits: Vec::new(),
        rules: Vec::new(),
        minimal,
        moves: Vec::new(),
    };
    for &member in &members {
        match member {
            Member::Limit(id) => conflict.limits.push(id),
            Member::Rule(id) => conflict.rules.push(id),
        }
    }
    conflict.limits.sort_unstable();
    conflict.rules.sort_unstable();
    conflict.moves = conflict
        .limits
        .iter()
        .filter_map(|&id| Some((id, trials.nearest_value(&members, id)?)))
        .collect();
    conflict
}

/// Each product's limits stand together, so that one trial can drop them all. Those on volume come
/// last: while they hold, the programs stay in their simplest form.
fn order(model: &Model, member: Member) -> (bool, Option<Blend>) {
    let id = match member {
        Member::Rule(id) => return (false, model.rules[id].blend()),
        Member::Limit(id) => id,
    };
    let limit = &model.limits[id];
    let on_volume = limit.expression.variables().all(|var| {
        matches!(
            model.quantities[var as usize],
            Quantity::Volume(Blend::Product(_))
        )
    });
    let owner = if let Owner::Blend(blend) = limit.owner {
        Some(blend)
    } else {
        None
    };
    (on_volume, limit.when_made.map(Blend::Product).or(owner))
}

/// Whether making more of something could help to meet a limit, other than one on that very volume.
fn asks_for_volume(model: &Model, limit: &Limit) -> bool {
    let quantity = |var: Var| model.quantities[var as usize];
    let can_need_volume = |&(monomial, c): &(Monomial, f64)| {
        let only_grows = match monomial.as_var().map(quantity) {
            Some(Quantity::Volume(Blend::Product(_))) if limit.expression.terms().len() == 1 => {
                return false;
            }
            Some(Quantity::Cost) => model.materials.iter().all(|material| material.cost >= 0.0),
            Some(Quantity::Revenue) => model.products.iter().all(|product| product.price >= 0.0),
            other => other.and_then(Quantity::as_amount).is_some(),
        };
        let is_held_down = limit.relation
            == if c > 0.0 {
                Relation::AtMost
            } else {
                Relation::AtLeast
            };
        let has_amount = monomial
            .factors()
            .iter()
            .any(|&var| quantity(var).per_unit_of().is_none());
        has_amount && !(only_grows && is_held_down)
    };
    limit.expression.terms().iter().any(can_need_volume)
}

impl Trials<'_> {
    fn time_left(&self) -> Duration {
        let interrupted = self
            .hooks
            .interrupt
            .is_some_and(|flag| flag.load(std::sync::atomic::Ordering::Relaxed));
        if interrupted {
            Duration::ZERO
        } else {
            self.time_limit.saturating_sub(self.started.elapsed())
        }
    }

    /// The status of the model with only these members. The cap on volumes is not a limit of the model, so
    /// infeasibility is checked again without it where it could be the cause.
    fn status(&mut self, members: &[Member]) -> Status {
        let model = self.model;
        let cap_matters = members.iter().any(|&member| {
            matches!(member, Member::Limit(id) if asks_for_volume(model, &model.limits[id]))
                || matches!(member, Member::Rule(id) if model.rules[id].blend().is_none())
        });
        let mut status = |capped| {
            let outcome = self.run(members, Polynomial::default(), Sense::Minimize, capped);
            outcome.map_or(Status::Unknown, |outcome| outcome.status)
        };
        match status(true) {
            Status::Infeasible if cap_matters => status(false),
            status => status,
        }
    }

    fn run(
        &mut self,
        members: &[Member],
        objective: Polynomial,
        sense: Sense,
        capped: bool,
    ) -> Option<Outcome> {
        let time_limit =
            Some(self.time_left() / 6).filter(|limit| *limit > Duration::from_millis(1))?;
        self.trial.limits.clear();
        self.trial.rules.clear();
        for &member in members {
            match member {
                Member::Limit(id) => self.trial.limits.push(self.model.limits[id].clone()),
                Member::Rule(id) => self.trial.rules.push(self.model.rules[id].clone()),
            }
        }
        (self.trial.objective.expression, self.trial.objective.sense) = (objective, sense);
        self.trial.objective.written = None;
        let leeway = Leeway {
            largest_volume: capped.then_some(self.largest_volume),
            ..Leeway::default()
        };
        let settings = Settings {
            time_limit,
            gap: 1e-3,
            threads: 1,
            ..Settings::default()
        };
        decide(
            &self.trial,
            &Program::build_with(&self.trial, leeway).ok()?,
            leeway,
            &settings,
            self.hooks,
        )
        .ok()
    }

    /// The value nearest to its bound that a limit's side, as written, was found to reach under the other members.
    fn nearest_value(&mut self, members: &[Member], id: LimitId) -> Option<f64> {
        let limit = &self.model.limits[id];
        let rest: Vec<Member> = members
            .iter()
            .copied()
            .filter(|&member| member != Member::Limit(id))
            .collect();
        let senses = match limit.written_relation() {
            Relation::AtMost => &[Sense::Minimize][..],
            Relation::AtLeast => &[Sense::Maximize],
            Relation::Equal => &[Sense::Minimize, Sense::Maximize],
        };
        let reached = senses.iter().filter_map(|&sense| {
            self.run(&rest, limit.written_expression(), sense, true)?
                .result
                .objective
        });
        let distance = |value: &f64| (value - limit.written_bound()).abs();
        reached.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }
}
