//! A compiled stage on its way to a file, with the side file that leads back from it.

use super::tighten::Tightened;
use crate::diagnostic::Diagnostic;
use crate::format::{Document, Format, SideFile, Stamp, is_gzip};
use crate::output::Draft;
use crate::report::{Subject, point_json};
use crate::stage::Compiled;
use std::io::{self, Write};
use std::path::Path;

/// What goes into a file and its side file, in any format.
#[derive(Clone, Copy)]
pub(super) struct Content<'a> {
    pub compiled: &'a Compiled,
    pub stamp: Stamp,
    /// A value for each column.
    pub start: Option<&'a [f64]>,
    pub tightened: Option<&'a Tightened>,
}

impl<'a> Content<'a> {
    pub fn plain(compiled: &'a Compiled) -> Self {
        Self {
            compiled,
            stamp: stamp_of(compiled),
            start: None,
            tightened: None,
        }
    }
}

pub struct StageFile<'a> {
    subject: Subject<'a>,
    compiled: &'a Compiled,
    format: Format,
    stamp: Stamp,
    start: Option<&'a [f64]>,
    tightened: Option<&'a Tightened>,
}

impl<'a> StageFile<'a> {
    /// Fails if the format cannot state the stage.
    pub(super) fn new(
        subject: Subject<'a>,
        content: Content<'a>,
        format: Format,
    ) -> Result<Self, Diagnostic> {
        let compiled = content.compiled;
        let able = format.or_able(&compiled.milp);
        if able == format {
            return Ok(Self {
                subject,
                compiled,
                format,
                stamp: content.stamp,
                start: content.start,
                tightened: content.tightened,
            });
        }
        let message = format!(
            "stage `{}` has the function `{}`, and an {} file can state only linear and quadratic rows",
            compiled.stage.name(),
            compiled.milp.functions[0].function.name(),
            format.ending().to_uppercase(),
        );
        Err(Diagnostic::error("needs-nl", message).hint(format!(
            "write it as AMPL's `.{}`, which SCIP, Ipopt, BARON and Couenne read; or choose a linear stage",
            able.ending()
        )))
    }

    fn document<'b>(&'b self, comments: &'b [String]) -> Document<'b> {
        Document {
            milp: &self.compiled.milp,
            stamp: self.stamp,
            comments,
            scale: 1.0,
            start: self.start,
        }
    }

    pub fn write(&self, gzip: bool, out: &mut (dyn Write + Send)) -> io::Result<()> {
        self.document(&self.comments())
            .write(self.format, gzip, out)
    }

    pub fn side_json(&self) -> String {
        let Subject { model, sources } = self.subject;
        let at = self.compiled.at.as_ref().map(|at| point_json(model, at));
        let mut side = SideFile::new(model, sources, self.compiled, (self.stamp, self.format), at);
        if let Some(tightened) = self.tightened {
            side.tighten = Some(tightened.seconds);
            side.proof = Some(serde_json::json!(tightened.proof));
        }
        side.to_json()
    }

    /// No file replaces an earlier one until all are complete.
    pub fn save(&self, path: &Path, side_path: Option<&Path>) -> Result<(), Diagnostic> {
        let mut file = Draft::create(path)?;
        let mut side = side_path.map(Draft::create).transpose()?;
        let (written, side_written) = rayon::join(
            || file.fill(|out| self.write(is_gzip(path), out)),
            || {
                let fill =
                    |side: &mut Draft| side.fill(|out| out.write_all(self.side_json().as_bytes()));
                side.as_mut().map_or(Ok(()), fill)
            },
        );
        written.and(side_written)?;
        let mut drafts = vec![file];
        for (path, write) in self.format.companions(path) {
            let mut draft = Draft::create(&path)?;
            draft.fill(|out| write(self.document(&[]), out))?;
            drafts.push(draft);
        }
        drafts.into_iter().chain(side).try_for_each(Draft::commit)
    }

    /// What a user must know to use the file correctly.
    pub fn cautions(&self) -> Vec<String> {
        let (milp, mut cautions) = (&self.compiled.milp, Vec::new());
        if self.format.sign(milp) < 0.0 {
            cautions
                .push("The model maximizes and MPS minimizes, so the objective is negated.".into());
        }
        if let Some(Tightened { seconds, proof, .. }) = self.tightened {
            cautions.push(format!(
                "A search of {seconds} s has added {} bounds on products, {} on groups, {} narrower ranges.",
                proof.values.len(),
                proof.sums.len(),
                proof.ranges.len()
            ));
        }
        if let Some(cutoff) = self.compiled.cutoff {
            cautions.push(format!(
                "Recipes with an objective worse than {cutoff:.6e} may be cut off."
            ));
        }
        if !milp.functions.is_empty() {
            cautions.push("Rows are nonlinear and not convex: only a global solver such as SCIP proves an optimum.".into());
        } else if !milp.quadratic.is_empty() {
            cautions.push(
                "Rows are quadratic and not convex: use a global solver such as SCIP or Gurobi."
                    .into(),
            );
        }
        cautions
    }

    fn comments(&self) -> Vec<String> {
        let plain = |letter: char| {
            if letter.is_ascii_alphanumeric() || "-_.".contains(letter) {
                letter
            } else {
                '_'
            }
        };
        let name: String = self
            .subject
            .model
            .name
            .chars()
            .take(60)
            .map(plain)
            .collect();
        let stage = self.compiled.stage;
        let mut comments = vec![
            format!(
                "Stage {} of the model {name}, written by blendc.",
                stage.name()
            ),
            stage.description().into(),
            "Columns are scaled: `blendc read` turns a solution into the model's terms.".into(),
        ];
        comments.extend(self.cautions());
        comments
    }
}

pub fn stamp_of(compiled: &Compiled) -> Stamp {
    let links = compiled.decisions.iter();
    Stamp::of(
        &compiled.milp,
        links.flat_map(|link| [link.offset, link.scale]),
    )
}
