//! The table that `blendc fit` writes, and `attributes from` reads.
//!
//! Below the coefficients, comments hold the runs and each response's terms. From those the fit is
//! made again for its prediction intervals, and the runs give its region. Format 1:
//!
//! ```text
//! # blendc fit format 1
//! # component NAME       x1, x2, … in this order
//! # process NAME         z1, z2, …
//! # response NAME
//! # terms x1 x2 x1*x2    of the response above
//! # run NUMBERS          fractions, settings, responses; `-` where one was not measured
//! ```

use super::design::{Design, MAX_ENTRIES, MAX_TERMS};
use super::experiment::Experiment;
use super::point::Point;
use super::regression::Regression;
use super::response::ResponseFit;
use super::term::{Blending, Process, Term};
use crate::diagnostic::Diagnostic;
use crate::output::escape_formulas;
use crate::syntax::is_name_part;
use crate::table::{Label, RECORD_START};
use indexmap::IndexMap;
use std::sync::OnceLock;

const FORMAT: &str = "1";

#[derive(Debug, Default)]
pub struct StoredFit {
    pub components: Vec<String>,
    pub process: Vec<String>,
    pub points: Vec<Point>,
    pub responses: Vec<StoredResponse>,
}

#[derive(Debug, Default)]
pub struct StoredResponse {
    pub name: String,
    terms: Vec<Term>,
    measured: Vec<Option<f64>>,
    regression: OnceLock<Option<Regression>>,
}

/// A CSV cell that a spreadsheet shows as text.
fn cell(text: &str) -> String {
    let text = escape_formulas(text);
    match text.contains([',', '"', ';', '|', '\t', '\n']) {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text,
    }
}

/// In backticks, unless nothing in it could pass for a number, an operator or the intercept.
fn in_term(name: &str) -> String {
    let is_plain = name.starts_with(char::is_alphabetic)
        && name
            .chars()
            .all(|letter| is_name_part(letter) || letter == ' ')
        && !["total", "totals", "sum"].contains(&name.to_lowercase().as_str());
    if is_plain {
        name.to_owned()
    } else if !name.contains('`') {
        format!("`{name}`")
    } else if !name.contains('"') {
        format!("Q(\"{name}\")")
    } else {
        // No kind of quotes can hold this name. The factor keeps a leading sign from being escaped.
        format!("1*{name}")
    }
}

pub fn table_text(experiment: &Experiment, fits: &[ResponseFit]) -> String {
    let mut numbers = ryu::Buffer::new();
    let mut number = |value: f64| numbers.format(value).trim_end_matches(".0").to_owned();
    let mut rows: IndexMap<Term, Vec<String>> = IndexMap::new();
    for (column, fit) in fits.iter().enumerate() {
        for (&term, &value) in fit
            .regression
            .terms
            .iter()
            .zip(&fit.regression.coefficients)
        {
            rows.entry(term)
                .or_insert_with(|| vec!["0".to_owned(); fits.len()])[column] = number(value);
        }
    }
    rows.sort_by_cached_key(|term, _| {
        (term.process.variables().len(), term.process, term.blending)
    });
    let header: Vec<String> = fits.iter().map(|fit| cell(&fit.name)).collect();
    let mut lines = vec![format!("term,{}", header.join(","))];
    let spelled = |names: &[String]| names.iter().map(|name| in_term(name)).collect::<Vec<_>>();
    let (components, process) = (
        spelled(&experiment.components),
        spelled(&experiment.process),
    );
    for (term, values) in rows {
        lines.push(format!(
            "{},{}",
            cell(&term.name(&components, &process)),
            values.join(",")
        ));
    }
    lines.push(format!("{RECORD_START}{FORMAT}"));
    let named = |word: &str, name: &str| cell(&format!("# {word} {name}"));
    lines.extend(
        experiment
            .components
            .iter()
            .map(|name| named("component", name)),
    );
    lines.extend(experiment.process.iter().map(|name| named("process", name)));
    let counted = |letter, count| {
        (1..=count)
            .map(|it| format!("{letter}{it}"))
            .collect::<Vec<_>>()
    };
    let (xs, zs) = (counted('x', components.len()), counted('z', process.len()));
    for fit in fits {
        let terms: Vec<String> = fit
            .regression
            .terms
            .iter()
            .map(|it| it.name(&xs, &zs))
            .collect();
        lines.extend([
            named("response", &fit.name),
            named("terms", &terms.join(" ")),
        ]);
    }
    for (run, point) in experiment.points.iter().enumerate() {
        let given = point
            .fractions
            .iter()
            .chain(&point.settings)
            .copied()
            .map(Some);
        let mut line = "# run".to_owned();
        for value in given.chain(experiment.responses.iter().map(|it| it.1[run])) {
            line.push(' ');
            line += &value.map_or_else(|| "-".to_owned(), &mut number);
        }
        lines.push(line);
    }
    lines.join("\n") + "\n"
}

