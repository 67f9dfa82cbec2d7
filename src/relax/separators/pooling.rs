//! The pooling cuts of Luedtke, D'Ambrosio, Linderoth and Schweiger, for one draw and one limit.
//!
//! A product draws x on a pool whose excess over the limit is t, and all its other feeds bring the
//! excess y, so x·t + y ≤ 0. On a box, t = γ + s with s in [0, W]. The other feeds' excess for each
//! unit lies in [α, β], and they fill at most the rest of the volume, which gives
//!
//! ```text
//! x·(t − α) ≤ K     and     y ≤ H − β·x.
//! ```
//!
//! Each cut multiplies these by s or W − s, and estimates what is then not linear in x, s, x·s and y.

use super::separator::{Key, LpPoint, Separator};
use crate::algebra::Interval;
use crate::relax::lifting::{Frame, Lifting};
use crate::relax::qualities::{Draw, Feeds, Quality};

/// The least violation of a cut that is added, as a share of the range of its largest term.
const LEAST_VIOLATION: f64 = 1e-4;

pub struct Pooling;

#[derive(Clone, Copy)]
enum Kind {
    /// The inequality x·(t − α) ≤ K times s, with a tangent of s².
    DilutedTangent,
    /// The inequality x·(t − α) ≤ K times W − s.
    DilutedChord,
    /// Bounds y·s by y ≤ H − β·x, and y·(W − s) by y ≤ −γ·x.
    DilutingChord,
    /// Bounds y·(W − s) by y ≤ H − β·x, and y·s by a tangent of −γ·y·xs / (y + xs).
    DilutingTangent,
}

const KINDS: [Kind; 4] = [
    Kind::DilutedTangent,
    Kind::DilutedChord,
    Kind::DilutingChord,
    Kind::DilutingTangent,
];

/// Values of 1, x, s, x·s and y, or a cut's coefficients for them.
type Terms = [f64; 5];

/// One draw under one limit, on a box.
struct Junction {
    /// The range of t, the pool's excess over the limit.
    pool: Interval,
    /// The range [α, β] of the other feeds' excess for each unit.
    others: Interval,
    volume: Interval,
    allowance: f64,
}

impl Junction {
    /// `excesses` has the range of t for each draw. `None` if nothing else can enter.
    fn new(
        (feeds, quality): (&Feeds, &Quality),
        position: usize,
        excesses: &[Interval],
        bounds: &[Interval],
    ) -> Option<Self> {
        let draws = feeds.draws.iter().zip(excesses).enumerate();
        let draws = draws
            .filter(|&(other, _)| other != position)
            .map(|(_, (draw, &excess))| (draw.var, excess));
        let direct = (feeds.direct.iter())
            .map(|&(material, var)| (var, Interval::point(quality.excess[material])));
        let open = draws
            .chain(direct)
            .filter(|&(var, _)| bounds[var as usize].upper > 0.0);
        Some(Self {
            pool: excesses[position],
            others: open.map(|(_, excess)| excess).reduce(Interval::hull)?,
            volume: feeds.volume_in(bounds),
            allowance: quality.allowance,
        })
    }

    /// The cut of this kind that is tangent at t = `at`, if one exists.
    fn cut(&self, kind: Kind, at: f64) -> Option<Terms> {
        let (least, width) = (self.pool.lower, self.pool.width());
        let (alpha, beta) = (self.others.lower, self.others.upper);
        let k = self.volume.scaled(-alpha).upper + self.allowance;
        let h = self.volume.scaled(beta).upper + (-self.allowance).max(0.0);
        let (start, s) = (least - alpha, self.pool.clamp(at) - least);
        match kind {
            Kind::DilutedTangent => Some([0.0, s * s, k, -start - 2.0 * s, 0.0]),
            Kind::DilutedChord => Some([k * width, -start * width, -k, start, 0.0]),
            Kind::DilutingChord => Some([0.0, -least * width, h, least - beta, -width]),
            // Where y < 0 the cut holds because y's coefficient is not positive, and no other term is negative.
            Kind::DilutingTangent => (least < 0.0 && beta > 0.0).then(|| {
                let share = (s / -least).min(1.0);
                let of_xs = beta - least * (1.0 - share).powi(2);
                let of_y = -least * share * share - width;
                [h * width, -beta * width, -h, of_xs, of_y]
            }),
        }
    }

