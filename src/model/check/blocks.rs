//! The constants that blocks state: costs, prices, fees and the values of attributes.

use super::checker::{Checker, Stated};
use super::declare::as_value;
use super::findings::as_written;
use super::symbols::Kind;
use crate::diagnostic::{Diagnostic, closest};
use crate::model::{AttributeId, Material, Pool, Product};
use crate::syntax::{Block, BlockKind, Expression, Item, List, Route, Statement, Tree};

/// What `NAME = CONSTANT` states, where it is no limit.
#[derive(Clone, Copy)]
pub enum Property {
    Cost,
    Price,
    Fee,
    /// `None` if the name is taken, which has been reported.
    Value(Option<AttributeId>),
}

/// What has been stated so far, for each material, pool or product.
struct Statements {
    costs: Vec<Stated<f64>>,
    prices: Vec<Stated<f64>>,
    pool_fees: Vec<Stated<f64>>,
    product_fees: Vec<Stated<f64>>,
}

impl<'a> Checker<'a> {
    pub(super) fn property<'t>(
        &self,
        kind: BlockKind,
        item: &'t Item,
    ) -> Option<(Property, &'t Expression)> {
        let (source, symbols) = (self.known.source, &self.known.symbols);
        let (name, value) = item.as_assignment(source)?;
        let is_number = |name: &str| {
            symbols.id(name, Kind::Param).is_some()
                || symbols
                    .id(name, Kind::Variable)
                    .is_some_and(|id| self.known.variables[id].top.is_some())
        };
        let property = match kind {
            BlockKind::Material if name.is_word("cost") => Property::Cost,
            BlockKind::Material => Property::Value(
                symbols.id(as_value(item, source, is_number)?.0.text, Kind::Attribute),
            ),
            BlockKind::Product if name.is_word("price") => Property::Price,
            _ if name.is_word("fee") && symbols.get("fee").is_none() => Property::Fee,
            _ => return None,
        };
        Some((property, value))
    }

    pub(super) fn list_declared(&mut self) {
        let declared = |kind| {
            self.known
                .symbols
                .names(kind)
                .iter()
                .map(|name| (name.text.to_owned(), name.span))
        };
        self.model.materials = declared(Kind::Material)
            .map(|(name, span)| Material {
                name,
                cost: 0.0,
                span,
            })
            .collect();
        self.model.pools = declared(Kind::Pool)
            .map(|(name, span)| Pool {
                name,
                fee: 0.0,
                span,
            })
            .collect();
        self.model.products = declared(Kind::Product)
            .map(|(name, span)| Product {
                name,
                price: 0.0,
                fee: 0.0,
                span,
            })
            .collect();
    }

    pub(super) fn describe_blocks(&mut self, tree: &Tree<'a>) {
        let mut stated = Statements {
            costs: vec![None; self.model.materials.len()],
            prices: vec![None; self.model.products.len()],
            pool_fees: vec![None; self.model.pools.len()],
            product_fees: vec![None; self.model.products.len()],
        };
        for statement in &tree.statements {
            if let Statement::Block(block) = statement {
                self.describe(block, &mut stated);
            } else if let Some(table) = self.imports.products(statement) {
                self.add_table_prices(table, &mut stated.prices);
            }
        }
        self.report_empty_prices(&stated.prices);
        self.add_table_costs(&mut stated.costs, self.list_of_all(tree));
        let or_zero = |stated: Stated<f64>| stated.map_or(0.0, |value| value.0);
        for (material, &cost) in self.model.materials.iter_mut().zip(&stated.costs) {
            material.cost = or_zero(cost);
        }
        for (pool, fee) in self.model.pools.iter_mut().zip(stated.pool_fees) {
            pool.fee = or_zero(fee);
        }
        for (id, product) in self.model.products.iter_mut().enumerate() {
            (product.price, product.fee) =
                (or_zero(stated.prices[id]), or_zero(stated.product_fees[id]));
        }
        self.report_missing_costs(&stated.costs);
    }

    fn describe(&mut self, block: &Block<'a>, stated: &mut Statements) {
        let owners = self.known.symbols.owners(block);
        let mut complete = true;
        for (item, span) in &block.items {
            if !self.spend(owners.len(), *span) {
                complete = false;
                break;
            }
            let Some((property, expression)) = self.property(block.kind, item) else {
                complete &= block.kind != BlockKind::Material || !self.is_slip(item);
                continue;
            };
            let Some(value) = self.constant(expression) else {
                complete = false;
                continue;
            };
            for &owner in &owners {
                match (property, block.kind) {
                    (Property::Cost, _) => {
                        self.state(&mut stated.costs[owner], value, *span, "cost")
                    }
                    (Property::Price, _) => {
                        self.state(&mut stated.prices[owner], value, *span, "price")
                    }
                    (Property::Fee, BlockKind::Pool) => {
                        self.state(&mut stated.pool_fees[owner], value, *span, "fee")
                    }
                    (Property::Fee, _) => {
                        self.state(&mut stated.product_fees[owner], value, *span, "fee")
                    }
                    (Property::Value(Some(attribute)), _) => {
                        self.state_value(attribute, owner, value, *span)
                    }
                    (Property::Value(None), _) => {}
                }
            }
        }
        if !complete {
            block
                .names
                .iter()
                .for_each(|name| self.findings.doubt(name.text));
        }
    }

    /// A slip such as `Cost = 2` has an error of its own, and the cost is not missing too.
    fn is_slip(&self, item: &Item) -> bool {
        let Item::Limit(chain) = item else {
            return false;
        };
        chain.sides[0]
            .as_name(self.known.source)
            .is_some_and(|name| {
                !name.is_word("usage")
                    && !name.is_word("fraction")
                    && self.known.symbols.get(name.text).is_none()
            })
    }

    fn report_missing_costs(&mut self, costs: &[Stated<f64>]) {
        for (material, cost) in self.model.materials.iter().zip(costs) {
            if cost.is_some()
                || self.findings.is_doubtful(&material.name)
                || self.findings.is_full()
            {
                continue;
            }
            let attributes = self
                .known
                .symbols
                .names(Kind::Attribute)
                .iter()
                .map(|name| name.text);
            let hint = match closest("cost", attributes) {
                Some(near) => format!("`{near} = …` gives an attribute; write `cost = …`"),
                None => "add `cost = …` to its block; write `cost = 0` if it is free".to_owned(),
            };
            let message = format!("the material `{}` has no cost", as_written(&material.name));
            self.findings.push(
                Diagnostic::error("missing-cost", message)
                    .at(material.span, "declared here")
                    .hint(hint),
            );
        }
    }

    /// A list of routes, or of a group, that starts with `all`.
    fn list_of_all<'t>(&self, tree: &'t Tree<'a>) -> Option<&'t List<'a>> {
        let items = tree
            .statements
            .iter()
            .flat_map(|statement| match statement {
                Statement::Block(block) => &block.items[..],
                _ => &[],
            });
        let routes = items.filter_map(|(item, _)| match item {
            Item::Route(Route::Inputs | Route::Direct, list) => Some(list),
            _ => None,
        });
        let groups = tree
            .statements
            .iter()
            .filter_map(|statement| match statement {
                Statement::Group(_, list) => Some(list),
                _ => None,
            });
        let lists = routes
            .chain(groups)
            .filter(|list| self.is_all(list.names[0], list, Kind::Material));
        // One that has been given its `but` is not the one at fault.
        lists.min_by_key(|list| list.but.len())
    }
}
