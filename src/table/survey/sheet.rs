//! The settings of one table. Each is tried by reading the table with those found before it.

use crate::diagnostic::{Diagnostic, Severity, shorten};
use crate::syntax::{self, Statement};
use crate::table::advice::quoted;
use crate::table::cells::Log;
use crate::table::columns::Columns;
use crate::table::file;
use crate::table::materials::Draft;
use crate::table::request::Request;
use crate::table::spellings::Spellings;
use crate::text;
use std::path::Path;

/// A setting, with what its reader should know.
#[derive(Clone)]
pub struct Line {
    pub text: String,
    pub remark: Option<String>,
    /// It is one of several readings, and the user must check it.
    pub is_in_doubt: bool,
}

#[derive(Clone)]
pub struct Survey<'f> {
    /// The position of its file among those given.
    pub position: usize,
    pub path: &'f Path,
    pub bytes: &'f [u8],
    pub lines: Vec<Line>,
    /// The names by which a model finds its attributes.
    pub attributes: Vec<String>,
}

/// An error, with the text that it points into.
pub type Refusal = Box<(Diagnostic, String)>;

impl<'f> Survey<'f> {
    pub fn new(position: usize, path: &'f Path, bytes: &'f [u8]) -> Self {
        let mut survey = Self {
            position,
            path,
            bytes,
            lines: Vec::new(),
            attributes: Vec::new(),
        };
        if text::is_legacy(bytes) {
            let page = text::code_page(bytes, std::iter::empty());
            let likely = page.rivals.first().unwrap_or(&page.encoding);
            let decoded = likely.decode_without_bom_handling(bytes).0;
            let mut words =
                decoded.split(|letter: char| letter.is_ascii() && !letter.is_ascii_alphanumeric());
            let word = shorten(words.find(|word| !word.is_ascii()).unwrap_or_default());
            survey.doubt(
                format!("encoding {}", quoted(likely.name())),
                format!("right if the table says {word}"),
            );
        }
        survey
    }

    pub(super) fn say(&mut self, text: String) {
        self.lines.push(Line {
            text,
            remark: None,
            is_in_doubt: false,
        });
    }

    pub(super) fn explain(&mut self, text: String, remark: String) {
        self.lines.push(Line {
            text,
            remark: Some(remark),
            is_in_doubt: false,
        });
    }

    pub(super) fn doubt(&mut self, text: String, remark: String) {
        self.lines.push(Line {
            text,
            remark: Some(remark),
            is_in_doubt: true,
        });
    }

    /// The statement that reads the table, on one line.
    pub fn statement(&self) -> String {
        let lines: Vec<&str> = self.lines.iter().map(|line| line.text.as_str()).collect();
        format!("materials from \"table\" {{ {} }}\n", lines.join("; "))
    }

    pub(super) fn with_columns<T>(
        &self,
        work: impl FnOnce(Columns) -> Result<T, Diagnostic>,
    ) -> Result<T, Refusal> {
        let (statement, spellings, mut text) =
            (self.statement(), Spellings::default(), String::new());
        let tree = syntax::parse(&statement);
        let request = match (tree.errors.first(), &tree.statements[..]) {
            (None, [Statement::Import(import), ..]) => {
                Request::of(import, self.path, 0, &spellings)
            }
            _ => {
                let message = format!(
                    "`{}` has a heading that no model can name",
                    self.path.display()
                );
                Err(Diagnostic::error("table-header", message)
                    .hint("remove the quotation marks from its headings"))
            }
        };
        let result = request.and_then(|request| {
            work(Columns::new(
                file::list_grid(self.bytes, &request, &mut text)?,
                &request,
            )?)
        });
        result.map_err(|error| Box::new((error, text)))
    }

    pub(super) fn with_draft<T>(&self, work: impl FnOnce(&Draft) -> T) -> Result<T, Refusal> {
        self.with_columns(|columns| match Draft::new(columns) {
            Ok(draft) if !draft.rows.is_empty() => Ok(work(&draft)),
            Ok(draft) => Err(first_error(draft.log)),
            Err(log) => Err(first_error(*log)),
        })
    }

    pub(super) fn transposed(&self) -> Self {
        let mut turned = self.clone();
        turned.say("transposed".to_owned());
        turned
    }
}

fn first_error(log: Log) -> Diagnostic {
    let error = log
        .diagnostics
        .into_iter()
        .find(|found| found.severity == Severity::Error);
    error.unwrap_or_else(|| Diagnostic::error("table-header", "the table has no names"))
}
