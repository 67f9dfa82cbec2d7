//! The page of `batch --html`. In print, the summary and each sheet have a page of their own.

use super::summary::BatchReport;
use crate::batch::BatchSheet;
use crate::report::page::markup::{document, figures, side_by_side, table};
use crate::report::table::Cell;
use maud::{Markup, html};

impl BatchReport<'_> {
    pub fn html(&self) -> String {
        let body = html! {
            (figures(self.figures()))
            (side_by_side(&[self.cost_table(), self.shared_table()]))
            @for sheet in &self.batch.sheets { (self.sheet_html(sheet)) "\n" }
        };
        let title = format!("{}: sheets for the mixer", self.subject.model.name);
        document(&title, &self.verdict(), body)
    }

    fn sheet_html(&self, sheet: &BatchSheet) -> Markup {
        let mut amounts = self.sheet_table(sheet);
        amounts.header.insert(3, "weighed, and lot".into());
        amounts
            .rows
            .iter_mut()
            .for_each(|row| row.insert(3, Cell::empty()));
        html! {
            section.mixer {
                h2 { (self.sheet_title(sheet)) }
                div.fields { @for name in ["Date", "Batch number", "Mixed by"] { span { (name) } } }
                div.amounts { (table(&amounts)) }
                div.checks { (table(&self.check_table(sheet))) }
            }
        }
    }
}
