//! Tables with a row for each product: its price, its volume, and limits.

mod draft;
mod headings;
mod limits;
mod table;

pub use draft::{PRICE, ProductDraft};
pub use headings::{is_specification, subject};
pub use table::{ProductTable, Subject};
