//! What each part of a search contributed: the paper's steps, and each technique.

use super::findings::Findings;
use super::number::{gap, or_dash, precise, seconds, signed, significant};
use super::table::{Cell, Table};
use crate::model::Sense;
use crate::search::{Progress, Step};

impl Findings<'_> {
    pub(super) fn step_table(&self) -> Table {
        let header = [
            "",
            "time",
            "best recipe",
            "gain",
            "bound",
            "solver's own bound",
            "relaxation's incumbent",
        ];
        let mut table = Table::new("Steps", &header);
        let cell = |value: Option<f64>| Cell::number(value.map_or_else(String::new, precise));
        let mut best = None;
        for step in &self.outcome.steps {
            let gain = step
                .objective
                .zip(best)
                // A gain below the printed digits is shown as none.
                .map(|(now, before): (f64, f64)| {
                    if precise(now) == precise(before) {
                        0.0
                    } else {
                        now - before
                    }
                });
            best = step.objective.or(best);
            table.rows.push(vec![
                Cell::text(&step.name),
                Cell::number(seconds(step.seconds)),
                cell(step.objective),
                Cell::number(gain.map_or_else(String::new, signed)),
                cell(step.bound.filter(|_| step.certified)),
                cell(step.bound.filter(|_| !step.certified)),
                cell(step.relaxation_incumbent),
            ]);
            if let Some(value) = step.relaxation_incumbent {
                table
                    .notes
                    .push(self.gap_interval(&step.name, value, step.bound));
            }
        }
        let is_claim = |step: &Step| step.bound.is_some() && !step.certified;
        if self.outcome.steps.iter().any(is_claim) {
            let note = "A solver's own bound rests on its tolerances. It is not proven, and the \
                        result's bound, gap and status do not rest on it.";
            table.notes.insert(0, note.into());
        }
        table.without_empty_columns()
    }

    /// The techniques that took longest come first. It has no rows unless it was asked for.
    pub(super) fn statistics_table(&self) -> Table {
        let header = ["", "calls", "time", "successes", "gain"];
        let mut table = Table::new("Statistics", &header);
        let tallies = self.outcome.statistics.0.iter();
        let mut tallies: Vec<_> = tallies.filter(|_| self.with_statistics).collect();
        tallies.sort_by(|a, b| b.1.seconds.total_cmp(&a.1.seconds));
        for (&technique, tally) in tallies {
            table.rows.push(vec![
                Cell::text(technique),
                Cell::number(tally.calls.to_string()),
                Cell::number(format!("{:.3} s", tally.seconds)),
                Cell::number(tally.successes.to_string()),
                Cell::number(significant(tally.gain, 4)),
            ]);
        }
        table.notes.push(
            "Time is summed over the threads, and a tree's includes that of the techniques in its \
             nodes. A success is a better recipe or bound, a cut, a narrowed range or a closed node. \
             The gain is how far the best objective or the bound moved, once there was one."
                .into(),
        );
        table
    }

    fn gap_interval(&self, step: &str, incumbent: f64, bound: Option<f64>) -> String {
        let result = self.outcome.result;
        let gap_to = |bound| or_dash(Progress { bound, ..result }.gap(), gap);
        // An incumbent that is worse than the recipe leaves the interval's lower end at 0.
        let nearer = result
            .objective
            .map(|best| match self.subject.model.objective.sense {
                Sense::Maximize => incumbent.max(best),
                Sense::Minimize => incumbent.min(best),
            });
        format!(
            "The {step} relaxation was stopped early. Its incumbent is not a bound: it is the other \
             end of the paper's gap interval, {} to {}.",
            gap_to(nearer),
            gap_to(bound)
        )
    }
}

#[cfg(test)]
mod tests {
    use super::{Findings, Progress, Step};
    use crate::report::wording::Subject;
    use crate::search::{Outcome, Status};

    #[test]
    fn a_solvers_own_bound_stands_apart_from_the_proven_ones() {
        let text = "material a { cost = 1 }\nproduct p { volume = 1; direct a }\nminimize cost";
        let (model, sources) = (crate::testing::load(text).0, Default::default());
        let step = |bound, certified| Step {
            name: "piecewise".into(),
            seconds: 0.0,
            objective: None,
            bound: Some(bound),
            certified,
            relaxation_incumbent: None,
        };
        let outcome = Outcome {
            status: Status::Unknown,
            recipe: None,
            result: Progress {
                seconds: 0.0,
                objective: None,
                bound: Some(0.5),
            },
            solver_bound: Some(0.9),
            work: 0,
            history: Vec::new(),
            steps: vec![step(0.5, true), step(0.9, false)],
            warnings: Vec::new(),
            statistics: Default::default(),
            multipliers: None,
        };
        let findings = Findings {
            subject: Subject {
                model: &model,
                sources: &sources,
            },
            outcome: &outcome,
            prices: None,
            conflict: None,
            seconds: 0.0,
            interrupted: false,
            with_statistics: false,
        };
        let table = findings.step_table();
        assert_eq!(table.header[2..], ["bound", "solver's own bound"]);
        let bounds = table.rows.iter().map(|row| [&*row[2].text, &*row[3].text]);
        assert_eq!(bounds.collect::<Vec<_>>(), [["0.5", ""], ["", "0.9"]]);
        assert!(table.notes[0].contains("not proven"));
        assert_eq!(findings.json()["steps"][1]["certified"], false);
        assert_eq!(findings.json()["solver_bound"], 0.9);
        let figures = findings.figures();
        assert_eq!(figures[1], ("bound", "0.5".into()));
        assert_eq!(figures[2], ("solver's bound", "0.9".into()));
        assert!(findings.verdict().ends_with("do not rest on it."));
    }
}
