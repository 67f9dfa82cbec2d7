//! What each column stands for, so that a recipe gives a value to all of them.

use super::scaling::Scaling;
use crate::algebra::{Interval, Monomial, Var};
use crate::milp::{ColumnId, Milp};

#[derive(Clone, Debug)]
pub enum Meaning {
    Variable {
        var: Var,
        scaling: Scaling,
    },
    /// The product of earlier columns.
    Product(Monomial),
    Sum(Vec<ColumnId>),
    /// 1 if the column lies in this range, and else 0. The range's upper end belongs to the next piece.
    Piece {
        of: ColumnId,
        range: Interval,
    },
    /// The slack that a row needs to be satisfied, in the direction of the column's entry in that row.
    Slack {
        row: usize,
    },
}

pub fn column_values(milp: &Milp, meanings: &[Meaning], point: &[f64]) -> Vec<f64> {
    let mut values = vec![0.0; meanings.len()];
    for (column, meaning) in meanings.iter().enumerate() {
        let value = match *meaning {
            Meaning::Variable { var, scaling } => scaling.column(point[var as usize]),
            Meaning::Product(monomial) => monomial.value(&values),
            Meaning::Sum(ref parts) => parts.iter().map(|&part| values[part as usize]).sum(),
            Meaning::Piece { of, range } => {
                f64::from((range.lower..range.upper).contains(&values[of as usize]))
            }
            Meaning::Slack { row } => {
                let activity = milp
                    .row(row)
                    .map(|(other, entry)| entry * values[other as usize])
                    .sum();
                let entry = milp
                    .row(row)
                    .find(|entry| entry.0 as usize == column)
                    .map_or(1.0, |entry| entry.1);
                (milp.rows[row].clamp(activity) - activity) / entry
            }
        };
        values[column] = milp.columns[column].bounds.clamp(value);
    }
    values
}
