//! One least-squares fit of given terms.

use super::design::{BLOCK, Design, matrix};
use super::linear_algebra::{Matrix, Triangle, add_multiple, dot, row_squares};
use super::point::Point;
use super::term::Term;
use rayon::prelude::{IndexedParallelIterator, ParallelIterator, ParallelSlice, ParallelSliceMut};
use statrs::distribution::{ContinuousCDF, StudentsT};

#[derive(Clone, Debug)]
pub struct Regression {
    pub terms: Vec<Term>,
    pub coefficients: Vec<f64>,
    pub residuals: Vec<f64>,
    /// Exactly 1 for a run that the fit must pass through.
    pub leverages: Vec<f64>,
    triangle: Triangle,
}

/// The prediction of a new run at a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prediction {
    pub value: f64,
    /// Half the width of the 95% prediction interval. `None` if the fit has as many terms as runs.
    pub margin: Option<f64>,
}

impl Prediction {
    pub fn interval(&self) -> Option<(f64, f64)> {
        self.margin
            .map(|margin| (self.value - margin, self.value + margin))
    }
}

impl Regression {
    /// `None` if the terms are aliased in these runs. There must be at least as many runs as terms.
    pub fn new(design: &Design, terms: &[Term]) -> Option<Self> {
        let triangle = design.triangle(terms, &design.observed);
        if design.first_aliased(terms, &triangle).is_some() {
            return None;
        }
        let coefficients = triangle.regress(terms.len());
        let (residuals, leverages) = diagnose(design, terms, &coefficients, &triangle);
        let condition = (0..terms.len())
            .map(|index| triangle.length(index) / triangle.novelty(index))
            .fold(1.0, f64::max);
        let almost_one = 1.0 - (100.0 * f64::EPSILON * condition).max(1e-9);
        let is_saturated = terms.len() == residuals.len();
        let settled = |it: f64| {
            if is_saturated || it > almost_one {
                1.0
            } else {
                it
            }
        };
        Some(Self {
            terms: terms.to_vec(),
            leverages: leverages.into_iter().map(settled).collect(),
            coefficients,
            residuals,
            triangle,
        })
    }

    pub fn degrees_of_freedom(&self) -> usize {
        self.residuals.len() - self.terms.len()
    }

    pub fn squared_error(&self) -> f64 {
        dot(&self.residuals, &self.residuals)
    }

    /// The estimate of the noise: √(squared error / degrees of freedom).
    pub fn rmse(&self) -> Option<f64> {
        let freedom = self.degrees_of_freedom();
        (freedom > 0).then(|| (self.squared_error() / freedom as f64).sqrt())
    }

    /// The root mean square of the errors that the runs have when each is left out of the fit. That
    /// error is residual / (1 − leverage).
    pub fn cv_rmse(&self) -> Option<f64> {
        let runs = self.residuals.iter().zip(&self.leverages);
        let squares = runs.map(|(e, &h)| (h < 1.0).then(|| (e / (1.0 - h)).powi(2)));
        Some((squares.sum::<Option<f64>>()? / self.residuals.len() as f64).sqrt())
    }

    /// The covariance of the coefficients is rmse² · R⁻¹R⁻ᵀ.
    pub fn standard_errors(&self) -> Option<Vec<f64>> {
        let (rmse, size) = (self.rmse()?, self.terms.len());
        let mut inverse = Matrix::zeros(size, size);
        for (index, column) in inverse.columns_mut().enumerate() {
            column[index] = 1.0;
        }
        self.triangle.divide(&mut inverse);
        let squares = row_squares(&inverse).into_iter();
        Some(squares.map(|sum| rmse * sum.sqrt()).collect())
    }

    /// X(XᵀX)⁻¹. Column j is the part of term j that the other terms cannot give, scaled so that
    /// its product with the responses is coefficient j.
    pub fn dual_basis(&self, design: &Design) -> Matrix {
        let mut matrix = matrix(&design.points, &self.terms);
        self.triangle.divide(&mut matrix);
        self.triangle.divide_transposed(&mut matrix);
        matrix
    }

    pub fn value(&self, point: &Point) -> f64 {
        let terms = self.terms.iter().zip(&self.coefficients);
        terms.map(|(term, weight)| weight * term.value(point)).sum()
    }

    /// value ± t · rmse · √(1 + xᵀ(XᵀX)⁻¹x)
    pub fn predict(&self, point: &Point) -> Prediction {
        let mut row = Matrix::zeros(1, self.terms.len());
        for (entry, term) in row.columns_mut().zip(&self.terms) {
            entry[0] = term.value(point);
        }
        self.triangle.divide(&mut row);
        let spread = self.rmse().zip(t_quantile(self.degrees_of_freedom()));
        Prediction {
            value: self.value(point),
            margin: spread.map(|(rmse, t)| t * rmse * (1.0 + row_squares(&row)[0]).sqrt()),
        }
    }
}

/// The residual and the leverage of each run. Blocks of runs are independent, so large designs use all
/// cores; the blocks, and so the rounding, are the same on any number of them.
fn diagnose(
    design: &Design,
    terms: &[Term],
    coefficients: &[f64],
    triangle: &Triangle,
) -> (Vec<f64>, Vec<f64>) {
    let mut residuals = design.observed.clone();
    let mut leverages = vec![0.0; residuals.len()];
    (design.points.par_chunks(BLOCK))
        .zip(residuals.par_chunks_mut(BLOCK))
        .zip(leverages.par_chunks_mut(BLOCK))
        .for_each(|((points, residuals), leverages)| {
            let mut block = matrix(points, terms);
            for (column, coefficient) in block.columns().zip(coefficients) {
                add_multiple(residuals, -coefficient, column);
            }
            triangle.divide(&mut block);
            leverages.copy_from_slice(&row_squares(&block));
        });
    (residuals, leverages)
}

/// The two-sided 5% critical value of Student's t.
pub fn t_quantile(freedom: usize) -> Option<f64> {
    let distribution = StudentsT::new(0.0, 1.0, freedom as f64).ok()?;
    Some(distribution.inverse_cdf(0.975))
}
