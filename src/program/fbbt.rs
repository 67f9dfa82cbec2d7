//! Feasibility-based bound tightening (FBBT): each row bounds each of its terms by the range of the
//! rest, and ranges pass through each function in both directions.

use super::definition::{Application, Program, Row};
use super::role::{Origin, Role};
use crate::algebra::{Interval, Monomial, Var};

/// A longer cubic row hardly ever tightens a bound, and is skipped.
const LONGEST_ROW: usize = 2000;
const MOST_PASSES: usize = 12;
/// A bound that moves by less than this share of the range does not put its rows back in the queue.
const WORTHWHILE: f64 = 0.01;
/// Bounds that cross by less than this share of their size count as equal, not as a proof of infeasibility.
const CROSSING: f64 = 1e-9;

/// The propagator of one program, which must be passed to each call.
pub struct Fbbt {
    /// For each variable, its rows, and then its applications, which are numbered after the rows.
    rows_of: Vec<Vec<u32>>,
}

impl Program {
    pub fn propagate(&mut self) {
        let mut bounds = std::mem::take(&mut self.bounds);
        self.contradictory |= !Fbbt::new(self).tighten_all(self, &mut bounds);
        self.bounds = bounds;
    }
}

impl Fbbt {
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
        for (id, applied) in (program.rows.len() as u32..).zip(&program.applications) {
            rows_of[applied.operand as usize].push(id);
            rows_of[applied.value as usize].push(id);
        }
        Self { rows_of }
    }

    /// Returns false if the box holds no point. The bounds never cross.
    pub fn tighten_all(&self, program: &Program, bounds: &mut [Interval]) -> bool {
        self.run(
            program,
            bounds,
            program
                .rows
                .iter()
                .map(is_useful)
                .chain(program.applications.iter().map(|_| true))
                .collect(),
        )
    }

    /// The same for a box that was tight before the bounds of `changed` moved.
    pub fn tighten(
        &self,
        program: &Program,
        bounds: &mut [Interval],
        changed: impl IntoIterator<Item = Var>,
    ) -> bool {
        let mut awake = vec![false; program.rows.len() + program.applications.len()];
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
        let (rows, applications) = (&program.rows, &program.applications);
        for _ in 0..MOST_PASSES {
            // Each function is taken right after the row that defines its operand, so that one pass
            // goes through any depth.
            let mut applied = 0;
            for id in 0..=rows.len() {
                let reached = match rows.get(id).map(|row| row.origin) {
                    Some(Origin::Defines(var)) => var,
                    Some(_) => 0,
                    None => Var::MAX,
                };
                while applications
                    .get(applied)
                    .is_some_and(|next| next.value < reached)
                {
                    if std::mem::take(&mut awake[rows.len() + applied]) {
                        feasible &= tighten_through(
                            &applications[applied],
                            bounds,
                            &mut self.waker(&mut awake),
                        );
                    }
                    applied += 1;
                }
                if id < rows.len() && std::mem::take(&mut awake[id]) {
                    feasible &= self.tighten_by(
                        program,
                        &rows[id],
                        bounds,
                        &mut ranges,
                        &mut self.waker(&mut awake),
                    );
                }
            }
            if !awake.contains(&true) {
                break;
            }
        }
        feasible
    }

    fn waker<'a>(&'a self, awake: &'a mut [bool]) -> impl FnMut(Var) + 'a {
        |var| {
            self.rows_of[var as usize]
                .iter()
                .for_each(|&row| awake[row as usize] = true)
        }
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
            let range = range_of(monomial, bounds).scaled(c);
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
            let old = bounds[var as usize];
            let mut implied = roots(allowed, rest, power, old);
            if factors.len() > 1 || old.lower < 0.0 {
                let moved =
                    |end: f64, sign: f64| end * (1.0 + sign * end.signum() * 8.0 * f64::EPSILON);
                implied = Interval::new(moved(implied.lower, -1.0), moved(implied.upper, 1.0));
            }
            match program.roles[var as usize] {
                role if role.is_whole() => {
                    let slack = |end: f64| {
                        if role.is_binary() {
                            1e-12
                        } else {
                            1e-9 * end.abs().max(1.0)
                        }
                    };
                    implied = Interval::new(
                        (implied.lower - slack(implied.lower)).ceil() + 0.0,
                        (implied.upper + 1e-9 * implied.upper.abs().clamp(1.0, 1e8)).floor(),
                    );
                }
                // A row must not fix a function's value, or a restricted program would lose the equation.
                Role::Value(_) => {
                    let size = [old.lower, old.upper, implied.lower, implied.upper]
                        .into_iter()
                        .filter(|end| end.is_finite());
                    implied = implied
                        .widened(1e-12 * size.fold(1e-100, |size: f64, end| size.max(end.abs())));
                }
                _ => {}
            }
            feasible &= narrow(var, implied, bounds, wake);
        }
        feasible
    }
}

