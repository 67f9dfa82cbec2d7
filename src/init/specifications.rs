//! Tables of what products must meet, and the settings that tie their columns to the materials' attributes.

use super::attributes::Attributes;
use super::layout::Outline;
use super::setup::Setup;
use crate::syntax::End;
use crate::table::advice::{self, quoted, written};
use crate::table::column::Column;
use crate::table::heading::{Heading, end_of_limit, fold, is_among};
use crate::table::names::take_names;
use crate::table::products::{PRICE, subject};
use crate::table::shapes;
use crate::table::words::{DEMAND, SPECIFYING};

pub struct Specifications<'f> {
    /// The layouts in which the table may be read as one of products. The one that fits the
    /// attributes best is taken.
    layouts: Vec<Setup<'f>>,
    /// Whether the table holds only specifications, and no materials.
    pub fill_the_table: bool,
    /// Whether only a word such as `target` suggests specifications, so that the table may yet turn out to list
    /// materials.
    pub are_implied: bool,
}

/// `headed` is the table as it is saved, and `materials` as it would be read for materials.
pub fn find<'f>(
    headed: &Setup<'f>,
    materials: &Setup<'f>,
    outline: Option<&Outline>,
) -> Option<Specifications<'f>> {
    let explicit = |layout: Setup<'f>, fill_the_table| Specifications {
        layouts: vec![layout],
        fill_the_table,
        are_implied: false,
    };
    let has_costs = outline.is_some_and(|outline| outline.has_costs);
    let is_transposed = materials.setting("transposed").is_some();
    let found = headed.with_columns(|columns| {
        let all: Vec<&Column> = columns.remaining.iter().collect();
        let numeric = || {
            all.iter()
                .filter(|column| column.holds_numbers() && !column.heading.is_identifier())
        };
        let only_limits = numeric().all(|column| {
            end_of_limit(&column.heading).is_some() || column.heading.has_word(SPECIFYING)
        });
        let in_columns = shapes::limits_in_columns(&all).filter(|_| only_limits || is_transposed);
        let in_rows = || {
            let shape = shapes::limits_in_rows(&all)?;
            let has_other_rows =
                shape.settings.len() > 1 && !shape.settings[1].contains(" for each ");
            (!is_transposed || !has_other_rows)
                .then(|| explicit(headed.with(shape.settings), !has_other_rows))
        };
        let says_so = |heading: &Heading| heading.has_word(SPECIFYING);
        let are_implied = !has_costs
            && (says_so(&Heading::new(&headed.title()))
                || all.iter().any(|column| says_so(&column.heading)));
        let shaped = in_columns.map(|shape| explicit(headed.with(shape.settings), only_limits));
        Ok((shaped.or_else(in_rows), are_implied))
    });
    let (shaped, are_implied) = found.ok()?;
    shaped.or_else(|| match outline?.lists_limits {
        true => Some(explicit(materials.clone(), true)),
        false => are_implied.then(|| {
            let layouts = [headed.transposed(), headed.reshaped()].into_iter();
            Specifications {
                layouts: layouts
                    .filter_map(|layout| layout.with_names(&|_| false).ok())
                    .collect(),
                fill_the_table: false,
                are_implied,
            }
        }),
    })
}

/// A table of products, with the settings that say what its columns are.
pub struct Products<'f> {
    pub setup: Setup<'f>,
    pub has_volume: bool,
    /// The columns that limit nothing that the materials have.
    pub ignored: Vec<String>,
    /// The number of limits that are tied to an attribute or a material.
    tied: usize,
}

impl<'f> Specifications<'f> {
    pub fn products(&self, attributes: &Attributes) -> Option<Products<'f>> {
        let read = |layout: &Setup<'f>| {
            let mut products = Products {
                setup: layout.clone(),
                has_volume: false,
                ignored: Vec::new(),
                tied: 0,
            };
            let result = layout.with_columns(|mut columns| {
                take_names(&mut columns);
                let has_price = columns.take(PRICE).is_some();
                for column in &columns.remaining {
                    products.add(column, has_price, attributes);
                }
                Ok(())
            });
            result.ok()?;
            if !products.ignored.is_empty() {
                let titles: Vec<String> =
                    products.ignored.iter().map(|title| quoted(title)).collect();
                products.setup.add(format!("ignore {}", titles.join(", ")));
            }
            Some(products)
        };
        self.layouts
            .iter()
            .filter_map(read)
            .max_by_key(|products| products.tied)
    }
}

impl Products<'_> {
    fn add(&mut self, column: &Column, has_price: bool, attributes: &Attributes) {
        let (heading, stated) = (&column.heading, subject(column));
        if stated.is_none() && (!column.has_numbers() || heading.is_identifier()) {
            return;
        }
        let unstated = || {
            let words = heading
                .words
                .iter()
                .filter(|word| !is_among(word, SPECIFYING) && !is_among(word, "daily"));
            words.cloned().collect::<Vec<_>>().join("_")
        };
        let (end, names) = stated
            .clone()
            .unwrap_or_else(|| (Some(End::Min), [unstated(), unstated()]));
        let limit = end.map_or(String::new(), |end| format!("{} ", end.word()));
        let mut say = |meaning: String, is_in_doubt: bool| {
            let line = advice::alias(&column.title, &meaning);
            match is_in_doubt {
                true => self.setup.add_in_doubt(line, String::new()),
                false => self.setup.add(line),
            }
        };
        let is_spelled = |name: &str| {
            stated.is_some() && names.iter().any(|spelling| fold(spelling) == fold(name))
        };
        if is_spelled("volume") {
            self.has_volume |= end != Some(End::Min);
        } else if is_spelled("cost")
            || names
                .iter()
                .any(|name| stated.is_some() && attributes.has_material(name))
        {
            self.tied += 1;
        } else if let Some((name, measure)) =
            names.iter().find_map(|name| attributes.resembling(name))
        {
            let unit = column.added_measure();
            let factor = unit
                .factor_to(measure)
                .filter(|_| unit.contradicts(measure));
            let factor = factor.map_or(String::new(), |factor| {
                format!(" {}", advice::factor(factor))
            });
            if !is_spelled(name) || !factor.is_empty() {
                say(
                    format!("{limit}{}{factor}", written(name)),
                    !is_spelled(name),
                );
            }
            self.tied += 1;
        } else if stated.is_none() && !has_price && heading.has_word("price prices") {
            say("price".to_owned(), false);
        } else if heading.has_word(DEMAND) && !self.has_volume {
            say(
                if end == Some(End::Max) {
                    "max volume"
                } else {
                    "volume"
                }
                .to_owned(),
                true,
            );
            self.has_volume = true;
        } else {
            self.ignored.push(column.title.clone());
        }
    }
}
