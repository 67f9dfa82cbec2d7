//! Bound propagation: each row bounds each of its terms by the range of the rest.

use super::{Program, Row};
use crate::algebra::{Interval, Monomial, Var};

/// Rows this long say next to nothing about any one variable.
const LONGEST_ROW: usize = 2000;
const MOST_PASSES: usize = 12;
/// A bound that moves by less than this share of the range does not wake its rows.
const WORTHWHILE: f64 = 0.01;
/// Bounds that cross by less than this share of their size have met.
const CROSSING: f64 = 1e-9;

/// Each call takes the program that it was made for.
pub struct Propagator {
    /// For each variable, its rows.
    rows_of: Vec<Vec<u32>>,
}

impl Propagator {
    pub fn new(program: &Program) -> Self {
        let mut rows_of: Vec<Vec<u32>> = vec![Vec::new(); program.roles.len()];
        for (id, row) in program
            .rows
            .iter()
            .enumerate()
            .filter(|(_, row)| is_useful(row))
        {
            for var in row.polynomial.variables() {
                if rows_of[var as usize].last() != Some(&(id as u32)) {
                    rows_of[var as usize].push(id as u32);
                }
            }
        }
        Self { rows_of }
    }

    /// Returns false if the box holds no point. The bounds never cross.
    pub fn tighten_all(&self, program: &Program, bounds: &mut [Interval]) -> bool {
        self.run(
            program,
            bounds,
            program.rows.iter().map(is_useful).collect(),
        )
    }

    /// The same, where only the bounds of `changed` are news.
    pub fn tighten(
        &self,
        program: &Program,
        bounds: &mut [Interval],
        changed: impl IntoIterator<Item = Var>,
    ) -> bool {
        let mut awake = vec![false; program.rows.len()];
        for &row in changed
            .into_iter()
            .flat_map(|var| &self.rows_of[var as usize])
        {
            awake[row as usize] = true;
        }
        self.run(program, bounds, awake)
    }

    fn run(&self, program: &Program, bounds: &mut [Interval], mut awake: Vec<bool>) -> bool {
        let (mut feasible, mut ranges) = (true, Vec::new());
        for _ in 0..MOST_PASSES {
            for (id, row) in program.rows.iter().enumerate() {
                if std::mem::take(&mut awake[id]) {
                    let mut wake = |var: Var| {
                        self.rows_of[var as usize]
                            .iter()
                            .for_each(|&row| awake[row as usize] = true)
                    };
                    feasible &= self.tighten_by(program, row, bounds, &mut ranges, &mut wake);
                }
            }
            if !awake.contains(&true) {
                break;
            }
        }
        feasible
    }

    fn tighten_by(
        &self,
        program: &Program,
        row: &Row,
        bounds: &mut [Interval],
        ranges: &mut Vec<Interval>,
        wake: &mut dyn FnMut(Var),
    ) -> bool {
        let terms = row.polynomial.terms();
        let (mut least, mut most) = (Total::default(), Total::default());
        let mut widest = 0.0f64;
        ranges.clear();
        for &(monomial, c) in terms {
            let range = range_of(monomial.factors(), bounds).scaled(c);
            least.add(range.lower);
            most.add(range.upper);
            widest = widest.max(range.width());
            ranges.push(range);
        }
        let (above, below) = (
            least.room(row.allowed.upper, 1.0),
            most.room(row.allowed.lower, -1.0),
        );
        if above < -least.tolerance(row.allowed.upper) || below < -most.tolerance(row.allowed.lower)
        {
            return false;
        }
        if widest.is_finite() && widest <= above.min(below) {
            return true;
        }
        let mut feasible = true;
        for (&(monomial, c), range) in terms.iter().zip(ranges.iter()) {
            let term = Interval::new(
                most.limit(row.allowed.lower, range.upper, -1.0),
                least.limit(row.allowed.upper, range.lower, 1.0),
            );
            if term.lower > range.lower || term.upper < range.upper {
                let (a, b) = (term.lower / c, term.upper / c);
                let allowed = if c > 0.0 {
                    Interval::new(a, b)
                } else {
                    Interval::new(b, a)
                };
                feasible &= self.tighten_factors(program, monomial, allowed, bounds, wake);
            }
        }
        feasible
    }