/// Where x can lie within `old`, if xᵖ · rest is in `allowed`.
fn roots(allowed: Interval, rest: Interval, power: usize, old: Interval) -> Interval {
    let root = |value: f64| [value, value.sqrt(), value.cbrt()][power - 1];
    if rest.lower < 0.0 {
        return match rest.upper <= 0.0 {
            true => roots(allowed.scaled(-1.0), rest.scaled(-1.0), power, old),
            false => Interval::REALS,
        };
    }
    // The least quotient; without a positive divisor, there is none.
    let least = |value: f64| match if value > 0.0 { rest.upper } else { rest.lower } {
        divisor if divisor > 0.0 && value.is_finite() => value / divisor,
        _ => f64::NEG_INFINITY,
    };
    let powers = Interval::new(least(allowed.lower), -least(-allowed.upper));
    if old.lower >= 0.0 {
        return Interval::new(root(powers.lower.max(0.0)), root(powers.upper.max(0.0)));
    }
    if power != 2 {
        return Interval::new(root(powers.lower), root(powers.upper));
    }
    let (inner, outer) = (
        root(powers.lower.max(0.0)) * (1.0 - 1e-12),
        root(powers.upper.max(0.0)),
    );
    Interval::new(
        if old.lower > -inner { inner } else { -outer },
        if old.upper < inner { -inner } else { outer },
    )
}

fn tighten_through(
    applied: &Application,
    bounds: &mut [Interval],
    wake: &mut dyn FnMut(Var),
) -> bool {
    let Application {
        function,
        operand,
        value,
        ..
    } = *applied;
    let Some(image) = function.image(bounds[operand as usize]) else {
        return false;
    };
    narrow(value, image, bounds, wake)
        && (function.preimage(bounds[value as usize], bounds[operand as usize]))
            .is_none_or(|back| narrow(operand, back, bounds, wake))
}

/// Intersects a variable's range with `implied`. Returns false if the result is empty.
fn narrow(var: Var, implied: Interval, bounds: &mut [Interval], wake: &mut dyn FnMut(Var)) -> bool {
    let old = bounds[var as usize];
    let new = old.intersect(implied);
    if new.lower - new.upper > CROSSING * new.upper.abs().max(old.magnitude()) {
        return false;
    }
    let new = Interval::spanning(old.clamp(new.lower), old.clamp(new.upper));
    bounds[var as usize] = new;
    let ends = |range: Interval| {
        (
            range.lower.is_finite(),
            range.upper.is_finite(),
            range.lower > 0.0,
            range.upper < 0.0,
        )
    };
    if new.width() < (1.0 - WORTHWHILE) * old.width() || ends(new) != ends(old) {
        wake(var);
    }
    true
}

fn is_useful(row: &Row) -> bool {
    let terms = row.polynomial.terms();
    terms.len() <= LONGEST_ROW || terms.iter().all(|term| term.0.degree() < 3)
}

/// `Monomial::range`, with a short way for nonnegative variables.
fn range_of(monomial: Monomial, bounds: &[Interval]) -> Interval {
    let (mut lower, mut upper) = (1.0, 1.0);
    for &var in monomial.factors() {
        let range = bounds[var as usize];
        if range.lower < 0.0 {
            return monomial.range(bounds);
        }
        lower *= range.lower;
        upper *= range.upper;
    }
    Interval::new(lower, if upper.is_nan() { 0.0 } else { upper })
}

/// A row's least or greatest activity: a sum of one end of each term's range, of which some may be infinite.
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

    /// `side` less all terms but one, whose bound is `end`, rounded outward in `direction`.
    fn limit(&self, side: f64, end: f64, direction: f64) -> f64 {
        let (end, end_infinite) = if end.is_finite() { (end, 0) } else { (0.0, 1) };
        if self.infinite > end_infinite {
            return direction * f64::INFINITY;
        }
        if self.nonzero == usize::from(end != 0.0) {
            return side;
        }
        let rounding = (4 + self.nonzero) as f64 * f64::EPSILON * (self.magnitude + side.abs());
        side - (self.finite - end) + direction * rounding
    }
}
