//! How one table is laid out: where its header is, whether it is long, and which way round it is.

use super::setup::{Refusal, Setup};
use crate::table::advice::{self, quoted};
use crate::table::column::Column;
use crate::table::heading::Heading;
use crate::table::materials::Draft;
use crate::table::products::is_specification;
use crate::table::shapes::{self, Shape};
use crate::table::words::{MEASURED, NAMING, NUTRIENTS, OCCASIONS, PRICING, QUALITIES, SORTING};

/// What a table holds if it is read as one of materials.
pub struct Outline {
    pub names: Vec<String>,
    pub has_costs: bool,
    pub has_attributes: bool,
    /// Most of its headings are limits, such as `min protein`.
    pub lists_limits: bool,
    pub lists_terms: bool,
    /// It seems to have its materials across the top.
    seems_transposed: bool,
}

/// Tells whether another table has a material of this name.
pub type Known<'k> = &'k dyn Fn(&str) -> bool;

impl<'f> Setup<'f> {
    /// The setup with the settings that give the table a header, and that say whether its hidden rows count.
    pub fn with_header(&self) -> Self {
        let hides_rows = self.with_columns(|columns| {
            Ok(columns
                .log
                .diagnostics
                .iter()
                .any(|found| found.code == "table-hidden-rows"))
        });
        let mut next = self.clone();
        match hides_rows {
            Ok(true) => next.add_in_doubt(
                "skip hidden".to_owned(),
                "if the hidden rows count, `read hidden`".to_owned(),
            ),
            Err(refusal) if refusal.0.code == "table-header" => next.supply_header(),
            _ => {}
        }
        next
    }

    /// No row has words over numbers. So either the headings are numbers, or there are none.
    fn supply_header(&mut self) {
        let rows = self.rows();
        let mut wide = rows.iter().filter(|row| row.cells.len() > 1);
        let (Some(first), Some(second)) = (wide.next(), wide.next()) else {
            return;
        };
        let corner = Heading::new(&first.cells[0].text);
        let lists = [
            NAMING,
            QUALITIES,
            MEASURED,
            SORTING,
            OCCASIONS,
            "aggregate stockpile sample id code",
        ];
        if first.cells[0].is_word() && lists.iter().any(|list| corner.has_word(list)) {
            let remark = "its row is taken for the header; if it is a material, supply `headings`";
            return self.add_in_doubt(
                advice::alias(&first.cells[0].text, "name"),
                remark.to_owned(),
            );
        }
        let widest = rows
            .iter()
            .take(100)
            .rev()
            .max_by_key(|row| row.cells.len())
            .unwrap_or(second);
        let Some(names) = widest.cells.iter().position(|cell| cell.is_word()) else {
            return;
        };
        let numbers = widest.cells.iter().filter(|cell| cell.is_number()).count();
        let title = rows
            .iter()
            .take_while(|row| row.cells.len() == 1)
            .map(|row| row.cells[0].text.clone());
        let is_price_list = title
            .chain([self.title()])
            .any(|title| Heading::new(&title).has_word(PRICING));
        let headings = widest
            .cells
            .iter()
            .enumerate()
            .map(|(position, cell)| match () {
                () if position == names => "name".to_owned(),
                () if cell.is_number() && numbers == 1 && is_price_list => "cost".to_owned(),
                () => format!("column_{}", position + 1),
            });
        self.add_in_doubt(
            format!("headings {}", headings.collect::<Vec<_>>().join(", ")),
            "the table has none: write what each column is, such as `cost` or `protein`".to_owned(),
        );
    }

    /// With the settings that leave one row for each material, if the table has several.
    pub fn reshaped(&self) -> Self {
        let shape = self.with_columns(|columns| {
            let all: Vec<&Column> = columns.remaining.iter().collect();
            Ok(shapes::long(&all)
                .or_else(|| shapes::price_series(&all))
                .or_else(|| shapes::repeated(&all)))
        });
        let mut next = self.clone();
        if let Ok(Some(Shape {
            description,
            settings,
        })) = shape
        {
            for setting in settings {
                match setting.split(' ').next() {
                    Some("where") => next.add_in_doubt(
                        setting,
                        format!("the table has {description}; this picks one"),
                    ),
                    _ if setting.ends_with(" as name") => {
                        next.add_with_remark(setting, "two columns make each name".to_owned())
                    }
                    _ if setting.starts_with("headings from") => {
                        next.add_with_remark(setting, "a long table".to_owned())
                    }
                    _ => next.add(setting),
                }
            }
        }
        next
    }

