//! From the runs of an experiment to the polynomials that a model reads.

use super::error::{Diagnostic, Error};
use super::fit_options::FitOptions;
use super::text::TextOptions;
use crate::diagnostic::{self, Source, Sources, Span};
use crate::fit::{Experiment, Point, ResponseFit, fit_all, table_text};
use crate::report::{Detail, FitReport, json_text};
use crate::syntax::{ImportKind, Name};
use crate::table::{Request, Spellings, Wanted, read_runs};
use crate::text;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// Scheffé polynomials, fitted by least squares to the responses of a mixture experiment.
///
/// ```
/// use blendc::{Fit, FitModel, FitOptions};
///
/// let runs = "resin,filler,strength\n100,0,50\n0,100,10\n50,50,35\n25,75,23.75\n";
/// let options = FitOptions::new(["resin", "filler"], ["strength"]).model(FitModel::Quadratic);
/// let fit = Fit::parse(runs.as_bytes(), &options)?;
/// let (term, coefficient) = &fit.terms("strength").unwrap()[2];
/// assert!(term == "resin*filler" && (coefficient - 20.0).abs() < 1e-9);
/// // `fit.to_csv()` is a table for `attributes from`.
/// # Ok::<(), blendc::Error>(())
/// ```
#[derive(Clone)]
pub struct Fit(Arc<Parts>);

struct Parts {
    source: String,
    experiment: Experiment,
    fits: Vec<ResponseFit>,
    warnings: Vec<Diagnostic>,
}

/// A fit's prediction of a new run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prediction(crate::fit::Prediction);

impl Prediction {
    /// The value of the polynomial.
    pub fn value(&self) -> f64 {
        self.0.value
    }

    /// The ends of the 95% prediction interval, unless the fit has as many terms as runs.
    pub fn interval(&self) -> Option<(f64, f64)> {
        self.0.interval()
    }
}

impl Fit {
    /// Fits the runs in a CSV, TSV, xlsx, xls or ods file.
    pub fn load(path: impl AsRef<Path>, options: &FitOptions) -> Result<Self, Error> {
        options.check()?;
        let bytes = text::read_bytes(path.as_ref()).map_err(Error::unplaced)?;
        Self::of_table(path.as_ref(), &bytes, false, options)
    }

    /// As [`load`](Self::load), from what such a file holds.
    pub fn parse(content: &[u8], options: &FitOptions) -> Result<Self, Error> {
        Self::of_table(Path::new("runs"), content, false, options)
    }

    /// `is_plain_csv` says that the content is UTF-8 with commas and decimal points, as from a frame.
    pub(crate) fn of_table(
        path: &Path,
        content: &[u8],
        is_plain_csv: bool,
        options: &FitOptions,
    ) -> Result<Self, Error> {
        options.check()?;
        // The names that are wanted tell which code page a text is in.
        let mut spellings = Spellings::default();
        let names = options
            .components
            .iter()
            .chain(&options.process)
            .chain(&options.responses);
        names.for_each(|name| spellings.add(name));
        let mut request = Request::new(ImportKind::Runs, path, 0);
        request.spellings = &spellings;
        request.decimal = options.decimal.or(is_plain_csv.then_some('.'));
        request.delimiter = is_plain_csv.then_some(b',');
        request.encoding = options.encoding.as_deref().and_then(text::encoding_named);
        request.transposed = options.transposed;
        request.sheet = options.sheet.as_deref().map(|text| Name {
            text,
            quoted: true,
            span: Span::default(),
        });
        let wanted = Wanted::Named {
            components: &options.components,
            process: &options.process,
            responses: &options.responses,
        };
        let reading = read_runs(content, &request, &wanted);
        let mut found: Vec<_> = reading
            .diagnostics
            .into_iter()
            .map(without_a_model)
            .collect();
        let mut sources = Sources::default();
        sources.files.push(Source {
            path: path.to_owned(),
            text: reading.text,
        });
        let sources = Arc::new(sources);
        let experiment =
            Experiment::from(reading.table.ok_or_else(|| Error::new(&found, &sources))?);
        let fits = fit_all(&experiment, options.model.degree()).map_err(|errors| {
            found.extend(errors);
            Error::new(&found, &sources)
        })?;
        let name = path.file_name().unwrap_or_default();
        Ok(Self(Arc::new(Parts {
            source: name.to_string_lossy().into_owned(),
            experiment,
            fits,
            warnings: Diagnostic::all(&found, &sources),
        })))
    }

