//! Tables of materials, products and fitted terms, from text files and workbooks as people save them.
//!
//! `file` gives the grid of cells from the header row on, `columns` applies the model's settings to
//! it, and `materials`, `products`, `fit` and `runs` give each column its role. `cells::Log` keeps the
//! diagnostics and the report of what became of each row and column.

pub mod advice;
mod cells;
pub mod column;
pub mod columns;
mod delimited;
pub mod file;
mod fill;
mod filter;
mod fit;
pub mod grid;
pub mod header;
pub mod heading;
mod layout;
pub mod materials;
mod meanings;
mod mixtures;
pub mod names;
pub mod number;
mod pivot;
pub mod products;
pub mod range;
mod read;
mod request;
mod runs;
pub mod shapes;
mod spellings;
mod term;
pub mod units;
pub mod words;
pub mod workbook;

pub use column::Label;
pub use filter::{ABOVE_THE_TABLE, NOT_PICKED};
pub use fit::{FitTable, RECORD_START};
pub use materials::{Bound, MaterialRow, MaterialTable, Percent, Value};
pub use mixtures::Units;
pub use products::{ProductTable, Subject};
pub use read::{Table, read_all};
pub use request::Request;
pub use runs::{Runs, Wanted, read_runs};
pub use spellings::{Declared, Spellings};
pub use term::{Coding, Pseudo, TermReader};
