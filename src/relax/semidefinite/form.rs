//! What the semidefinite relaxations of all boxes of one program have in common.

use super::matrices::Matrices;
use super::rows::{BoxRows, fixed_rows};
use crate::algebra::Var;
use crate::conic::{ConicProgram, Pattern, RowKind};
use crate::program::Program;
use crate::relax::lifting::{Frame, Lifting};

pub struct SemidefiniteForm {
    /// The columns of the LP relaxation, and then those that only the moment matrices have.
    pub lifting: Lifting,
    pub(super) matrices: Matrices,
    pub(super) fixed: ConicProgram,
    pub(super) box_rows: BoxRows,
    /// For each row: the column of the monomial whose bound factors it uses, or 0 for a row of the program.
    pub(super) subjects: Vec<u32>,
    pub(super) pattern: Pattern,
    /// The moments of the uniform distribution, which lie strictly within the fixed rows and the cones.
    pub(super) centre: Vec<f64>,
}

impl SemidefiniteForm {
    /// `lifting` is the program's.
    ///
    /// `None` if the program has no family, or if one step of a solve would take more than `most_flops`.
    pub fn new(program: &Program, mut lifting: Lifting, most_flops: f64) -> Option<Self> {
        let matrices = Matrices::add_to(&mut lifting, program);
        matrices.families.first()?;
        let mut frame = Frame::default();
        frame.set(&lifting, &program.bounds);
        let (fixed, mut subjects) = fixed_rows(&lifting, &matrices, &frame);
        let box_rows = BoxRows::new(
            &lifting,
            &matrices.all[..matrices.families.len()],
            &mut frame,
        );
        let (mut rows, mut kinds) = (fixed.clone(), vec![RowKind::default(); subjects.len()]);
        box_rows.write(
            (&lifting, &matrices.all),
            &mut frame,
            &mut rows,
            |subject, kind| {
                subjects.push(subject);
                kinds.push(kind);
            },
        );
        let moment = |factors: &[Var]| {
            let powers = factors.chunk_by(|a, b| a == b);
            powers.map(|power| 1.0 / (power.len() + 1) as f64).product()
        };
        let monomials = lifting.columns.iter().map(|lifted| lifted.monomial);
        Some(Self {
            pattern: Pattern::analyse(&rows, kinds, matrices.all.clone(), most_flops)?,
            centre: monomials
                .map(|monomial| moment(monomial.factors()))
                .collect(),
            lifting,
            matrices,
            fixed,
            box_rows,
            subjects,
        })
    }

    /// The operation count of one iteration of the interior-point method.
    pub fn iteration_work(&self) -> u64 {
        self.pattern.iteration_work
    }
}
