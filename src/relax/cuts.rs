//! Polynomials in t that cannot be negative on [0, 1], as rows `≥ 0` over the lifted columns.

use super::lifting::{BySubset, Frame, Lifting, multiply_out};
use crate::algebra::{Shape, Var};

/// Places are kept in the program's own variables, so that a cut stays put when the box shrinks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cut {
    /// The product over a monomial's factors of t, or of 1 - t for those in `upper`.
    Factors { column: u32, upper: u8 },
    /// `(x - at)²` for the repeated factor x, times t or 1 - t of the third factor if there is one.
    Tangent { column: u32, upper: bool, at: f64 },
    /// `(slope[0] * x + slope[1] * y - level)²` for one of `Lifting::pairs`.
    Square {
        pair: u32,
        slope: [f32; 2],
        level: f64,
    },
}

fn bound_factor(upper: bool) -> (f64, f64) {
    if upper { (1.0, -1.0) } else { (0.0, 1.0) }
}

/// The repeated variable of a monomial, and the position of the third factor (3 if there is none).
fn repeated(lifting: &Lifting, column: u32) -> Option<(Var, usize)> {
    match lifting.columns[column as usize].monomial.shape() {
        Shape::Square(x) => Some((x, 3)),
        Shape::Cube(x) => Some((x, 2)),
        Shape::SquareTimes { squared, linear } => {
            Some((squared, if linear < squared { 0 } else { 2 }))
        }
        _ => None,
    }
}

impl Cut {
    /// All distinct products of bound factors of a column, but for the one that is the column itself.
    pub fn all_factors(lifting: &Lifting, column: u32) -> impl Iterator<Item = Self> {
        let lifted = lifting.columns[column as usize];
        let distinct = move |&upper: &u8| {
            let factors = lifted.monomial.factors();
            (1..factors.len())
                .all(|k| factors[k] != factors[k - 1] || upper >> k & 1 <= upper >> (k - 1) & 1)
        };
        let count = if lifted.subsets > 2 {
            lifted.subsets as u8
        } else {
            0
        };
        (1..count)
            .filter(distinct)
            .map(move |upper| Self::Factors { column, upper })
    }

    /// A column's tangents at a share of the way across the box.
    pub fn tangents(
        lifting: &Lifting,
        frame: &Frame,
        column: u32,
        share: f64,
    ) -> impl Iterator<Item = Self> {
        let place = repeated(lifting, column)
            .map(|(x, third)| (frame.bounds[x as usize].at(share), third < 3));
        place.into_iter().flat_map(move |(at, has_third)| {
            [false, true]
                .into_iter()
                .filter(move |&upper| has_third || !upper)
                .map(move |upper| Self::Tangent { column, upper, at })
        })
    }

    /// The cut's coefficients by subset, if it lies within one column's divisors.
    pub(super) fn by_subset(
        self,
        lifting: &Lifting,
        frame: &Frame,
    ) -> Option<(u32, BySubset<f64>)> {
        let degree = |column: u32| lifting.columns[column as usize].monomial.degree();
        match self {
            Self::Factors { column, upper } => Some((
                column,
                multiply_out((0..degree(column)).map(|k| bound_factor(upper >> k & 1 == 1))),
            )),
            Self::Tangent { column, upper, at } => {
                let (x, third) = repeated(lifting, column)?;
                let at = frame.position(x, at).clamp(0.0, 1.0);
                Some((
                    column,
                    multiply_out((0..degree(column)).map(|k| {
                        if k == third {
                            bound_factor(upper)
                        } else {
                            (-at, 1.0)
                        }
                    })),
                ))
            }
            Self::Square { .. } => None,
        }
    }

    /// Writes the row into `entries`, and returns its constant.
    pub fn write(self, lifting: &Lifting, frame: &Frame, entries: &mut Vec<(u32, f64)>) -> f64 {
        entries.clear();
        if let Some((column, coefficients)) = self.by_subset(lifting, frame) {
            let lifted = &lifting.columns[column as usize];
            for (&divisor, &c) in lifted.divisors[1..lifted.subsets]
                .iter()
                .zip(&coefficients[1..])
            {
                match entries.iter_mut().find(|entry| entry.0 == divisor) {
                    Some(entry) => entry.1 += c,
                    None => entries.push((divisor, c)),
                }
            }
            return coefficients[0];
        }
        let Self::Square { pair, slope, level } = self else {
            return 0.0;
        };
        let [xy, xx, yy] = lifting.pairs[pair as usize];
        let lifted = &lifting.columns[xy as usize];
        let [x, y] = [0, 1].map(|k| frame.bounds[lifted.monomial.factors()[k] as usize]);
        let slope = slope.map(f64::from);
        let (a, b) = (slope[0] * x.width(), slope[1] * y.width());
        let c = slope[0] * x.lower + slope[1] * y.lower - level;
        let size = a.hypot(b).max(c.abs()).max(f64::MIN_POSITIVE);
        let (a, b, c) = (a / size, b / size, c / size);
        let (t, s) = (lifted.divisors[1], lifted.divisors[2]);
        entries.extend([
            (t, 2.0 * a * c),
            (s, 2.0 * b * c),
            (xx, a * a),
            (xy, 2.0 * a * b),
            (yy, b * b),
        ]);
        c * c
    }
}

