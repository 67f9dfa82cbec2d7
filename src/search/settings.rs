//! The main parameters of a search, each with its reason. Smaller constants stay beside the code that uses them. No
//! bound's validity depends on any setting.
//!
//! Work is counted in operations, of which a core does about 10⁹ a second.

use super::known::KnownRecipe;
use super::statistics::technique::OBBT;
use crate::choice::choices;
use crate::network::Recipe;
use crate::stage::StageOptions;
use std::time::Duration;

choices! {
    /// How to search.
    #[derive(Default)]
    pub enum Method {
        /// Local search, and branch and bound with decomposition.
        @default Auto = "auto",
        /// The paper's Algorithms 1 and 2, and its piecewise bound.
        Paper = "paper",
    }
}

/// Declares a struct with each default beside its reason.
macro_rules! with_defaults {
    ($($(#[$about:meta])* struct $name:ident { $($(#[$reason:meta])* $field:ident: $kind:ty = $value:expr,)* })*) => {$(
        $(#[$about])*
        #[derive(Clone, Debug)]
        pub struct $name { $($(#[$reason])* pub $field: $kind,)* }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $value,)* }
            }
        }
    )*};
}

with_defaults! {
    struct Settings {
        /// Wall clock, from the call.
        time_limit: Duration = Duration::from_secs(60),
        /// For the default method, in place of the time limit: stop after the step in which this many
        /// operations are reached. The search then runs on one thread, and repeats exactly.
        work_limit: Option<u64> = None,
        /// For tests: a recipe against which every narrowing, cut and bound is checked.
        known: Option<KnownRecipe> = None,
        gap: f64 = 1e-4,
        threads: usize = std::thread::available_parallelism().map_or(1, usize::from),
        seed: u64 = 0,
        method: Method = Method::Auto,
        stage: StageOptions = StageOptions::default(),
        /// A recipe to continue from. It need not be feasible.
        start: Option<Recipe> = None,
        /// The names of the techniques that are off.
        without: Vec<String> = Vec::new(),
        slp: SlpSettings = SlpSettings::default(),
        heuristics: HeuristicSettings = HeuristicSettings::default(),
        annealing: AnnealingSettings = AnnealingSettings::default(),
        tree: TreeSettings = TreeSettings::default(),
        decomposition: DecompositionSettings = DecompositionSettings::default(),
        regrouping: RegroupingSettings = RegroupingSettings::default(),
        schedule: ScheduleSettings = ScheduleSettings::default(),
        presolve: PresolveSettings = PresolveSettings::default(),
        paper: PaperSettings = PaperSettings::default(),
    }

    /// Sequential linear programming.
    struct SlpSettings {
        /// A row counts as satisfied if it is violated by less than this share of its largest term, which is far
        /// inside the tolerance of `verify`.
        feasibility: f64 = 1e-10,
        /// A move limit shrinks by this factor when its step changes sign. That is faster than it grows otherwise, so
        /// that zigzags die out.
        shrink: f64 = 0.5,
        grow: f64 = 1.5,
        /// The least move limit. Shorter steps are lost in the LP's tolerance.
        smallest_limit: f64 = 1e-8,
        /// The initial penalty for violating a row by its largest term, in multiples of the objective's largest term.
        /// It is above most multipliers, and is raised if the steps get stuck.
        first_penalty: f64 = 30.0,
        /// All later steps together are thought to gain at most this many times what the next one
        /// promises. A solve that even so stays above its cutoff is given up.
        remaining_gain: f64 = 8.0,
        /// The tolerance of a rough solve, which is enough to compare local optima. One that beats the incumbent is
        /// then solved to full accuracy.
        rough_tolerance: f64 = 1e-5,
        /// The most solves without the plant rules, after each of which a third of the excess materials are removed.
        most_dives: usize = 8,
    }

    /// The iterated local search and its neighbourhoods.
    struct HeuristicSettings {
        /// A tree prunes nothing without a recipe, so each thread starts with this many local solves,
        first_tries: usize = 3,
        /// or as many as this much work allows.
        first_work: u64 = 200_000_000,
        /// Without a gain in this many tries for each pool and product, a thread starts afresh.
        patience: usize = 8,
        /// A step uphill of up to this share of the objective, over the number of pools and products,
        /// may be taken to leave a local optimum.
        uphill: f64 = 0.02,
        /// An improvement below this share of the objective is the noise of a rough solve, and does not count.
        noticeable: f64 = 3e-5,
        /// With more pools and products, a change of pools frees only those that it touches, since
        /// an LP's cost grows faster than its size.
        most_blends_at_once: usize = 20,
        /// With this many optional products, the first recipes are built up one product at a time.
        fewest_to_build_up: usize = 50,
        /// A subproblem of Algorithm 2 has a handful of free variables; one that needs more nodes is left at its best point.
        pair_nodes: u64 = 500,
    }

    /// Simulated annealing of standard pooling. Prices are multiples of a typical cost.
    struct AnnealingSettings {
        /// Annealing's share of the work on recipes. A run gains seldom but much, which a count of successes
        /// underrates.
        work_share: f64 = 0.6,
        /// The sweeps of one run, each of one move for each pool. Several short runs do better than one long one.
        sweeps: usize = 50,
        /// The first run takes at most this much work, so that a large plant has a good recipe in seconds.
        first_work: u64 = 3_000_000_000,
        /// After this much work, a run offers the recipe that it has so far.
        work_between_offers: u64 = 300_000_000,
        /// Beside annealing, a local solve is given up after this much work, or after half of all so far.
        local_work: u64 = 2_000_000_000,
        /// The initial temperature: the mean loss that is accepted, as a share of the objective for each pool.
        heat: f64 = 0.05,
        /// The initial penalty on a violated quality limit is at least this, at which new products are started freely,
        least_price: f64 = 3.0,
        /// and up to this many times more, at which more of the recipe is kept.
        price_spread: f64 = 30.0,
        /// At this price a product that cannot quite meet its limits is given up.
        last_price: f64 = 1e4,
        /// The move limit of the local solve that follows, which has only small violations to repair.
        first_limit: f64 = 0.05,
    }

    /// Spatial branch and bound.
    struct TreeSettings {
        /// Assignments of products to pools get a root each, up to this many; else binaries choose.
        most_cases: usize = 128,
        /// The terms of all those roots' programs together, which bounds their memory.
        most_case_terms: usize = 2_000_000,
        /// Once one component has this share of the variables, the global tree takes over, whose points
        /// also serve the heuristics.
        largest_component: f64 = 0.9,
        /// With more products, one tree over all is too slow to be worth growing beside a decomposition.
        competitive_products: usize = 4,
        /// A node LP that needs more work is put aside, so that other tasks get their turn. It then gets twice as much.
        first_allowance: u64 = 500_000_000,
        /// Cuts stop once a round closes less than this share of the way to the cutoff: at a root,
        root_stall: f64 = 1e-3,
        /// and at other nodes, where branching gains more than further cuts.
        node_stall: f64 = 0.1,
        /// The share of a global tree's work that OBBT may take,
        obbt_share: f64 = 0.3,
        /// beside this much for the root, where what it finds holds for the whole tree.
        obbt_first_work: u64 = 100_000_000,
        /// A round of OBBT that tightens nothing is charged this many times its work.
        obbt_failure: i64 = 10,
        /// The splits that strong branching tries, best score first.
        strong_candidates: usize = 4,
        /// No more are tried after this much work, as with large LPs more nodes gain more than better splits.
        strong_work: u64 = 30_000_000,
        /// The best score is trusted without a trial once its pseudocost rests on this many splits.
        reliability: f64 = 2.0,
        /// A node is solved again before it is split if OBBT took this share off the mean range.
        obbt_repeat: f64 = 0.1,
        /// A range this narrow, as a share of the root's, is not split again.
        narrowest: f64 = 1e-9,
        /// How much of its weight a pseudocost keeps with each new split, since depth changes what pays.
        pseudocost_memory: f64 = 0.98,
        /// The power of the pseudocost in a variable's score, against its dual-weighted error.
        pseudocost_weight: f64 = 1.5,
        /// A range is split this share of the way from its middle to the LP's point.
        pull_of_point: f64 = 0.2,
        /// The semidefinite relaxation is not used if one step of its solve takes more flops: about 20 ms.
        most_flops: f64 = 1e9,
        /// It is solved to this share of the distance from its bound to the cutoff, since a box that stays open is split anyway.
        semidefinite_accuracy: f64 = 0.1,
        /// The solutions of a box's relaxation that a kept tree remembers, to foresee its bound under other weights.
        most_witnesses: usize = 4,
        /// Of the warm starts that all kept trees hold, if each product has one.
        warm_start_bytes: usize = 400 << 20,
        /// Bytes in all open nodes. Past the first, new ones get no warm start; past the second, they
        /// are closed at their bound. That keeps a run under 2 GB.
        memory_limits: [usize; 2] = [700 << 20, 1200 << 20],
    }

    /// Lagrangian decomposition.
    struct DecompositionSettings {
        /// With fewer products that have nonlinear limits, one tree over all does better.
        fewest_products: usize = 3,
        /// The decomposition is also used if this many linear products choose a pool, since one tree cannot enumerate
        /// their assignments.
        fewest_choosers: usize = 8,
        /// With fewer variables in a family, the global tree closes a lone product as fast.
        least_lone_family: usize = 8,
        /// The links' prices are settled to this share of the objective.
        price_tolerance: f64 = 3e-4,
        /// The prices are reviewed, and groups get work, once the gaps of the single products' trees sum to no more
        /// than this share of the objective,
        singles_tolerance: f64 = 1e-3,
        /// or this share of the gap that would be left if those trees were closed.
        singles_share: f64 = 0.4,
        /// New prices cost the trees part of their work, so they are set at most this often.
        most_restarts: usize = 3,
        /// The most rounds of column generation, and of the cutting planes for a group's multipliers.
        most_rounds: usize = 60,
        /// The first rounds also try a random start for each product.
        exploring_rounds: usize = 4,
        /// The master LP's penalty for violating a link by its full size, in multiples of the objective's size.
        master_penalty: f64 = 20.0,
        /// The work that a subproblem gets at a time, so that choosing it costs less than that.
        turn: u64 = 30_000_000,
        /// The products of one block, whose partitions can be searched after every turn.
        most_sharers: usize = 12,
        /// Larger groups are bounded only through their subsets.
        largest_group: u32 = 6,
        /// The share of a tree's work that local solves from the points of its relaxations may take.
        local_share: f64 = 0.05,
        /// The temperature of the Boltzmann weights on partitions, as a share of the gap: a partition whose bound is
        /// higher by this much counts 1/e as much.
        temperature: f64 = 0.05,
        /// One piece of work on a bound aims to leave only this share of what that bound could still gain.
        slack_share: f64 = 0.4,
        /// A tree's work grows as the inverse of its slack to this power.
        work_exponent: f64 = 0.75,
        /// How many times more work a product's tree needs in a group than alone, because good multipliers
        /// make many of its points about equally good.
        group_hardness: f64 = 3.0,
        /// The estimated work of finding a group's multipliers, for each member.
        multiplier_work: f64 = 1e8,
        /// A pair that has not been tried is thought to lose this share of the gap by sharing a pool,
        untried_gain: f64 = 0.15,
        /// and a larger group this share more than its subsets show.
        larger_group_gain: f64 = 0.3,
        /// Once the points that its trees find have undone this share of what a group's multipliers were
        /// to gain, these are set again,
        reprice_threshold: f64 = 0.3,
        /// but no more often than this.
        most_updates: usize = 4,
        /// Rounds of rows in the LP that proposes multipliers.
        most_cuts: usize = 40,
        /// The weight of an ℓ₁ penalty on the multipliers. Of multipliers that are about equally good, the smaller
        /// ones give easier trees.
        steepness_cost: f64 = 0.02,
        /// The first trust region: this share of the objective's size for each range of a fraction.
        first_radius: f64 = 5e-4,
        /// The cutting planes end after this many rounds in a row
        stall_rounds: usize = 3,
        /// that promise less than this share of the gain so far.
        small_promise: f64 = 0.03,
    }

    /// The set-partitioning heuristic, which tries as many products as `most_sharers`.
    struct RegroupingSettings {
        /// A product alone is solved from this many starts before groups are judged by it.
        single_tries: u32 = 5,
        /// Kept for each group, since other prices may favour another.
        most_solutions: usize = 4,
        /// A group's loss against its products alone is reduced at random by up to this share, so that the second-best
        /// partitions get tried.
        blur: f64 = 0.5,
        /// The penalty on a group that keeps giving no new recipe, as a share of the objective. It grows with each
        /// repeat.
        tiring: f64 = 3e-4,
    }

    /// How work is shared between recipes and bounds.
    struct ScheduleSettings {
        /// A better recipe is worth this many times as much as a bound that is better by the same amount.
        recipe_worth: f64 = 4.0,
        /// Recipes that have just improved are thought able to close this further share of the gap.
        recipe_potential: f64 = 0.2,
        /// The same for the global tree,
        tree_potential: f64 = 0.01,
        /// and for a decomposition, whose trees work long before they gain.
        decomposition_potential: f64 = 0.1,
        /// The least share of the work for recipes, and for bounds.
        least_share: f64 = 0.1,
        /// The least share for recipes beside a decomposition, which unlike the global tree does not lead to good
        /// recipes by itself.
        least_share_beside_decomposition: f64 = 0.27,
        /// The share of recipes until both recipes and bounds have a history of gains.
        first_share: f64 = 0.4,
        /// The share of the work on bounds that goes to a bounding method that lags, since it may yet overtake.
        runner_up_share: f64 = 0.15,
    }

    /// What comes before the search proper.
    struct PresolveSettings {
        /// A linear program with more terms goes to the MILP solver. A smaller one is solved before that has loaded it.
        least_linear_terms: usize = 2000,
        /// Under a loose volume, each search for first recipes may make this many times more than the last.
        cap_growth: f64 = 1e3,
        /// The most local solves of one such search,
        tries: usize = 20,
        /// or as many as this much work allows.
        tries_work: u64 = 200_000_000,
        /// Each round of rescaling takes up to four digits off a range.
        most_rounds: usize = 8,
        /// For the LP of a round, and again for its OBBT.
        round_work: u64 = 300_000_000,
    }

    /// The paper's method. Shares are of the time limit.
    struct PaperSettings {
        /// The starts of Algorithm 1, as in the paper.
        starts: usize = 10,
        algorithm_1_share: f64 = 0.4,
        /// A round of Algorithm 2 that gains less than this share of the objective is the last.
        negligible: f64 = 1e-5,
        /// The tries of the local search that follows Algorithm 2, for each pool and product.
        tries_per_blend: usize = 100,
        /// Kept back to prove what the MILP solver claims.
        proof_share: f64 = 0.15,
        /// With more entries, a MILP solver may not finish its first LP by the simplex method. So that
        /// LP is first solved on its own, where an interior-point method can be used.
        large_stage: usize = 100_000,
    }
}

impl Settings {
    /// What OBBT may take at each of so many roots; `None` if it is off.
    pub fn obbt_work(&self, roots: usize) -> Option<u64> {
        (self.uses(OBBT)).then(|| self.tree.obbt_first_work / roots.max(1) as u64)
    }

    pub fn uses(&self, technique: &str) -> bool {
        !self.without.iter().any(|off| off == technique)
    }
}
