//! A pooling network as a linear program in the flow of each material along each arc.

use crate::algebra::{Interval, Monomial, Polynomial, Var};
use crate::network::{Blend, MaterialId, Part};
use crate::program::{Definition, Origin, Program, Role};

/// What one unit adds to each row. A row may be named more than once.
pub type Entries = Vec<(u32, f64)>;

/// The objective counts as a row without limits.
pub const OBJECTIVE: u32 = 0;

/// An arc out of a pool.
pub struct Outlet {
    /// The variable of the flow along the arc.
    pub draw: Var,
    pub to: Blend,
    /// The entries for one unit of the draw, whatever its composition.
    pub entries: Entries,
    /// The entries for one unit of each of the pool's `materials` in the draw.
    pub by_material: Vec<Entries>,
}

/// An arc from a material into a pool.
pub struct Inlet {
    pub material: MaterialId,
    /// The variable of the flow along the arc if the pool is nested, and else of the material's fraction of the pool.
    pub decision: Var,
    /// The entries for one unit of flow along the arc.
    pub entries: Entries,
}

pub struct PoolPaths {
    /// Whether it may draw on pools.
    pub is_nested: bool,
    /// The materials that can reach the pool, in ascending order.
    materials: Vec<MaterialId>,
    pub inlets: Vec<Inlet>,
    pub outlets: Vec<Outlet>,
}

impl PoolPaths {
    /// What a unit of a material adds to each row as it leaves by an outlet.
    pub fn carrying(&self, outlet: usize, material: MaterialId) -> &Entries {
        let position = self.materials.partition_point(|&held| held < material);
        &self.outlets[outlet].by_material[position]
    }
}

/// An elastic variable that lets a quality limit be violated. One unit of it has the effect of one unit of a typical
/// input.
pub struct Miss {
    product: usize,
    pub entries: Entries,
    pub most: f64,
}

pub struct Paths {
    pub pools: Vec<PoolPaths>,
    /// The free variables that belong to no pool.
    pub others: Vec<(Var, Entries)>,
    pub allowed: Vec<Interval>,
    pub misses: Vec<Miss>,
    /// One entry: the mean size of the objective's coefficients.
    pub typical_cost: Entries,
    /// The share of an arc into a nested pool, where that is the decision, and the arc's amount.
    pub shares: Vec<(Var, Var)>,
    /// For each variable, its position in `materials`, `inlets`, `outlets` or `others`.
    positions: Vec<Option<usize>>,
}

impl Miss {
    /// `None` unless the row compares a weighted sum of flows with 0 on one side, as a quality limit does.
    fn of(program: &Program, row: u32, polynomial: &Polynomial, allowed: Interval) -> Option<Self> {
        let sign = match allowed {
            _ if allowed == Interval::at_most(0.0) => -1.0,
            _ if allowed == Interval::at_least(0.0) => 1.0,
            _ => return None,
        };
        let flows = polynomial
            .terms()
            .iter()
            .filter(|term| term.0.degree() == 2);
        let spread = (flows.clone().map(|term| Interval::point(term.1))).reduce(Interval::hull)?;
        let (_, draw) = program.as_pooling(flows.clone().next()?.0)?;
        let most = flows
            .map(|term| term.0.range(&program.bounds).upper)
            .fold(0.0, f64::max);
        Some(Self {
            product: program.roles[draw as usize].draw()?.0,
            entries: vec![(row, 0.5 * sign * spread.width())],
            most,
        })
    }
}

impl Paths {
    /// `None` unless the program's only products of variables are pooling equations in amounts.
    pub fn new(program: &Program) -> Option<Self> {
        let expansions = expansions(program)?;
        let mut paths = Self::without_rows(program);
        let objective = expanded(&program.objective, &expansions)?;
        let sizes = objective
            .terms()
            .iter()
            .filter(|term| term.0 != Monomial::ONE)
            .map(|term| term.1.abs());
        paths.typical_cost = vec![(
            OBJECTIVE,
            sizes.clone().sum::<f64>() / sizes.count().max(1) as f64,
        )];
        paths.add_row(program, objective, Interval::REALS)?;
        // The flows along paths meet the balances of the pools by construction.
        let is_limit = |origin: Origin| {
            !origin.is_redundant() && !matches!(origin, Origin::Defines(_) | Origin::Balance(_))
        };
        for row in program.rows.iter().filter(|row| is_limit(row.origin)) {
            paths.add_row(
                program,
                expanded(&row.polynomial, &expansions)?,
                row.allowed,
            )?;
        }
        for (var, role) in program.variables() {
            if matches!(
                role,
                Role::PoolFraction(..) | Role::DrawAmount(..) | Role::Inflow(..)
            ) {
                paths.add_row(
                    program,
                    Polynomial::variable(var),
                    program.bounds[var as usize],
                )?;
            }
        }
        Some(paths)
    }

    pub fn retain_products(&mut self, keep: &[bool]) {
        self.misses.retain(|miss| keep[miss.product]);
        for pool in &mut self.pools {
            pool.outlets
                .retain(|outlet| !matches!(outlet.to, Blend::Product(j) if !keep[j]));
        }
    }

