//! A fingerprint of a compiled stage. It is part of two names in the file, so it comes back in
//! every solver's solution, and tells that solution from one of any other file.

use crate::milp::Milp;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp(u64);

const DIGITS: usize = 12;
/// The number of values of `Stamp::mark`. They lie evenly from 1 to 2, far enough apart for solvers' tolerances and
/// digits.
const MARKS: u64 = 1_000_000;
const COLUMN: &str = "one_";
const OBJECTIVE: &str = "obj_";

impl Stamp {
    /// `scaling` holds the offsets and scales that map columns to decisions. The hash guards against
    /// mistakes, not against forgery.
    pub fn of(milp: &Milp, scaling: impl Iterator<Item = f64>) -> Self {
        let mut state = 0;
        let mut add = |word: u64| {
            state = (state ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            state ^= state >> 29;
        };
        let columns = milp.columns.iter().flat_map(|column| {
            let (bounds, integer) = (column.bounds, f64::from(column.integer));
            [bounds.lower, bounds.upper, column.cost, integer]
        });
        let sides = milp.rows.iter().flat_map(|row| [row.lower, row.upper]);
        [milp.sense.sign(), milp.constant]
            .into_iter()
            .chain(scaling)
            .chain(columns)
            .chain(sides)
            .for_each(|number| add(number.to_bits()));
        milp.row_starts.iter().for_each(|&start| add(start as u64));
        for (&column, value) in milp.entry_columns.iter().zip(&milp.entry_values) {
            add(value.to_bits().rotate_left(32) ^ u64::from(column));
        }
        for term in &milp.quadratic {
            add(u64::from(term.first) << 32 | u64::from(term.second));
        }
        for term in &milp.functions {
            add(u64::from(term.column));
            (term.function.nl("").bytes()).for_each(|byte| add(byte.into()));
            [term.offset, term.scale, term.coefficient]
                .into_iter()
                .for_each(|number| add(number.to_bits()));
        }
        for column in 0..milp.columns.len() {
            for part in milp.column_names.get(column).as_bytes().chunks(8) {
                add(part
                    .iter()
                    .fold(0, |word, &byte| word << 8 | u64::from(byte)));
            }
        }
        Self(state >> (64 - 4 * DIGITS))
    }

    pub fn parse(digits: &str) -> Option<Self> {
        let number = u64::from_str_radix(digits, 16).ok()?;
        (digits.len() == DIGITS).then_some(Self(number))
    }

    /// The stamp that is part of a name.
    pub(super) fn in_name(name: &str) -> Option<Self> {
        Self::parse(name.strip_prefix(COLUMN).or(name.strip_prefix(OBJECTIVE))?)
    }

    /// The value at which the stamp's column is fixed, in a format whose solutions have no names.
    pub(super) fn mark(self) -> f64 {
        (MARKS + self.0 % MARKS) as f64 / MARKS as f64
    }

    pub(super) fn has_mark(self, value: f64) -> bool {
        (value - self.mark()).abs() < 0.5 / MARKS as f64
    }

    /// The name of the fixed column.
    pub(super) fn column(self) -> String {
        format!("{COLUMN}{self}")
    }

    pub(super) fn objective(self) -> String {
        format!("{OBJECTIVE}{self}")
    }
}

impl fmt::Display for Stamp {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:0DIGITS$x}", self.0)
    }
}
