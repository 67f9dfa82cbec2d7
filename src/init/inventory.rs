//! What the tables say of their materials, when read with the settings that were found.

use super::setup::Setup;
use crate::diagnostic::TableReport;
use crate::syntax::{self, Statement};
use crate::table::{self, Bound, MaterialTable, Percent, Request, Spellings, Table, Value};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

/// The powers of ten that are tried as a volume. At the first, the cost is that of one unit.
const DECADES: std::ops::RangeInclusive<i32> = 0..=12;

#[derive(Default)]
pub struct Inventory {
    pub materials: IndexMap<String, Material>,
    pub ranges: IndexMap<String, Spread>,
    /// For each table, the number of empty cells in its attributes.
    pub empty_cells: Vec<usize>,
    /// For each table, what became of its columns and rows if every attribute is used.
    pub reports: Vec<TableReport>,
    pub has_costs: bool,
}

#[derive(Default)]
pub struct Material {
    pub cost: Option<f64>,
    /// Its row cannot be read, or it is given twice.
    pub is_faulty: bool,
    limits: Vec<(Bound, f64)>,
}

/// The values of an attribute, over the materials that can be used.
pub struct Spread {
    pub low: f64,
    pub high: f64,
    pub title: String,
    pub has_percent_signs: bool,
    /// The materials that have a value.
    pub known: usize,
    /// Whether one has an empty cell.
    pub has_empty_cells: bool,
    /// The error for the first cell that is no number, and whether its table offers a number for it.
    pub unread: Option<(String, bool)>,
}

impl Inventory {
    /// `None` if a table cannot be read with its settings.
    pub fn read(setups: &[&Setup]) -> Option<Self> {
        let text: String = setups
            .iter()
            .map(|setup| setup.statement("materials") + "\n")
            .collect();
        let tree = syntax::parse(&text);
        let mut spellings = Spellings::default();
        spellings.all_but = Some(FxHashSet::default());
        setups
            .iter()
            .flat_map(|setup| &setup.attributes)
            .for_each(|name| spellings.add(name));
        let mut files = Vec::new();
        for (statement, setup) in tree.statements.iter().zip(setups) {
            let Statement::Import(import) = statement else {
                return None;
            };
            files.push((
                setup.file.bytes,
                Request::of(import, setup.file.path, files.len() as u32, &spellings).ok()?,
            ));
        }
        let readings = table::read_all(&files, &spellings);
        let tables: Option<Vec<_>> = readings
            .iter()
            .map(|reading| reading.table.as_ref().and_then(Table::as_materials))
            .collect();
        let (mut inventory, tables) = (Self::default(), tables?);
        tables.iter().for_each(|table| inventory.add_rows(table));
        inventory.has_costs = inventory
            .materials
            .values()
            .any(|material| material.cost.is_some());
        let mut counted = FxHashSet::default();
        for (table, setup) in tables.iter().zip(setups) {
            inventory.add_values(table, setup, &mut counted);
        }
        inventory.reports = readings
            .iter()
            .map(|reading| reading.report.clone())
            .collect();
        Some(inventory)
    }

    fn add_rows(&mut self, table: &MaterialTable) {
        for row in &table.rows {
            let material = self.materials.entry(row.name.text.clone()).or_default();
            material.is_faulty |= !row.faults.is_empty();
            if let Some(Ok((cost, _))) = row.cost {
                material.is_faulty |= *material.cost.get_or_insert(cost) != cost;
            }
            material
                .limits
                .extend(row.limits.iter().map(|&(bound, value, _)| (bound, value)));
        }
    }

    fn add_values<'t>(
        &mut self,
        table: &'t MaterialTable,
        setup: &Setup,
        counted: &mut FxHashSet<(&'t str, &'t str)>,
    ) {
        let mut empty = 0;
        for quality in table
            .attributes
            .iter()
            .filter(|quality| setup.attributes.contains(&quality.name.text))
        {
            for (row, value) in table.rows.iter().zip(&quality.values) {
                if !self.is_usable(&self.materials[&row.name.text]) {
                    continue;
                }
                let spread = self
                    .ranges
                    .entry(quality.name.text.clone())
                    .or_insert_with(|| Spread {
                        low: f64::INFINITY,
                        high: f64::NEG_INFINITY,
                        title: match &quality.unit_apart {
                            Some(unit) if !quality.title.contains(unit) => {
                                format!("{} ({unit})", quality.title)
                            }
                            _ => quality.title.clone(),
                        },
                        has_percent_signs: quality.percent == Percent::InCells,
                        known: 0,
                        has_empty_cells: false,
                        unread: None,
                    });
                match value {
                    Value::Number(value) => {
                        (spread.low, spread.high) =
                            (spread.low.min(*value), spread.high.max(*value));
                        spread.known +=
                            usize::from(counted.insert((&quality.name.text, &row.name.text)));
                    }
                    Value::Empty => (empty, spread.has_empty_cells) = (empty + 1, true),
                    Value::Unread(error) => {
                        spread
                            .unread
                            .get_or_insert((error.message.clone(), !setup.stand_ins.is_empty()));
                    }
                }
            }
        }
        self.empty_cells.push(empty);
    }

    pub fn is_usable(&self, material: &Material) -> bool {
        !material.is_faulty && (material.cost.is_some() || !self.has_costs)
    }

    pub fn usable(&self) -> impl Iterator<Item = &Material> {
        self.materials
            .values()
            .filter(|material| self.is_usable(material))
    }

    /// A volume at which the tables' own limits can all hold: a round one if possible.
    pub fn volume(&self) -> Option<f64> {
        let limits = || self.usable().flat_map(|material| &material.limits);
        let required: f64 = limits()
            .filter(|limit| limit.0 == Bound::MinUsage)
            .map(|limit| limit.1)
            .sum();
        let decades = || DECADES.map(|power| 10f64.powi(power));
        let rounds = (10..100)
            .flat_map(|digits| decades().map(move |decade| f64::from(digits) * decade / 100.0));
        decades()
            .chain(rounds)
            .chain([required])
            .find(|&volume| volume > 0.0 && self.can_make(volume))
    }

    /// A minimum dose that fits below the upper limit is taken to be no obstacle.
    fn can_make(&self, volume: f64) -> bool {
        let (mut least, mut most) = (0.0, 0.0);
        for material in self.usable() {
            let (mut low, mut high, mut dose) = (0.0f64, 1.0f64, 0.0);
            for &(bound, value) in &material.limits {
                match bound {
                    Bound::MinUsage => low = low.max(value / volume),
                    Bound::MaxUsage => high = high.min(value / volume),
                    Bound::MinFraction => low = low.max(value),
                    Bound::MaxFraction => high = high.min(value),
                    Bound::MinDose => dose = value,
                }
            }
            low = if low > 0.0 { low.max(dose) } else { low };
            if low > high {
                return false;
            }
            (least, most) = (least + low, most + if dose > high { 0.0 } else { high });
        }
        least <= 1.0 + 1e-9 && most >= 1.0 - 1e-9
    }
}