impl StoredFit {
    /// `lines` are the comments from the one that starts the record. The error is a warning, since
    /// the coefficients serve without the record.
    pub fn parse(lines: &[Label]) -> Result<Self, Diagnostic> {
        let unusable = |line: &Label, cause: &str| {
            let message = format!(
                "{}: {cause}, so the fit has no prediction intervals",
                line.place
            );
            Diagnostic::warning("fit-record", message)
                .at(line.span, "this line")
                .hint("make the table again with `blendc fit`, or remove its lines that start with `#`")
        };
        let mut fit = Self::default();
        for line in lines {
            if let Some(format) = line.text.strip_prefix(RECORD_START) {
                if format != FORMAT {
                    return Err(unusable(
                        line,
                        "the record of the runs is of a later blendc",
                    ));
                }
            } else if fit.add(&line.text).is_none() {
                return Err(unusable(line, "the record of the runs is damaged"));
            }
        }
        match lines
            .last()
            .filter(|_| fit.points.is_empty() || fit.components.len() < 2)
        {
            Some(line) => Err(unusable(line, "the record of the runs is cut off")),
            None => Ok(fit),
        }
    }

    fn add(&mut self, line: &str) -> Option<()> {
        let (word, rest) = line
            .trim_start_matches("# ")
            .split_once(' ')
            .unwrap_or_default();
        let (components, process) = (self.components.len(), self.process.len());
        match word {
            "component" | "process" | "response" if !self.points.is_empty() => return None,
            "component" => self.components.push(rest.to_owned()),
            "process" => self.process.push(rest.to_owned()),
            "response" => self.responses.push(StoredResponse {
                name: rest.to_owned(),
                ..StoredResponse::default()
            }),
            "terms" => {
                let terms = rest
                    .split(' ')
                    .map(|code| parse_term(code, components, process));
                self.responses.last_mut()?.terms = terms.collect::<Option<_>>()?;
            }
            "run" => {
                let number = |text: &str| text.parse::<f64>().ok().filter(|it| it.abs() < 1e60);
                let mut words = rest.split(' ');
                let mut take = |count| {
                    (0..count)
                        .map(|_| number(words.next()?))
                        .collect::<Option<Vec<_>>>()
                };
                let (fractions, settings) = (take(components)?, take(process)?);
                self.points.push(Point {
                    fractions,
                    settings,
                });
                for response in &mut self.responses {
                    response.measured.push(match words.next()? {
                        "-" => None,
                        text => Some(number(text)?),
                    });
                }
                return words.next().is_none().then_some(());
            }
            // A comment that a user added.
            _ => {}
        }
        Some(())
    }

    /// `None` if the record was changed so that its runs do not determine its terms.
    pub fn regression(&self, response: usize) -> Option<&Regression> {
        let response = &self.responses[response];
        let again = || {
            let (design, terms) = (
                Design::new(&self.points, &response.measured),
                &response.terms,
            );
            let fits = (1..=MAX_TERMS.min(design.distinct)).contains(&terms.len())
                && terms.len() * design.points.len() <= MAX_ENTRIES;
            fits.then(|| Regression::new(&design, terms))?
        };
        response.regression.get_or_init(again).as_ref()
    }

    /// The runs in which a response was measured.
    pub fn points_of(&self, response: usize) -> Vec<&Point> {
        Design::new(&self.points, &self.responses[response].measured).points
    }
}

fn parse_term(code: &str, components: usize, process: usize) -> Option<Term> {
    let position = |digits: &str, count| {
        digits
            .parse::<usize>()
            .ok()?
            .checked_sub(1)
            .filter(|&it| it < count)
    };
    let (mut xs, mut zs, mut is_difference) = (Vec::new(), Vec::new(), false);
    for factor in code.split('*') {
        match factor.split_at_checked(1)? {
            ("x", digits) => xs.push(position(digits, components)?),
            ("z", digits) => match digits.strip_suffix("^2") {
                Some(digits) => zs.extend([position(digits, process)?; 2]),
                None => zs.push(position(digits, process)?),
            },
            ("(", _) => is_difference = true,
            _ => return None,
        }
    }
    let blending = match (&xs[..], is_difference) {
        (&[a], false) => Blending::Single(a),
        (&[a, b], false) => Blending::Pair(a, b),
        (&[a, b], true) => Blending::Difference(a, b),
        (&[a, b, c], false) => Blending::Triple(a, b, c),
        _ => return None,
    };
    let process = match zs[..] {
        [] => Process::None,
        [a] => Process::Single(a),
        [a, b] => Process::Pair(a, b),
        _ => return None,
    };
    Some(Term { blending, process })
}
