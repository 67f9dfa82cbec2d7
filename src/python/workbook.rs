//! A result's tables as a workbook.

use super::convert::without_gil;
use crate::api::Error;
use crate::report::{StoredField, workbook_of};
use pyo3::prelude::*;
use std::path::PathBuf;

#[derive(FromPyObject)]
pub enum Cell {
    Text(String),
    Number(Option<f64>),
}

/// Each table is a name and its rows, of which the first is the header.
#[pyfunction]
pub fn write_workbook(
    py: Python,
    path: PathBuf,
    tables: Vec<(String, Vec<Vec<Cell>>)>,
) -> PyResult<()> {
    let field = |cell: &Cell| match cell {
        Cell::Text(text) => StoredField::Text(text.clone()),
        Cell::Number(Some(value)) if value.is_finite() => StoredField::Number(*value),
        Cell::Number(_) => StoredField::Empty,
    };
    without_gil(py, || {
        let rows = |table: &[Vec<Cell>]| {
            table
                .iter()
                .map(|row| row.iter().map(field).collect())
                .collect()
        };
        let grids: Vec<Vec<Vec<StoredField>>> = tables.iter().map(|table| rows(&table.1)).collect();
        let worksheets = tables
            .iter()
            .zip(&grids)
            .map(|(table, grid)| (&*table.0, &**grid));
        (workbook_of(worksheets).and_then(|bytes| crate::output::write_bytes(&path, &bytes)))
            .map_err(Error::unplaced)
    })
}
