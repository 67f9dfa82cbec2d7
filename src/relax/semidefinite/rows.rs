//! The linear rows of the semidefinite relaxation.

use super::limit_products::{LimitProducts, Side};
use super::matrices::Matrices;
use crate::algebra::Interval;
use crate::conic::{ConicProgram, MomentMatrix, RowKind};
use crate::relax::lifted::LiftedRow;
use crate::relax::lifting::{Frame, Lifting};
use crate::relax::separators::Cut;

/// A row of the program with more entries than this borders the Newton system, and is not condensed into it; see
/// `RowKind`.
const LONGEST_CONDENSED: usize = 12;
/// The most linear limits that are multiplied by one family's bound factors. Each costs two rows for each variable.
const MOST_LIMITS: usize = 4;

/// The rows that are the same in t on every box: the products of bound factors, and the tangents that no matrix
/// implies. Also returns, for each row, the column of the monomial that it bounds.
pub fn fixed_rows(
    lifting: &Lifting,
    matrices: &Matrices,
    frame: &Frame,
) -> (ConicProgram, Vec<u32>) {
    let mut program = ConicProgram {
        cost: vec![0.0; lifting.columns.len()],
        ..ConicProgram::default()
    };
    let (mut subjects, mut entries) = (Vec::new(), Vec::new());
    let monomial = |column: u32| lifting.columns[column as usize].monomial;
    // Cubic columns that occur only in localising matrices are bounded by those matrices, and need no rows.
    let has_rows =
        |column: u32| (column as usize) < matrices.plain_columns || monomial(column).degree() < 3;
    // Together with the moment matrix, `t² ≤ t` implies every other row on a variable and its square.
    let is_power_in_a_family = |column: u32| {
        let factors = monomial(column);
        matches!(factors.factors(), [_] | [_, _] if factors.factors().first() == factors.factors().last())
            && matrices.has_family_of(factors.factors())
    };
    for column in (1..lifting.columns.len() as u32)
        .filter(|&column| has_rows(column) && !is_power_in_a_family(column))
    {
        program.add_row([(column, 1.0)].into_iter(), Interval::at_least(0.0));
        subjects.push(column);
        if monomial(column).degree() == 1 {
            program.add_row([(column, -1.0)].into_iter(), Interval::at_least(-1.0));
            subjects.push(column);
        }
    }
    // The cuts without coefficients by subset, such as a function's estimators, change with the box.
    let cuts = Cut::standard(lifting, frame).into_iter();
    for cut in cuts.filter(|cut| cut.by_subset(lifting, frame).is_some()) {
        let (constant, column) = (cut.write(lifting, frame, &mut entries), cut.column(lifting));
        let is_tangent = !cut.separator().is_finite();
        let is_convex = entries
            .iter()
            .any(|entry| entry.0 == column && entry.1 > 0.0);
        let is_implied = (is_tangent && matrices.has_family_of(monomial(column).factors()))
            || (is_convex && is_power_in_a_family(column));
        if has_rows(column) && !is_implied {
            entries.retain(|entry| entry.1 != 0.0);
            // The slack covers the rounding of the coefficients.
            program.add_row(
                entries.iter().copied(),
                Interval::at_least(-constant - 1e-14),
            );
            subjects.push(column);
        }
    }
    (program, subjects)
}

/// The rows of the conic program that come from one of `Lifting::rows`.
struct BoxRow {
    /// The divisors of its monomials: all columns that it can have on any box.
    columns: Vec<u32>,
    /// The sides of the row that can bind.
    sides: Vec<Side>,
    products: Vec<LimitProducts>,
}

/// The rows that depend on the box.
pub struct BoxRows(Vec<BoxRow>);

impl BoxRows {
    /// `frame` has the largest box.
    pub fn new(lifting: &Lifting, families: &[MomentMatrix], frame: &mut Frame) -> Self {
        let (mut entries, mut limits) = (Vec::new(), vec![0; families.len()]);
        let box_row = |row: &LiftedRow| {
            let allowed = row.allowed
                + frame
                    .rewrite(lifting, &row.entries, &mut entries)
                    .scaled(-1.0);
            let ranges = entries.iter().map(|entry| Interval::UNIT.scaled(entry.1));
            let reach = ranges.fold(Interval::point(0.0), |sum, range| sum + range);
            let is_equation = row.allowed.width() <= 1e-10 * reach.width();
            let can_bind = [
                (Side::Both, is_equation),
                (Side::Lower, !is_equation && reach.lower < allowed.lower),
                (Side::Upper, !is_equation && reach.upper > allowed.upper),
            ];
            let lifted = || {
                row.entries
                    .iter()
                    .map(|entry| &lifting.columns[entry.0 as usize])
            };
            let divisors = lifted().flat_map(|lifted| &lifted.divisors[1..lifted.subsets]);
            let mut columns: Vec<u32> = divisors.copied().collect();
            columns.sort_unstable();
            columns.dedup();
            let mut products = match lifted().all(|lifted| lifted.monomial.degree() <= 1) {
                true => LimitProducts::of_row(families, is_equation, (&entries, allowed)),
                false => Vec::new(),
            };
            products.retain(|products| {
                limits[products.family] += 1;
                limits[products.family] <= MOST_LIMITS
            });
            BoxRow {
                columns,
                sides: can_bind
                    .into_iter()
                    .filter(|side| side.1)
                    .map(|side| side.0)
                    .collect(),
                products,
            }
        };
        Self(lifting.rows.iter().map(box_row).collect())
    }

    /// Appends the rows, and reports the subject and the kind of each; a row of the program has the
    /// subject 0.
    pub fn write(
        &self,
        (lifting, matrices): (&Lifting, &[MomentMatrix]),
        frame: &mut Frame,

        program: &mut ConicProgram,
        mut note: impl FnMut(u32, RowKind),
    ) {
        let mut add = |subject, entries: &[(u32, f64)], allowed, side| {
            program.add_row(entries.iter().copied(), allowed);
            let kind = RowKind {
                is_equation: side == Side::Both,
                is_bordered: subject == 0 && entries.len() > LONGEST_CONDENSED,
            };
            note(subject, kind);
        };
        let (mut entries, mut padded, mut dense) =
            (Vec::new(), Vec::new(), vec![0.0; lifting.columns.len()]);
        for (row, box_row) in lifting.rows.iter().zip(&self.0) {
            let allowed = row.allowed
                + frame
                    .rewrite(lifting, &row.entries, &mut entries)
                    .scaled(-1.0);
            entries
                .iter()
                .for_each(|&(column, value)| dense[column as usize] = value);
            for &side in &box_row.sides {
                let entry = |&column: &u32| (column, side.sign() * dense[column as usize]);
                padded.clear();
                padded.extend(box_row.columns.iter().map(entry));
                add(0, &padded, allowed.scaled(side.sign()), side);
            }
            entries
                .iter()
                .for_each(|&(column, _)| dense[column as usize] = 0.0);
            for products in &box_row.products {
                products.write(matrices, (&entries, allowed), &mut add);
            }
        }
    }
}
