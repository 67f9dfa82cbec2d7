//! The pooling equation v = q·y made linear, by holding each draw y to a few levels.
//!
//! As printed, eq. (4) is `|v - yₛ·q| ≤ 1 - wₛ` for each level s. It also needs `y = Σ yₛ·wₛ`, and v = 0
//! for a pool that is not used; here "not used" is the level 0. The disaggregated form has a copy
//! qₛ of q for each level, and `v = Σ yₛ·qₛ`, whose LP relaxation is far tighter.

use super::builder::MilpBuilder;
use super::lowering::Lowering;
use super::options::{Encoding, LapForm, StageOptions};
use super::partition::Partition;
use crate::algebra::{Interval, Monomial, Var};
use crate::milp::ColumnId;
use crate::network::Part;
use crate::program::{Program, Role};
use indexmap::IndexMap;

pub struct Levels<'a> {
    options: StageOptions,
    /// A point whose draws take the place of the nearest levels, so that it stays feasible.
    through: Option<&'a [f64]>,
    may_have_levels: Vec<bool>,
    partitions: IndexMap<Var, Partition>,
}

/// Whether this inflow is left without levels, to balance its pool. A pool's inflow must equal its outflow, which is
/// seldom possible with levels on both sides. So in a pool that takes no materials, one amount stays continuous: the
/// last, or whichever is chosen.
fn makes_up_the_balance(program: &Program, role: Role) -> bool {
    let Role::Inflow(Part::Pool(feeder), pool) = role else {
        return false;
    };
    let routes = &program.structure.network.pools[pool];
    routes.direct.is_empty() && (routes.single_pool || routes.pools.last() == Some(&feeder))
}

impl<'a> Levels<'a> {
    pub fn new(program: &Program, options: StageOptions, through: Option<&'a [f64]>) -> Self {
        let mut may_have_levels = vec![false; program.roles.len()];
        for &(_, var) in &program.decisions {
            may_have_levels[var as usize] =
                !makes_up_the_balance(program, program.roles[var as usize]);
        }
        Self {
            options,
            through,
            may_have_levels,
            partitions: IndexMap::new(),
        }
    }

    /// The pool fraction and the draw, if levels make the monomial exact.
    pub fn covers(&self, program: &Program, monomial: Monomial) -> Option<(Var, Var)> {
        (program.as_pooling(monomial)).filter(|&(_, draw)| self.may_have_levels[draw as usize])
    }

    pub fn add(&mut self, lowering: &mut Lowering, column: ColumnId, (fraction, draw): (Var, Var)) {
        let (count, form) = (self.options.levels, self.options.lap_form);
        let partition = self.partitions.entry(draw).or_insert_with(|| {
            let through = self
                .through
                .map(|point| point[draw as usize] / lowering.scale(draw));
            let mut partition = Partition::of_draw(lowering, draw, Encoding::Linear, |range| {
                levels(range, count, through)
            });
            if form == LapForm::Disaggregated {
                partition.add_pool_sums(lowering);
            }
            partition
        });
        let (builder, label) = (&mut lowering.builder, ["level", &MilpBuilder::tag(column)]);
        if form == LapForm::Disaggregated {
            let copies = partition.copies(builder, fraction);
            let parts = copies
                .iter()
                .zip(&partition.pieces)
                .map(|(copy, level)| (copy.0, copy.1 * level.lower));
            builder.short_row(&label, Interval::point(0.0), parts.chain([(column, -1.0)]));
            return;
        }
        for (level, &selector) in partition.pieces.iter().zip(&partition.selectors) {
            builder.short_row(
                &label,
                Interval::at_most(1.0),
                [(column, 1.0), (fraction, -level.lower), (selector, 1.0)],
            );
            builder.short_row(
                &label,
                Interval::at_least(-1.0),
                [(column, 1.0), (fraction, -level.lower), (selector, -1.0)],
            );
        }
    }
}

fn levels(range: Interval, count: usize, through: Option<f64>) -> Vec<Interval> {
    let share = |level: usize| {
        if count == 1 {
            0.5
        } else {
            level as f64 / (count - 1) as f64
        }
    };
    let mut levels: Vec<f64> = (0..count).map(|level| range.at(share(level))).collect();
    if let Some(value) = through.filter(|&value| range.distance(value) <= 1e-9) {
        // The level 0 does not move, so that the pool can still go unused.
        let movable = levels
            .iter_mut()
            .filter(|level| **level > 0.0 || value == 0.0 || count == 1);
        if let Some(nearest) =
            movable.min_by(|a, b| (**a - value).abs().total_cmp(&(**b - value).abs()))
        {
            *nearest = range.clamp(value);
        }
    }
    levels.dedup();
    levels.into_iter().map(Interval::point).collect()
}
