//! How work is shared between the search for recipes and the bounding methods.
//!
//! Each task gets a share that follows its recent gain. Shares are counted in operations, never by the clock, so that
//! one thread with one seed always takes the same path.

use super::bounder::Prospects;
use super::settings::ScheduleSettings;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    Recipes,
    /// A bounding method, by the position of its `Bounder` in the search's list.
    Bound(usize),
}

impl Task {
    fn account(self) -> usize {
        match self {
            Self::Recipes => 0,
            Self::Bound(bounder) => 1 + bounder,
        }
    }
}

#[derive(Default)]
struct Account {
    work: u64,
    /// The task's virtual time, its work divided by its share. The task with the least goes next.
    clock: f64,
    /// The task's work and value at each of its improvements. A higher value is better.
    record: Vec<(u64, f64)>,
    /// Whether the task had nothing to do at its last turn.
    is_idle: bool,
}

impl Account {
    fn value(&self) -> f64 {
        self.record.last().map_or(f64::NEG_INFINITY, |last| last.1)
    }

    /// The share of the task's work that it took to come within 0.2% of `gap` of its present value. It is near 1 while
    /// the task is improving, and falls towards 0 as it stalls.
    fn freshness(&self, gap: f64) -> f64 {
        let is_near = |entry: &&(u64, f64)| entry.1 >= self.value() - 0.002 * gap;
        let reached = self
            .record
            .iter()
            .find(is_near)
            .map_or(self.work, |entry| entry.0);
        reached as f64 / self.work as f64
    }

    /// What the later half of its work has gained; infinite while that is not yet known.
    fn recent_gain(&self) -> f64 {
        let earlier = self
            .record
            .partition_point(|entry| entry.0 <= self.work / 2);
        earlier.checked_sub(1).map_or(f64::INFINITY, |earlier| {
            self.value() - self.record[earlier].1
        })
    }
}

pub struct Schedule {
    /// The account of the search for recipes, and then one for each bounder.
    accounts: Vec<Account>,
    prospects: Vec<Prospects>,
}

impl Schedule {
    /// With the prospects of each bounder, of which there is at least one.
    pub fn new(prospects: Vec<Prospects>) -> Self {
        Self {
            accounts: (0..=prospects.len()).map(|_| Account::default()).collect(),
            prospects,
        }
    }

    /// The tasks in the order in which to try them.
    pub fn order(&self) -> Vec<Task> {
        let bounds = (0..self.prospects.len()).map(Task::Bound);
        let mut tasks: Vec<Task> = std::iter::once(Task::Recipes).chain(bounds).collect();
        let clock = |task: &Task| self.accounts[task.account()].clock;
        tasks.sort_by(|a, b| clock(a).total_cmp(&clock(b)));
        tasks
    }

    /// `value` is a bound, or minus the objective of the best recipe.
    pub fn record(&mut self, settings: &ScheduleSettings, task: Task, work: u64, value: f64) {
        let account = &mut self.accounts[task.account()];
        account.is_idle = false;
        account.work += work;
        if value > account.value() {
            account.record.push((account.work, value));
        }
        self.accounts[task.account()].clock += work as f64 / self.share(settings, task);
    }

    /// Marks a task as idle, and advances its virtual time to that of `instead`, so that it cannot claim the missed
    /// work later.
    pub fn skip(&mut self, task: Task, instead: Task) {
        let now = self.accounts[instead.account()].clock;
        let account = &mut self.accounts[task.account()];
        (account.is_idle, account.clock) = (true, account.clock.max(now));
    }

    /// Recipes and bounds share the work in proportion to their expected gains: the recent gain, plus a share of the
    /// gap for gains that have not yet shown. Of the bounding methods, the first with the best bound gets most.
    fn share(&self, settings: &ScheduleSettings, task: Task) -> f64 {
        let (recipes, bounders) = (&self.accounts[0], &self.accounts[1..]);
        let leader = (1..bounders.len()).fold(0, |leader, other| {
            if bounders[other].value() > bounders[leader].value() {
                other
            } else {
                leader
            }
        });
        let bounds = &bounders[leader];
        let prospects = if bounds.is_idle {
            Prospects::of_tree(settings)
        } else {
            self.prospects[leader]
        };
        let gap = -recipes.value() - bounds.value();
        let from_recipes = settings.recipe_worth * recipes.recent_gain().min(gap)
            + settings.recipe_potential * recipes.freshness(gap) * gap;
        let from_bounds = bounds.recent_gain().min(gap) + prospects.potential * gap;
        let for_recipes = Some(from_recipes / (from_recipes + from_bounds))
            .filter(|share| share.is_finite())
            .map_or(settings.first_share, |share| {
                share.clamp(prospects.least_recipe_share, 1.0 - settings.least_share)
            });
        match task {
            Task::Recipes => for_recipes,
            Task::Bound(bounder) if bounder == leader || bounds.is_idle => 1.0 - for_recipes,
            Task::Bound(_) => settings.runner_up_share * (1.0 - for_recipes),
        }
    }
}
