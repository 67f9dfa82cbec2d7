//! The sentences and tables about a fit, which the terminal and the page both show.

use crate::fit::{Candidate, Degree, Experiment, Outcome, ResponseFit, RunCheck, Units};
use crate::report::Terminal;
use crate::report::number::{count, fraction, number, or_dash, significant};
use crate::report::table::{Cell, Table, Tone};

/// A test with a lower p-value counts as significant.
const SIGNIFICANT: f64 = 0.05;
const MOST_TERMS: usize = 60;
const MOST_RUNS: usize = 10;

#[derive(Clone, Copy)]
pub struct FitReport<'a> {
    /// The name of the file of runs.
    pub source: &'a str,
    pub experiment: &'a Experiment,
    pub fits: &'a [ResponseFit],
}

fn short(value: f64) -> String {
    significant(value, 4)
}

fn share(value: f64) -> String {
    format!("{value:.4}")
}

fn chance(p: f64) -> String {
    if p < 1e-4 { "<0.0001".into() } else { share(p) }
}

fn optional(value: Option<f64>, show: fn(f64) -> String) -> Cell {
    value.map_or_else(Cell::empty, |value| Cell::number(show(value)))
}

pub(super) fn degree_words(degree: Degree) -> String {
    degree.name().replace('-', " ")
}

