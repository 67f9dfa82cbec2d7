//! A MILP restriction of standard pooling (Dey and Gupte), whose every solution is a recipe.
//!
//! A pool is divided into equal portions, and each portion goes whole to one product. Every portion
//! holds the same share of each material's inflow, so all have the pool's composition, and the
//! pooling equation holds with no product of variables.

use super::lowering::Lowering;
use super::meaning::Meaning;
use super::scaling::{Scaling, Units};
use crate::algebra::{Interval, Var};
use crate::milp::{ColumnId, Milp};
use crate::network::{PoolId, Recipe};
use crate::program::{Program, Role};
use indexmap::IndexMap;

/// The amount of a material that reaches a product through a pool: `scale` times the column.
struct Path {
    fraction: Var,
    draw: Var,
    column: ColumnId,
    scale: f64,
}

pub struct Restriction {
    pub milp: Milp,
    scalings: Vec<Scaling>,
    paths: Vec<Path>,
}

impl Restriction {
    /// `None` unless the program's only products of variables are pooling equations in amounts.
    /// Its redundant rows must have been left out.
    pub fn new(program: &Program, portions: usize) -> Option<Self> {
        if !program.applications.is_empty() {
            return None;
        }
        let mut lowering = Lowering::new(program, Units::Unit, Role::is_whole);
        lowering.lower_program();
        let mut by_pool: IndexMap<PoolId, Vec<Path>> = IndexMap::new();
        for &(column, monomial) in &lowering.products {
            let (fraction, draw) = lowering.program.as_pooling(monomial)?;
            let Role::DrawAmount(_, pool) = program.roles[draw as usize] else {
                return None;
            };
            by_pool.entry(pool).or_default().push(Path {
                fraction,
                draw,
                column,
                scale: lowering.monomial_scale(monomial),
            });
        }
        by_pool
            .values()
            .for_each(|paths| divide(&mut lowering, paths, portions));
        Some(Self {
            milp: lowering.builder.milp,
            scalings: lowering.scalings,
            paths: by_pool.into_values().flatten().collect(),
        })
    }

    /// The pools' compositions follow from their inflows.
    pub fn recipe(&self, program: &Program, columns: &[f64]) -> Recipe {
        let mut point: Vec<f64> = self
            .scalings
            .iter()
            .zip(columns)
            .map(|(scaling, &value)| scaling.variable(value))
            .collect();
        self.paths
            .iter()
            .for_each(|path| point[path.fraction as usize] = 0.0);
        self.paths.iter().for_each(|path| {
            point[path.fraction as usize] += path.scale * columns[path.column as usize]
        });
        program.recipe(&point)
    }
}

fn divide(lowering: &mut Lowering, paths: &[Path], portions: usize) {
    let builder = &mut lowering.builder;
    let group = |key: fn(&Path) -> Var| {
        let mut groups: IndexMap<Var, Vec<usize>> = IndexMap::new();
        paths
            .iter()
            .enumerate()
            .for_each(|(position, path)| groups.entry(key(path)).or_default().push(position));
        groups
    };
    let (by_draw, by_material) = (group(|path| path.draw), group(|path| path.fraction));
    let mut column = |label, integer| {
        builder.column(&[label], Interval::UNIT, integer, Meaning::Sum(Vec::new()))
    };
    // For each portion: what goes along each path, and which product it goes to.
    let parts: Vec<Vec<ColumnId>> = (0..portions)
        .map(|_| paths.iter().map(|_| column("portion", false)).collect())
        .collect();
    let goes: Vec<Vec<ColumnId>> = (0..portions)
        .map(|_| by_draw.iter().map(|_| column("goes", true)).collect())
        .collect();
    let zero = Interval::point(0.0);
    for (position, path) in paths.iter().enumerate() {
        builder.short_row(
            &["path"],
            zero,
            parts
                .iter()
                .map(|parts| (parts[position], 1.0))
                .chain([(path.column, -1.0)]),
        );
    }
    for (&draw, positions) in &by_draw {
        let flows = positions
            .iter()
            .map(|&position| (paths[position].column, paths[position].scale));
        builder.short_row(
            &["draw"],
            zero,
            flows.chain([(draw, -lowering.scalings[draw as usize].scale)]),
        );
    }
    for (parts, goes) in parts.iter().zip(&goes) {
        let part = |&position: &usize| (parts[position], paths[position].scale);
        builder.short_row(
            &["one_product"],
            Interval::at_most(1.0),
            goes.iter().map(|&binary| (binary, 1.0)),
        );
        for ((&draw, positions), &binary) in by_draw.iter().zip(goes) {
            builder.short_row(
                &["switch"],
                Interval::at_most(0.0),
                positions
                    .iter()
                    .map(part)
                    .chain([(binary, -lowering.scalings[draw as usize].scale)]),
            );
        }
        for positions in by_material.values() {
            let inflow = positions.iter().map(|&position| {
                (
                    paths[position].column,
                    -paths[position].scale / portions as f64,
                )
            });
            builder.short_row(&["share"], zero, positions.iter().map(part).chain(inflow));
        }
    }
}