    /// The cut that the values violate most: its violation, its kind, and its point of tangency.
    fn most_violated(&self, values: Terms, flow: f64) -> Option<(f64, usize, f64)> {
        let ([_, x, _, xs, y], width) = (values, self.pool.width());
        let ranges = [0.0, flow, width, flow * width, flow * self.pool.magnitude()];
        let violation = |(variant, &kind): (usize, &Kind)| {
            let s = match kind {
                Kind::DilutingTangent if y <= 0.0 => return None,
                Kind::DilutingTangent => -self.pool.lower * xs / (y + xs),
                _ => xs / x,
            };
            let at = Some(self.pool.lower + s).filter(|at| at.is_finite())?;
            let cut = self.cut(kind, at)?;
            let value: f64 = cut.iter().zip(values).map(|(c, value)| c * value).sum();
            let sizes = cut.iter().zip(ranges).map(|(c, range)| c.abs() * range);
            let share = -value / sizes.fold(0.0, f64::max);
            (share > LEAST_VIOLATION && share.is_finite()).then_some((share, variant, at))
        };
        let violated = KINDS.iter().enumerate().filter_map(violation);
        violated.max_by(|a, b| a.0.total_cmp(&b.0))
    }
}

/// The minimum of `sign · t` over the box, a continuous knapsack problem. The fractions sum to 1, so it is at least
/// `level + Σ min (excess − level)·fraction` for any level. The best level is the critical excess: the last one used
/// when the pool is filled in ascending order of excess.
fn least_excess(draw: &Draw, quality: &Quality, sign: f64, bounds: &[Interval]) -> f64 {
    let inputs = draw.inputs.iter().map(|input| {
        let range = bounds[input.fraction as usize];
        (sign * quality.excess[input.material], range)
    });
    let mut room = 1.0 - inputs.clone().map(|(_, range)| range.lower).sum::<f64>();
    let mut level = f64::NEG_INFINITY;
    while let Some(next) = (inputs.clone().map(|(excess, _)| excess))
        .filter(|&excess| excess > level)
        .reduce(f64::min)
    {
        level = next;
        let filling = inputs.clone().filter(|&(excess, _)| excess == level);
        room -= filling.map(|(_, range)| range.width()).sum::<f64>();
        if room <= 0.0 {
            break;
        }
    }
    let parts = inputs.map(|(excess, range)| range.scaled(excess - level).lower);
    level + parts.sum::<f64>()
}

fn excesses(feeds: &Feeds, quality: &Quality, bounds: &[Interval]) -> Vec<Interval> {
    let range = |draw| {
        let [lower, upper] =
            [1.0, -1.0].map(|sign| sign * least_excess(draw, quality, sign, bounds));
        Interval::spanning(lower, upper).widened(rounding(draw.inputs.len()) * quality.size)
    };
    feeds.draws.iter().map(range).collect()
}

/// A generous bound on the relative rounding error of a sum of `terms` terms, each of which took a few operations.
fn rounding(terms: usize) -> f64 {
    (100 + 8 * terms) as f64 * f64::EPSILON
}

/// The draw x, and for each input q and q·x, at the LP's point. `None` if every column q·x equals the product of its
/// factors, so that there is nothing to cut off.
fn inexact_flows(draw: &Draw, point: LpPoint) -> Option<(f64, Vec<[f64; 2]>)> {
    let value =
        |column: u32| (point.frame).monomial_value(point.lifting, column as usize, point.values);
    let (column, at) = (draw.column?, |column: u32| point.values[column as usize]);
    let mut products = draw.inputs.iter().filter_map(|input| input.columns);
    products
        .any(|[q, qx]| (at(qx) - at(q) * at(column)).abs() > LEAST_VIOLATION)
        .then_some(())?;
    let x = value(column);
    let flows = draw.inputs.iter().map(|input| match input.columns {
        Some(columns) => columns.map(value),
        None => [1.0, x].map(|factor| factor * point.frame.bounds[input.fraction as usize].lower),
    });
    Some((x, flows.collect()))
}

/// The feeds, the limit and the draw that a key identifies: `index` is the position of the product's feeds, and
/// `slope` holds the positions of the limit and of the draw.
fn named(key: Key, lifting: &Lifting) -> (&Feeds, &Quality, usize) {
    let feeds = &lifting.feeds[key.index as usize];
    let [quality, draw] = key.slope.map(|position| position as usize);
    (feeds, &feeds.qualities[quality], draw)
}

