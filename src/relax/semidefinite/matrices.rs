//! The matrices that are held semidefinite, and the columns that they add to a lifting.
//!
//! The moment matrix of a family makes its quadratic columns exact once its variables have no variance,
//! but it leaves the cubic columns loose. So each cubic monomial z·x·y also lies in the localising
//! matrices `z·M` and `(1 − z)·M`, with M a moment matrix that has x and y (Lasserre). They tie it to the
//! same variances, which tangents and bound factors do not.

use super::families::families;
use crate::algebra::{Monomial, Shape, Var};
use crate::conic::MomentMatrix;
use crate::program::Program;
use crate::relax::lifting::Lifting;
use indexmap::IndexMap;

/// A localising matrix is enlarged to cover further monomials, up to this many variables. Larger ones save about as
/// many nodes as they add to the cost of each.
const MOST_LOCALISED: usize = 6;

pub struct Matrices {
    pub families: Vec<Vec<Var>>,
    /// The moment matrix of each family, and then the localising matrices.
    pub all: Vec<MomentMatrix>,
    /// For each matrix, the column of the variable to which its error is attributed: that of its bound factor, if it
    /// has one.
    pub subjects: Vec<u32>,
    /// The count of the lifting's columns before these were added. They keep their numbers.
    pub plain_columns: usize,
}

impl Matrices {
    pub fn add_to(lifting: &mut Lifting, program: &Program) -> Self {
        let mut matrices = Self {
            families: families(program),
            all: Vec::new(),
            subjects: Vec::new(),
            plain_columns: lifting.columns.len(),
        };
        let localisers = matrices.localisers(lifting);
        for family in &matrices.families {
            let matrix = moment_matrix(lifting, Monomial::ONE, family);
            matrices.subjects.push(matrix.columns[1]);
            matrices.all.push(matrix);
        }
        for (factor, variables) in localisers {
            let times_t = moment_matrix(lifting, Monomial::of(factor), &variables);
            let times_rest = MomentMatrix {
                subtracted: times_t.columns.clone(),
                ..moment_matrix(lifting, Monomial::ONE, &variables)
            };
            matrices.subjects.extend([times_t.columns[0]; 2]);
            matrices.all.extend([times_t, times_rest]);
        }
        matrices
    }

    pub fn has_family_of(&self, variables: &[Var]) -> bool {
        let has_all = |family: &Vec<Var>| {
            variables
                .iter()
                .all(|var| family.binary_search(var).is_ok())
        };
        self.families.iter().any(has_all)
    }

    /// Each variable whose bound factors multiply a moment matrix, with that matrix's variables.
    fn localisers(&self, lifting: &Lifting) -> Vec<(Var, Vec<Var>)> {
        let mut by_factor: IndexMap<Var, Vec<Vec<Var>>> = IndexMap::new();
        let monomials = lifting.products().map(|(_, lifted)| lifted.monomial);
        let within = monomials.filter(|monomial| self.has_family_of(monomial.factors()));
        for (factor, needed) in within.flat_map(needs) {
            let sets = by_factor.entry(factor).or_default();
            let widened = sets.iter().enumerate().filter_map(|(position, set)| {
                let mut union = [&set[..], &needed].concat();
                union.sort_unstable();
                union.dedup();
                let fits = union.len() <= MOST_LOCALISED
                    && self.has_family_of(&[&union[..], &[factor]].concat());
                fits.then_some((union.len() - set.len(), position, union))
            });
            match widened.min() {
                Some((_, position, union)) => sets[position] = union,
                None => sets.push(needed),
            }
        }
        let pairs = by_factor.into_iter();
        pairs
            .flat_map(|(factor, sets)| sets.into_iter().map(move |set| (factor, set)))
            .collect()
    }
}

/// For a cubic monomial: the variables whose bound factors must multiply a matrix, each with the
/// variables which that matrix must have.
fn needs(monomial: Monomial) -> Vec<(Var, Vec<Var>)> {
    match monomial.shape() {
        Shape::Cube(x) => vec![(x, vec![x])],
        Shape::SquareTimes { squared, linear } => {
            vec![(squared, vec![squared, linear]), (linear, vec![squared])]
        }
        Shape::Trilinear(x, y, z) => vec![(z, vec![x, y])],
        _ => Vec::new(),
    }
}

/// `factor · m·mᵀ` for m = (1, variables).
fn moment_matrix(lifting: &mut Lifting, factor: Monomial, variables: &[Var]) -> MomentMatrix {
    let variables = variables.iter().copied().map(Monomial::of);
    let basis: Vec<Monomial> = [Monomial::ONE].into_iter().chain(variables).collect();
    let pairs = (basis.iter()).flat_map(|a| basis.iter().filter_map(|&b| a.times(b)));
    let products = pairs.filter_map(|pair| pair.times(factor));
    MomentMatrix {
        order: basis.len(),
        columns: products.map(|product| lifting.add(product)).collect(),
        subtracted: Vec::new(),
    }
}
