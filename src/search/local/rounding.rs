//! Rounding with propagation: integer values that are close to a point and consistent with the rows.

use crate::algebra::{Interval, Var};
use crate::network::{Blend, Flows, MaterialId, PRESENCE, RuleKind};
use crate::program::{Fbbt, Program, Role};

/// An integer variable, and the value that it should be rounded from.
pub type Wish = (Var, f64);

/// Fixes each variable in turn at the integer nearest to its target value, or at the next nearest if propagation
/// proves that infeasible.
pub fn fix_in_order(
    program: &Program,
    fbbt: &Fbbt,
    bounds: &mut Vec<Interval>,
    wishes: &[Wish],
) -> bool {
    let open: Vec<Wish> = wishes
        .iter()
        .copied()
        .filter(|&(var, _)| !bounds[var as usize].is_point())
        .collect();
    let mut attempt = |wishes: &[Wish]| {
        let mut trial = bounds.clone();
        for &(var, wish) in wishes {
            trial[var as usize] = Interval::point(trial[var as usize].clamp(wish.round()));
        }
        let holds = fbbt.tighten(program, &mut trial, wishes.iter().map(|wish| wish.0));
        if holds {
            *bounds = trial;
        }
        holds
    };
    let next_nearest = |(var, wish): Wish| {
        let goes_up = wish > wish.round() || wish <= program.bounds[var as usize].lower;
        (var, wish.round() + if goes_up { 1.0 } else { -1.0 })
    };
    attempt(&open)
        || open
            .iter()
            .all(|&wish| attempt(&[wish]) || attempt(&[next_nearest(wish)]))
}

/// The variables of the wanted roles, with their values at a point. Binaries that are on come first.
pub fn wishes_at(program: &Program, point: &[f64], is_wanted: impl Fn(Role) -> bool) -> Vec<Wish> {
    let wanted = program.variables().filter(|&(_, role)| is_wanted(role));
    let mut wishes: Vec<Wish> = wanted.map(|(var, _)| (var, point[var as usize])).collect();
    wishes.sort_by_key(|&(_, wish)| wish <= 0.5);
    wishes
}

/// How much each material seems to matter to each blend: its fraction, as a share of the most it may be.
pub struct Importance {
    /// A weight for each material, with noise. All blends share it, so that the blends of one pool agree.
    weights: Vec<f64>,
    noise: Vec<f64>,
}

impl Importance {
    pub fn new(program: &Program, random: &mut fastrand::Rng, noise: f64) -> Self {
        let mut most = vec![0.0f64; program.structure.network.materials];
        for (role, bounds) in program.roles.iter().zip(&program.bounds) {
            if let Role::Fraction(_, material) = *role {
                most[material] = most[material].max(bounds.upper);
            }
        }
        let noise: Vec<f64> = most
            .iter()
            .map(|_| (noise * (random.f64() - 0.5)).exp())
            .collect();
        let weight = |(&most, noise): (&f64, &f64)| if most > 0.0 { noise / most } else { *noise };
        Self {
            weights: most.iter().zip(&noise).map(weight).collect(),
            noise,
        }
    }

    /// The binaries of presence with their fractions, the most important first.
    fn ranked(&self, program: &Program, flows: &Flows) -> Vec<(Var, Blend, MaterialId, f64)> {
        let presence = |(var, role): (Var, &Role)| match *role {
            Role::Present(blend, material) => {
                Some((var, blend, material, flows.fraction(blend, material)))
            }
            _ => None,
        };
        let mut ranked: Vec<_> = (0..).zip(&program.roles).filter_map(presence).collect();
        let importance = |&(_, _, material, fraction): &(_, _, MaterialId, f64)| {
            fraction * self.weights[material] + 1e-12 * self.noise[material]
        };
        ranked.sort_by(|a, b| importance(b).total_cmp(&importance(a)));
        ranked
    }

    /// Target values for the binaries that say which materials are present. The most important come first, so they use
    /// up a cardinality limit. An absent material may still enter if the limit has room and it has no least dose.
    pub fn presence_wishes(&self, program: &Program, flows: &Flows) -> Vec<Wish> {
        let wish = |(var, blend, material, _): (Var, Blend, MaterialId, f64)| {
            let mut rules = program
                .structure
                .rules
                .iter()
                .filter(|rule| rule.blend() == Some(blend));
            let reaches_dose = |rule: &RuleKind| match rule {
                RuleKind::MinimumDose {
                    materials, dose, ..
                } if materials.contains(&material) => {
                    let sum: f64 = materials
                        .iter()
                        .map(|&dosed| flows.fraction(blend, dosed))
                        .sum();
                    sum * self.noise[materials[0]] >= 0.5 * dose
                }
                _ => true,
            };
            (var, f64::from(rules.all(reaches_dose)))
        };
        self.ranked(program, flows).into_iter().map(wish).collect()
    }

    /// The materials to remove next from each blend that has too many: the less important third of the surplus, so
    /// that the others can adjust before more are removed.
    pub fn next_to_go(&self, program: &Program, bounds: &[Interval], flows: &Flows) -> Vec<Wish> {
        let (ranked, mut wishes) = (self.ranked(program, flows), Vec::new());
        for rule in &program.structure.rules {
            let RuleKind::AtMost {
                count, materials, ..
            } = rule
            else {
                continue;
            };
            let counted = ranked
                .iter()
                .filter(|entry| Some(entry.1) == rule.blend() && materials.contains(&entry.2));
            let (present, absent): (Vec<_>, Vec<_>) = counted.partition(|entry| entry.3 > PRESENCE);
            let excess = present.len().saturating_sub(*count);
            let may_go = present
                .into_iter()
                .rev()
                .filter(|entry: &&(Var, _, _, _)| bounds[entry.0 as usize].lower == 0.0);
            let going = may_go
                .take(excess.div_ceil(3))
                .chain(absent.into_iter().filter(|_| excess > 0));
            wishes.extend(going.map(|entry| (entry.0, 0.0)));
        }
        wishes
    }
}
