//! How the work is spent: on the decomposition, and then on the variables' ranges.
//!
//! The decomposition runs on the problem's own program, never on one that was narrowed against the
//! incumbent, so its bounds hold for every recipe.

use super::rows::{MARGIN, add_rows};
use crate::algebra::{Interval, Var};
use crate::network::Recipe;
use crate::program::{Problem, Program, Role};
use crate::relax::tightened;
use crate::search::auto::run_with;
use crate::search::bounder::{Advance, Bounder, Prospects};
use crate::search::decomposition::{Decomposition, Proven};
use crate::search::hints::Hints;
use crate::search::outcome::Hooks;
use crate::search::settings::{ScheduleSettings, Settings};
use crate::search::state::{Search, lock};
use crate::search::statistics::technique::POOL_SHARING;
use crate::search::worker::Worker;
use crate::stage::{Strengthened, Tightening};
use std::sync::{Arc, Mutex};
use std::time::Instant;

/// The share of the work that is kept back for the ranges.
const RANGE_SHARE: f64 = 0.1;
/// Recipes serve only to steer the decomposition here, so they get about this share of its work.
const RECIPE_SHARE: f64 = 0.1;
/// With more terms, a few seconds do not even set the prices.
const MOST_BRIEF_TERMS: usize = 150_000;

/// What `work` operations prove. It holds at every recipe or, if `at` is a verified recipe, at every
/// recipe that is as good as that.
pub fn tighten(problem: &dyn Problem, work: u64, at: Option<&Recipe>) -> Tightening {
    let cutoff = cutoff(problem, at);
    let (mut tightening, mut left) = (Tightening::default(), work);
    if problem.program().contradictory {
        return tightening;
    }
    if has_decomposition(problem.program()) {
        let settings = settings(((1.0 - RANGE_SHARE) * work as f64) as u64);
        let search = Search::new(problem, &settings, Hooks::default(), Instant::now());
        at.and_then(|recipe| search.offer(recipe));
        if let Some(proven) = decompose(&search) {
            add_rows(&mut tightening, &search, &proven, cutoff);
        }
        left = (work.saturating_sub(search.work())).max((RANGE_SHARE * work as f64) as u64);
    }
    let program = (tightening.applied_to(problem)).expect("the rows were written for this problem");
    let strengthened = Strengthened {
        problem,
        program: &program,
    };
    // Bound tightening takes this much for the full program, and twice as much for the single products.
    let narrowed = tightened(&strengthened, cutoff, left / 3).program;
    if !narrowed.contradictory {
        tightening.ranges = narrower_ranges(&program, &narrowed.bounds);
    }
    tightening
}

/// Bounds on single products, for a model whose plain relaxation is weak: a free volume multiplies
/// every fraction of a nonlinear product, while the product's own tree needs only the ends of that
/// volume's range. `None` for other models, and if the work was too little to prove anything.
pub fn tighten_briefly(
    problem: &dyn Problem,
    work: u64,
    at: Option<&Recipe>,
) -> Option<Tightening> {
    let program = problem.program();
    let mut products = program.structure.products.iter().zip(&program.volumes);
    let is_weak = products.any(|(product, volume)| product.curved && !volume.is_point());
    (is_weak && !program.contradictory && program.term_count() <= MOST_BRIEF_TERMS).then_some(())?;
    let settings = Settings {
        without: vec![POOL_SHARING.into()],
        ..settings(work)
    };
    let search = Search::new(problem, &settings, Hooks::default(), Instant::now());
    Decomposition::applies(&search).then_some(())?;
    at.and_then(|recipe| search.offer(recipe));
    let mut tightening = Tightening::default();
    add_rows(
        &mut tightening,
        &search,
        &decompose(&search)?,
        cutoff(problem, at),
    );
    (!tightening.values.is_empty()).then_some(tightening)
}

/// A verified recipe may miss its limits by their tolerance, and gain a little from that.
fn cutoff(problem: &dyn Problem, at: Option<&Recipe>) -> f64 {
    let objective = at.and_then(|recipe| problem.verify(recipe));
    objective.map_or(f64::INFINITY, |value| value + MARGIN * value.abs())
}

/// A pure LP is its own best relaxation.
fn has_decomposition(program: &Program) -> bool {
    program.structure.separable_constant.is_some()
        && program.structure.products.len() >= 2
        && (!program.is_linear() || program.roles.iter().any(|role| role.is_whole()))
}

pub(super) fn settings(work: u64) -> Settings {
    Settings {
        work_limit: Some(work),
        schedule: ScheduleSettings {
            recipe_worth: 0.0,
            recipe_potential: 0.0,
            least_share: RECIPE_SHARE,
            least_share_beside_decomposition: RECIPE_SHARE,
            first_share: RECIPE_SHARE,
            ..ScheduleSettings::default()
        },
        ..Settings::default()
    }
}

/// The decomposition, and what it had proven at its best prices before they were replaced: new prices
/// may not have caught up when the work runs out.
struct Recording {
    decomposition: Decomposition,
    record: Mutex<Record>,
}

struct Record {
    /// At the present prices.
    bound: f64,
    best: Option<(f64, Proven)>,
}

impl Record {
    /// Ends the record of the present prices.
    fn close(&mut self, proven: impl FnOnce() -> Proven) {
        let bound = std::mem::replace(&mut self.bound, f64::NEG_INFINITY);
        if self.best.as_ref().is_none_or(|best| bound >= best.0) {
            self.best = Some((bound, proven()));
        }
    }
}

impl Bounder for Recording {
    fn advance(&self, search: &Search, worker: &mut Worker, hints: &Hints) -> Option<Advance> {
        let before = self.decomposition.lagrangian();
        let step = self.decomposition.advance(search, worker, hints)?;
        let mut record = lock(&self.record);
        if let Some((before, now)) = before.zip(self.decomposition.lagrangian())
            && !Arc::ptr_eq(&before, &now)
        {
            record.close(|| before.proven());
        }
        record.bound = record.bound.max(step.bound);
        Some(step)
    }

    fn prospects(&self, settings: &ScheduleSettings) -> Prospects {
        Prospects::of_decomposition(settings)
    }

    fn final_bound(&self, search: &Search) -> Option<f64> {
        self.decomposition.is_exhausted().then(|| search.bound())
    }

    fn decomposition(&self) -> Option<&Decomposition> {
        Some(&self.decomposition)
    }
}

/// `None` if the work ran out before any prices were set.
pub(super) fn decompose(search: &Search) -> Option<Proven> {
    let recording = Recording {
        decomposition: Decomposition::new(search),
        record: Mutex::new(Record {
            bound: f64::NEG_INFINITY,
            best: None,
        }),
    };
    run_with(search, &[&recording]);
    let (last, mut record) = (
        recording.decomposition.lagrangian()?,
        lock(&recording.record),
    );
    record.close(|| last.proven());
    record.best.take().map(|best| best.1)
}

/// The ranges that are narrower than the program's, each with a margin for the tolerance of `verify`.
fn narrower_ranges(program: &Program, narrowed: &[Interval]) -> Vec<(Var, f64, f64)> {
    let narrower = |(var, role): (Var, Role)| {
        let first = program.bounds[var as usize];
        let mut range = narrowed[var as usize].widened(MARGIN * first.width());
        if role.is_whole() {
            range = Interval::new(range.lower.ceil() + 0.0, range.upper.floor());
        }
        let range = range.intersect(first);
        (range != first && range.lower <= range.upper).then_some((var, range.lower, range.upper))
    };
    program.variables().filter_map(narrower).collect()
}
