//! The ways to a bound, behind one trait: the decomposition, the components and the global tree.

use super::decomposition::{Components, Decomposition};
use super::global_tree::GlobalTree;
use super::hints::Hints;
use super::settings::ScheduleSettings;
use super::state::Search;
use super::statistics::technique::{COMPONENTS, DECOMPOSITION, GLOBAL_TREE};
use super::worker::Worker;
use std::sync::OnceLock;

/// The result of one step towards a bound.
pub struct Advance {
    pub technique: &'static str,
    /// Proven for the search's program.
    pub bound: f64,
    /// False if all open work was with other threads, or none was left.
    pub worked: bool,
}

impl Advance {
    fn of(technique: &'static str, (bound, worked): (f64, bool)) -> Self {
        Self {
            technique,
            bound,
            worked,
        }
    }
}

/// What the schedule assumes of a bounder while that holds the best bound.
#[derive(Clone, Copy)]
pub struct Prospects {
    /// The share of the gap that it is thought able to close, beyond its recent gain.
    pub potential: f64,
    /// The least share of the work that goes to recipes beside it.
    pub least_recipe_share: f64,
}

impl Prospects {
    pub fn of_tree(settings: &ScheduleSettings) -> Self {
        Self {
            potential: settings.tree_potential,
            least_recipe_share: settings.least_share,
        }
    }

    pub fn of_decomposition(settings: &ScheduleSettings) -> Self {
        Self {
            potential: settings.decomposition_potential,
            least_recipe_share: settings.least_share_beside_decomposition,
        }
    }
}

/// A way to prove lower bounds, in small steps that any thread may take.
pub trait Bounder: Sync {
    /// `None` if it does not apply, or not at present.
    fn advance(&self, search: &Search, worker: &mut Worker, hints: &Hints) -> Option<Advance>;

    fn prospects(&self, settings: &ScheduleSettings) -> Prospects {
        Prospects::of_tree(settings)
    }

    /// Its last bound, once that leaves the search nothing to find.
    fn final_bound(&self, _search: &Search) -> Option<f64> {
        None
    }

    /// The decomposition that it has built, whose prices guide the regrouping heuristic.
    fn decomposition(&self) -> Option<&Decomposition> {
        None
    }
}

impl Bounder for Decomposition {
    fn advance(&self, search: &Search, worker: &mut Worker, hints: &Hints) -> Option<Advance> {
        Some(Advance::of(DECOMPOSITION, self.step(search, worker, hints)))
    }
}

impl Bounder for Components {
    fn advance(&self, search: &Search, worker: &mut Worker, _: &Hints) -> Option<Advance> {
        Some(Advance::of(COMPONENTS, self.step(search, worker)?))
    }
}

impl Bounder for GlobalTree {
    fn advance(&self, search: &Search, worker: &mut Worker, hints: &Hints) -> Option<Advance> {
        let worked = self.step(search, worker, hints);
        Some(Advance::of(GLOBAL_TREE, (self.tree.bound(), worked)))
    }

    fn final_bound(&self, search: &Search) -> Option<f64> {
        (self.tree.is_finished() && search.recipe().is_some()).then(|| self.tree.bound())
    }
}

/// The decomposition where it applies, built when it first gets a turn.
#[derive(Default)]
pub struct ByProducts(OnceLock<Option<Decomposition>>);

impl ByProducts {
    fn built(&self, search: &Search) -> Option<&Decomposition> {
        let build = || Decomposition::applies(search).then(|| Decomposition::new(search));
        self.0.get_or_init(build).as_ref()
    }
}

impl Bounder for ByProducts {
    fn advance(&self, search: &Search, worker: &mut Worker, hints: &Hints) -> Option<Advance> {
        self.built(search)?.advance(search, worker, hints)
    }

    fn prospects(&self, settings: &ScheduleSettings) -> Prospects {
        Prospects::of_decomposition(settings)
    }

    fn decomposition(&self) -> Option<&Decomposition> {
        self.0.get()?.as_ref()
    }
}

/// Branch and bound on the full model: a tree for each component while these stay apart, and then the
/// global tree. With many products it waits until the decomposition is exhausted.
pub struct FullModel<'a> {
    by_products: &'a ByProducts,
    global: OnceLock<GlobalTree>,
    components: OnceLock<Option<Components>>,
}

impl<'a> FullModel<'a> {
    pub fn beside(by_products: &'a ByProducts) -> Self {
        Self {
            by_products,
            global: OnceLock::new(),
            components: OnceLock::new(),
        }
    }
}

impl Bounder for FullModel<'_> {
    fn advance(&self, search: &Search, worker: &mut Worker, hints: &Hints) -> Option<Advance> {
        let has_turn = GlobalTree::can_compete(search)
            || (self.by_products.built(search)).is_none_or(Decomposition::is_exhausted);
        (has_turn && search.settings.uses(GLOBAL_TREE)).then_some(())?;
        let global = self.global.get_or_init(|| GlobalTree::new(search));
        let split = || match &global.tree.cases[..] {
            [case] if search.settings.uses(COMPONENTS) && search.recipe().is_some() => {
                Some(Components::new(search, worker, &case.program))
            }
            _ => None,
        };
        (self.components.get_or_init(split).as_ref())
            .and_then(|components| components.advance(search, worker, hints))
            .or_else(|| global.advance(search, worker, hints))
    }

    fn final_bound(&self, search: &Search) -> Option<f64> {
        self.global.get()?.final_bound(search)
    }
}
