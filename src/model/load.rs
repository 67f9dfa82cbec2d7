//! From a file or a text to a checked model: parse, read the tables, resolve, elaborate, check.

use super::budget::Budget;
use super::check::check;
use super::definition::Model;
use super::elaborate::elaborate;
use super::findings::Findings;
use super::imports::Imports;
use super::resolve::resolve;
use super::symbols::Symbols;
use super::table_files::TableFiles;
use crate::diagnostic::{Diagnostic, Source, Sources};
use crate::syntax::{self, Tree};
use crate::text;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

pub struct Loaded {
    pub sources: Sources,
    /// `None` if any diagnostic is an error.
    pub model: Option<Model>,
    /// The names and their uses, also if there are errors.
    #[cfg_attr(not(test), expect(dead_code, reason = "kept for editors"))]
    pub symbols: Arc<Symbols>,
    pub diagnostics: Vec<Diagnostic>,
    /// Every table that was read, with which the model can be loaded again without the disk.
    pub tables: TableFiles,
}

#[cfg(test)]
pub fn load_file(path: &Path, overrides: &[(String, f64)]) -> Loaded {
    load_file_with(path, overrides, &TableFiles::new())
}

/// `overrides` replace the values of params, and of figures such as `maize.cost`.
pub fn load_file_with(path: &Path, overrides: &[(String, f64)], tables: &TableFiles) -> Loaded {
    let text = text::read_bytes(path).and_then(|bytes| {
        refuse_blender_scene(path, &bytes)?;
        text::decode_as_saved(path, bytes)
    });
    load(path, text, overrides, tables)
}

#[cfg(test)]
pub fn load_text(path: &Path, text: &str, overrides: &[(String, f64)]) -> Loaded {
    load_text_with(path, text, overrides, &TableFiles::new())
}

/// `path` names the text in diagnostics, and tables are found relative to it.
pub fn load_text_with(
    path: &Path,
    text: &str,
    overrides: &[(String, f64)],
    tables: &TableFiles,
) -> Loaded {
    let text = text::check_size(path, text.len()).map(|()| text.to_owned());
    load(path, text, overrides, tables)
}

fn load(
    path: &Path,
    saved: Result<String, Diagnostic>,
    overrides: &[(String, f64)],
    tables: &TableFiles,
) -> Loaded {
    let (mut findings, mut imports, mut symbols, mut model) = (
        Findings::default(),
        Imports::default(),
        Arc::default(),
        None,
    );
    let (text, saved) = findings.ok(saved).map(text::clean_and_align).unzip();
    if let Some(text) = &text {
        let tree = syntax::parse(text);
        imports = Imports::read(path, text, &tree, tables);
        (symbols, model) = compile(
            text,
            imports.name_blocks(tree),
            &imports,
            overrides,
            &mut findings,
        );
    }
    let tables = std::mem::take(&mut imports.files);
    let mut sources = imports.into_sources(Source {
        path: path.to_owned(),
        text: text.unwrap_or_default(),
    });
    sources.saved_model = saved.flatten();
    if let Some(model) = &mut model {
        model.name = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        caption_domains(model, &mut sources);
    }
    Loaded {
        tables,
        sources,
        model,
        symbols,
        diagnostics: findings.into_diagnostics(),
    }
}

/// Runs the passes. The model is `None` if there is an error.
fn compile<'a>(
    text: &'a str,
    tree: Tree<'a>,
    imports: &'a Imports,
    overrides: &[(String, f64)],
    findings: &mut Findings,
) -> (Arc<Symbols>, Option<Model>) {
    findings.extend(tree.errors.iter().chain(&imports.diagnostics).cloned());
    tree.doubtful.iter().for_each(|name| findings.doubt(name));
    let budget = Budget::new();
    let (symbols, resolved) = resolve(text, &tree, imports, &budget, findings);
    drop(tree);
    let symbols = Arc::new(symbols);
    let model = resolved.map(|resolved| {
        let elaborated = elaborate(&symbols, &resolved, imports, overrides, &budget, findings);
        check(text, &resolved, &elaborated, imports, &budget, findings);
        elaborated.model
    });
    (symbols, model.filter(|_| !findings.has_errors()))
}

/// Gives a text to each limit that only keeps a root or logarithm defined.
fn caption_domains(model: &Model, sources: &mut Sources) {
    for limit in model.limits.iter().filter(|limit| limit.written.is_domain) {
        if !sources.captions.contains_key(&limit.span) {
            let caption = format!("{} >= {}", sources.text(limit.span), limit.written_bound());
            sources.captions.insert(limit.span, caption);
        }
    }
}

/// Blender's scenes have the same ending as our models. They are plain, or packed with gzip or,
/// since Blender 3, with Zstandard.
fn refuse_blender_scene(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    const MAGIC: &[u8; 7] = b"BLENDER";
    const ZSTANDARD: [u8; 4] = [0x28, 0xb5, 0x2f, 0xfd];
    let mut unpacked = [0; MAGIC.len()];
    let gzipped = bytes.starts_with(&[0x1f, 0x8b])
        && flate2::read::GzDecoder::new(bytes)
            .read_exact(&mut unpacked)
            .is_ok();
    let what = if bytes.starts_with(MAGIC) || (gzipped && unpacked == *MAGIC) {
        "is a Blender scene"
    } else if bytes.starts_with(&ZSTANDARD) {
        "looks like a compressed Blender scene"
    } else {
        return Ok(());
    };
    let message = format!("`{}` {what}, not a blending model", path.display());
    Err(Diagnostic::error("blender-scene", message)
        .hint("the 3D program Blender uses the ending .blend too; blendc's models are text files"))
}
