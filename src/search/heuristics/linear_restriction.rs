//! The LP that is left of a pooling network once each pool's composition or its split is fixed ("held").
//!
//! A pool's flows are a matrix of rank one: composition times split. With either factor fixed the flows are linear in
//! the other, so every solution is a recipe, however far it lies from the last. A pool that draws on pools always has
//! its split fixed. All that enters it then reaches the products in known shares, so a column follows its flow through
//! the pools downstream.

use super::held::{Held, Leg, Shares, follow, shares_of};
use super::paths::{Entries, OBJECTIVE, Paths};
use crate::algebra::Interval;
use crate::network::{PoolId, Recipe};
use crate::program::Program;
use crate::simplex::{Effort, LpStatus, Place, Simplex, SparseLines};
use std::rc::Rc;

/// The LP columns of one pool, or of the remaining variables. Each column is its amount divided by its entry of
/// `sizes`.
struct Columns {
    entries: SparseLines,
    sizes: Vec<f64>,
    bounds: Vec<Interval>,
    /// The pools on whose splits they depend.
    downstream: Vec<PoolId>,
}

#[derive(Clone)]
struct Block {
    columns: Rc<Columns>,
    places: Vec<Place>,
    amounts: Vec<f64>,
}

/// One such LP, with its last solution.
#[derive(Clone)]
pub struct Restricted {
    pub held: Vec<Held>,
    /// One block for each pool, one for the other variables, and one for the elastic columns.
    blocks: Vec<Block>,
    /// The basis status of each row that binds or nearly does.
    rows: Vec<Option<Place>>,
    pub objective: f64,
}

impl Restricted {
    /// What enters the pool from materials.
    pub fn volume(&self, pool: usize) -> f64 {
        self.blocks[pool].amounts.iter().sum()
    }

    pub fn composition(&self, pool: usize) -> Shares {
        match &self.held[pool] {
            Held::Composition(shares) => shares.clone(),
            Held::Split(_) => shares_of(self.blocks[pool].amounts.iter().copied()),
        }
    }

    /// Empty for a pool that is idle, unless it is nested and may carry what other pools send.
    pub fn split(&self, paths: &Paths, pool: usize) -> Shares {
        match &self.held[pool] {
            Held::Split(shares) if paths.pools[pool].is_nested || self.volume(pool) > 0.0 => {
                shares.clone()
            }
            Held::Split(_) => Vec::new(),
            Held::Composition(_) => shares_of(self.blocks[pool].amounts.iter().copied()),
        }
    }

    pub fn recipe(&self, program: &Program, paths: &Paths) -> Recipe {
        let mut point = vec![0.0; program.roles.len()];
        for (pool, arcs) in paths.pools.iter().enumerate() {
            let volume = self.volume(pool);
            let scale = if arcs.is_nested { volume } else { 1.0 };
            for (inlet, share) in self.composition(pool) {
                point[arcs.inlets[inlet].decision as usize] = share * scale;
            }
            let legs = follow(
                paths,
                &self.held,
                (pool, &self.split(paths, pool)),
                &mut Vec::new(),
            );
            for leg in legs.unwrap_or_default() {
                point[paths.pools[leg.pool].outlets[leg.outlet].draw as usize] +=
                    leg.share * volume;
            }
        }
        // A recipe scales the shares of each pool to sum to 1.
        for &(share, amount) in &paths.shares {
            point[share as usize] = point[amount as usize];
        }
        for ((var, _), &amount) in paths
            .others
            .iter()
            .zip(&self.blocks[paths.pools.len()].amounts)
        {
            point[*var as usize] = amount;
        }
        program.complete(&program.definitions(), &mut point);
        program.recipe(&point)
    }
}

/// Builds and solves the LPs of one program.
pub struct Restrictor<'a> {
    program: &'a Program,
    paths: &'a Paths,
    simplex: Simplex,
    by_column: SparseLines,
    by_row: SparseLines,
    /// For each row; all zero between calls.
    sums: Vec<f64>,
    work: u64,
}

