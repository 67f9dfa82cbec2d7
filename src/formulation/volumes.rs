//! The range of each product's volume: stated, or derived from the limits that are linear in amounts.

use super::assemble::assemble;
use super::builder::Purpose;
use super::cutoff::with_cutoff;
use super::survey::Survey;
use crate::algebra::{Interval, Monomial};
use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::network::ProductId;
use crate::program::{Plan, Program, Role, Structure};
use crate::simplex::{Effort, LpStatus, Place, Simplex};
use indexmap::IndexSet;
use std::sync::Arc;

pub fn derive(
    model: &Model,
    survey: &Survey,
    structure: &Arc<Structure>,
) -> Result<Vec<Interval>, Vec<Diagnostic>> {
    let unbounded = |volume: Interval| volume.upper.is_infinite();
    let may_vanish = |j: ProductId, volume: Interval| {
        survey.products[j]
            .used_per_unit
            .filter(|_| volume.lower <= 0.0)
    };
    let mut volumes: Vec<Interval> = survey
        .products
        .iter()
        .map(|product| product.volume)
        .collect();
    if volumes
        .iter()
        .enumerate()
        .any(|(j, &volume)| unbounded(volume) || may_vanish(j, volume).is_some())
    {
        volumes = from_flows(model, survey, structure, volumes);
    }
    if volumes.iter().any(|&volume| unbounded(volume))
        && let Some(cut) = with_cutoff(model, survey, structure, &volumes)
    {
        let implied = from_flows(&cut, &Survey::of(&cut), structure, volumes.clone());
        for (volume, implied) in volumes.iter_mut().zip(implied) {
            if unbounded(*volume) {
                volume.upper = implied.upper;
            }
        }
    }
    let mut errors = Vec::new();
    for (j, (product, &volume)) in model.products.iter().zip(&volumes).enumerate() {
        let name = &product.name;
        if unbounded(volume) {
            let error = Diagnostic::error(
                "unbounded-volume",
                format!("nothing limits the volume of `{name}`"),
            );
            let hint =
                "give it `volume = …` or `volume <= …`, or limit the usage of what goes into it";
            errors.push(
                error
                    .at(product.span, "needs a finite largest volume")
                    .hint(hint),
            );
        }
        if let Some(span) = may_vanish(j, volume) {
            let message =
                format!("this uses a per-unit value of `{name}`, which has none if it is not made");
            let error = Diagnostic::error("may-not-be-made", message).at(span, "used here");
            let hint = "give it a least volume above 0; or use `total(…)` for volume times a value; or move the limit into the block, where it lapses with the product";
            errors.push(error.at(product.span, "its volume may be 0").hint(hint));
        }
    }
    if errors.is_empty() {
        Ok(volumes)
    } else {
        Err(errors)
    }
}

fn from_flows(
    model: &Model,
    survey: &Survey,
    structure: &Arc<Structure>,
    mut volumes: Vec<Interval>,
) -> Vec<Interval> {
    let mut flows = assemble(
        model,
        survey,
        structure,
        &Plan::full(volumes.clone()),
        Purpose::Volumes,
    );
    let of_volume = |(var, role): (usize, &Role)| {
        if let Role::Volume(j) = *role {
            Some((j, var))
        } else {
            None
        }
    };
    let variables: Vec<(ProductId, usize)> = flows
        .roles
        .iter()
        .enumerate()
        .filter_map(of_volume)
        .collect();
    // One product's bound may lead to another's.
    let open = |flows: &Program| {
        variables
            .iter()
            .filter(|&&(_, var)| flows.bounds[var].upper.is_infinite())
            .count()
    };
    let mut open_before = usize::MAX;
    while (1..open_before).contains(&open(&flows)) {
        open_before = open(&flows);
        for &(product, var) in &variables {
            if flows.bounds[var].upper.is_infinite() {
                flows.bounds[var].upper =
                    largest_volume(&flows, product, var).max(flows.bounds[var].lower);
            }
        }
        flows.propagate();
    }
    for (product, var) in variables {
        volumes[product] = flows.bounds[var];
    }
    volumes
}

/// A bound on a product's volume that no single row implies, as when unlimited water may be at most
/// 80% of it and the other materials are limited.
///
/// Divided by the volume V, each of the product's amounts lies in [0, 1], and so does s = R / V for
/// all V ≥ R. The least s of that linear program gives V ≤ R / s.
fn largest_volume(flows: &Program, product: ProductId, volume: usize) -> f64 {
    let is_of_product = |monomial: &Monomial| {
        monomial
            .factors()
            .iter()
            .any(|&var| matches!(flows.roles[var as usize], Role::Volume(j) | Role::Amount(j, _) | Role::DirectAmount(j, _) | Role::DrawAmount(j, _) if j == product))
    };
    let mut columns = IndexSet::from([Monomial::ONE, Monomial::of(volume as u32)]);
    let mut sides = Vec::new();
    for row in &flows.rows {
        let (of_product, rest): (Vec<_>, Vec<_>) = row
            .polynomial
            .terms()
            .iter()
            .partition(|term| is_of_product(&term.0));
        let rest = rest
            .iter()
            .fold(Interval::point(0.0), |sum, (monomial, c)| {
                sum + monomial.range(&flows.bounds).scaled(*c)
            });
        for (sign, room) in [
            (1.0, row.allowed.upper - rest.lower),
            (-1.0, rest.upper - row.allowed.lower),
        ] {
            if room.is_finite() && !of_product.is_empty() {
                let entries: Vec<(u32, f64)> = of_product
                    .iter()
                    .map(|&(monomial, c)| (columns.insert_full(monomial).0 as u32, sign * c))
                    .collect();
                sides.push((entries, room));
            }
        }
    }
    let reaches = sides
        .iter()
        .flat_map(|(entries, room)| entries.iter().map(move |entry| (room / entry.1).abs()));
    let mut reference = reaches.fold(0.0, f64::max);
    let mut largest = f64::INFINITY;
    let mut simplex = Simplex::default();
    // If the LP is infeasible, V < R. It is then solved again with a smaller R.
    for _ in 0..8 {
        simplex.clear();
        for column in 0..columns.len() {
            simplex.add_column(
                f64::from(column == 0),
                if column == 1 {
                    Interval::point(1.0)
                } else {
                    Interval::UNIT
                },
                Place::Lower,
            );
        }
        for (entries, room) in &sides {
            let inverse_volume = (0, if *room == 0.0 { 0.0 } else { -room / reference });
            simplex.add_row(
                &[&entries[..], &[inverse_volume]].concat(),
                Interval::at_most(0.0),
                Place::Basic,
            );
        }
        if simplex.solve(Effort::default()) != LpStatus::Infeasible {
            return if simplex.bound() > 1e-9 {
                largest.min((reference / simplex.bound().min(1.0)) * (1.0 + 1e-13))
            } else {
                largest
            };
        }
        largest = reference;
        reference /= 100.0;
    }
    largest
}
