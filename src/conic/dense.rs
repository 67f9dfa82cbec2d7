//! Dense kernels on matrices that are stored column after column. All calls of faer are here, and
//! none is generic, since its code takes long to compile.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor as llt;
use faer::linalg::matmul::{self, triangular};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Accum, MatMut, MatRef, Par};

/// A dot product with eight accumulators, so that the loop is vectorised.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    let halves: [f64; 4] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
    (halves[0] + halves[2]) + (halves[1] + halves[3]) + rest
}

/// `target += factor * source`.
#[inline]
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}

/// Evaluates an expression with the order of a matrix as a constant where that is 2 or 3, so that the
/// loops of inlined kernels are unrolled. A relaxation has hundreds of such matrices.
macro_rules! unrolled {
    ($order:ident => $body:expr) => {
        match $order {
            2 => {
                let $order = 2;
                $body
            }
            3 => {
                let $order = 3;
                $body
            }
            _ => $body,
        }
    };
}

/// `product` becomes the symmetric part of `a·b·c`, for square matrices.
pub fn symmetric_product(
    order: usize,
    factors: [&[f64]; 3],
    product: &mut [f64],
    scratch: &mut [f64],
) {
    #[inline(always)]
    fn of(order: usize, [a, b, c]: [&[f64]; 3], product: &mut [f64], scratch: &mut [f64]) {
        multiply(order, a, b, scratch);
        multiply(order, scratch, c, product);
        for i in 0..order {
            for j in 0..i {
                let mean = 0.5 * (product[i * order + j] + product[j * order + i]);
                (product[i * order + j], product[j * order + i]) = (mean, mean);
            }
        }
    }
    unrolled!(order => of(order, factors, product, scratch));
}

#[inline(always)]
fn multiply(order: usize, a: &[f64], b: &[f64], product: &mut [f64]) {
    let (a, b, product) = (
        &a[..order * order],
        &b[..order * order],
        &mut product[..order * order],
    );
    if order > 3 {
        return multiply_large(order, a, b, product);
    }
    for j in 0..order {
        for i in 0..order {
            product[j * order + i] = (0..order)
                .map(|k| a[k * order + i] * b[j * order + k])
                .sum();
        }
    }
}

fn multiply_large(order: usize, a: &[f64], b: &[f64], product: &mut [f64]) {
    let [a, b] = [a, b].map(|entries| MatRef::from_column_major_slice(entries, order, order));
    let product = MatMut::from_column_major_slice_mut(product, order, order);
    matmul::matmul(product, Accum::Replace, a, b, 1.0, Par::Seq);
}

/// Whether `matrix + length * step` is positive definite.
pub fn is_definite(
    order: usize,
    matrix: &[f64],
    length: f64,
    step: &[f64],
    scratch: &mut [f64],
) -> bool {
    let at = |k: usize| matrix[k] + length * step[k];
    match order {
        2 => at(0) > 0.0 && at(0) * at(3) > at(1) * at(1),
        3 => {
            let [a, b, c, d, e, f] = [0, 1, 2, 4, 5, 8].map(at);
            let (d, e, f) = (a * d - b * b, a * e - b * c, a * f - c * c);
            a > 0.0 && d > 0.0 && d * f > e * e
        }
        _ => {
            let trial = &mut scratch[..matrix.len()];
            trial.copy_from_slice(matrix);
            add_scaled(trial, length, step);
            factor_panel(trial, order)
        }
    }
}

/// Cholesky's method on a panel of `height` rows, whose top square is symmetric: that becomes L, and
/// the rows below are multiplied by L⁻ᵀ. Returns false if the square is not positive definite.
pub fn factor_panel(panel: &mut [f64], height: usize) -> bool {
    /// For narrower panels, plain loops are faster than faer's blocked kernels.
    const BLOCKED_WIDTH: usize = 24;
    let width = panel.len() / height;
    if width >= BLOCKED_WIDTH {
        let panel = MatMut::from_column_major_slice_mut(panel, height, width);
        let (mut top, below) = panel.split_at_row_mut(width);
        let params = Default::default();
        let mut memory = MemBuffer::new(llt::cholesky_in_place_scratch::<f64>(
            width,
            Par::Seq,
            params,
        ));
        let stack = MemStack::new(&mut memory);
        let outcome =
            llt::cholesky_in_place(top.as_mut(), Default::default(), Par::Seq, stack, params);
        solve_lower_triangular_in_place(top.as_ref(), below.transpose_mut(), Par::Seq);
        return outcome.is_ok();
    }
    for j in 0..width {
        let (earlier, rest) = panel.split_at_mut(j * height);
        let column = &mut rest[j..height];
        for other in earlier.chunks_exact(height) {
            add_scaled(column, -other[j], &other[j..]);
        }
        if column[0] <= 0.0 || !column[0].is_finite() {
            return false;
        }
        let scale = column[0].sqrt().recip();
        column.iter_mut().for_each(|entry| *entry *= scale);
    }
    true
}

/// The lower triangle of B·Bᵀ, for the rows B of a panel that lie below its top square.
pub fn gram_below(panel: &[f64], height: usize, gram: &mut [f64]) {
    use triangular::BlockStructure::{Rectangular, TriangularLower};
    let width = panel.len() / height;
    let order = height - width;
    let below = MatRef::from_column_major_slice(panel, height, width).subrows(width, order);
    triangular::matmul(
        MatMut::from_column_major_slice_mut(gram, order, order),
        TriangularLower,
        Accum::Replace,
        below,
        Rectangular,
        below.transpose(),
        Rectangular,
        1.0,
        Par::Seq,
    );
}

/// The inverse of a symmetric matrix, by Gauss-Jordan elimination. False if it is not positive definite.
pub fn invert(order: usize, matrix: &[f64], inverse: &mut [f64], scratch: &mut [f64]) -> bool {
    #[inline(always)]
    fn in_place(order: usize, matrix: &mut [f64], pivot_column: &mut [f64]) -> bool {
        let (matrix, pivot_column) = (&mut matrix[..order * order], &mut pivot_column[..order]);
        for k in 0..order {
            pivot_column.copy_from_slice(&matrix[k * order..][..order]);
            if pivot_column[k] <= 0.0 || pivot_column[k].is_nan() {
                return false;
            }
            // The sweep operator, which keeps the matrix symmetric and ends at minus its inverse.
            let scale = pivot_column[k].recip();
            for j in 0..order {
                let factor = pivot_column[j] * scale;
                add_scaled(&mut matrix[j * order..][..order], -factor, pivot_column);
                matrix[j * order + k] = factor;
            }
            for i in 0..order {
                matrix[k * order + i] = pivot_column[i] * scale;
            }
            matrix[k * order + k] = -scale;
        }
        matrix.iter_mut().for_each(|entry| *entry = -*entry);
        true
    }
    inverse.copy_from_slice(matrix);
    unrolled!(order => in_place(order, inverse, scratch))
}
