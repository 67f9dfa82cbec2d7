//! What could gain from a variable being higher or lower: slopes as intervals, by the chain rule in
//! reverse mode.

use super::definition::{Definition, Program};
use super::role::Origin;
use crate::algebra::{Interval, Polynomial, Var};
use crate::diagnostic::Span;
use std::collections::BTreeMap;

/// The objective, or one side of a limit or rule, as something that is better when it is higher.
pub struct Sensitivity {
    /// `None` for the objective.
    pub span: Option<Span>,
    /// The row's position, and 1 for its lower side or −1 for its upper. `None` for the objective.
    pub side: Option<(usize, f64)>,
    /// Its slopes over the whole box; 0 for a variable that is absent.
    pub slopes: BTreeMap<Var, Interval>,
}

impl Sensitivity {
    /// The most that it can gain for each unit by which a variable moves in a direction, 1 or −1.
    pub fn gain(&self, var: Var, direction: f64) -> f64 {
        self.slopes
            .get(&var)
            .map_or(0.0, |slope| slope.scaled(direction).upper)
    }
}

impl Program {
    pub fn sensitivities(&self) -> impl Iterator<Item = Sensitivity> + '_ {
        let definitions: BTreeMap<Var, Definition> = self.definitions().into_iter().collect();
        let stated = self.rows.iter().enumerate().filter(|(_, row)| {
            matches!(
                row.origin,
                Origin::Limit(_) | Origin::Rule(_) | Origin::Domain(_)
            )
        });
        let sides = stated.flat_map(|(position, row)| {
            let sides = [(row.allowed.lower, 1.0), (row.allowed.upper, -1.0)].into_iter();
            sides
                .filter(|side| side.0.is_finite())
                .map(move |side| (&row.polynomial, side.1, Some(position)))
        });
        sides
            .chain([(&self.objective, -1.0, None)])
            .map(move |(polynomial, sign, row)| {
                let mut slopes = BTreeMap::new();
                self.add_slopes(polynomial, Interval::point(sign), None, &mut slopes);
                let mut next = Var::MAX;
                while let Some((&var, &slope)) = slopes.range(..next).next_back() {
                    next = var;
                    match definitions.get(&var) {
                        Some(&Definition::Row(row)) => self.add_slopes(
                            &self.rows[row].polynomial,
                            slope,
                            Some(var),
                            &mut slopes,
                        ),
                        Some(Definition::Function(applied)) => {
                            let inner = match applied
                                .function
                                .rises_on(self.bounds[applied.operand as usize])
                            {
                                Some(true) => Interval::at_least(0.0),
                                Some(false) => Interval::at_most(0.0),
                                None => Interval::REALS,
                            };
                            add(&mut slopes, applied.operand, slope * inner);
                        }
                        None => {}
                    }
                }
                Sensitivity {
                    span: row.map(|row| self.rows[row].span),
                    side: row.map(|row| (row, sign)),
                    slopes,
                }
            })
    }

    /// Whether a side of a row holds on all of the box in which some variables are set to values.
    /// The variables that are defined from these get their ranges anew, by interval arithmetic.
    pub fn holds_throughout(&self, (row, sign): (usize, f64), values: &[(Var, f64)]) -> bool {
        let (mut bounds, mut is_set) = (self.bounds.clone(), vec![false; self.bounds.len()]);
        for &(var, value) in values {
            (bounds[var as usize], is_set[var as usize]) = (Interval::point(value), true);
        }
        let mut has_moved = is_set.clone();
        for (var, definition) in self.definitions() {
            let moved = |var: Var| has_moved[var as usize];
            let range = match definition {
                _ if is_set[var as usize] => continue,
                Definition::Row(row) if self.rows[row].polynomial.variables().any(moved) => {
                    bounds[var as usize] = Interval::point(0.0);
                    let row = &self.rows[row];
                    row.polynomial.range(&bounds).shifted(-row.allowed.lower)
                }
                Definition::Function(applied) if moved(applied.operand) => {
                    let image = applied.function.image(bounds[applied.operand as usize]);
                    image.unwrap_or(Interval::REALS)
                }
                _ => continue,
            };
            (bounds[var as usize], has_moved[var as usize]) = (range, true);
        }
        let row = &self.rows[row];
        row.polynomial.range(&bounds).scaled(sign).lower >= row.allowed.scaled(sign).lower
    }

    fn add_slopes(
        &self,
        polynomial: &Polynomial,
        outer: Interval,
        skipped: Option<Var>,
        slopes: &mut BTreeMap<Var, Interval>,
    ) {
        for &(monomial, c) in polynomial.terms() {
            for (position, &var) in monomial.factors().iter().enumerate() {
                if Some(var) != skipped {
                    add(
                        slopes,
                        var,
                        outer * monomial.without(position).range(&self.bounds).scaled(c),
                    );
                }
            }
        }
    }
}

fn add(slopes: &mut BTreeMap<Var, Interval>, var: Var, slope: Interval) {
    slopes
        .entry(var)
        .and_modify(|sum| *sum = *sum + slope)
        .or_insert(slope);
}
