//! The Newton system of the interior-point method: its pattern, and its assembly.
//!
//! With a weight w for each row a, and M and Z the primal and dual matrices of a semidefinite
//! constraint, the matrix is `Σ w·a·aᵀ + Σ M⁻¹ ⊗ Z` on the columns (the HKM direction). A bordered row
//! instead adds an unknown, with a as its entries and −1/w on the diagonal.

use super::cholesky::Cholesky;
use super::problem::{ConicProgram, MomentMatrix, RowKind, Term};

/// What all programs with the same entries have in common.
pub struct Pattern {
    pub(super) kinds: Vec<RowKind>,
    pub matrices: Vec<MomentMatrix>,
    /// Where each matrix starts in a list of the entries of all, and where the last one ends.
    starts: Vec<usize>,
    /// The terms of each matrix, without the constant.
    terms: Vec<Vec<Term>>,
    pub(super) cholesky: Cholesky,
    pub(super) unknowns: usize,
    /// Where `assemble` puts each of its terms, in order.
    slots: Vec<u32>,
    /// The operations of one iteration, on the scale of `Simplex::work`.
    pub iteration_work: u64,
}

impl Pattern {
    /// `None` if a factorisation would take more than `most_flops`.
    pub fn analyse(
        program: &ConicProgram,
        kinds: Vec<RowKind>,
        matrices: Vec<MomentMatrix>,
        most_flops: f64,
    ) -> Option<Self> {
        let columns = program.cost.len();
        let unknowns = columns + kinds.iter().filter(|kind| kind.is_bordered).count();
        let variable_terms =
            |matrix: &MomentMatrix| matrix.terms().filter(|term| term.column > 0).collect();
        let terms: Vec<Vec<Term>> = matrices.iter().map(variable_terms).collect();
        let mut starts = vec![0];
        for matrix in &matrices {
            starts.push(starts[starts.len() - 1] + matrix.columns.len());
        }
        let mut neighbours = vec![Vec::new(); unknowns];
        for_each_term(program, &kinds, &terms, |a, b| {
            if a != b {
                neighbours[a as usize].push(b);
                neighbours[b as usize].push(a);
            }
        });
        for list in &mut neighbours {
            list.sort_unstable();
            list.dedup();
        }
        let cholesky = Cholesky::analyse(neighbours, columns as u32, most_flops)?;
        let mut slots = Vec::new();
        for_each_term(program, &kinds, &terms, |a, b| {
            slots.push(cholesky.slot(a, b));
        });
        // Dense kernels do about 30 flops in the time of one sparse operation.
        let (flops, moved) = cholesky.effort();
        let passes = slots.len() + 2 * cholesky.entry_count() + 6 * program.rows.entry_count();
        let iteration_work = (flops / 30.0 + moved) as u64
            + (passes + 30 * kinds.len() + 80 * starts[matrices.len()]) as u64;
        Some(Self {
            kinds,
            matrices,
            starts,
            terms,
            cholesky,
            unknowns,
            slots,
            iteration_work,
        })
    }

    /// Each matrix, with its place in a list of the entries of all.
    pub fn blocks(
        &self,
    ) -> impl DoubleEndedIterator<Item = (&MomentMatrix, std::ops::Range<usize>)> {
        (self.matrices.iter()).zip(self.starts.windows(2).map(|ends| ends[0]..ends[1]))
    }

    pub(super) fn matrix_entries(&self) -> usize {
        self.starts[self.matrices.len()]
    }

    /// `inverses` and `duals` are M⁻¹ and Z of all matrices. `shift` is added to the columns' diagonal.
    pub(super) fn assemble(
        &self,
        program: &ConicProgram,
        weights: &[f64],
        (inverses, duals): (&[f64], &[f64]),
        shift: f64,
        entries: &mut Vec<f64>,
    ) {
        entries.clear();
        entries.resize(self.cholesky.entry_count(), 0.0);
        let (entries, mut slots) = (&mut entries[..], &self.slots[..]);
        let mut take = |count: usize| slots.split_off(..count).unwrap_or_default();
        for (column, &slot) in take(program.cost.len()).iter().enumerate() {
            entries[slot as usize] = if column == 0 { 1.0 } else { shift };
        }
        for (row, (kind, &weight)) in self.kinds.iter().zip(weights).enumerate() {
            if kind.is_bordered {
                entries[take(1)[0] as usize] = -weight.recip();
                let line = program.rows.line(row);
                for (&slot, (_, value)) in take(line.len()).iter().zip(line) {
                    entries[slot as usize] = value;
                }
                continue;
            }
            for (position, (_, a)) in program.rows.line(row).enumerate() {
                let scaled = weight * a;
                for (&slot, (_, b)) in take(position + 1).iter().zip(program.rows.line(row)) {
                    entries[slot as usize] += scaled * b;
                }
            }
        }
        for ((matrix, block), terms) in self.blocks().zip(&self.terms) {
            let slots = take(terms.len() * (terms.len() + 1) / 2);
            let scaling = (&inverses[block.clone()], &duals[block]);
            match (matrix.order, &matrix.subtracted[..]) {
                (order @ 5.., []) if matrix.columns[0] == 0 => {
                    add_moments(order, scaling, slots, entries)
                }
                (order, _) => add_terms(order, terms, scaling, slots, entries),
            }
        }
    }
}