impl<'a> Restrictor<'a> {
    pub fn new(program: &'a Program, paths: &'a Paths) -> Self {
        Self {
            program,
            paths,
            simplex: Simplex::default(),
            by_column: SparseLines::default(),
            by_row: SparseLines::default(),
            sums: vec![0.0; paths.allowed.len()],
            work: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.work + self.simplex.work()
    }

    /// Not yet solved.
    pub fn restricted(&mut self, held: Vec<Held>) -> Restricted {
        let mut blocks: Vec<Block> = (0..held.len())
            .map(|pool| self.pool_block(pool, &held))
            .collect();
        let bounds = &self.program.bounds;
        let others = self
            .paths
            .others
            .iter()
            .map(|(var, entries)| (bounds[*var as usize], vec![(entries, 1.0)]));
        blocks.extend([self.block(others, Vec::new()), self.block([], Vec::new())]);
        Restricted {
            held,
            blocks,
            rows: vec![None; self.sums.len()],
            objective: f64::INFINITY,
        }
    }

    /// Lets the quality limits be violated, at a penalty of this multiple of a typical cost. The LP's solutions are
    /// then not recipes.
    pub fn price_misses(&mut self, restricted: &mut Restricted, price: f64) {
        let paths = self.paths;
        let columns = paths.misses.iter().map(|miss| {
            (
                Interval::new(0.0, miss.most),
                vec![(&miss.entries, 1.0), (&paths.typical_cost, price)],
            )
        });
        let (mut block, old) = (
            self.block(columns, Vec::new()),
            &mut restricted.blocks[paths.pools.len() + 1],
        );
        if block.places.len() == old.places.len() {
            std::mem::swap(&mut block.places, &mut old.places);
        }
        *old = block;
        restricted.objective = f64::INFINITY;
    }

    /// The same LP without elastic columns, whose solutions are recipes.
    pub fn without_misses(&mut self, restricted: &Restricted) -> Restricted {
        let mut strict = restricted.clone();
        strict.blocks[self.paths.pools.len() + 1] = self.block([], Vec::new());
        strict
    }

    pub fn hold(&mut self, restricted: &mut Restricted, pool: usize, held: Held) {
        let in_use = match held {
            Held::Composition(_) => restricted.split(self.paths, pool),
            Held::Split(_) => restricted.composition(pool),
        };
        restricted.held[pool] = held;
        let mut block = self.pool_block(pool, &restricted.held);
        for (column, _) in in_use {
            if let Some(place) = block.places.get_mut(column) {
                *place = Place::Basic;
            }
        }
        restricted.blocks[pool] = block;
        for feeder in (0..self.paths.pools.len()).filter(|_| self.paths.pools[pool].is_nested) {
            let old = &mut restricted.blocks[feeder];
            if feeder != pool && old.columns.downstream.contains(&pool) {
                let mut block = self.pool_block(feeder, &restricted.held);
                if block.places.len() == old.places.len() {
                    std::mem::swap(&mut block.places, &mut old.places);
                    std::mem::swap(&mut block.amounts, &mut old.amounts);
                }
                *old = block;
            }
        }
    }

    fn pool_block(&mut self, pool: usize, held: &[Held]) -> Block {
        let (paths, program) = (self.paths, self.program);
        let (arcs, mut downstream) = (&paths.pools[pool], Vec::new());
        let column = |composition: &[(usize, f64)], legs: &[Leg]| {
            let (mut most, mut parts) = (program.structure.pools[pool].capacity, Vec::new());
            for &Leg {
                pool,
                outlet,
                share,
            } in legs
            {
                let (tail, arc) = (&paths.pools[pool], &paths.pools[pool].outlets[outlet]);
                most = most.min(program.bounds[arc.draw as usize].upper / share);
                parts.push((&arc.entries, share));
                parts.extend(composition.iter().map(|&(inlet, part)| {
                    (
                        tail.carrying(outlet, arcs.inlets[inlet].material),
                        share * part,
                    )
                }));
            }
            parts.extend(
                composition
                    .iter()
                    .map(|&(inlet, part)| (&arcs.inlets[inlet].entries, part)),
            );
            (Interval::new(0.0, most), parts)
        };
        let columns: Vec<_> = match &held[pool] {
            Held::Composition(shares) | Held::Split(shares) if shares.is_empty() => Vec::new(),
            Held::Composition(shares) => (0..arcs.outlets.len())
                .map(|outlet| follow(paths, held, (pool, &[(outlet, 1.0)]), &mut downstream))
                .map(|legs| {
                    legs.map_or((Interval::point(0.0), Vec::new()), |legs| {
                        column(shares, &legs)
                    })
                })
                .collect(),
            Held::Split(shares) => match follow(paths, held, (pool, shares), &mut downstream) {
                Some(legs) => (0..arcs.inlets.len())
                    .map(|inlet| column(&[(inlet, 1.0)], &legs))
                    .collect(),
                None => Vec::new(),
            },
        };
        self.block(columns, downstream)
    }

    /// Each column is given by its range and by the entries whose weighted sum it is.
    fn block(
        &mut self,
        parts: impl IntoIterator<Item = (Interval, Vec<(&'a Entries, f64)>)>,
        downstream: Vec<PoolId>,
    ) -> Block {
        let mut columns = Columns {
            entries: SparseLines::default(),
            sizes: Vec::new(),
            bounds: Vec::new(),
            downstream,
        };
        for (range, parts) in parts {
            let size = Some(range.magnitude())
                .filter(|&size| size > 0.0)
                .unwrap_or(1.0);
            for &(entries, weight) in &parts {
                entries
                    .iter()
                    .for_each(|&(row, c)| self.sums[row as usize] += size * weight * c);
                self.work += 4 * entries.len() as u64;
            }
            let rows = parts.iter().flat_map(|part| part.0);
            let sums = rows.map(|&(row, _)| (row, std::mem::take(&mut self.sums[row as usize])));
            columns.entries.extend(sums.filter(|sum| sum.1 != 0.0));
            columns.entries.end_line();
            columns.sizes.push(size);
            columns.bounds.push(range.scaled(1.0 / size));
        }
        let count = columns.sizes.len();
        Block {
            columns: Rc::new(columns),
            places: vec![Place::Lower; count],
            amounts: vec![0.0; count],
        }
    }

    /// Returns whether it has an optimum below the effort's cutoff. A row enters once it is broken.
    pub fn solve(&mut self, restricted: &mut Restricted, effort: Effort) -> bool {
        self.load_columns(restricted);
        let allowed = &self.paths.allowed;
        let is_known = |&row: &usize| restricted.rows[row].is_some() || allowed[row].is_point();
        let mut pending: Vec<usize> = (0..allowed.len()).filter(is_known).collect();
        let (mut loaded, mut is_loaded, mut entries) =
            (Vec::new(), vec![false; allowed.len()], Vec::new());
        loop {
            for &row in &pending {
                entries.clear();
                entries.extend(self.by_row.line(row));
                self.simplex.add_row(
                    &entries,
                    allowed[row],
                    restricted.rows[row].unwrap_or(Place::Basic),
                );
                is_loaded[row] = true;
            }
            loaded.append(&mut pending);
            if self.simplex.solve(effort) != LpStatus::Optimal {
                return false;
            }
            let is_broken = |&row: &usize| {
                !is_loaded[row]
                    && allowed[row].distance(self.by_row.dot(row, self.simplex.point())) > 0.0
            };
            pending.extend((0..allowed.len()).filter(is_broken));
            self.work += self.by_row.entry_count() as u64;
            if pending.is_empty() {
                break;
            }
        }
        self.read(restricted, &loaded);
        true
    }

    fn load_columns(&mut self, restricted: &Restricted) {
        self.simplex.clear();
        self.by_column.clear();
        for Block {
            columns, places, ..
        } in &restricted.blocks
        {
            for (column, &place) in places.iter().enumerate() {
                self.simplex.add_column(0.0, columns.bounds[column], place);
                self.by_column.extend(columns.entries.line(column));
                self.by_column.end_line();
            }
        }
        self.by_row.transpose_from(&self.by_column, self.sums.len());
        self.work += 4 * self.by_row.entry_count() as u64 + 10 * self.sums.len() as u64;
        for (column, cost) in self.by_row.line(OBJECTIVE as usize) {
            self.simplex.set_cost(column, cost);
        }
    }

    fn read(&self, restricted: &mut Restricted, loaded: &[usize]) {
        let simplex = &self.simplex;
        let mut solution = simplex.point().iter().zip(simplex.column_places());
        for block in &mut restricted.blocks {
            for (column, (&value, &place)) in solution.by_ref().take(block.places.len()).enumerate()
            {
                let value = if value.abs() < 1e-9 { 0.0 } else { value };
                block.amounts[column] =
                    block.columns.bounds[column].clamp(value) * block.columns.sizes[column];
                block.places[column] = place;
            }
        }
        for (position, &row) in loaded.iter().enumerate() {
            let place = simplex.row_place(position);
            restricted.rows[row] =
                (place != Place::Basic || simplex.row_slack(position) < 0.02).then_some(place);
        }
        restricted.objective = self.by_row.dot(OBJECTIVE as usize, simplex.point());
    }
}
