//! What `compile --tighten` has proven, and the program with those rows and ranges.
//!
//! Each product j gets a variable L_j for its priced value, whose range holds the bound β_j of its own
//! tree. With those alone, any relaxation has the Lagrangian bound. Rows over several L_j add what it
//! costs to share pools. A `Tightening` is plain data, which the side file keeps so that `read` can
//! build the same stage again without the search.

use super::options::Stage;
use super::priced_value::PricedValues;
use crate::algebra::{Interval, Monomial, Polynomial, Var};
use crate::diagnostic::Span;
use crate::network::{Blend, PoolId, ProductId, Recipe};
use crate::program::{Origin, Plan, Problem, Program, Role, Row};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// All numbers are finite, and objectives are as the program minimises them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tightening {
    /// One for each of `Structure::links`.
    pub prices: Vec<f64>,
    /// The products that get an L_j, each with the ends of its range.
    pub values: Vec<(ProductId, f64, f64)>,
    pub sums: Vec<SumBound>,
    /// Narrower ranges, by the variables' positions in the program with the L_j.
    pub ranges: Vec<(Var, f64, f64)>,
}

/// The sum of the L_j of these products is at least `bound`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SumBound {
    pub products: Vec<ProductId>,
    pub bound: f64,
    /// It holds only if all of them choose this pool.
    pub pool: Option<PoolId>,
}

/// A problem whose program has further variables, rows and ranges, which no recipe of interest breaks.
pub struct Strengthened<'a> {
    pub problem: &'a dyn Problem,
    pub program: &'a Program,
}

impl Problem for Strengthened<'_> {
    fn program(&self) -> &Program {
        self.program
    }

    fn formulate(&self, plan: &Plan) -> Program {
        self.problem.formulate(plan)
    }

    fn verify(&self, recipe: &Recipe) -> Option<f64> {
        self.problem.verify(recipe)
    }
}

impl Tightening {
    pub const STAGES: [Stage; 3] = [Stage::Tight, Stage::Piecewise, Stage::Exact];

    /// The problem's program with all of this. `None` if it was proven for a model of another shape.
    pub fn applied_to(&self, problem: &dyn Problem) -> Option<Program> {
        let mut program = problem.program().clone();
        let fits = self.prices.len() == program.structure.links.len();
        let (priced, mut variables) = (
            PricedValues::new(problem, &self.prices),
            FxHashMap::default(),
        );
        for &(product, lower, upper) in &self.values {
            (fits && product < program.volumes.len() && lower <= upper).then_some(())?;
            let var = program.roles.len() as Var;
            program
                .roles
                .push(Role::Auxiliary(Some(Blend::Product(product))));
            program.bounds.push(Interval::new(lower, upper));
            let definition = priced.of(product)?.plus(-1.0, &Polynomial::variable(var));
            add_row(
                &mut program,
                definition,
                Interval::point(0.0),
                Origin::Defines(var),
            );
            variables.insert(product, var);
        }
        let choice = |(var, role)| match role {
            Role::Choice(Blend::Product(product), pool) => Some(((product, pool), var)),
            _ => None,
        };
        let choices = program.variables().filter_map(choice).collect();
        for sum in &self.sums {
            sum.add_to(&mut program, &variables, &choices)?;
        }
        for &(var, lower, upper) in &self.ranges {
            let range = program
                .bounds
                .get_mut(var as usize)
                .filter(|_| lower <= upper)?;
            *range = Interval::new(range.clamp(lower), range.clamp(upper));
        }
        Some(program)
    }
}

impl SumBound {
    /// With a pool, the row is `Σ L_j ≥ bound − gain·Σ (1 − w_j)`, where w_j is the binary with which
    /// product j chooses the pool, and `gain = bound − Σ β_j`. Once a w_j is 0, the ranges imply it.
    fn add_to(
        &self,
        program: &mut Program,
        variables: &FxHashMap<ProductId, Var>,
        choices: &FxHashMap<(ProductId, PoolId), Var>,
    ) -> Option<()> {
        let values = self.products.iter().map(|j| variables.get(j).copied());
        let values: Vec<Var> = values.collect::<Option<_>>()?;
        let apart: f64 = (values.iter().map(|&var| program.bounds[var as usize].lower)).sum();
        let gain = (self.bound - apart).max(0.0);
        let mut terms: Vec<_> = values.iter().map(|&var| (Monomial::of(var), 1.0)).collect();
        if let Some(pool) = self.pool {
            for &product in &self.products {
                // A product with a single pool has no binary.
                if program.structure.network.products[product].pools != [pool] {
                    let choice = Monomial::of(*choices.get(&(product, pool))?);
                    terms.extend([(Monomial::ONE, gain), (choice, -gain)]);
                }
            }
        }
        let (allowed, origin) = (
            Interval::at_least(self.bound),
            Origin::Sharing(*values.first()?),
        );
        add_row(program, Polynomial::new(terms), allowed, origin);
        Some(())
    }
}

fn add_row(program: &mut Program, mut polynomial: Polynomial, allowed: Interval, origin: Origin) {
    let allowed = allowed.shifted(-polynomial.take_constant());
    program.rows.push(Row {
        polynomial,
        allowed,
        origin,
        span: Span::default(),
    });
}
