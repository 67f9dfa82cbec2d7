//! What is asked of a table's reader, and what it gives back.

use super::advice::Advice;
use super::range::CellRange;
use super::spellings::Spellings;
use crate::diagnostic::{Diagnostic, Span, TableReport, shorten};
use crate::syntax::{Alias, HiddenRows, Import, ImportKind, Name, Setting};
use crate::text;
use encoding_rs::Encoding;
use rustc_hash::FxHashMap;
use std::mem::discriminant;
use std::path::Path;
use std::sync::LazyLock;

/// How a statement says that its table is to be read.
#[derive(Clone)]
pub struct Request<'a> {
    pub kind: ImportKind,
    pub path: &'a Path,
    /// The position that the table will have among the sources.
    pub file: u32,
    pub sheet: Option<Name<'a>>,
    pub decimal: Option<char>,
    pub delimiter: Option<u8>,
    /// The code page of a text file that is not in Unicode.
    pub encoding: Option<&'static Encoding>,
    pub range: Option<CellRange>,
    pub transposed: bool,
    /// Each `where`: a column, and the texts of the cells whose rows are read.
    pub filters: Vec<(Name<'a>, Vec<Name<'a>>)>,
    pub hidden: Option<HiddenRows>,
    /// The headings that the model supplies, if the table has none.
    pub headings: Vec<Name<'a>>,
    pub pivot: Option<Pivot<'a>>,
    pub ignored: Vec<Name<'a>>,
    pub aliases: Vec<(Alias<'a>, Span)>,
    /// Texts of cells, with the numbers that they stand for.
    pub substitutes: Vec<(&'a str, f64)>,
    /// What an empty cell of an attribute stands for.
    pub empty: Option<f64>,
    pub advice: Advice,
    pub spellings: &'a Spellings<'a>,
}

/// The columns of a long layout, in which the cells of one column are headings.
#[derive(Clone)]
pub struct Pivot<'a> {
    pub headings: Name<'a>,
    /// Without it, all rows describe one material or product.
    pub names: Option<Name<'a>>,
    /// If empty, every other column of numbers.
    pub values: Vec<Name<'a>>,
}

impl<'a> Request<'a> {
    /// Without settings, and for a model that names nothing.
    pub fn new(kind: ImportKind, path: &'a Path, file: u32) -> Self {
        static NONE: LazyLock<Spellings> = LazyLock::new(Spellings::default);
        Self {
            kind,
            path,
            file,
            sheet: None,
            decimal: None,
            delimiter: None,
            encoding: None,
            range: None,
            transposed: false,
            filters: Vec::new(),
            hidden: None,
            headings: Vec::new(),
            pivot: None,
            ignored: Vec::new(),
            aliases: Vec::new(),
            substitutes: Vec::new(),
            empty: None,
            advice: Advice {
                file: path.display().to_string(),
                has_braces: false,
            },
            spellings: &NONE,
        }
    }

