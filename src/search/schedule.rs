//! How work is shared between the search for recipes and the two ways to a bound.
//!
//! Each gets a share that follows what it has lately gained. Shares are counted in operations,
//! never by the clock, so that one thread with one seed always takes the same path.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    Recipes,
    Decomposition,
    Whole,
}

/// A better recipe is worth this many times as much as a bound that is better by the same amount.
const RECIPE_WORTH: f64 = 4.0;
/// Recipes that have just improved are thought able to close this further share of the gap.
const RECIPE_HOPE: f64 = 0.2;
/// The same for the bounds. The trees of a decomposition work long before they gain.
const WHOLE_HOPE: f64 = 0.01;
const DECOMPOSITION_HOPE: f64 = 0.1;
const LEAST_SHARE: f64 = 0.1;
/// A tree over the whole model leads to good recipes by itself; a decomposition does not.
const LEAST_SHARE_BESIDE_DECOMPOSITION: f64 = 0.27;

#[derive(Default)]
struct Account {
    work: u64,
    /// Work over share: the task that is furthest behind goes next.
    clock: f64,
    /// Its own best value after so much work, growing with its success.
    record: Vec<(u64, f64)>,
}

impl Account {
    fn value(&self) -> f64 {
        self.record.last().map_or(f64::NEG_INFINITY, |last| last.1)
    }

    /// The share of its work after which it had all but reached its value.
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

#[derive(Default)]
pub struct Schedule {
    accounts: [Account; 3],
    is_idle: [bool; 3],
}

impl Schedule {
    /// The tasks in the order in which to try them.
    pub fn order(&self) -> [Task; 3] {
        let mut tasks = [Task::Recipes, Task::Decomposition, Task::Whole];
        tasks.sort_by(|&a, &b| {
            self.accounts[a as usize]
                .clock
                .total_cmp(&self.accounts[b as usize].clock)
        });
        tasks
    }

    /// `value` is a bound, or minus the objective of the best recipe.
    pub fn record(&mut self, task: Task, work: u64, value: f64) {
        self.is_idle[task as usize] = false;
        let account = &mut self.accounts[task as usize];
        account.work += work;
        if value > account.value() {
            account.record.push((account.work, value));
        }
        self.accounts[task as usize].clock += work as f64 / self.share(task);
    }

    /// A task that has nothing to do saves up no claim.
    pub fn skip(&mut self, task: Task, instead: Task) {
        self.is_idle[task as usize] = true;
        self.accounts[task as usize].clock = self.accounts[task as usize]
            .clock
            .max(self.accounts[instead as usize].clock);
    }

    fn share(&self, task: Task) -> f64 {
        let [recipes, decomposition, whole] = &self.accounts;
        let leader = if whole.value() > decomposition.value() {
            Task::Whole
        } else {
            Task::Decomposition
        };
        let bounds = &self.accounts[leader as usize];
        let gap = -recipes.value() - bounds.value();
        let hope = RECIPE_WORTH * recipes.recent_gain().min(gap)
            + RECIPE_HOPE * recipes.freshness(gap) * gap;
        let (bound_hope, least) = if leader == Task::Decomposition && !self.is_idle[leader as usize]
        {
            (DECOMPOSITION_HOPE, LEAST_SHARE_BESIDE_DECOMPOSITION)
        } else {
            (WHOLE_HOPE, LEAST_SHARE)
        };
        let for_recipes = hope / (hope + bounds.recent_gain().min(gap) + bound_hope * gap);
        let for_recipes = if for_recipes.is_finite() {
            for_recipes.clamp(least, 1.0 - LEAST_SHARE)
        } else {
            0.4
        };
        match task {
            Task::Recipes => for_recipes,
            _ if task == leader || self.is_idle[leader as usize] => 1.0 - for_recipes,
            _ => 0.15 * (1.0 - for_recipes),
        }
    }
}