    /// What is likely a mistake in the runs, or was left out.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// The name and the coefficient of each term of a response, in fractions.
    pub fn terms(&self, response: &str) -> Option<Vec<(String, f64)>> {
        let regression = &self.response(response)?.regression;
        let names = regression
            .terms
            .iter()
            .map(|&it| self.0.experiment.name_of(it));
        Some(names.zip(regression.coefficients.iter().copied()).collect())
    }

    /// `values` names every process variable, and the components that are present. Those are divided
    /// by their sum.
    pub fn predict(&self, response: &str, values: &[(&str, f64)]) -> Result<Prediction, Error> {
        let experiment = &self.0.experiment;
        let refuse = |message: String| Err(Error::bad_option(message));
        let Some(fit) = self.response(response) else {
            return refuse(format!("the fit has no response `{response}`"));
        };
        let mut fractions = vec![0.0; experiment.components.len()];
        let mut settings = vec![None; experiment.process.len()];
        for &(name, value) in values {
            let position = |names: &[String]| names.iter().position(|it| it == name);
            match (
                position(&experiment.components),
                position(&experiment.process),
            ) {
                (Some(at), _) if value >= 0.0 && value.is_finite() => fractions[at] = value,
                (_, Some(at)) if value.is_finite() => settings[at] = Some(value),
                (None, None) => {
                    return refuse(format!("`{name}` is no component or process variable"));
                }
                _ => return refuse(format!("`{name}` cannot be {value}")),
            }
        }
        if let Some(at) = settings.iter().position(Option::is_none) {
            return refuse(format!("`{}` needs a value", experiment.process[at]));
        }
        let sum: f64 = fractions.iter().sum();
        if sum == 0.0 {
            return refuse("the mixture has none of any component".to_owned());
        }
        Ok(Prediction(fit.regression.predict(&Point {
            fractions: fractions.iter().map(|amount| amount / sum).collect(),
            settings: settings.into_iter().flatten().collect(),
        })))
    }

    /// The table that `attributes from` reads. It holds the runs too, for prediction intervals.
    pub fn to_csv(&self) -> String {
        table_text(&self.0.experiment, &self.0.fits)
    }

    /// The document of `blendc fit --json`.
    pub fn to_json(&self) -> String {
        json_text(&self.report().json())
    }

    /// A page of plots and tables that needs no other file.
    pub fn to_html(&self) -> String {
        self.report().page()
    }

    /// The tables that `blendc fit` prints.
    pub fn to_text(&self, options: &TextOptions) -> String {
        options.laid_out(|out| self.report().text(out, options.detail() == Detail::Full))
    }

    fn response(&self, name: &str) -> Option<&ResponseFit> {
        self.0.fits.iter().find(|fit| fit.name == name)
    }

    fn report(&self) -> FitReport<'_> {
        FitReport {
            source: &self.0.source,
            experiment: &self.0.experiment,
            fits: &self.0.fits,
        }
    }
}

/// A table's hints speak of the settings in a model, which here are options.
fn without_a_model(mut found: diagnostic::Diagnostic) -> diagnostic::Diagnostic {
    found.labels.retain(|label| label.0 != Span::default());
    let hint = found.hint.take();
    found.hint = match found.code {
        "table-ambiguous-number" => {
            Some("settle it with `--decimal point` or `--decimal comma`".into())
        }
        "table-encoding" => Some("save it as UTF-8, or say which it is with `--encoding`".into()),
        "table-duplicate" => Some("rename one, or name the column with its unit".into()),
        "table-sheet" => hint.map(|hint| {
            let sheets = hint
                .find("the sheets are")
                .map_or("", |start| &hint[start..]);
            format!("choose with `--sheet NAME`; {sheets}")
        }),
        _ => hint,
    };
    found
}

impl fmt::Debug for Fit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let responses: Vec<&str> = self.0.fits.iter().map(|fit| fit.name.as_str()).collect();
        (formatter.debug_struct("Fit").field("responses", &responses)).finish_non_exhaustive()
    }
}
