//! Families: sets of variables that are multiplied by each other so densely that it pays to require their moment
//! matrix to be positive semidefinite.

use crate::algebra::{Polynomial, Var};
use crate::program::Program;
use indexmap::{IndexMap, IndexSet};

/// For fewer variables, the cuts on pairs give most of what the whole matrix would.
const FEWEST: usize = 4;
/// The most variables of a family: a matrix of n variables has n²/2 columns, and an interior-point step takes n⁶/24
/// flops.
const MOST: usize = 48;
/// Two sets are one family if this share of the smaller lies in the larger.
const OVERLAP: f64 = 0.7;

/// The families of a program, each with its variables in ascending order. Families may overlap.
pub fn families(program: &Program) -> Vec<Vec<Var>> {
    let rows = program.rows.iter().filter(|row| program.can_bind(row));
    let polynomials = rows.map(|row| &row.polynomial).chain([&program.objective]);
    let sets: IndexSet<Vec<Var>> = polynomials
        .flat_map(|polynomial| interacting_sets(program, polynomial))
        .collect();
    let mut sets: Vec<Vec<Var>> = sets.into_iter().collect();
    sets.sort_by_key(|set| std::cmp::Reverse(set.len()));
    let mut families: Vec<Vec<Var>> = Vec::new();
    for set in sets {
        let absorbs = |family: &&mut Vec<Var>| {
            let common = set.iter().filter(|var| family.binary_search(var).is_ok());
            let common = common.count();
            common as f64 >= OVERLAP * set.len() as f64 && family.len() + set.len() - common <= MOST
        };
        match families.iter_mut().find(absorbs) {
            Some(family) => {
                family.extend(set);
                family.sort_unstable();
                family.dedup();
            }
            None => families.push(set),
        }
    }
    families
}

/// The connected parts of the graph that joins the factors of each term, if they have an odd cycle. A
/// square is such a cycle. On a bipartite graph, like that of pooling, semidefiniteness adds nothing
/// to McCormick's rows.
fn interacting_sets(program: &Program, polynomial: &Polynomial) -> Vec<Vec<Var>> {
    let mut neighbours: IndexMap<Var, Vec<Var>, rustc_hash::FxBuildHasher> = IndexMap::default();
    let is_continuous = |var: Var| {
        !program.roles[var as usize].is_whole() && !program.bounds[var as usize].is_point()
    };
    for (monomial, _) in polynomial.terms() {
        let factors = monomial.factors();
        for (position, &a) in factors.iter().enumerate() {
            for &b in &factors[..position] {
                if is_continuous(a) && is_continuous(b) {
                    neighbours.entry(a).or_default().push(b);
                    neighbours.entry(b).or_default().push(a);
                }
            }
        }
    }
    let (mut sets, mut colours) = (Vec::new(), vec![None; neighbours.len()]);
    for root in 0..neighbours.len() {
        if colours[root].is_some() {
            continue;
        }
        colours[root] = Some(false);
        let (mut open, mut set, mut has_odd_cycle) = (vec![root], Vec::new(), false);
        while let Some(node) = open.pop() {
            set.extend(neighbours.get_index(node).map(|entry| *entry.0));
            for next in neighbours[node]
                .iter()
                .filter_map(|var| neighbours.get_index_of(var))
            {
                has_odd_cycle |= colours[next] == colours[node];
                if colours[next].is_none() {
                    colours[next] = colours[node].map(|colour| !colour);
                    open.push(next);
                }
            }
        }
        if has_odd_cycle && (FEWEST..=MOST).contains(&set.len()) {
            set.sort_unstable();
            sets.push(set);
        }
    }
    sets
}
