//! Reads the tables of a model.

use super::cells::Log;
use super::columns::Columns;
use super::file;
use super::fit::{self, FitTable};
use super::heading::fold;
use super::materials::{self, Draft, MaterialTable};
use super::products::{ProductDraft, ProductTable};
use super::request::{Reading, Request};
use super::spellings::Spellings;
use crate::diagnostic::TableReport;
use crate::syntax::ImportKind;

pub enum Table {
    Materials(MaterialTable),
    Products(ProductTable),
    Fit(FitTable),
}

impl Table {
    fn as_fit(&self) -> Option<&FitTable> {
        match self {
            Self::Fit(table) => Some(table),
            _ => None,
        }
    }

    pub fn as_products(&self) -> Option<&ProductTable> {
        match self {
            Self::Products(table) => Some(table),
            _ => None,
        }
    }

    pub fn as_materials(&self) -> Option<&MaterialTable> {
        match self {
            Self::Materials(table) => Some(table),
            _ => None,
        }
    }
}

/// Reads each file as its request says. They are read together, since a name or a column of one
/// can be completed in another. `spellings` are those of the requests.
pub fn read_all(files: &[(&[u8], Request)], spellings: &Spellings) -> Vec<Reading<Table>> {
    let blank = |_| Reading {
        text: String::new(),
        table: None,
        diagnostics: Vec::new(),
        report: TableReport::default(),
    };
    let mut readings: Vec<Reading<Table>> = files.iter().map(blank).collect();
    let of_kind = |kind| (0..files.len()).filter(move |&position| files[position].1.kind == kind);
    let mut products = Vec::new();
    for position in of_kind(ImportKind::Products) {
        let (bytes, request) = &files[position];
        let draft = open(bytes, request, &mut readings[position], ProductDraft::new);
        products.extend(draft.map(|draft| (position, draft)));
    }
    // The heading of a product's limit names a column, as an expression does.
    let subjects: Vec<String> = products
        .iter()
        .flat_map(|(_, draft)| draft.subjects())
        .collect();
    let mut spellings = spellings.clone();
    subjects.iter().for_each(|name| spellings.add_if_new(name));
    let requests: Vec<Request> = files
        .iter()
        .map(|file| Request {
            spellings: &spellings,
            ..file.1.clone()
        })
        .collect();
    for position in of_kind(ImportKind::Attributes) {
        readings[position] = fit::read(files[position].0, &requests[position]).map(Table::Fit);
    }
    let (positions, mut drafts): (Vec<usize>, Vec<Draft>) = of_kind(ImportKind::Materials)
        .filter_map(|position| {
            let draft = open(
                files[position].0,
                &requests[position],
                &mut readings[position],
                Draft::new,
            )?;
            Some((position, draft))
        })
        .unzip();
    let fits = readings
        .iter()
        .filter_map(|reading| reading.table.as_ref()?.as_fit());
    let terms: String = fits
        .flat_map(|fit| &fit.terms)
        .map(|term| fold(&term.text) + " ")
        .collect();
    let tables = materials::join(&mut drafts, &spellings, &terms);
    for ((position, draft), table) in positions.into_iter().zip(drafts).zip(tables) {
        finish(
            &mut readings[position],
            Some(Table::Materials(table)),
            draft.log,
        );
    }
    for (position, mut draft) in products {
        let (mut materials, mut fitted) = (Vec::new(), Vec::new());
        for reading in &readings {
            match &reading.table {
                Some(Table::Materials(table)) => materials.push(table),
                Some(Table::Fit(table)) => fitted.extend(
                    table
                        .attributes
                        .iter()
                        .map(|series| series.name.text.as_str()),
                ),
                _ => {}
            }
        }
        let table = draft.table(&spellings, &materials, &fitted);
        finish(
            &mut readings[position],
            Some(Table::Products(table)),
            draft.log,
        );
    }
    readings
}

/// Finds the columns of a file, and passes them to `sort`, which gives them their roles.
fn open<'a, T>(
    bytes: &[u8],
    request: &'a Request<'a>,
    reading: &mut Reading<Table>,
    sort: fn(Columns<'a>) -> Result<T, Box<Log<'a>>>,
) -> Option<T> {
    let grid = file::list_grid(bytes, request, &mut reading.text);
    match grid.and_then(|grid| Columns::new(grid, request)) {
        Err(error) => {
            *reading = Reading::refused(std::mem::take(&mut reading.text), error, request)
        }
        // A setting that is wrong would give further errors.
        Ok(columns) if columns.log.has_errors() => finish(reading, None, columns.log),
        Ok(columns) => match sort(columns) {
            Ok(sorted) => return Some(sorted),
            Err(log) => finish(reading, None, *log),
        },
    }
    None
}

fn finish(reading: &mut Reading<Table>, table: Option<Table>, log: Log) {
    *reading = log.finish(std::mem::take(&mut reading.text), table);
}
