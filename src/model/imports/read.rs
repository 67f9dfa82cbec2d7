//! Reads the tables that a model names.

use super::spellings::spellings;
use crate::diagnostic::{Diagnostic, Source, Sources, Span, TableReport};
use crate::model::table_files::{TableFile, TableFiles};
use crate::syntax::{BlockKind, Import, ImportKind, Item, Name, Statement, Tree};
use crate::table::{self, MaterialTable, ProductTable, Request, Runs, Table, Wanted};
use crate::text;
use indexmap::{IndexMap, IndexSet};
use std::path::{Path, PathBuf};

/// Each table can be as large as a model, so their number and total size are limited too.
const MAX_TABLES: usize = 200;
const MAX_TOTAL_BYTES: usize = 2 * text::MAX_FILE_BYTES;

#[derive(Default)]
pub struct Imports {
    /// By the span of the file's name in the model. One that has an error is absent.
    tables: IndexMap<Span, Table>,
    /// The tables of `within`, by the key that `runs_key` gives.
    runs: IndexMap<RunsKey, Runs>,
    /// File 1 and those after it.
    sources: Vec<Source>,
    reports: Vec<TableReport>,
    pub diagnostics: Vec<Diagnostic>,
    pub files: TableFiles,
}

/// Statements that name one file without settings share its reading.
type RunsKey = (String, Option<Span>);

fn runs_key(import: &Import) -> Option<RunsKey> {
    let name = import.path?;
    Some((name.text.to_owned(), import.has_braces.then_some(name.span)))
}

/// The statements that read a table. Those of runs come last, since they need the materials.
fn statements<'t, 'a>(tree: &'t Tree<'a>) -> Vec<&'t Import<'a>> {
    let (mut tables, mut runs) = (Vec::new(), IndexMap::new());
    for statement in &tree.statements {
        match statement {
            Statement::Import(import) => tables.push(import),
            Statement::Block(block) => {
                for (item, _) in &block.items {
                    if let Item::Within(import) = item {
                        runs.entry(runs_key(import)).or_insert(&**import);
                    }
                }
            }
            _ => {}
        }
    }
    tables.into_iter().chain(runs.into_values()).collect()
}

/// A statement whose file has been found.
struct Opened<'t, 'a> {
    import: &'t Import<'a>,
    name: Name<'a>,
    path: PathBuf,
    file: TableFile,
}

impl Imports {
    pub fn read(model_path: &Path, source: &str, tree: &Tree, given: &TableFiles) -> Self {
        let mut imports = Self::default();
        let opened = imports.open_all(model_path, tree, given);
        if opened.is_empty() {
            return imports;
        }
        let spellings = spellings(source, tree);
        let (mut files, mut names) = (Vec::new(), Vec::new());
        for Opened {
            import,
            name,
            path,
            file,
        } in &opened
        {
            match Request::of(import, path, 1 + files.len() as u32, &spellings) {
                Ok(mut request) => {
                    if file.is_plain_csv {
                        (request.decimal, request.delimiter) =
                            (request.decimal.or(Some('.')), Some(b','));
                    }
                    files.push((&*file.bytes, request));
                    names.push((*import, name, path));
                }
                Err(error) => imports.diagnostics.push(error),
            }
        }
        let readings = table::read_all(&files, &spellings).into_iter();
        for ((mut reading, (import, name, path)), (bytes, request)) in
            readings.zip(names).zip(&files)
        {
            if import.kind == ImportKind::Runs {
                let runs = table::read_runs(
                    bytes,
                    request,
                    &Wanted::Among(&imports.material_names(tree)),
                );
                imports.runs.extend(runs_key(import).zip(runs.table));
                (reading.text, reading.diagnostics) = (runs.text, runs.diagnostics);
                reading.report = runs.report;
            }
            let placed = |diagnostic: Diagnostic| match diagnostic.labels[..] {
                [] => diagnostic.at(name.span, "named here"),
                _ => diagnostic,
            };
            imports
                .diagnostics
                .extend(reading.diagnostics.into_iter().map(placed));
            imports
                .tables
                .extend(reading.table.map(|table| (name.span, table)));
            imports.reports.push(reading.report);
            imports.sources.push(Source {
                path: path.clone(),
                text: reading.text,
            });
        }
        imports
    }