impl FitReport<'_> {
    pub fn text(&self, out: &mut Terminal, full: bool) {
        let cut = |table: Table, most| if full { table } else { table.shortened(most) };
        out.table(&self.region());
        for fit in self.fits {
            out.heading(&format!("{}: {}", fit.name, self.model_words(fit)));
            let figures = Self::figures(fit).map(|(name, value)| format!("{name} {value}"));
            out.paragraph(&figures.join(", "));
            for remark in Self::remarks(fit) {
                out.paragraph(&remark);
            }
            out.table(&self.candidates(fit));
            out.table(&cut(self.terms(fit), MOST_TERMS));
            out.table(&match full {
                true => self.runs(fit, "Runs", fit.runs.iter()),
                false => self.unusual_runs(fit).shortened(MOST_RUNS),
            });
        }
    }

    pub(super) fn region(&self) -> Table {
        let experiment = self.experiment;
        let runs = count(experiment.points.len(), "run");
        let mut table = Table::new(
            &format!("{runs} in {}", self.source),
            &["", "least", "most"],
        );
        let mut add = |name: &str, values: Vec<f64>, show: fn(f64) -> String| {
            let end = |of: fn(f64, f64) -> f64| {
                Cell::number(or_dash(values.iter().copied().reduce(of), show))
            };
            table
                .rows
                .push(vec![Cell::text(name), end(f64::min), end(f64::max)]);
        };
        let points = || experiment.points.iter();
        for (index, name) in experiment.components.iter().enumerate() {
            add(
                name,
                points().map(|it| it.fractions[index]).collect(),
                fraction,
            );
        }
        for (index, name) in experiment.process.iter().enumerate() {
            add(
                name,
                points().map(|it| it.settings[index]).collect(),
                number,
            );
        }
        for (name, values) in &experiment.responses {
            add(name, values.iter().flatten().copied().collect(), number);
        }
        let divided = "Each run is divided by its sum, and the fits are in fractions.";
        table.notes.push(match experiment.units {
            Units::Fractions => "The components are fractions.".into(),
            Units::Percentages => format!("The components are percentages. {divided}"),
            Units::Amounts(least, most) if least == most => {
                format!(
                    "The components are amounts that sum to {}. {divided}",
                    number(most)
                )
            }
            Units::Amounts(least, most) => format!(
                "The components are amounts with no constant sum ({} to {}). {divided}",
                number(least),
                number(most)
            ),
        });
        table
    }

    pub(super) fn model_words(&self, fit: &ResponseFit) -> String {
        let is_reduced = (fit.selection.as_ref()).is_some_and(|selection| {
            selection
                .dropped
                .iter()
                .any(|term| term.degree() <= fit.degree)
        });
        format!(
            "{}{} model, {} on {}",
            if is_reduced { "reduced " } else { "" },
            degree_words(fit.degree),
            count(fit.regression.terms.len(), "term"),
            count(fit.runs.len(), "run")
        )
    }

    pub(super) fn figures(fit: &ResponseFit) -> [(&'static str, String); 5] {
        [
            ("R²", or_dash(fit.r_squared(), share)),
            ("adjusted R²", or_dash(fit.adjusted_r_squared(), share)),
            ("predicted R²", or_dash(fit.predicted_r_squared(), share)),
            ("rmse", or_dash(fit.regression.rmse(), short)),
            ("cv_rmse", or_dash(fit.regression.cv_rmse(), short)),
        ]
    }

    pub(super) fn remarks(fit: &ResponseFit) -> Vec<String> {
        let mut remarks = Vec::new();
        let pinned = fit.runs.iter().filter(|run| run.leverage == 1.0).count();
        if fit.regression.degrees_of_freedom() == 0 {
            remarks.push("There are as many terms as runs: the fit passes through them all, and nothing measures its error.".into());
        } else if pinned > 0 {
            remarks.push(format!(
                "There is no leave-one-out error: the fit must pass through {}, of leverage 1.",
                count(pinned, "run")
            ));
        }
        if fit.r_squared().is_none() {
            remarks.push("The response is the same in every run.".into());
        } else if fit.predicted_r_squared().is_some_and(|it| it <= 0.0) {
            remarks.push(
                "The fit predicts a run that is left out no better than the mean does.".into(),
            );
        }
        remarks.push(match fit.lack_of_fit {
            None => "No run is repeated, so lack of fit cannot be tested.".into(),
            Some(lack) => {
                let repeats = format!(
                    "Repeated runs differ by {} (pure error).",
                    short(lack.pure_error)
                );
                match lack.test {
                    None => format!("{repeats} Lack of fit cannot be tested."),
                    Some((ratio, p)) => format!(
                        "{repeats} Lack of fit: F({}, {}) = {}, p {}; {}.",
                        lack.degrees_of_freedom,
                        lack.pure_degrees_of_freedom,
                        significant(ratio, 3),
                        chance(p),
                        match p < SIGNIFICANT {
                            true => "the model misses more than noise explains",
                            false => "not significant",
                        }
                    ),
                }
            }
        });
        remarks
    }

    pub(super) fn candidates(&self, fit: &ResponseFit) -> Table {
        let header = ["model", "process variables", "terms", "cv_rmse", ""];
        let mut table = Table::new(&format!("Models tried for {}", fit.name), &header);
        let Some(selection) = &fit.selection else {
            return table;
        };
        for (index, candidate) in selection.candidates.iter().enumerate() {
            let error = match candidate.outcome {
                Outcome::Validated(error) => Some(error),
                _ => None,
            };
            let remark = match candidate.outcome {
                _ if index == selection.chosen => "chosen",
                Outcome::Validated(_) => "",
                Outcome::Untestable => "a run has leverage 1",
                Outcome::TooFewRuns => "too few runs",
                Outcome::Aliased => "terms cannot be told apart",
                Outcome::TooLarge => "too large",
            };
            table.rows.push(vec![
                Cell::text(degree_words(candidate.degree)),
                Cell::text(self.crossing_words(candidate)),
                Cell::number(candidate.terms.to_string()),
                optional(error, short),
                Cell::text(remark),
            ]);
        }
        let mut names: Vec<String> = (selection.dropped.iter().take(MOST_RUNS))
            .map(|term| self.experiment.name_of(*term))
            .collect();
        if selection.dropped.len() > names.len() {
            names.push(format!(
                "and {} more",
                selection.dropped.len() - names.len()
            ));
        }
        if !names.is_empty() {
            table
                .notes
                .push(format!("Dropped from it: {}.", names.join(", ")));
        }
        table.without_empty_columns()
    }

    fn crossing_words(&self, candidate: &Candidate) -> String {
        let on = |degree| {
            if degree == candidate.degree {
                "all"
            } else {
                "linear"
            }
        };
        let singles = format!("times {} terms", on(candidate.crossing.singles));
        match candidate.crossing.pairs {
            _ if self.experiment.process.is_empty() => String::new(),
            Some(degree) => format!("{singles}, their products times {}", on(degree)),
            None => singles,
        }
    }

    pub(super) fn terms(&self, fit: &ResponseFit) -> Table {
        let header = ["term", "coefficient", "std error", "p"];
        let mut table = Table::new(&format!("Terms of {}", fit.name), &header);
        for (index, &term) in fit.regression.terms.iter().enumerate() {
            table.rows.push(vec![
                Cell::text(self.experiment.name_of(term)),
                Cell::number(significant(fit.regression.coefficients[index], 7)),
                optional(fit.standard_errors.as_ref().map(|it| it[index]), short),
                (fit.p_value(index)).map_or_else(Cell::empty, |p| Cell::text(chance(p))),
            ]);
        }
        table.without_empty_columns()
    }

    /// The largest residuals first, and then the highest leverages.
    pub(super) fn unusual_runs(&self, fit: &ResponseFit) -> Table {
        let mut runs: Vec<&RunCheck> = fit.runs.iter().filter(|it| it.is_unusual()).collect();
        let weight = |run: &RunCheck| match run.studentized.filter(|_| run.has_large_residual) {
            Some(t) => t.abs(),
            None => run.leverage,
        };
        runs.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
        self.runs(fit, "Unusual runs", runs.into_iter())
    }

    pub(super) fn runs<'r>(
        &self,
        fit: &ResponseFit,
        title: &str,
        runs: impl Iterator<Item = &'r RunCheck>,
    ) -> Table {
        let header = [
            "row",
            "observed",
            "predicted",
            "residual",
            "studentized",
            "leverage",
            "",
        ];
        let mut table = Table::new(&format!("{title} of {}", fit.name), &header);
        for run in runs {
            let remark = match (run.has_large_residual, run.has_high_leverage) {
                (true, true) => "large residual, high leverage",
                (true, false) => "large residual",
                (false, true) => "high leverage",
                (false, false) => "",
            };
            let residual = if run.leverage == 1.0 {
                0.0
            } else {
                run.residual
            };
            let tone = if run.has_large_residual {
                Tone::Broken
            } else {
                Tone::Binding
            };
            table.rows.push(vec![
                Cell::number(self.experiment.rows[run.run].to_string()),
                Cell::number(number(run.observed)),
                Cell::number(number(run.predicted())),
                Cell::number(short(residual)),
                optional(run.studentized, |it| format!("{it:.2}")),
                Cell::number(format!("{:.3}", run.leverage)),
                Cell::text(remark).toned(if run.is_unusual() { tone } else { Tone::Plain }),
            ]);
        }
        table.without_empty_columns()
    }
}
