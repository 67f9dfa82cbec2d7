//! The constants that blocks and tables state: costs, prices, fees and the values of linear attributes.

use super::overrides::Figure;
use super::stated::Stated;
use super::table_costs;
use crate::diagnostic::{Diagnostic, closest};
use crate::model::findings::{Findings, as_written};
use crate::model::imports::Imports;
use crate::model::limit::Owner;
use crate::model::lower::{Environment, constant};
use crate::model::resolve::{AttributeSource, Property, Resolved, StatementKind};
use crate::model::symbols::{Kind, Symbols};
use crate::network::{Blend, MaterialId};
use rustc_hash::FxHashMap;

/// The values of a linear attribute.
#[derive(Clone, Default)]
pub struct Values {
    pub of_material: FxHashMap<MaterialId, Stated>,
    pub in_table: bool,
}

struct Properties {
    costs: Vec<Stated>,
    prices: Vec<Stated>,
    pool_fees: Vec<Stated>,
    product_fees: Vec<Stated>,
    values: Vec<Values>,
}

impl Properties {
    /// The figure, and what a message calls it.
    fn of<'s>(
        &mut self,
        owner: Owner,
        property: Property,
        symbols: &'s Symbols,
    ) -> (&mut Stated, &'s str) {
        match (owner, property) {
            (Owner::Material(id), Property::Value(attribute)) => (
                self.values[attribute].of_material.entry(id).or_default(),
                &symbols[Kind::Attribute.symbol(attribute)].text,
            ),
            (Owner::Material(id), _) => (&mut self.costs[id], "cost"),
            (Owner::Blend(Blend::Product(id)), Property::Price) => (&mut self.prices[id], "price"),
            (Owner::Blend(Blend::Product(id)), _) => (&mut self.product_fees[id], "fee"),
            (Owner::Blend(Blend::Pool(id)), _) => (&mut self.pool_fees[id], "fee"),
            (Owner::Portfolio, _) => unreachable!("a property stands in a block"),
        }
    }
}

/// Sets the costs, prices and fees, and returns the values of each attribute.
pub fn define(
    env: &mut Environment,
    resolved: &Resolved,
    imports: &Imports,
    overrides: &[Figure],
    findings: &mut Findings,
) -> Vec<Values> {
    let symbols = env.symbols;
    let unstated = |kind| vec![Stated::Absent; symbols.count(kind)];
    let mut properties = Properties {
        costs: unstated(Kind::Material),
        prices: unstated(Kind::Product),
        pool_fees: unstated(Kind::Pool),
        product_fees: unstated(Kind::Product),
        values: vec![Values::default(); symbols.count(Kind::Attribute)],
    };
    for &(owner, property, value) in overrides {
        if !matches!(property, Property::Value(id) if !matches!(resolved.attributes[id], AttributeSource::Values))
        {
            *properties.of(owner, property, symbols).0 = Stated::Overridden(value);
        }
    }
    for statement in &resolved.statements {
        let StatementKind::Property(property, expression) = &statement.kind else {
            continue;
        };
        let value = constant(env, expression, findings);
        for &owner in statement.owners.iter() {
            let (stated, what) = properties.of(owner, *property, symbols);
            match (value, owner) {
                (Some(value), _) => stated.state(value, statement.span, what, findings),
                (None, Owner::Material(id)) => findings.doubt(&env.materials[id].name),
                (None, _) => {}
            }
        }
    }
    for row in imports.product_tables().flat_map(|table| &table.rows) {
        let is_unpriced = |product: usize| properties.prices[product].value().is_none();
        findings.extend(row.empty_price.clone().filter(|_| {
            symbols
                .id(&row.name.text, Kind::Product)
                .is_some_and(is_unpriced)
        }));
    }
    table_costs::add(&mut properties.costs, symbols, resolved, imports, findings);
    add_table_values(&mut properties.values, symbols, resolved, imports, findings);

    let or_zero = |stated: Stated| stated.value().unwrap_or(0.0);
    for (material, cost) in env.materials.iter_mut().zip(properties.costs) {
        material.cost = or_zero(cost);
        if cost.value().is_none() && !findings.is_doubtful(&material.name) && !findings.is_full() {
            let hint = match closest("cost", symbols.texts(Kind::Attribute)) {
                Some(near) => format!("`{near} = …` gives an attribute; write `cost = …`"),
                None => "add `cost = …` to its block; write `cost = 0` if it is free".to_owned(),
            };
            let message = format!("the material `{}` has no cost", as_written(&material.name));
            findings.push(
                Diagnostic::error("missing-cost", message)
                    .at(material.span, "declared here")
                    .hint(hint),
            );
        }
    }
    for (pool, fee) in env.pools.iter_mut().zip(properties.pool_fees) {
        pool.fee = or_zero(fee);
    }
    for (id, product) in env.products.iter_mut().enumerate() {
        (product.price, product.fee) = (
            or_zero(properties.prices[id]),
            or_zero(properties.product_fees[id]),
        );
    }
    properties.values
}

/// Columns of one name in several tables of materials make up one attribute.
fn add_table_values(
    values: &mut [Values],
    symbols: &Symbols,
    resolved: &Resolved,
    imports: &Imports,
    findings: &mut Findings,
) {
    for table in imports.material_tables() {
        let materials: Vec<_> = table
            .rows
            .iter()
            .map(|row| symbols.id(&row.name.text, Kind::Material))
            .collect();
        for series in &table.attributes {
            let Some(attribute) = symbols.id(&series.name.text, Kind::Attribute) else {
                continue;
            };
            values[attribute].in_table = true;
            for ((row, material), value) in table.rows.iter().zip(&materials).zip(&series.values) {
                let Some((material, value)) = material.zip(value.number()) else {
                    continue;
                };
                let stated = values[attribute].of_material.entry(material).or_default();
                // Two values for a material conflict only if it is used.
                if stated.value().is_none() || (resolved.routed[material] && row.faults.is_empty())
                {
                    stated.state(value, row.name.span, &series.name.text, findings);
                }
            }
        }
    }
}