    fn without_rows(program: &Program) -> Self {
        let (mut positions, mut shares) = (vec![None; program.roles.len()], Vec::new());
        let mut pools = Vec::new();
        for variables in program.pool_variables() {
            let is_nested = !variables.inflows.is_empty();
            let from_material = |&(part, var): &(Part, Var)| match part {
                Part::Material(material) => Some((material, var)),
                Part::Pool(_) => None,
            };
            let inlets: Vec<(MaterialId, Var)> = match is_nested {
                true => variables.inflows.iter().filter_map(from_material).collect(),
                false => variables.fractions.clone(),
            };
            let numbered = (variables.fractions.iter().map(|entry| entry.1).zip(0..))
                .chain(inlets.iter().map(|entry| entry.1).zip(0..))
                .chain(variables.outflows.iter().map(|entry| entry.1).zip(0..));
            numbered.for_each(|(var, position)| positions[var as usize] = Some(position));
            let amounts = variables.inflows.iter().map(|entry| entry.1);
            shares.extend(variables.shares.iter().copied().zip(amounts));
            let inlet = |(material, decision)| Inlet {
                material,
                decision,
                entries: Vec::new(),
            };
            let outlet = |&(to, draw)| Outlet {
                draw,
                to,
                entries: Vec::new(),
                by_material: vec![Vec::new(); variables.fractions.len()],
            };
            pools.push(PoolPaths {
                is_nested,
                materials: variables.fractions.iter().map(|entry| entry.0).collect(),
                inlets: inlets.into_iter().map(inlet).collect(),
                outlets: variables.outflows.iter().map(outlet).collect(),
            });
        }
        let (mut others, defined) = (Vec::new(), program.defined());
        for (var, role) in program.variables() {
            let position = &mut positions[var as usize];
            if position.is_none() && !defined[var as usize] && !matches!(role, Role::Share(..)) {
                *position = Some(others.len());
                others.push((var, Vec::new()));
            }
        }
        Self {
            pools,
            others,
            allowed: Vec::new(),
            misses: Vec::new(),
            typical_cost: Vec::new(),
            shares,
            positions,
        }
    }

    fn add_row(
        &mut self,
        program: &Program,
        mut polynomial: Polynomial,
        allowed: Interval,
    ) -> Option<()> {
        let allowed = allowed.shifted(-polynomial.take_constant());
        let role = |var: Var| program.roles[var as usize];
        if let Some(Role::PoolFraction(pool, _)) = polynomial
            .terms()
            .first()
            .and_then(|term| term.0.as_var())
            .map(role)
        {
            return self.add_composition_row(program, pool, &polynomial, allowed);
        }
        let row = self.allowed.len() as u32;
        self.allowed.push(allowed);
        self.misses
            .extend(Miss::of(program, row, &polynomial, allowed));
        for &(monomial, c) in polynomial.terms() {
            let (fraction, var) = match monomial.as_var() {
                Some(var) => (None, var),
                None => program
                    .as_pooling(monomial)
                    .map(|(fraction, draw)| (Some(fraction), draw))?,
            };
            let position = self.positions[var as usize]?;
            let entries = match (role(var), fraction) {
                (Role::DrawAmount(_, pool) | Role::Inflow(Part::Pool(pool), _), fraction) => {
                    let outlet = &mut self.pools[pool].outlets[position];
                    match fraction {
                        Some(fraction) => {
                            &mut outlet.by_material[self.positions[fraction as usize]?]
                        }
                        None => &mut outlet.entries,
                    }
                }
                (Role::Inflow(_, pool), None) => &mut self.pools[pool].inlets[position].entries,
                (Role::PoolFraction(..) | Role::Share(..) | Role::Fees(_), _) | (_, Some(_)) => {
                    return None;
                }
                _ => &mut self.others[position].1,
            };
            entries.push((row, c));
        }
        Some(())
    }

    /// Times the pool's volume, a·q ≤ b is Σ (aᵢ − b)·flowᵢ ≤ 0.
    fn add_composition_row(
        &mut self,
        program: &Program,
        pool: usize,
        polynomial: &Polynomial,
        allowed: Interval,
    ) -> Option<()> {
        let mut weights = vec![0.0; self.pools[pool].materials.len()];
        for &(monomial, c) in polynomial.terms() {
            let var = monomial.as_var()? as usize;
            matches!(program.roles[var], Role::PoolFraction(of, _) if of == pool).then_some(())?;
            weights[self.positions[var]?] = c;
        }
        for (side, sign) in [(allowed.lower, -1.0), (allowed.upper, 1.0)] {
            let excess = |weight: &f64| sign * (weight - side);
            if weights.iter().all(|weight| excess(weight) <= 0.0) {
                continue;
            }
            let row = self.allowed.len() as u32;
            self.allowed.push(Interval::at_most(0.0));
            for outlet in &mut self.pools[pool].outlets {
                for (entries, weight) in outlet.by_material.iter_mut().zip(&weights) {
                    entries.push((row, excess(weight)));
                }
            }
        }
        Some(())
    }
}

/// Each defined variable in terms of the free ones.
fn expansions(program: &Program) -> Option<Vec<Option<Polynomial>>> {
    let mut all = vec![None; program.roles.len()];
    for (var, definition) in program.definitions() {
        let Definition::Row(row) = definition else {
            return None;
        };
        let row = &program.rows[row];
        let itself = [
            (Monomial::of(var), 1.0),
            (Monomial::ONE, -row.allowed.lower),
        ];
        let rest = row.polynomial.plus(1.0, &Polynomial::new(itself.to_vec()));
        all[var as usize] = Some(expanded(&rest, &all)?);
    }
    Some(all)
}

fn expanded(polynomial: &Polynomial, expansions: &[Option<Polynomial>]) -> Option<Polynomial> {
    let mut terms = Vec::new();
    for &(monomial, c) in polynomial.terms() {
        match monomial
            .factors()
            .iter()
            .find_map(|&var| expansions[var as usize].as_ref())
        {
            None => terms.push((monomial, c)),
            Some(expansion) if monomial.degree() == 1 => terms.extend(expansion.scaled_terms(c)),
            Some(_) => return None,
        }
    }
    Some(Polynomial::new(terms))
}
