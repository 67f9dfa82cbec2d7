//! That `exact` meets what an interior-point method such as Ipopt assumes, and keeps the pq rows that
//! global solvers need.

use super::support::built;
use crate::milp::Milp;
use crate::stage::{Stage, StageOptions};
use crate::testing::load;

const MODELS: [&str; 6] = [
    include_str!("../../../tests/fixtures/faults/ipopt-square-problem/model.blend"),
    include_str!("../../../examples/first.blend"),
    include_str!("../../../examples/fuel.blend"),
    include_str!("../../../examples/haverly.blend"),
    include_str!("../../../examples/plant.blend"),
    "material a { cost = 1; s = 3 }\nmaterial b { cost = 2; s = 1 }\nmaterial c { cost = 4; s = 0 }
     pool tank { inputs a, b, c }
     product p, q, r { from tank; direct c; price = 3; 1 <= volume <= 9; exp(s) + a <= 4 }
     maximize profit",
];

fn exact(text: &str) -> Milp {
    let (model, program) = load(text);
    built(
        &model,
        &program,
        Stage::Exact,
        StageOptions::default(),
        None,
    )
    .milp
}

/// The gradient of each equation at the initial point, in the columns that are not fixed.
fn jacobian(milp: &Milp) -> Vec<Vec<f64>> {
    let point = &milp.initial_point;
    let gradient = |row: usize| {
        let mut gradient = vec![0.0; point.len()];
        for (column, value) in milp.row(row) {
            gradient[column as usize] += value;
        }
        for term in milp.products_in(row) {
            let (first, second) = (term.first as usize, term.second as usize);
            gradient[first] += term.coefficient * point[second];
            gradient[second] += term.coefficient * point[first];
        }
        for term in milp.functions_in(row) {
            let column = term.column as usize;
            let slope = (term.function).derivative(term.offset + term.scale * point[column]);
            gradient[column] += term.coefficient * term.scale * slope;
        }
        let entries = gradient.into_iter().zip(&milp.columns);
        let free = entries.filter(|(_, column)| !column.bounds.is_point());
        free.map(|entry| entry.0).collect()
    };
    let equations = (0..milp.rows.len()).filter(|&row| milp.rows[row].is_point());
    equations.map(gradient).collect()
}

/// By Gram-Schmidt: the rows that are not in the span of those before them.
fn rank(rows: &[Vec<f64>]) -> usize {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for row in rows {
        let mut rest = row.clone();
        for unit in basis.iter().chain(&basis) {
            let along = dot(&rest, unit);
            (rest.iter_mut().zip(unit)).for_each(|(entry, unit)| *entry -= along * unit);
        }
        let length = dot(&rest, &rest).sqrt();
        if length > 1e-9 * dot(row, row).sqrt() {
            basis.push(rest.iter().map(|entry| entry / length).collect());
        }
    }
    basis.len()
}

#[test]
fn the_equations_have_full_row_rank_and_leave_degrees_of_freedom() {
    for text in MODELS {
        let jacobian = jacobian(&exact(text));
        assert_eq!(rank(&jacobian), jacobian.len(), "{text}");
        assert!(jacobian.len() < jacobian[0].len(), "{text}");
    }
}

#[test]
fn the_pq_equations_stay_as_ranges_within_a_solvers_tolerance() {
    for text in MODELS {
        let mut milp = exact(text);
        let mut narrow = 0;
        for row in (milp.rows.iter_mut()).filter(|row| !row.is_point()) {
            if row.upper - row.lower < 1e-6 {
                (*row, narrow) = (crate::algebra::Interval::point(row.at(0.5)), narrow + 1);
            }
        }
        // As equations they would make the Jacobian singular.
        let jacobian = jacobian(&milp);
        assert!(narrow > 0 && rank(&jacobian) < jacobian.len(), "{text}");
    }
}