/// One cut at most for each draw.
fn separate_product(index: u32, point: LpPoint, found: &mut dyn FnMut(Key)) {
    let (lifting, bounds) = (point.lifting, &point.frame.bounds);
    let feeds = &lifting.feeds[index as usize];
    let inexact = |(position, draw)| Some((position, inexact_flows(draw, point)?));
    let inexact: Vec<_> = feeds.draws.iter().enumerate().filter_map(inexact).collect();
    if inexact.is_empty() {
        return;
    }
    let mut best: Vec<Option<(f64, Key)>> = vec![None; inexact.len()];
    for (id, quality) in feeds.qualities.iter().enumerate() {
        let excesses = excesses(feeds, quality, bounds);
        let value =
            |column: u32| (point.frame).monomial_value(lifting, column as usize, point.values);
        let entries = lifting.rows[quality.row].entries.iter();
        let row: f64 = entries.map(|&(column, c)| c * value(column)).sum();
        for (&(position, (x, ref flows)), best) in inexact.iter().zip(&mut best) {
            let Some(junction) = Junction::new((feeds, quality), position, &excesses, bounds)
            else {
                continue;
            };
            let (draw, least) = (&feeds.draws[position], junction.pool.lower);
            let [t, xt] = [0, 1].map(|k| {
                let parts = draw.inputs.iter().zip(flows);
                parts.fold(0.0, |sum, (input, flow)| {
                    sum + quality.excess[input.material] * flow[k]
                })
            });
            let y = quality.sign * (row - quality.side) - xt;
            let values = [1.0, x, t - least, xt - least * x, y];
            if let Some((violation, variant, at)) =
                junction.most_violated(values, bounds[draw.var as usize].width())
                && best.is_none_or(|best| violation > best.0)
            {
                let (variant, slope) = (variant as u8, [id as f32, position as f32]);
                *best = Some((
                    violation,
                    Key {
                        index,
                        variant,
                        at,
                        slope,
                    },
                ));
            }
        }
    }
    best.into_iter().flatten().for_each(|best| found(best.1));
}

impl Separator for Pooling {
    fn name(&self) -> &'static str {
        "pooling"
    }

    fn is_optional(&self) -> bool {
        true
    }

    fn separate(&self, point: LpPoint, found: &mut dyn FnMut(Key)) {
        for index in 0..point.lifting.feeds.len() as u32 {
            separate_product(index, point, found);
        }
    }

    /// On a box where the cut does not exist, the row is empty.
    fn write(
        &self,
        key: Key,
        lifting: &Lifting,
        frame: &Frame,
        entries: &mut Vec<(u32, f64)>,
    ) -> f64 {
        let ((feeds, quality, position), bounds) = (named(key, lifting), &frame.bounds);
        let (draw, excesses) = (&feeds.draws[position], excesses(feeds, quality, bounds));
        let Some(junction) = Junction::new((feeds, quality), position, &excesses, bounds) else {
            return 0.0;
        };
        let cut = junction.cut(KINDS[usize::from(key.variant)], key.at);
        let (Some([one, of_x, of_s, of_xs, of_y]), Some(column)) = (cut, draw.column) else {
            return 0.0;
        };
        // s = t − γ, and y is the row less x·t.
        let (least, of_xt, of_row) = (junction.pool.lower, of_xs - of_y, of_y * quality.sign);
        let mut constant = one - of_s * least - of_row * quality.side;
        let mut of_x = of_x - of_xs * least;
        let mut add = |column: u32, c: f64| frame.add_monomial(lifting, column, c, entries);
        for input in &draw.inputs {
            let excess = quality.excess[input.material];
            if let Some([q, qx]) = input.columns {
                constant += add(q, of_s * excess) + add(qx, of_xt * excess);
            } else {
                let part = excess * bounds[input.fraction as usize].lower;
                (constant, of_x) = (constant + of_s * part, of_x + of_xt * part);
            }
        }
        constant += add(column, of_x);
        let row = &lifting.rows[quality.row].entries;
        if of_row != 0.0 {
            constant += row
                .iter()
                .map(|&(term, c)| add(term, of_row * c))
                .sum::<f64>();
        }
        entries.retain(|entry| entry.1 != 0.0);
        // Each term is two excesses times an amount, and the rounding of the excesses is of that form too.
        let amounts = junction.volume.upper * quality.size + quality.allowance.abs();
        let terms = draw.inputs.len() + row.len();
        constant + 8.0 * terms as f64 * rounding(terms) * quality.size * amounts
    }

    fn column(&self, key: Key, lifting: &Lifting) -> u32 {
        let (feeds, _, position) = named(key, lifting);
        feeds.draws[position].column.unwrap_or(0)
    }
}
