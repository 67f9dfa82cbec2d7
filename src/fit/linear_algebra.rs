//! The dense linear algebra of a fit. All calls of faer are here, and none is generic, since its
//! code takes long to compile.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::qr::no_pivoting::factor;
use faer::linalg::triangular_solve::solve_upper_triangular_in_place;
use faer::{Mat, MatMut, MatRef, Par};

/// Stored column after column.
#[derive(Clone, Debug)]
pub struct Matrix {
    rows: usize,
    entries: Vec<f64>,
}

impl Matrix {
    /// `rows` is at least 1.
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self {
            rows,
            entries: vec![0.0; rows * columns],
        }
    }

    pub fn column(&self, index: usize) -> &[f64] {
        &self.entries[index * self.rows..][..self.rows]
    }

    pub fn columns(&self) -> std::slice::ChunksExact<'_, f64> {
        self.entries.chunks_exact(self.rows)
    }

    pub fn columns_mut(&mut self) -> std::slice::ChunksExactMut<'_, f64> {
        self.entries.chunks_exact_mut(self.rows)
    }

    fn view(&self) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice(&self.entries, self.rows, self.columns().len())
    }

    fn view_mut(&mut self) -> MatMut<'_, f64> {
        let columns = self.columns().len();
        MatMut::from_column_major_slice_mut(&mut self.entries, self.rows, columns)
    }
}

/// The factor R of X = QR, with Qᵀy as a further column. Past the first column that depends on
/// those before it, it means nothing.
#[derive(Clone, Debug)]
pub struct Triangle {
    r: Matrix,
    /// The numerical rank of X and y together.
    pub rank: usize,
}

impl Triangle {
    /// By Householder reflections, which are backward stable however narrow the region of the runs.
    /// `work` is X with y as its last column, and has no fewer rows than columns.
    pub fn new(mut work: Matrix) -> Self {
        let size = work.columns().len();
        let block = factor::recommended_block_size::<f64>(work.rows, size);
        let room = factor::qr_in_place_scratch::<f64>(
            work.rows,
            size,
            block,
            Par::Seq,
            Default::default(),
        );
        let found = factor::qr_in_place(
            work.view_mut(),
            Mat::<f64>::zeros(block, size).as_mut(),
            Par::Seq,
            MemStack::new(&mut MemBuffer::new(room)),
            Default::default(),
        );
        let mut r = Matrix::zeros(size, size);
        for (index, (to, from)) in r.columns_mut().zip(work.columns()).enumerate() {
            to[..=index].copy_from_slice(&from[..=index]);
        }
        Self {
            r,
            rank: found.rank,
        }
    }

    /// The distance of a column from the span of the columns before it, which is its diagonal entry of R.
    pub fn novelty(&self, column: usize) -> f64 {
        self.r.column(column)[column].abs()
    }

    /// The Euclidean norm of a column.
    pub fn length(&self, column: usize) -> f64 {
        dot(self.r.column(column), self.r.column(column)).sqrt()
    }

    /// The coefficients that best give a column from those before it.
    pub fn regress(&self, column: usize) -> Vec<f64> {
        let mut solution = self.r.column(column)[..column].to_vec();
        solve_upper_triangular_in_place(
            self.r.view().submatrix(0, 0, column, column),
            MatMut::from_column_major_slice_mut(&mut solution, column, 1),
            Par::Seq,
        );
        solution
    }

    fn of_x(&self) -> MatRef<'_, f64> {
        (self.r.view()).submatrix(0, 0, self.r.rows - 1, self.r.rows - 1)
    }

    /// Replaces M by M R⁻¹. For X that is Q, and the squares of a row sum to its leverage.
    pub fn divide(&self, matrix: &mut Matrix) {
        let transposed = matrix.view_mut().transpose_mut().reverse_rows_mut();
        let upper = self.of_x().transpose().reverse_rows_and_cols();
        solve_upper_triangular_in_place(upper, transposed, Par::Seq);
    }

    /// Replaces M by M R⁻ᵀ.
    pub fn divide_transposed(&self, matrix: &mut Matrix) {
        solve_upper_triangular_in_place(self.of_x(), matrix.view_mut().transpose_mut(), Par::Seq);
    }
}

/// The dot product, in four accumulators that the processor can advance at once.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub fn add_multiple(to: &mut [f64], factor: f64, other: &[f64]) {
    for (to, other) in to.iter_mut().zip(other) {
        *to += factor * other;
    }
}

/// The sum of the squares of each row.
pub fn row_squares(matrix: &Matrix) -> Vec<f64> {
    let mut sums = vec![0.0; matrix.rows];
    for column in matrix.columns() {
        for (sum, entry) in sums.iter_mut().zip(column) {
            *sum += entry * entry;
        }
    }
    sums
}
