//! Products of at most three variables.

use super::Interval;

/// A variable's position in whatever table its polynomial is written over.
pub type Var = u32;

pub const MAX_DEGREE: usize = 3;

const ABSENT: Var = Var::MAX;

/// The factors in ascending order, with repeats, padded with `ABSENT`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial([Var; MAX_DEGREE]);

/// The kinds of monomial, each of which has an envelope of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    One,
    Linear(Var),
    Square(Var),
    Bilinear(Var, Var),
    Cube(Var),
    SquareTimes { squared: Var, linear: Var },
    Trilinear(Var, Var, Var),
}

impl Monomial {
    /// The empty product. It sorts after every other monomial.
    pub const ONE: Self = Self([ABSENT; MAX_DEGREE]);

    pub fn of(var: Var) -> Self {
        Self([var, ABSENT, ABSENT])
    }

    /// The product of at most three variables, in any order.
    pub fn product(vars: &[Var]) -> Self {
        let mut factors = [ABSENT; MAX_DEGREE];
        factors[..vars.len()].copy_from_slice(vars);
        Self::sorted(factors)
    }

    fn sorted([a, b, c]: [Var; MAX_DEGREE]) -> Self {
        let (low, high) = (a.min(b), a.max(b));
        Self([low.min(c), high.min(c).max(low), high.max(c)])
    }

    pub fn degree(self) -> usize {
        self.0.iter().filter(|&&var| var != ABSENT).count()
    }

    /// The factors in ascending order, with repeats.
    pub fn factors(&self) -> &[Var] {
        &self.0[..self.degree()]
    }

    /// The variable, if this is one alone.
    pub fn as_var(self) -> Option<Var> {
        (self.0[0] != ABSENT && self.0[1] == ABSENT).then_some(self.0[0])
    }

    /// `None` if the degree would pass 3.
    pub fn times(self, other: Self) -> Option<Self> {
        let (degree, more) = (self.degree(), other.factors());
        let mut factors = self.0;
        factors
            .get_mut(degree..degree + more.len())?
            .copy_from_slice(more);
        Some(Self::sorted(factors))
    }

    /// The monomial without its factor at `position`.
    pub fn without(self, position: usize) -> Self {
        let mut factors = self.0;
        factors[position] = ABSENT;
        Self::sorted(factors)
    }

    pub fn renamed(self, mut rename: impl FnMut(Var) -> Var) -> Self {
        Self::sorted(
            self.0
                .map(|var| if var == ABSENT { ABSENT } else { rename(var) }),
        )
    }

    pub fn shape(self) -> Shape {
        match *self.factors() {
            [x] => Shape::Linear(x),
            [x, y] if x == y => Shape::Square(x),
            [x, y] => Shape::Bilinear(x, y),
            [x, _, z] if x == z => Shape::Cube(x),
            [x, y, z] if x == y => Shape::SquareTimes {
                squared: x,
                linear: z,
            },
            [x, y, z] if y == z => Shape::SquareTimes {
                squared: y,
                linear: x,
            },
            [x, y, z] => Shape::Trilinear(x, y, z),
            _ => Shape::One,
        }
    }

    pub fn value(self, point: &[f64]) -> f64 {
        let factor = |var: Var| {
            if var == ABSENT {
                1.0
            } else {
                point[var as usize]
            }
        };
        factor(self.0[0]) * factor(self.0[1]) * factor(self.0[2])
    }

    /// The exact range over a box.
    pub fn range(self, bounds: &[Interval]) -> Interval {
        let of = |var: Var| bounds[var as usize];
        match self.shape() {
            Shape::One => Interval::point(1.0),
            Shape::Linear(x) => of(x),
            Shape::Square(x) => of(x).power(2),
            Shape::Bilinear(x, y) => of(x) * of(y),
            Shape::Cube(x) => of(x).power(3),
            Shape::SquareTimes { squared, linear } => of(squared).power(2) * of(linear),
            Shape::Trilinear(x, y, z) => of(x) * of(y) * of(z),
        }
    }
}