    fn open_all<'t, 'a>(
        &mut self,
        model_path: &Path,
        tree: &'t Tree<'a>,
        given: &TableFiles,
    ) -> Vec<Opened<'t, 'a>> {
        let (mut opened, mut bytes) = (Vec::new(), 0);
        for import in statements(tree) {
            let Some(name) = &import.path else {
                continue;
            };
            if opened.len() == MAX_TABLES || bytes > MAX_TOTAL_BYTES {
                let message = format!(
                    "a model reads at most {MAX_TABLES} tables, of {} MiB in all",
                    MAX_TOTAL_BYTES >> 20
                );
                self.diagnostics.push(
                    Diagnostic::error("table-too-large", message).at(name.span, "one too many"),
                );
                return Vec::new();
            }
            let path = locate(model_path, name.text);
            let without_ending = || given.get(name.text.rsplit_once('.')?.0);
            let in_memory = self
                .files
                .get(name.text)
                .or_else(|| given.get(name.text))
                .or_else(without_ending);
            let from_disk = || {
                text::read_bytes(&path).map(|bytes| TableFile {
                    bytes: bytes.into(),
                    is_plain_csv: false,
                })
            };
            match in_memory.cloned().map_or_else(from_disk, Ok) {
                Ok(file) => {
                    bytes += file.bytes.len();
                    self.files.insert(name.text.to_owned(), file.clone());
                    opened.push(Opened {
                        import,
                        name: *name,
                        path,
                        file,
                    });
                }
                Err(error) => {
                    let error = error.at(name.span, "named here");
                    self.diagnostics
                        .push(error.hint("the path is relative to the model's folder"));
                }
            }
        }
        opened
    }

    /// Gives the block that follows a table's statement the names of the table's rows.
    pub fn name_blocks<'a>(&'a self, mut tree: Tree<'a>) -> Tree<'a> {
        let mut table: Option<&Table> = None;
        for statement in &mut tree.statements {
            match (statement, table.take()) {
                (Statement::Import(import), _) => table = self.table(import),
                (Statement::Block(block), Some(Table::Materials(table)))
                    if block.names.is_empty() =>
                {
                    block
                        .names
                        .extend(table.rows.iter().map(|row| row.name.as_name()));
                }
                (Statement::Block(block), Some(Table::Products(table)))
                    if block.names.is_empty() =>
                {
                    block
                        .names
                        .extend(table.rows.iter().map(|row| row.name.as_name()));
                }
                _ => {}
            }
        }
        tree
    }

    pub fn table(&self, import: &Import) -> Option<&Table> {
        self.tables.get(&import.path?.span)
    }

    pub fn runs(&self, import: &Import) -> Option<&Runs> {
        self.runs.get(&runs_key(import)?)
    }

    /// Those of the blocks and of the tables that have been read, each once.
    fn material_names<'n>(&'n self, tree: &Tree<'n>) -> Vec<&'n str> {
        let mut names = IndexSet::new();
        for statement in &tree.statements {
            if let Statement::Block(block) = statement
                && block.kind == BlockKind::Material
            {
                names.extend(block.names.iter().map(|name| name.text));
            }
        }
        let rows = self.material_tables().flat_map(|table| &table.rows);
        names.extend(rows.map(|row| row.name.text.as_str()));
        names.into_iter().collect()
    }

    pub fn material_tables(&self) -> impl Iterator<Item = &MaterialTable> {
        self.tables.values().filter_map(Table::as_materials)
    }

    pub fn product_tables(&self) -> impl Iterator<Item = &ProductTable> {
        self.tables.values().filter_map(Table::as_products)
    }

    /// Whether a table has a row of this name that is no material, for want of a cost.
    pub fn is_unpriced(&self, name: &str) -> bool {
        self.material_tables()
            .any(|table| table.unpriced.contains(name))
    }

    /// Whether the span lies in a table of materials.
    pub fn is_in_materials(&self, span: Span) -> bool {
        self.material_tables()
            .any(|table| table.header.file == span.file)
    }

    pub fn into_sources(self, model: Source) -> Sources {
        let mut sources = Sources {
            tables: self.reports,
            ..Sources::default()
        };
        sources.files.push(model);
        sources.files.extend(self.sources);
        for table in self.tables.values() {
            match table {
                Table::Materials(table) => {
                    let limits = table.rows.iter().flat_map(|row| &row.limits);
                    sources
                        .captions
                        .extend(limits.map(|&(bound, value, span)| (span, bound.statement(value))));
                }
                Table::Products(table) => {
                    let limits = table.rows.iter().flat_map(|row| &row.limits);
                    sources.captions.extend(limits.map(|limit| {
                        (
                            limit.span,
                            table.subjects[limit.subject].statement(limit.value),
                        )
                    }));
                }
                Table::Fit(_) => {}
            }
        }
        sources
    }
}

/// A model written on Windows has backslashes in its paths.
fn locate(model_path: &Path, written: &str) -> PathBuf {
    let folder = model_path.parent().unwrap_or(Path::new(""));
    let path = folder.join(written);
    if written.contains('\\') && !path.exists() {
        folder.join(written.replace('\\', "/"))
    } else {
        path
    }
}