/// The entry of the terms at (i, j) and (k, l) is `trace(Eᵢⱼ·M⁻¹·Eₖₗ·Z)`, where Eᵢⱼ has a 1 at (i, j) and (j, i).
fn add_terms(
    order: usize,
    terms: &[Term],
    (inverse, dual): (&[f64], &[f64]),
    mut slots: &[u32],
    entries: &mut [f64],
) {
    let weight = |term: &Term| {
        if term.i == term.j {
            0.5 * term.sign
        } else {
            term.sign
        }
    };
    for (position, a) in terms.iter().enumerate() {
        let line = |i: usize| i * order..(i + 1) * order;
        let [mi, mj, zi, zj] = [
            &inverse[line(a.i)],
            &inverse[line(a.j)],
            &dual[line(a.i)],
            &dual[line(a.j)],
        ];
        let slots = slots.split_off(..=position).unwrap_or_default();
        for (other, (&slot, b)) in slots.iter().zip(terms).enumerate() {
            let (k, l) = (b.i, b.j);
            let trace = mj[k] * zi[l] + mi[k] * zj[l] + zi[k] * mj[l] + zj[k] * mi[l];
            // Both orders of two terms of one column fall on the diagonal.
            let count = if a.column == b.column && other != position {
                2.0
            } else {
                1.0
            };
            entries[slot as usize] += count * weight(a) * weight(b) * trace;
        }
    }
}

/// `add_terms` for a matrix `[1 tᵀ; t T]`, whose terms are the entries of its lower triangle but the first.
fn add_moments(
    order: usize,
    (inverse, dual): (&[f64], &[f64]),
    mut slots: &[u32],
    entries: &mut [f64],
) {
    let line = |i: usize| i * order..(i + 1) * order;
    let mut traces = vec![0.0; order];
    for (i, j) in (1..order).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let [mi, mj, zi, zj] = [
            &inverse[line(i)],
            &inverse[line(j)],
            &dual[line(i)],
            &dual[line(j)],
        ];
        let half = if i == j { 0.5 } else { 1.0 };
        for k in 1..=i {
            let count = if k == i { j + 1 } else { k + 1 };
            let [a, b, c, d] = [mj[k], mi[k], zi[k], zj[k]].map(|entry| half * entry);
            let (traces, [zi, zj, mj, mi]) =
                (&mut traces[..=k], [zi, zj, mj, mi].map(|line| &line[..=k]));
            for l in 0..traces.len() {
                traces[l] = a * zi[l] + b * zj[l] + c * mj[l] + d * mi[l];
            }
            traces[k] *= 0.5;
            for (&slot, trace) in slots
                .split_off(..count)
                .unwrap_or_default()
                .iter()
                .zip(traces)
            {
                entries[slot as usize] += *trace;
            }
        }
    }
}

/// The pair of unknowns of each term, in the order of `Pattern::assemble`.
fn for_each_term(
    program: &ConicProgram,
    kinds: &[RowKind],
    matrices: &[Vec<Term>],
    mut visit: impl FnMut(u32, u32),
) {
    let mut multiplier = program.cost.len() as u32;
    (0..multiplier).for_each(|column| visit(column, column));
    for (row, kind) in kinds.iter().enumerate() {
        let columns = || program.rows.line(row).map(|entry| entry.0);
        if kind.is_bordered {
            visit(multiplier, multiplier);
            columns().for_each(|column| visit(multiplier, column));
            multiplier += 1;
        } else {
            for (position, a) in columns().enumerate() {
                columns().take(position + 1).for_each(|b| visit(a, b));
            }
        }
    }
    for terms in matrices {
        for (position, a) in terms.iter().enumerate() {
            terms[..=position]
                .iter()
                .for_each(|b| visit(a.column, b.column));
        }
    }
}
