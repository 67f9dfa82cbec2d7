//! Output files: written atomically, and safe to open in a spreadsheet.

mod draft;
mod identity;
mod new_file;
mod place;
mod spreadsheet;
mod unnamed;

pub use draft::{Draft, cannot_write, write_bytes, write_text};
pub use new_file::write_new_text;
pub use place::{is_same_file, is_stream};
pub use spreadsheet::{escape_formulas, unescape_formulas};