    /// With the settings of a statement.
    pub fn of(
        import: &Import<'a>,
        path: &'a Path,
        file: u32,
        spellings: &'a Spellings<'a>,
    ) -> Result<Self, Diagnostic> {
        let mut request = Self {
            spellings,
            ..Self::new(import.kind, path, file)
        };
        request.advice = Advice {
            file: import.path.map_or("", |name| name.text).to_owned(),
            has_braces: import.has_braces,
        };
        let (mut stated, mut values) = (FxHashMap::default(), None);
        for (setting, span) in &import.settings {
            let mut cell = None;
            match setting {
                Setting::Sheet(sheet) => request.sheet = Some(*sheet),
                Setting::Decimal(mark) => request.decimal = Some(*mark),
                Setting::Encoding(name) => request.encoding = Some(encoding(*name)?),
                Setting::Substitute(text, value) => {
                    cell = Some(text.text);
                    match text.is_word("empty") {
                        true => request.empty = Some(*value),
                        false => request.substitutes.push((text.text, *value)),
                    }
                }
                Setting::Range(range) => request.range = Some(CellRange::of(*range)?),
                Setting::Hidden(hidden) => request.hidden = Some(*hidden),
                Setting::Headings(headings) => request.headings.clone_from(headings),
                Setting::HeadingsFrom(headings, names) => {
                    request.pivot = Some(Pivot {
                        headings: *headings,
                        names: *names,
                        values: Vec::new(),
                    })
                }
                Setting::ValuesFrom(columns) => values = Some((columns, *span)),
                Setting::Total(_) => {}
                _ => {
                    match setting {
                        Setting::Transposed => request.transposed = true,
                        Setting::Where(column, cells) => {
                            request.filters.push((*column, cells.clone()))
                        }
                        Setting::Ignore(names) => request.ignored.extend(names),
                        Setting::Alias(alias) => request.aliases.push((*alias, *span)),
                        _ => {}
                    }
                    // These settings may come more than once.
                    continue;
                }
            }
            if let Some(first) = stated.insert((discriminant(setting), cell), *span) {
                let error = Diagnostic::error("table-setting", "this setting is given twice");
                return Err(error.at(*span, "again").at(first, "first here"));
            }
        }
        match (&mut request.pivot, values) {
            (Some(pivot), Some((columns, _))) => pivot.values.clone_from(columns),
            (None, Some((_, span))) => {
                let message =
                    "`values from` belongs to a long layout, but no column holds its headings";
                return Err(Diagnostic::error("table-setting", message)
                    .at(span, "needs `headings from`")
                    .hint(
                        "add a line such as:\nheadings from \"nutrient\" for each \"material\"",
                    ));
            }
            (_, None) => {}
        }
        Ok(request)
    }

    /// The headings that the settings name, as the file has them.
    pub(super) fn named_headings(&self) -> Vec<&'a str> {
        let filtered = self.filters.iter().filter(|_| !self.transposed);
        let mut named: Vec<Name> = filtered.map(|filter| filter.0).collect();
        match &self.pivot {
            Some(pivot) => named.extend(pivot.names.iter().chain([&pivot.headings])),
            None => named.extend(self.aliases.iter().map(|alias| alias.0.heading)),
        }
        named.into_iter().map(|name| name.text).collect()
    }

    pub(super) fn substitute(&self, text: &str) -> Option<f64> {
        let found = self
            .substitutes
            .iter()
            .find(|said| said.0.eq_ignore_ascii_case(text));
        found.map(|said| said.1)
    }

    pub(super) fn span(&self, range: std::ops::Range<usize>) -> Span {
        Span {
            file: self.file,
            start: range.start as u32,
            end: range.end as u32,
        }
    }
}

fn encoding(name: Name) -> Result<&'static Encoding, Diagnostic> {
    text::encoding_named(name.text).ok_or_else(|| {
        Diagnostic::error("table-setting", format!("there is no encoding `{}`", shorten(name.text)))
            .at(name.span, "unknown")
            .hint("the usual ones are \"windows-1250\" to \"windows-1258\", \"GBK\", \"Big5\", \"Shift_JIS\" and \"EUC-KR\"")
    })
}

pub struct Reading<T> {
    /// What the spans point into. For a workbook it is the sheet, a row a line.
    pub text: String,
    /// `None` if any diagnostic is an error.
    pub table: Option<T>,
    pub diagnostics: Vec<Diagnostic>,
    pub report: TableReport,
}

impl<T> Reading<T> {
    pub(super) fn map<U>(self, change: impl FnOnce(T) -> U) -> Reading<U> {
        Reading {
            text: self.text,
            table: self.table.map(change),
            diagnostics: self.diagnostics,
            report: self.report,
        }
    }

    /// The reading of a file in which no table was found.
    pub(super) fn refused(text: String, error: Diagnostic, request: &Request) -> Self {
        Self {
            text,
            table: None,
            diagnostics: vec![error],
            report: TableReport {
                path: request.path.to_owned(),
                ..TableReport::default()
            },
        }
    }
}
