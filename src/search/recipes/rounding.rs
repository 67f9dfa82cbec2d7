//! Whole values for the binaries, close to a point and consistent with the rows.

use crate::algebra::{Interval, Var};
use crate::model::{Model, Recipe, RuleKind};
use crate::program::{Program, Propagator, Role};

/// Fixes each binary in turn at its wish, or at the other value if propagation refutes the wish.
pub fn fix_in_order(
    program: &Program,
    propagator: &Propagator,
    bounds: &mut Vec<Interval>,
    wishes: &[(Var, bool)],
) -> bool {
    let open: Vec<(Var, bool)> = wishes
        .iter()
        .copied()
        .filter(|&(var, _)| !bounds[var as usize].is_point())
        .collect();
    let mut attempt = |wishes: &[(Var, bool)]| {
        let mut trial = bounds.clone();
        for &(var, wish) in wishes {
            trial[var as usize] = Interval::point(trial[var as usize].clamp(f64::from(wish)));
        }
        let holds = propagator.tighten(program, &mut trial, wishes.iter().map(|wish| wish.0));
        if holds {
            *bounds = trial;
        }
        holds
    };
    attempt(&open)
        || open
            .iter()
            .all(|&(var, wish)| attempt(&[(var, wish)]) || attempt(&[(var, !wish)]))
}

/// Which products are made, and from which pools: those that are on come first.
pub fn structure_wishes(program: &Program, point: &[f64]) -> Vec<(Var, bool)> {
    let is_structural = |&var: &Var| {
        matches!(
            program.roles[var as usize],
            Role::Made(_) | Role::Choice(..)
        )
    };
    let mut wishes: Vec<(Var, bool)> = (0..point.len() as Var)
        .filter(is_structural)
        .map(|var| (var, point[var as usize] > 0.5))
        .collect();
    wishes.sort_by_key(|&(_, wish)| !wish);
    wishes
}

/// Which materials are present. The largest doses come first, so a count is used up by them, and a
/// material that is absent may still enter if there is room for it and it has no least dose.
pub fn presence_wishes(
    model: &Model,
    program: &Program,
    recipe: &Recipe,
    random: &mut fastrand::Rng,
    noise: f64,
) -> Vec<(Var, bool)> {
    let mut ranked = Vec::new();
    for (var, role) in program.roles.iter().enumerate() {
        let Role::Present(blend, material) = *role else {
            continue;
        };
        let fraction = recipe.fraction(blend, material);
        let doses = model
            .rules
            .iter()
            .filter(|rule| rule.blend == blend)
            .map(|rule| match rule.kind {
                RuleKind::MinimumDose {
                    material: dosed,
                    dose,
                } if dosed == material => dose,
                _ => 0.0,
            });
        let (dose, weight) = (
            doses.fold(0.0, f64::max),
            (noise * (random.f64() - 0.5)).exp(),
        );
        ranked.push((
            (fraction + 1e-9 * random.f64()) * weight,
            var as Var,
            fraction * weight >= 0.5 * dose,
        ));
    }
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked
        .into_iter()
        .map(|(_, var, wish)| (var, wish))
        .collect()
}
