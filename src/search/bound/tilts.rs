//! Prices on the composition of a shared pool, by cutting planes within a moving box.
//!
//! An LP finds the tilts that would be best if the members had only their known points. Under
//! these, local solves find more points. Any tilts that sum to 0 give a valid bound; these make it
//! nearly the best that tilts can.

use super::member::Member;
use crate::algebra::Interval;
use crate::search::board::Board;
use crate::search::tools::Tools;
use crate::simplex::{Effort, LpStatus, Place, Simplex};
use std::sync::Arc;

/// For each member, a price for each input of the pool.
pub type Tilts = Vec<Vec<f64>>;

const MOST_ROUNDS: usize = 60;
const MOST_CUTS: usize = 40;
/// Of tilts that are about as good, the flatter leave the trees less to doubt.
const STEEPNESS_COST: f64 = 0.01;
/// At first, a price may move by this share of the objective's size for each range of its fraction.
const FIRST_RADIUS: f64 = 5e-4;
/// It ends after this many rounds in a row that promise less than `SMALL_PROMISE` of the gain so far.
const CALM_ROUNDS: usize = 3;
const SMALL_PROMISE: f64 = 0.03;

pub fn level(members: &[Arc<Member>]) -> Tilts {
    members
        .iter()
        .map(|member| vec![0.0; member.fractions.len()])
        .collect()
}

/// The bound that tilts would give if the known points were the best.
pub fn estimate(members: &[Arc<Member>], tilts: &Tilts) -> f64 {
    let bests = members
        .iter()
        .zip(tilts)
        .filter_map(|(member, tilt)| member.best(tilt));
    bests.map(|best| best.objective).sum()
}

pub fn improve(
    board: &Board,
    tools: &mut Tools,
    members: &[Arc<Member>],
    mut tilts: Tilts,
) -> Tilts {
    let (level, size) = (level(members), board.objective_size());
    let (mut radius, mut calm) = (FIRST_RADIUS * size, 0);
    for round in 0..MOST_ROUNDS {
        let trial = proposal(tools, members, &tilts, radius);
        let promised = estimate(members, &trial);
        for (member, tilt) in members.iter().zip(&trial) {
            member.explore(board, tools, tilt, round % 2 == 0);
        }
        let now = estimate(members, &tilts);
        let gained = now - estimate(members, &level);
        calm = if promised - now < SMALL_PROMISE * gained + 2e-5 * size {
            calm + 1
        } else {
            0
        };
        if estimate(members, &trial) > now {
            (tilts, radius) = (trial, 1.4 * radius);
        } else {
            radius *= 0.9;
        }
        if calm >= CALM_ROUNDS || board.should_stop() {
            break;
        }
    }
    tilts
}

/// The best tilts for the known points, within `radius` of `center`.
///
/// The LP maximises the sum of each member's least value, less a little for the tilts' size. Its
/// unit is the radius, and a point gets its row once it is a member's best.
fn proposal(tools: &mut Tools, members: &[Arc<Member>], center: &Tilts, radius: f64) -> Tilts {
    let range = |input: usize| {
        let upper =
            |member: &Arc<Member>| member.program.bounds[member.fractions[input].0 as usize].upper;
        members.iter().map(upper).fold(1e-12, f64::max)
    };
    let ranges: Vec<f64> = (0..center[0].len()).map(range).collect();
    let mut simplex = Simplex::default();
    // A price is the difference of two columns.
    let mut price_columns = |(price, range): (&f64, &f64)| {
        [1.0, -1.0].map(|sign| {
            let middle = sign * price * range / radius;
            let bounds = Interval::new((middle - 1.0).max(0.0), (middle + 1.0).max(0.0));
            simplex.add_column(STEEPNESS_COST, bounds, Place::Lower)
        })
    };
    let prices: Vec<Vec<[u32; 2]>> = center
        .iter()
        .map(|tilt| tilt.iter().zip(&ranges).map(&mut price_columns).collect())
        .collect();
    let most = 2.0 * ranges.len() as f64;
    let gains: Vec<u32> = members
        .iter()
        .map(|_| simplex.add_column(-1.0, Interval::new(-most, most), Place::Upper))
        .collect();
    for input in 0..ranges.len() {
        let entries = prices
            .iter()
            .flat_map(|own| [(own[input][0], 1.0), (own[input][1], -1.0)]);
        simplex.add_row(
            &entries.collect::<Vec<_>>(),
            Interval::point(0.0),
            Place::Basic,
        );
    }

    let (mut tilts, mut origins) = (center.clone(), Vec::new());
    for round in 0..MOST_CUTS {
        let rows = simplex.row_count();
        for (position, member) in members.iter().enumerate() {
            let Some(best) = member.best(&tilts[position]) else {
                return center.clone();
            };
            if round == 0 {
                origins.push(best.objective);
            }
            let origin = origins[position];
            let shares = member
                .fractions
                .iter()
                .zip(&ranges)
                .map(|(&(var, _), range)| best.point[var as usize] / range);
            let mut entries = vec![(gains[position], 1.0)];
            for (share, &[plus, minus]) in shares.zip(&prices[position]) {
                entries.extend([(plus, -share), (minus, share)]);
            }
            let untilted = member.program.objective.value(&best.point);
            let value = (best.objective - origin) / radius;
            if round == 0 || simplex.point()[gains[position] as usize] > value + 1e-3 {
                simplex.add_row(
                    &entries,
                    Interval::at_most((untilted - origin) / radius),
                    Place::Basic,
                );
            }
        }
        if simplex.row_count() == rows || simplex.solve(Effort::default()) != LpStatus::Optimal {
            break;
        }
        for (tilt, prices) in tilts.iter_mut().zip(&prices) {
            for ((price, columns), range) in tilt.iter_mut().zip(prices).zip(&ranges) {
                let [plus, minus] = columns.map(|column| simplex.point()[column as usize]);
                *price = (plus - minus) * radius / range;
            }
        }
    }
    tools.descent.charge(simplex.work());
    // The bound rests on this, and not on the LP.
    for input in 0..ranges.len() {
        let mean = tilts.iter().map(|tilt| tilt[input]).sum::<f64>() / members.len() as f64;
        tilts.iter_mut().for_each(|tilt| tilt[input] -= mean);
    }
    tilts
}