/// The product of bound factors of a column that is most negative at `point`, and by how much.
pub(super) fn worst_factors(lifting: &Lifting, column: u32, point: &[f64]) -> (Cut, f64) {
    let lifted = &lifting.columns[column as usize];
    // Möbius inversion: entry s ends as the product with t for the factors in s, and 1 - t for the rest.
    let mut values = lifted.divisors.map(|divisor| point[divisor as usize]);
    let mut bit = 1;
    while bit < lifted.subsets {
        for subset in (0..lifted.subsets).filter(|subset| subset & bit == 0) {
            values[subset] -= values[subset | bit];
        }
        bit <<= 1;
    }
    let worst = (0..lifted.subsets).fold(0, |worst, subset| {
        if values[subset] < values[worst] {
            subset
        } else {
            worst
        }
    });
    (
        Cut::Factors {
            column,
            upper: (lifted.subsets - 1 - worst) as u8,
        },
        -values[worst],
    )
}

/// The tangent that is most negative at `point`: the one at the mean of x, weighted by the third factor.
pub(super) fn worst_tangent(
    lifting: &Lifting,
    frame: &Frame,
    column: u32,
    point: &[f64],
) -> Option<(Cut, f64)> {
    let (x, third) = repeated(lifting, column)?;
    let value = |subset: usize| point[lifting.columns[column as usize].divisors[subset] as usize];
    let powers = if third == 0 { [0, 2, 6] } else { [0, 1, 3] };
    let weigh = |upper: bool| {
        let [mass, first, second] = powers.map(|subset| match (third, upper) {
            (3, _) => value(subset),
            (_, false) => value(subset | 1 << third),
            (_, true) => value(subset) - value(subset | 1 << third),
        });
        let at = (first / mass.max(1e-12)).clamp(0.0, 1.0);
        (
            Cut::Tangent {
                column,
                upper,
                at: frame.bounds[x as usize].at(at),
            },
            2.0 * at * first - second - at * at * mass,
        )
    };
    let (lower, upper) = (weigh(false), weigh(third < 3));
    Some(if upper.1 > lower.1 { upper } else { lower })
}

/// The square that is most negative at `point`: along the least eigenvector of the covariance of x and y.
pub(super) fn worst_square(
    lifting: &Lifting,
    frame: &Frame,
    pair: u32,
    point: &[f64],
) -> Option<(Cut, f64)> {
    let columns = lifting.pairs[pair as usize];
    let lifted = &lifting.columns[columns[0] as usize];
    let [xy, xx, yy] = columns.map(|column| point[column as usize]);
    let (t, s) = (
        point[lifted.divisors[1] as usize],
        point[lifted.divisors[2] as usize],
    );
    let (xx, xy, yy) = (xx - t * t, xy - t * s, yy - s * s);
    let least = 0.5 * (xx + yy) - (0.25 * (xx - yy).powi(2) + xy * xy).sqrt();
    let (a, b) = if xx < yy {
        (yy - least, -xy)
    } else {
        (-xy, xx - least)
    };
    let [x, y] = [0, 1].map(|k| frame.bounds[lifted.monomial.factors()[k] as usize]);
    // Near an axis, a tangent of x² or y² does as well with fewer entries.
    if least >= 0.0
        || a.abs().min(b.abs()) <= 0.1 * a.abs().max(b.abs())
        || x.is_point()
        || y.is_point()
    {
        return None;
    }
    let (a, b) = (a / x.width(), b / y.width());
    let slope = [a, b].map(|part| (part / a.abs().max(b.abs())) as f32);
    let level = f64::from(slope[0]) * x.at(t) + f64::from(slope[1]) * y.at(s);
    Some((Cut::Square { pair, slope, level }, -least))
}
