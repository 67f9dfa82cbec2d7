//! Ranges through a function, forward and backward, rounded outward.

use super::list::Function;
use crate::algebra::Interval;

/// The mathematical library is good to an ulp or two.
const VALUE_ERROR: f64 = 4.0 * f64::EPSILON;
/// An inverse such as y^(1/p) carries the rounding of 1/p times ln y, which is below 750.
const INVERSE_ERROR: f64 = 1e-12;

fn outward(range: Interval, error: f64) -> Interval {
    let moved = |end: f64, direction: f64| end * (1.0 + direction * error * end.signum());
    Interval::new(moved(range.lower, -1.0), moved(range.upper, 1.0))
}

impl Function {
    /// The closure of the domain.
    pub fn domain(self) -> Interval {
        let branches = self.operator().branches();
        Interval::new(
            branches[0].over.lower,
            branches[branches.len() - 1].over.upper,
        )
    }

    /// Whether the function has branches that meet, which they do at 0: at a kink, an inflection or a pole.
    pub fn has_corner(self) -> bool {
        self.operator().branches().len() > 1
    }

    /// All values on the part of `operand` that is in the domain; `None` if there is no such part.
    /// Near a pole, an end is infinite.
    pub fn image(self, operand: Interval) -> Option<Interval> {
        let operator = self.operator();
        let on_branches = operator.branches().into_iter().filter_map(|branch| {
            let part = branch.part_of(operand)?;
            let values = Interval::spanning(operator.value(part.lower), operator.value(part.upper));
            (values.lower < f64::INFINITY && values.upper > f64::NEG_INFINITY).then_some(values)
        });
        Some(outward(on_branches.reduce(Interval::hull)?, VALUE_ERROR))
    }

    /// The hull of all x in `operand` whose value is in `values`; `None` if there is no such x.
    pub fn preimage(self, values: Interval, operand: Interval) -> Option<Interval> {
        let (operator, values) = (self.operator(), outward(values, VALUE_ERROR));
        let on_branches = operator.branches().into_iter().filter_map(|branch| {
            let part = branch.part_of(operand)?;
            let reach = Interval::spanning(operator.value(part.lower), operator.value(part.upper));
            let met = reach.intersect(values);
            if met.lower > met.upper || met.lower == f64::INFINITY || met.upper == f64::NEG_INFINITY
            {
                return None;
            }
            // If `values` includes an end of the image, the preimage includes the matching end of the branch, even if
            // that value has underflowed.
            let (first, last) = if branch.rises {
                (part.lower, part.upper)
            } else {
                (part.upper, part.lower)
            };
            let back = |y: f64, end: f64, at_end: f64| {
                let inverse = outward(operator.inverse(y, branch), INVERSE_ERROR);
                if y == end {
                    inverse.hull(Interval::point(at_end))
                } else {
                    inverse
                }
            };
            let found =
                back(met.lower, reach.lower, first).hull(back(met.upper, reach.upper, last));
            Some(Interval::new(
                part.clamp(found.lower),
                part.clamp(found.upper),
            ))
        });
        on_branches.reduce(Interval::hull)
    }

    /// Whether it rises, or else falls, on all of a range; `None` if it does neither, or has a pole inside.
    pub fn rises_on(self, operand: Interval) -> Option<bool> {
        let operator = self.operator();
        let branches = operator.branches();
        let mut met = branches.iter().filter(|branch| {
            branch
                .part_of(operand)
                .is_some_and(|part| !part.is_point() || operand.is_point())
        });
        let first = met.next()?;
        let continues = operator.value(first.over.upper).is_finite();
        met.all(|next| continues && next.rises == first.rises)
            .then_some(first.rises)
    }
}
