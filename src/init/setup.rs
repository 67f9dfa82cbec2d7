//! The settings of one table. Each is tried by reading the table with those found before it.

use super::solver_sheet::Constraint;
use crate::diagnostic::{Diagnostic, Severity, shorten};
use crate::syntax::{self, Statement};
use crate::table::advice::quoted;
use crate::table::columns::Columns;
use crate::table::grid::Row;
use crate::table::materials::Draft;
use crate::table::{Request, Spellings, file};
use crate::text;
use std::path::Path;

/// A file that `init` is given.
#[derive(Clone, Copy)]
pub struct File<'f> {
    pub path: &'f Path,
    pub bytes: &'f [u8],
    /// As the model is to write it.
    pub name: &'f str,
}

/// A line in the braces after a table's name.
#[derive(Clone)]
pub struct Setting {
    pub text: String,
    pub remark: Option<String>,
    /// Whether the setting is a guess among several readings, which the user must check.
    pub is_in_doubt: bool,
}

/// A table, with the settings found so far.
#[derive(Clone)]
pub struct Setup<'f> {
    pub file: File<'f>,
    /// Its worksheet, if the workbook has several.
    pub sheet: Option<String>,
    pub settings: Vec<Setting>,
    /// The names by which a model finds its attributes.
    pub attributes: Vec<String>,
    /// Settings that give numbers to cells of attributes that are not numbers, such as `"8-10" as 9`.
    pub stand_ins: Vec<String>,
    /// Settings that would make a limit of a column that is not used, each with that column's heading.
    pub possible_limits: Vec<(String, String)>,
    /// The constraints beside its materials, if its sheet was laid out for a solver.
    pub constraints: Vec<Constraint>,
    /// Whether the table may list products, and is read for materials only because no other table gives any.
    pub may_list_products: bool,
}

/// An error, with the text that it points into.
pub type Refusal = Box<(Diagnostic, String)>;

impl<'f> Setup<'f> {
    pub fn new(file: File<'f>) -> Self {
        let mut setup = Self {
            file,
            sheet: None,
            settings: Vec::new(),
            attributes: Vec::new(),
            stand_ins: Vec::new(),
            possible_limits: Vec::new(),
            constraints: Vec::new(),
            may_list_products: false,
        };
        if text::is_legacy(file.bytes) {
            let page = text::code_page(file.bytes, std::iter::empty());
            let likely = page.rivals.first().unwrap_or(&page.encoding);
            let decoded = likely.decode_without_bom_handling(file.bytes).0;
            let mut words =
                decoded.split(|letter: char| letter.is_ascii() && !letter.is_ascii_alphanumeric());
            let word = shorten(words.find(|word| !word.is_ascii()).unwrap_or_default());
            setup.add_in_doubt(
                format!("encoding {}", quoted(likely.name())),
                format!("right if the table says {word}"),
            );
        }
        setup
    }

    pub fn add(&mut self, text: String) {
        self.settings.push(Setting {
            text,
            remark: None,
            is_in_doubt: false,
        });
    }

    pub fn add_with_remark(&mut self, text: String, remark: String) {
        self.settings.push(Setting {
            text,
            remark: Some(remark),
            is_in_doubt: false,
        });
    }

    pub fn add_in_doubt(&mut self, text: String, remark: String) {
        self.settings.push(Setting {
            text,
            remark: Some(remark),
            is_in_doubt: true,
        });
    }

    /// A copy with these settings too.
    pub fn with(&self, settings: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let mut next = self.clone();
        settings
            .into_iter()
            .for_each(|setting| next.add(setting.into()));
        next
    }

    /// The first setting whose text begins with `start`.
    pub fn setting(&self, start: &str) -> Option<&str> {
        self.settings
            .iter()
            .map(|setting| &*setting.text)
            .find(|text| text.starts_with(start))
    }

    /// The name of its worksheet, or else of its file without the ending.
    pub fn title(&self) -> String {
        let stem = || {
            self.file
                .path
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        self.sheet.clone().unwrap_or_else(stem)
    }

    /// The file, sheet and range, for a note.
    pub fn place(&self) -> String {
        let parts = ["sheet ", "range "]
            .into_iter()
            .filter_map(|start| self.setting(start));
        parts.fold(format!("`{}`", self.file.name), |place, part| {
            format!("{place}, {part}")
        })
    }

    /// The statement that reads the table, on one line. `kind` is its first word.
    pub fn statement(&self, kind: &str) -> String {
        let settings: Vec<&str> = self.settings.iter().map(|setting| &*setting.text).collect();
        match settings.is_empty() {
            true => format!("{kind} from {}", quoted(self.file.name)),
            false => format!(
                "{kind} from {} {{ {} }}",
                quoted(self.file.name),
                settings.join("; ")
            ),
        }
    }

    fn with_request<T>(
        &self,
        work: impl FnOnce(&Request) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let (statement, spellings) = (self.statement("materials"), Spellings::default());
        let tree = syntax::parse(&statement);
        match (tree.errors.first(), &tree.statements[..]) {
            (None, [Statement::Import(import), ..]) => {
                work(&Request::of(import, self.file.path, 0, &spellings)?)
            }
            _ => {
                let message = format!(
                    "`{}` has a heading that no model can name",
                    self.file.path.display()
                );
                Err(Diagnostic::error("table-header", message)
                    .hint("remove the quotation marks from its headings"))
            }
        }
    }

    /// The rows of the file, worksheet or range, before any is taken for the header.
    pub fn rows(&self) -> Vec<Row> {
        let rows = self.with_request(|request| Ok(file::all_rows(self.file.bytes, request)));
        rows.ok().flatten().unwrap_or_default()
    }

    pub fn with_columns<T>(
        &self,
        work: impl FnOnce(Columns) -> Result<T, Diagnostic>,
    ) -> Result<T, Refusal> {
        let mut text = String::new();
        let result = self.with_request(|request| {
            work(Columns::new(
                file::list_grid(self.file.bytes, request, &mut text)?,
                request,
            )?)
        });
        result.map_err(|error| Box::new((error, text)))
    }

    pub fn with_draft<T>(&self, work: impl FnOnce(&Draft) -> T) -> Result<T, Refusal> {
        self.with_columns(|columns| match Draft::new(columns) {
            Ok(draft) if !draft.rows.is_empty() => Ok(work(&draft)),
            Ok(draft) => Err(first_error(draft.log.diagnostics)),
            Err(log) => Err(first_error(log.diagnostics)),
        })
    }
}

fn first_error(diagnostics: Vec<Diagnostic>) -> Diagnostic {
    let error = diagnostics
        .into_iter()
        .find(|found| found.severity == Severity::Error);
    error.unwrap_or_else(|| Diagnostic::error("table-header", "the table has no names"))
}
