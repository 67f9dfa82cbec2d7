//! A recipe as tables for people.

use super::evaluated::{EvaluatedRecipe, visible};
use super::number::{fraction, number, significant};
use super::table::{Cell, Table, WIDEST_CELL, listed};
use super::wording::range;
use crate::algebra::Interval;
use crate::model::{Blend, Part, Quantity};
use unicode_width::UnicodeWidthStr;

pub const NO_VALUE: &str = "A dash: the attribute is undefined there, or does not exist.";

impl EvaluatedRecipe<'_> {
    pub fn material_table(&self) -> Table {
        let mut table = Table::new("Materials", &["", "usage", "limit", "unit cost", "cost"]);
        let mut unused = Vec::new();
        for (id, material) in self.model.materials.iter().enumerate() {
            match self.usage(id) {
                Some(usage) => table.rows.push(vec![
                    Cell::text(&material.name),
                    self.figure(Quantity::Usage(id)),
                    self.allowed(Quantity::Usage(id)),
                    Cell::number(number(material.cost)),
                    Cell::number(number(usage * material.cost)),
                ]),
                None => unused.push(material.name.as_str()),
            }
        }
        table.notes.extend(listed("Not used", unused.into_iter()));
        table.without_empty_columns()
    }

    pub fn pool_table(&self) -> Table {
        self.blend_table("Pools", self.pools().collect(), "Not used")
    }

    pub fn product_table(&self) -> Table {
        self.blend_table("Products", self.products().collect(), "Not made")
    }

    fn blend_table(&self, title: &str, blends: Vec<Blend>, idle: &str) -> Table {
        let header = [
            "",
            "volume",
            "limit",
            "fee",
            "unit cost",
            "limit",
            "price",
            "from",
        ];
        let mut table = Table::new(title, &header);
        let has_prices = self.model.products.iter().any(|p| p.price != 0.0);
        let (in_use, others): (Vec<_>, Vec<_>) =
            blends.into_iter().partition(|&blend| self.is_in_use(blend));
        let figure = |value: Option<f64>| value.map(number).map_or_else(Cell::empty, Cell::number);
        for blend in in_use {
            let (volume, cost) = (Quantity::Volume(blend), Quantity::UnitCost(blend));
            let price = match blend {
                Blend::Product(product) if has_prices => Some(self.model.products[product].price),
                _ => None,
            };
            table.rows.push(vec![
                Cell::text(self.model.blend_name(blend)),
                self.figure(volume),
                self.allowed(volume),
                figure(Some(self.model.fee(blend)).filter(|&fee| fee != 0.0)),
                self.figure(cost),
                self.allowed(cost),
                figure(price),
                Cell::text(self.origins(blend)),
            ]);
        }
        let names = others.into_iter().map(|blend| self.model.blend_name(blend));
        table.notes.extend(listed(idle, names));
        table.without_empty_columns()
    }

    /// The share of each pool that a blend draws on, and of its direct materials together. It is empty for a
    /// pool that draws on no pool. A long list leaves out its smallest shares.
    fn origins(&self, blend: Blend) -> String {
        let materials = match blend {
            Blend::Pool(_) if !self.draws_on_pools(blend) => return String::new(),
            Blend::Pool(_) => "inputs",
            Blend::Product(_) => "direct",
        };
        let mix = self.recipe.mix(blend);
        let parts =
            (mix.draws()).map(|(pool, share)| (self.model.pools[pool].name.as_str(), share));
        let mut parts: Vec<_> = parts.chain([(materials, mix.direct.sum())]).collect();
        parts.retain(|part| visible(part.1).is_some());
        let all = parts.len();
        loop {
            let shown = parts
                .iter()
                .map(|(name, share)| format!("{name} {}", fraction(*share)));
            let more = (parts.len() < all).then(|| format!("{} more", all - parts.len()));
            let text = shown.chain(more).collect::<Vec<_>>().join(", ");
            let smallest = (0..parts.len()).min_by(|&a, &b| parts[a].1.total_cmp(&parts[b].1));
            match smallest {
                Some(smallest) if parts.len() > 1 && text.width() > WIDEST_CELL => {
                    parts.remove(smallest)
                }
                _ => return text,
            };
        }
    }

    fn draws_on_pools(&self, blend: Blend) -> bool {
        let mut draws = self.recipe.mix(blend).draws();
        draws.any(|(_, share)| visible(share).is_some())
    }

    /// What goes into the pools and the products, and their final compositions. A table of
    /// compositions is empty where it would only repeat the recipes.
    pub fn mix_tables(&self) -> [Table; 4] {
        let (pools, products) = (self.in_use(self.pools()), self.in_use(self.products()));
        let mut fed_pools = pools.clone();
        fed_pools.retain(|&pool| self.draws_on_pools(pool));
        let fed_products = if pools.is_empty() { &[][..] } else { &products };
        [
            self.recipe_table("Pool recipes", &pools),
            self.composition_table("Pool compositions", &fed_pools),
            self.recipe_table("Product recipes", &products),
            self.composition_table("Product compositions", fed_products),
        ]
    }

    fn recipe_table(&self, title: &str, blends: &[Blend]) -> Table {
        let mut table = self.matrix(title, blends, &[]);
        let pools = (0..self.model.pools.len()).map(Part::Pool);
        for part in pools.chain(self.materials().map(Part::Material)) {
            let cells = blends
                .iter()
                .map(|&blend| match self.sole_route(part, blend) {
                    Some(quantity) => self.share_cell(quantity),
                    None => (self.route_share(part, blend).map(fraction))
                        .map_or_else(Cell::empty, Cell::number),
                });
            let prefix = if let Part::Pool(_) = part {
                "from "
            } else {
                ""
            };
            push_unless_blank(
                &mut table,
                &format!("{prefix}{}", self.model.part_name(part)),
                cells,
            );
        }
        table
    }

    fn composition_table(&self, title: &str, blends: &[Blend]) -> Table {
        let mut table = self.matrix(title, blends, &[]);
        for (id, material) in self.model.materials.iter().enumerate() {
            let shares = blends.iter().map(|&blend| Quantity::Fraction(blend, id));
            let cells = shares.map(|share| self.share_cell(share));
            push_unless_blank(&mut table, &material.name, cells);
        }
        table
    }

    /// The attributes that have limits, and the others.
    pub fn attribute_tables(&self) -> [Table; 2] {
        let blends = self.in_use(self.blends_with_attributes());
        let mut limited = self.matrix("Attributes against their limits", &blends, &["limit"]);
        let mut free = self.matrix("Attributes without limits of their own", &blends, &[]);
        for (id, attribute) in self.model.attributes.iter().enumerate() {
            let quantities = blends.iter().map(|&blend| Quantity::Attribute(blend, id));
            let value = |of| Cell::number(significant(self.value(of), 5)).toned(self.tone(of));
            if self.is_limited(&blends, id) {
                let cells = quantities.flat_map(|of| [value(of), self.allowed(of)]);
                push_unless_blank(&mut limited, &attribute.name, cells);
            } else {
                push_unless_blank(&mut free, &attribute.name, quantities.map(value));
            }
        }
        [limited, free].map(|mut table| {
            let mut cells = table.rows.iter().flat_map(|row| &row[1..]);
            if cells.any(|cell| cell.text == "-") {
                table.notes.push(NO_VALUE.into());
            }
            table
        })
    }

    /// A table with a column for each blend, and `beside` after each.
    fn matrix(&self, title: &str, blends: &[Blend], beside: &[&str]) -> Table {
        let mut header = vec![""];
        for &blend in blends {
            header.push(self.model.blend_name(blend));
            header.extend(beside);
        }
        Table {
            group: Some(1 + beside.len()),
            ..Table::new(title, &header)
        }
    }

    /// What the limits on this quantity alone allow, such as `20 to 100 or none`.
    pub fn allowed(&self, quantity: Quantity) -> Cell {
        let limited = self.limited(quantity);
        let Some(least) = limited.least else {
            return Cell::text(range(limited.range));
        };
        let lot = range(limited.range.intersect(Interval::at_least(least)));
        Cell::text(
            lot + if limited.range.lower > 0.0 {
                ""
            } else {
                " or none"
            },
        )
    }

    pub fn figure(&self, quantity: Quantity) -> Cell {
        Cell::number(number(self.value(quantity))).toned(self.tone(quantity))
    }

    fn share_cell(&self, quantity: Quantity) -> Cell {
        self.share(quantity).map_or_else(Cell::empty, |share| {
            Cell::number(fraction(share)).toned(self.tone(quantity))
        })
    }
}

fn push_unless_blank(table: &mut Table, name: &str, cells: impl Iterator<Item = Cell>) {
    let row: Vec<Cell> = std::iter::once(Cell::text(name)).chain(cells).collect();
    if row[1..].iter().any(|cell| !cell.text.is_empty()) {
        table.rows.push(row);
    }
}
