//! The runs in which one response was measured, and the models that they can determine.

use super::experiment::Experiment;
use super::linear_algebra::{Matrix, Triangle};
use super::point::Point;
use super::term::{Degree, Process, Term};
use rustc_hash::{FxHashMap, FxHashSet};

pub const MAX_TERMS: usize = 2000;
/// Runs times terms, the size of a fit's matrix.
pub const MAX_ENTRIES: usize = 50_000_000;

/// A term is aliased if its component orthogonal to the earlier terms is below this fraction of its norm.
const ROUNDING: f64 = 1e-12;
/// It is also aliased if that component is below this fraction of what the spread of the runs should
/// give it. That catches a dependence which is hidden only by the rounding of the table's numbers.
const LEAST_EFFICIENCY: f64 = 1e-6;
const MAX_ALIASES_NAMED: usize = 4;
/// The design matrix is filled in blocks of this many runs, which stay in the cache.
pub const BLOCK: usize = 256;

pub struct Design<'a> {
    pub points: Vec<&'a Point>,
    pub observed: Vec<f64>,
    /// For each run, the number of its point among the distinct ones.
    pub groups: Vec<usize>,
    pub distinct: usize,
}

/// Which terms the process variables multiply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Crossing {
    /// Each variable multiplies the terms up to this degree.
    pub singles: Degree,
    /// Their products and squares multiply those up to this one.
    pub pairs: Option<Degree>,
}

/// Why the runs cannot determine a model.
#[derive(Debug)]
pub enum Flaw {
    TooLarge {
        terms: usize,
    },
    TooFewRuns {
        terms: usize,
        distinct: usize,
    },
    Aliased {
        /// A term, and the earlier ones of which it is a combination in these runs.
        groups: Vec<(Term, Vec<Term>)>,
        /// The least number of further runs that could remove all aliasing.
        missing: usize,
    },
}

impl<'a> Design<'a> {
    pub fn new(points: &'a [Point], measured: &[Option<f64>]) -> Self {
        let runs = points.iter().zip(measured);
        let (points, observed): (Vec<&Point>, Vec<f64>) = runs
            .filter_map(|(point, value)| Some((point, (*value)?)))
            .unzip();
        let mut seen = FxHashMap::default();
        let groups = points.iter().map(|point| {
            let next = seen.len();
            *seen.entry(point.identity()).or_insert(next)
        });
        Self {
            groups: groups.collect(),
            distinct: seen.len(),
            points,
            observed,
        }
    }

    /// All terms of a model, if they are not too many.
    pub fn terms(
        &self,
        experiment: &Experiment,
        degree: Degree,
        crossing: Crossing,
    ) -> Result<Vec<Term>, Flaw> {
        let (components, variables) = (experiment.components.len(), experiment.process.len());
        let mut factors = vec![(Process::None, degree)];
        factors.extend((0..variables).map(|it| (Process::Single(it), crossing.singles)));
        if let Some(up_to) = crossing.pairs {
            for a in 0..variables {
                // A variable with two levels cannot determine a square term.
                let start = a + usize::from(self.levels(a) < 3);
                factors.extend((start..variables).map(|b| (Process::Pair(a, b), up_to)));
            }
        }
        let count = factors.iter().map(|it| it.1.size(components)).sum::<f64>() as usize;
        if count > self.distinct {
            return Err(Flaw::TooFewRuns {
                terms: count,
                distinct: self.distinct,
            });
        }
        if count > MAX_TERMS || count * self.points.len() > MAX_ENTRIES {
            return Err(Flaw::TooLarge { terms: count });
        }
        let crossed = |(process, up_to): (Process, Degree)| {
            let blendings = up_to.blendings(components).into_iter();
            blendings.map(move |blending| Term { blending, process })
        };
        Ok(factors.into_iter().flat_map(crossed).collect())
    }

    fn levels(&self, variable: usize) -> usize {
        let values = self.points.iter().map(|it| it.settings[variable].to_bits());
        values.collect::<FxHashSet<u64>>().len()
    }

    /// Factorises the terms' values, with the responses beside them.
    pub fn triangle(&self, terms: &[Term], responses: &[f64]) -> Triangle {
        let size = terms.len() + 1;
        let mut matrix = Matrix::zeros(self.points.len().max(size), size);
        fill(&mut matrix, &self.points, terms);
        if let Some(last) = matrix.columns_mut().last() {
            last[..responses.len()].copy_from_slice(responses);
        }
        Triangle::new(matrix)
    }

    /// The position of the first term that those before it determine.
    pub fn first_aliased(&self, terms: &[Term], triangle: &Triangle) -> Option<usize> {
        let first = self.points[0];
        let of_fractions = (0..first.fractions.len()).map(|it| self.spread(|at| at.fractions[it]));
        let narrowest = of_fractions.fold(f64::INFINITY, f64::min);
        let of_settings: Vec<f64> = (0..first.settings.len())
            .map(|it| self.spread(|at| at.settings[it]))
            .collect();
        terms.iter().enumerate().position(|(index, term)| {
            let variables = term.process.variables().into_iter();
            let expected = (self.points.len() as f64).sqrt()
                * narrowest.powi(term.blending.order())
                * variables.map(|it| of_settings[it]).product::<f64>();
            // faer passes over a column whose orthogonal component is within rounding.
            let rounding = ROUNDING.max(32.0 * f64::EPSILON * self.points.len() as f64);
            let least = (rounding * triangle.length(index)).max(LEAST_EFFICIENCY * expected);
            triangle.novelty(index) <= least
        })
    }

    /// The standard deviation.
    fn spread(&self, value: impl Fn(&Point) -> f64) -> f64 {
        let (values, count) = (
            || self.points.iter().map(|it| value(it)),
            self.points.len() as f64,
        );
        let mean = values().sum::<f64>() / count;
        (values().map(|it| (it - mean).powi(2)).sum::<f64>() / count).sqrt()
    }

    /// Names the first few dependences among terms that are known to be aliased.
    pub fn aliases(&self, terms: &[Term]) -> Flaw {
        let (mut left, mut groups, mut missing) = (terms.to_vec(), Vec::new(), 0);
        while groups.len() < MAX_ALIASES_NAMED && !left.is_empty() {
            let triangle = self.triangle(&left, &[]);
            missing = missing.max(groups.len() + left.len().saturating_sub(triangle.rank));
            let Some(index) = self.first_aliased(&left, &triangle) else {
                break;
            };
            let matters = |&(other, weight): &(usize, f64)| {
                weight.abs() * triangle.length(other) > 1e-6 * triangle.length(index)
            };
            let weights = triangle.regress(index).into_iter().enumerate();
            let others = weights.filter(matters).map(|it| left[it.0]).collect();
            groups.push((left.remove(index), others));
        }
        Flaw::Aliased {
            missing: missing.max(groups.len()),
            groups,
        }
    }
}

/// A row for each point, and a column for each term.
pub fn matrix(points: &[&Point], terms: &[Term]) -> Matrix {
    let mut matrix = Matrix::zeros(points.len(), terms.len());
    fill(&mut matrix, points, terms);
    matrix
}

fn fill(matrix: &mut Matrix, points: &[&Point], terms: &[Term]) {
    for (block, points) in points.chunks(BLOCK).enumerate() {
        for (column, term) in matrix.columns_mut().zip(terms) {
            for (entry, point) in column[block * BLOCK..].iter_mut().zip(points) {
                *entry = term.value(point);
            }
        }
    }
}
