//! Regression diagnostics: R², the lack-of-fit test, leverages, studentized residuals and Cook's distances.

use super::design::Design;
use super::linear_algebra::dot;
use super::regression::{Regression, t_quantile};
use statrs::distribution::{ContinuousCDF, FisherSnedecor};

/// A residual beyond so many of its standard errors is large, if its t test also says so.
const LARGE_RESIDUAL: f64 = 3.0;
/// Residuals below this fraction of the responses are rounding error.
pub const ROUNDING: f64 = 1e-9;

/// The lack-of-fit F test, which compares the residuals with the pure error of replicated runs.
#[derive(Clone, Copy, Debug)]
pub struct LackOfFit {
    pub degrees_of_freedom: usize,
    pub pure_degrees_of_freedom: usize,
    /// The standard deviation of repeated runs.
    pub pure_error: f64,
    /// F and its p-value, unless repeats agree exactly or the fit passes through all their means.
    pub test: Option<(f64, f64)>,
}

#[derive(Clone, Copy, Debug)]
pub struct RunCheck {
    /// The run's position in the experiment.
    pub run: usize,
    pub observed: f64,
    pub residual: f64,
    pub leverage: f64,
    /// The externally studentized residual: in standard errors that are estimated without this run.
    pub studentized: Option<f64>,
    pub cooks_distance: Option<f64>,
    pub has_high_leverage: bool,
    pub has_large_residual: bool,
}

impl RunCheck {
    pub fn predicted(&self) -> f64 {
        self.observed - self.residual
    }

    pub fn is_unusual(&self) -> bool {
        self.has_high_leverage || self.has_large_residual
    }
}

/// The probability that F with these degrees of freedom exceeds `ratio`. It serves t tests too, since
/// t² is F with one degree of freedom in the numerator.
pub fn p_value(ratio: f64, above: usize, below: usize) -> Option<f64> {
    let distribution = FisherSnedecor::new(above as f64, below as f64).ok()?;
    ratio.is_finite().then(|| distribution.sf(ratio))
}

/// The sum of squares below which residuals are rounding error.
pub fn noise_floor(design: &Design) -> f64 {
    ROUNDING * ROUNDING * dot(&design.observed, &design.observed)
}

/// R² about the mean, though a Scheffé polynomial shows no constant. `None` if the response is constant.
pub fn total_squares(design: &Design) -> Option<f64> {
    let mean = design.observed.iter().sum::<f64>() / design.observed.len() as f64;
    let total = design.observed.iter().map(|it| (it - mean).powi(2)).sum();
    (total > 1e-6 * noise_floor(design)).then_some(total)
}

/// `None` if no run is repeated.
pub fn lack_of_fit(design: &Design, regression: &Regression) -> Option<LackOfFit> {
    let pure_freedom = Some(design.observed.len() - design.distinct).filter(|&it| it > 0)?;
    let mut sums = vec![(0.0, 0.0); design.distinct];
    for (&group, value) in design.groups.iter().zip(&design.observed) {
        sums[group] = (sums[group].0 + value, sums[group].1 + 1.0);
    }
    let runs = design.groups.iter().zip(&design.observed);
    let pure: f64 = (runs.map(|(&it, value)| (value - sums[it].0 / sums[it].1).powi(2))).sum();
    let freedom = design.distinct - regression.terms.len();
    let pure_variance = pure / pure_freedom as f64;
    let ratio = (regression.squared_error() - pure).max(0.0) / freedom as f64 / pure_variance;
    let p = p_value(ratio, freedom, pure_freedom).filter(|_| pure > noise_floor(design));
    Some(LackOfFit {
        degrees_of_freedom: freedom,
        pure_degrees_of_freedom: pure_freedom,
        pure_error: pure_variance.sqrt(),
        test: p.map(|p| (ratio, p)),
    })
}

/// `runs` are the positions in the experiment of the design's runs.
pub fn check_runs(
    design: &Design,
    regression: &Regression,
    runs: impl Iterator<Item = usize>,
) -> Vec<RunCheck> {
    let (terms, freedom) = (
        regression.terms.len() as f64,
        regression.degrees_of_freedom(),
    );
    let (error, floor) = (regression.squared_error(), noise_floor(design));
    // The leverages sum to the number of terms.
    let high = (2.0 * terms / design.observed.len() as f64).min(0.99);
    let large = t_quantile(freedom.saturating_sub(1)).map(|t| t.max(LARGE_RESIDUAL));
    let check = |(index, run): (usize, usize)| {
        let (residual, leverage) = (regression.residuals[index], regression.leverages[index]);
        // The fall of the residual sum of squares when the run is left out.
        let fall =
            (leverage < 1.0 && error > floor).then(|| residual * residual / (1.0 - leverage));
        let studentized = fall.filter(|_| freedom > 1).map(|fall| {
            (fall * (freedom - 1) as f64 / (error - fall).max(floor))
                .sqrt()
                .copysign(residual)
        });
        let influence =
            |fall: f64| fall * freedom as f64 / error * leverage / (1.0 - leverage) / terms;
        RunCheck {
            run,
            observed: design.observed[index],
            residual,
            leverage,
            studentized,
            cooks_distance: fall.map(influence),
            has_high_leverage: leverage > high + 1e-9,
            has_large_residual: (studentized.zip(large)).is_some_and(|(t, large)| t.abs() > large),
        }
    };
    runs.enumerate().map(check).collect()
}