    fn tighten_factors(
        &self,
        program: &Program,
        monomial: Monomial,
        allowed: Interval,
        bounds: &mut [Interval],
        wake: &mut dyn FnMut(Var),
    ) -> bool {
        let factors = monomial.factors();
        let mut feasible = true;
        for (position, &var) in factors.iter().enumerate() {
            if position > 0 && factors[position - 1] == var {
                continue;
            }
            let others = factors.iter().filter(|&&other| other != var);
            let power = factors.len() - others.clone().count();
            let rest = others.fold(Interval::point(1.0), |rest, &other| {
                rest * bounds[other as usize]
            });
            let root = |value: f64| [value, value.sqrt(), value.cbrt()][power - 1];
            let rounding = if factors.len() > 1 {
                8.0 * f64::EPSILON
            } else {
                0.0
            };
            let mut implied = Interval::at_least(0.0);
            if allowed.lower > 0.0 && rest.upper > 0.0 {
                implied.lower = root(allowed.lower / rest.upper) * (1.0 - rounding);
            }
            if rest.lower > 0.0 {
                implied.upper = root(allowed.upper.max(0.0) / rest.lower) * (1.0 + rounding);
            }
            if program.roles[var as usize].is_binary() {
                implied = Interval::new(
                    (implied.lower - 1e-12).ceil().max(0.0),
                    (implied.upper + 1e-9).floor(),
                );
            }
            let old = bounds[var as usize];
            let new = old.intersect(implied);
            if new.lower > new.upper * (1.0 + CROSSING)
                && new.lower - new.upper > CROSSING * old.upper
            {
                feasible = false;
                continue;
            }
            let new = Interval::new(old.clamp(new.lower), old.clamp(new.upper));
            bounds[var as usize] = new;
            if new.width() < (1.0 - WORTHWHILE) * old.width()
                || (old.lower == 0.0 && new.lower > 0.0)
            {
                wake(var);
            }
        }
        feasible
    }
}

fn is_useful(row: &Row) -> bool {
    let terms = row.polynomial.terms();
    terms.len() <= LONGEST_ROW || terms.iter().all(|term| term.0.degree() < 3)
}

/// The range of a product of nonnegative variables.
fn range_of(factors: &[Var], bounds: &[Interval]) -> Interval {
    let (mut lower, mut upper) = (1.0, 1.0);
    for &var in factors {
        lower *= bounds[var as usize].lower;
        upper *= bounds[var as usize].upper;
    }
    Interval::new(lower, if upper.is_nan() { 0.0 } else { upper })
}

/// A sum of one end of each term's range, of which some may be infinite.
#[derive(Default)]
struct Total {
    finite: f64,
    magnitude: f64,
    infinite: usize,
    nonzero: usize,
}

impl Total {
    fn add(&mut self, value: f64) {
        if value.is_finite() {
            self.finite += value;
            self.magnitude += value.abs();
            self.nonzero += usize::from(value != 0.0);
        } else {
            self.infinite += 1;
        }
    }

    /// How far the sum is from `side`, which lies in `direction`.
    fn room(&self, side: f64, direction: f64) -> f64 {
        if self.infinite > 0 {
            f64::INFINITY
        } else {
            (side - self.finite) * direction
        }
    }

    fn tolerance(&self, side: f64) -> f64 {
        CROSSING * (self.magnitude + side.abs())
    }

    /// `side` less all terms but one, whose end is `own`, rounded outward in `direction`.
    fn limit(&self, side: f64, own: f64, direction: f64) -> f64 {
        let (own, own_infinite) = if own.is_finite() { (own, 0) } else { (0.0, 1) };
        if self.infinite > own_infinite {
            return direction * f64::INFINITY;
        }
        if self.nonzero == usize::from(own != 0.0) {
            return side;
        }
        let rounding = (4 + self.nonzero) as f64 * f64::EPSILON * (self.magnitude + side.abs());
        side - (self.finite - own) + direction * rounding
    }
}
