//! The flow network that `inputs`, `direct` and `from` describe.

use super::declare::owners;
use super::names::{Lookup, Namespace, Notes};
use super::place::misplaced_statement;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::findings::Findings;
use crate::model::symbols::Kind;
use crate::network::{Blend, Network, Routes};
use crate::syntax::{BlockKind, Item, List, Route, Statement, Tree};
use rustc_hash::FxHashMap;

struct Router<'a, 'l> {
    lookup: Lookup<'a, 'l>,
    network: Network,
    /// For each blend that draws on pools: whether it said `from one of`, and where it first did either.
    first_draws: FxHashMap<Blend, (bool, Span)>,
}

pub fn network<'a>(
    names: &Namespace<'a, '_>,
    tree: &Tree<'a>,
    notes: &mut Notes<'a>,
    findings: &mut Findings,
) -> Network {
    let count = |kind| names.symbols.count(kind);
    let mut router = Router {
        lookup: names.lookup(notes),
        network: Network {
            materials: count(Kind::Material),
            pools: vec![Routes::default(); count(Kind::Pool)],
            products: vec![Routes::default(); count(Kind::Product)],
            variables: count(Kind::VariableInstance),
        },
        first_draws: FxHashMap::default(),
    };
    for statement in &tree.statements {
        let Statement::Block(block) = statement else {
            continue;
        };
        let blends: Vec<Blend> = owners(names.symbols, block)
            .iter()
            .filter_map(|owner| owner.blend())
            .collect();
        let mut is_complete = true;
        for (item, span) in &block.items {
            if let Item::Route(route, list) = item {
                is_complete &= router
                    .add(block.kind, &blends, *route, list, *span)
                    .is_some();
            }
        }
        if !is_complete {
            block
                .names
                .iter()
                .for_each(|name| findings.doubt(name.text));
        }
    }
    let mut network = router.network;
    for routes in network.pools.iter_mut().chain(&mut network.products) {
        for list in [&mut routes.pools, &mut routes.direct] {
            list.sort_unstable();
            list.dedup();
        }
    }
    network
}

impl<'a> Router<'a, '_> {
    fn add(
        &mut self,
        block: BlockKind,
        blends: &[Blend],
        route: Route,
        list: &List<'a>,
        span: Span,
    ) -> Option<()> {
        let mut misplaced = |hint| self.lookup.refuse(misplaced_statement(span).hint(hint));
        let kind = match (block, route) {
            (BlockKind::Pool, Route::Direct) => {
                misplaced("a pool lists its materials with `inputs`")
            }
            (BlockKind::Product, Route::Inputs) => {
                misplaced("a product lists its materials with `direct`, and its pools with `from`")
            }
            (BlockKind::Material, _) => {
                misplaced("routes are stated in the pool or product that they lead to")
            }
            (_, Route::Inputs | Route::Direct) => Some(Kind::Material),
            (_, Route::From | Route::FromOneOf) => Some(Kind::Pool),
        }?;
        let (ids, symbols) = (self.lookup.list(list, kind)?, self.lookup.names.symbols);
        self.lookup
            .spend((1 + ids.len()).saturating_mul(blends.len()), span)?;
        for &blend in blends {
            let routes = self.network.routes_mut(blend);
            if kind == Kind::Material {
                routes.direct.extend(&ids);
                continue;
            }
            // A pool draws on itself only if it says so by name.
            let is_named = |pool| {
                list.names
                    .iter()
                    .any(|name| symbols.id(name.text, kind) == Some(pool))
            };
            routes.pools.extend(
                ids.iter()
                    .filter(|&&pool| Blend::Pool(pool) != blend || is_named(pool)),
            );
            routes.single_pool = route == Route::FromOneOf;
            let (was_single, first) = *self
                .first_draws
                .entry(blend)
                .or_insert((routes.single_pool, span));
            if was_single != routes.single_pool {
                let message = "a pool or product has either `from` or `from one of`, not both";
                let error =
                    Diagnostic::error("conflicting-routes", message).at(span, "one kind here");
                self.lookup.refuse::<()>(error.at(first, "the other here"));
            }
        }
        Some(())
    }
}