    pub fn is_reshaped(&self) -> bool {
        let names = self
            .settings
            .iter()
            .filter(|setting| setting.text.ends_with(" as name"));
        names.count() > 1
            || self
                .setting("where ")
                .or(self.setting("headings "))
                .is_some()
    }

    pub fn transposed(&self) -> Self {
        let mut turned = self.with(["transposed"]);
        // The hidden lines of a transposed table are its columns.
        turned
            .settings
            .retain(|setting| setting.text != "skip hidden");
        turned
    }

    /// The setup and the outline of the table when it is read without the other tables.
    pub fn alone(&self) -> Result<(Self, Outline), Refusal> {
        let upright = self.outlined(&|_| false);
        if self.is_reshaped() || upright.as_ref().is_ok_and(|read| !read.1.seems_transposed) {
            return upright;
        }
        let has_numbers_down_its_side =
            |turned: &Outline| turned.names.len() > 1 && turned.has_attributes;
        match self.transposed().outlined(&|_| false) {
            Ok(turned)
                if upright.is_ok()
                    || turned.1.has_costs
                    || has_numbers_down_its_side(&turned.1) =>
            {
                Ok(turned)
            }
            _ => upright,
        }
    }

    /// The way of reading the table that shares the most names with other tables, if any shares one.
    pub fn joined(&self, known: Known) -> Option<(Self, Outline)> {
        let shared =
            |read: &(Self, Outline)| read.1.names.iter().filter(|name| known(name)).count();
        let turned = (!self.is_reshaped()).then(|| self.transposed());
        let readings = turned
            .iter()
            .chain([self])
            .filter_map(|setup| setup.outlined(known).ok());
        readings.max_by_key(shared).filter(|best| shared(best) > 0)
    }

    pub fn outlined(&self, known: Known) -> Result<(Self, Outline), Refusal> {
        let named = self.with_names(known)?;
        let outline = named.with_draft(outline)?;
        Ok((named, outline))
    }

    /// With `sheet`, for one of several worksheets.
    pub fn in_sheet(&self, name: &str) -> Self {
        let mut sheet = self.with([format!("sheet {}", quoted(name))]);
        sheet.sheet = Some(name.to_owned());
        sheet
    }
}

fn outline(draft: &Draft) -> Outline {
    let numeric = || draft.others.iter().filter(|column| column.has_numbers());
    let is_cost = (draft.costs.as_ref()).is_some_and(|costs| costs.heading.has_word("cost costs"));
    let limits = numeric()
        .filter(|column| is_specification(&column.title))
        .count();
    let rows = || draft.rows.iter().filter(|row| !row.is_bare);
    let limit_rows = rows()
        .filter(|row| is_specification(&row.name.text))
        .count();
    let is_quality = |text: &str| Heading::new(text).has_word(NUTRIENTS);
    let has_qualities_for_rows = draft.costs.is_none()
        && 3 * rows().filter(|row| is_quality(&row.name.text)).count() > 2 * rows().count()
        && 3 * numeric().filter(|column| is_quality(&column.title)).count() < numeric().count();
    let is_costs = |costs: &Column| costs.has_numbers();
    Outline {
        names: rows().map(|row| row.name.text.clone()).collect(),
        has_costs: draft.costs.as_ref().map_or(draft.speaks_of_money, is_costs),
        has_attributes: numeric().next().is_some(),
        lists_limits: !is_cost && 2 * limits > numeric().count(),
        lists_terms: draft.costs.is_none()
            && ["term", "terms"].contains(&&*Heading::new(&draft.names.title).stem),
        seems_transposed: draft.sign_of_transposing().is_some()
            || has_qualities_for_rows
            || 2 * limit_rows > rows().count(),
    }
}
