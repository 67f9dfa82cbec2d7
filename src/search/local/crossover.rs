//! Crossover: from a recipe inside a face of equally good ones to a vertex of that face.
//!
//! Where the objective has ties, a local solve stops wherever it happens to be, and may leave traces
//! of every material. So one more local solve holds the objective, and minimises Σ xᵢ / (x̄ᵢ + ε) over
//! the shares x̄ that are in use: a step of reweighted ℓ₁ minimisation, which drives the smaller to 0.

use super::options::SlpOptions;
use super::slp::Slp;
use crate::algebra::{Interval, Monomial, Polynomial, Var};
use crate::diagnostic::Span;
use crate::network::{Amount, Decision, Flows, Recipe};
use crate::program::{Origin, Program, Row};
use crate::search::state::Search;

/// The ε above. It keeps the weights within two digits of each other.
const SMALL_SHARE: f64 = 0.01;
/// Steps of the local solve. Ties in a linear model need one.
const PATIENCE: usize = 15;
/// The share of the time limit by which the crossover may overrun the search. The time limit reserves room for it.
const OVERRUN: f64 = 0.005;

/// Replaces the search's recipe by one that is as good and has fewer ingredients, if one is near.
pub fn cross_over(search: &Search) {
    let limit = search.settings.time_limit;
    let deadline = limit.saturating_add(limit.mul_f64(OVERRUN));
    let stop = || search.is_interrupted() || search.elapsed() > deadline;
    let Some(recipe) = search.recipe().filter(|_| !stop()) else {
        return;
    };
    let point = search.program.point(&recipe);
    let Some(face) = optimal_face(search.program, &recipe, &point) else {
        return;
    };
    let options = SlpOptions {
        first_limit: if face.is_linear() { 1.0 } else { 0.3 },
        tolerance: 1e-6,
        patience: PATIENCE,
        stop: &stop,
        ..SlpOptions::default()
    };
    let solution = Slp::new(search.settings.slp.clone()).solve(&face, &point, options);
    if let Some(vertex) = solution.filter(|solution| solution.is_feasible()) {
        search.offer_simpler(&search.program.recipe(&vertex.point));
    }
}

/// The program of the recipes that are as good as this one, and use no other arcs. Volumes, idle
/// pools, integer variables and the model's own variables keep their values. `None` if no blend in
/// use has two ingredients.
fn optimal_face(program: &Program, recipe: &Recipe, point: &[f64]) -> Option<Program> {
    let (flows, mut bounds) = (Flows::of(recipe), program.bounds.clone());
    let mut fix = |var: Var| bounds[var as usize] = Interval::point(point[var as usize]);
    let (mut weights, mut tie_breaker) = (Vec::new(), fastrand::Rng::with_seed(0));
    let mut has_mixture = false;
    for &(decision, var) in &program.decisions {
        let (Decision::Fraction(part, blend) | Decision::Amount(part, blend)) = decision else {
            fix(var);
            continue;
        };
        let share = recipe.mix(blend).share(part);
        if share <= 0.0 || flows.amount(recipe, Amount::Volume(blend)) <= 0.0 {
            fix(var);
            continue;
        }
        has_mixture |= share < 1.0;
        let per_share = share / point[var as usize].max(f64::MIN_POSITIVE);
        let weight = (1.0 + 0.01 * tie_breaker.f64()) / (share + SMALL_SHARE);
        weights.push((Monomial::of(var), per_share * weight));
    }
    if !has_mixture {
        return None;
    }
    (program.variables().filter(|(_, role)| role.is_whole())).for_each(|(var, _)| fix(var));
    let mut face = program.restricted(bounds, false);
    let mut objective = std::mem::replace(&mut face.objective, Polynomial::new(weights));
    objective.take_constant();
    face.rows.push(Row {
        allowed: Interval::at_most(objective.value(point)),
        polynomial: objective,
        origin: Origin::Cutoff,
        span: Span::default(),
    });
    Some(face)
}
