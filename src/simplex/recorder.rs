//! With the feature `record-lps`, `Simplex` is this wrapper, which writes a sample of its programs
//! to the file that `BLENDC_LPS` names. `benches/lps` describes the format and replays them.

use super::engine::Simplex as Plain;
use super::terms::{Effort, LpStatus, Place};
use crate::algebra::Interval;
use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};

/// One LP is sampled for each so much work, and is weighted to represent all of that work.
const SPACING: u64 = 100_000_000;
static WORK: AtomicU64 = AtomicU64::new(0);

enum Call {
    Column(f64, Interval, Place),
    Row(Vec<(u32, f64)>, Interval, Place),
    Cost(u32, f64),
    Narrow(u32, Interval),
    /// Its name, cutoff and precision, and the bound that it gave.
    Solve(&'static str, [f64; 3]),
}

impl Call {
    fn line(&self) -> String {
        let ends = |range: &Interval| format!("{:?} {:?}", range.lower, range.upper);
        match self {
            Self::Column(cost, range, place) => {
                format!("column {cost:?} {} {place:?}", ends(range))
            }
            Self::Row(entries, range, place) => {
                let entries = entries.iter().map(|(at, value)| format!(" {at} {value:?}"));
                format!(
                    "row {} {place:?}{}",
                    ends(range),
                    String::from_iter(entries)
                )
            }
            Self::Cost(column, cost) => format!("cost {column} {cost:?}"),
            Self::Narrow(column, range) => format!("narrow {column} {}", ends(range)),
            Self::Solve(name, [cutoff, precision, bound]) => {
                format!("{name} {cutoff:?} {precision:?} {bound:?}")
            }
        }
    }
}

#[derive(Default)]
pub struct Simplex {
    plain: Plain,
    calls: Vec<Call>,
    work_before: u64,
}

impl Simplex {
    pub fn clear(&mut self) {
        self.write().expect("BLENDC_LPS names a writable file");
        self.calls.clear();
        self.work_before = self.plain.work();
        self.plain.clear();
    }

    pub fn add_column(&mut self, cost: f64, bounds: Interval, place: Place) -> u32 {
        self.calls.push(Call::Column(cost, bounds, place));
        self.plain.add_column(cost, bounds, place)
    }

    pub fn add_row(&mut self, entries: &[(u32, f64)], allowed: Interval, place: Place) {
        self.calls.push(Call::Row(entries.into(), allowed, place));
        self.plain.add_row(entries, allowed, place);
    }

    pub fn set_cost(&mut self, column: u32, cost: f64) {
        self.calls.push(Call::Cost(column, cost));
        self.plain.set_cost(column, cost);
    }

    pub fn narrow(&mut self, column: u32, bounds: Interval) {
        self.calls.push(Call::Narrow(column, bounds));
        self.plain.narrow(column, bounds);
    }

    pub fn solve(&mut self, effort: Effort) -> LpStatus {
        let status = self.plain.solve(effort);
        self.note("solve", effort, status)
    }

    pub fn solve_for_new_costs(&mut self, effort: Effort) -> LpStatus {
        let status = self.plain.solve_for_new_costs(effort);
        self.note("resolve", effort, status)
    }

    /// A solve that was stopped is left out, as a replay would run it to its end.
    fn note(&mut self, name: &'static str, effort: Effort, status: LpStatus) -> LpStatus {
        if status != LpStatus::Unfinished {
            let figures = [effort.cutoff, effort.precision, self.plain.bound()];
            self.calls.push(Call::Solve(name, figures));
        }
        status
    }

    fn write(&self) -> std::io::Result<()> {
        let work = self.plain.work() - self.work_before;
        let is_due = WORK.fetch_add(work, Ordering::Relaxed) % SPACING + work >= SPACING;
        let Some(path) = std::env::var_os("BLENDC_LPS").filter(|_| is_due) else {
            return Ok(());
        };
        let mut text = format!("program {}\n", (SPACING as f64 / work as f64).max(1.0));
        text.extend(self.calls.iter().map(|call| call.line() + "\n"));
        let mut file = std::fs::File::options()
            .create(true)
            .append(true)
            .open(path)?;
        file.write_all(text.as_bytes())
    }
}

impl Drop for Simplex {
    fn drop(&mut self) {
        self.clear();
    }
}

impl std::ops::Deref for Simplex {
    type Target = Plain;

    fn deref(&self) -> &Plain {
        &self.plain
    }
}
