//! The page of `solve --html`.

use super::markup::{document, figures, folded, note, section, side_by_side, table, table_section};
use super::palette::{COLOURS, groups};
use super::plot::{BEST, BOUND, Line, Plot, Series};
use super::{flows, gauges, stacks};
use crate::analysis::Conflict;
use crate::report::evaluated::EvaluatedRecipe;
use crate::report::findings::Findings;
use crate::report::text::totals;
use crate::search::Progress;
use maud::{Markup, html};

impl Findings<'_> {
    pub fn html(&self) -> String {
        let evaluated = self.evaluated();
        let totals = evaluated.iter().flat_map(|a| totals(self.subject, a));
        let body = html! {
            (figures(self.figures().into_iter().chain(totals)))
            @if let Some(conflict) = self.conflict {
                (section("Why it is infeasible", self.conflict_html(conflict)))
            }
            @if let Some(evaluated) = &evaluated {
                (table_section(&evaluated.prediction_table()))
                (recipe_sections(evaluated))
                (side_by_side(&[
                    evaluated.variable_table(),
                    evaluated.charge_table(),
                    evaluated.other_limit_table(self.subject),
                ]))
            }
            (side_by_side(&[self.price_table(), self.entry_table(), self.cost_range_table()]))
            (section("The gap over time", self.history_html()))
            (side_by_side(&[self.step_table(), self.statistics_table()]))
        };
        let subtitle = format!("{}. {}", self.subject.goal(), self.verdict());
        document(&self.subject.model.name, &subtitle, body)
    }

    fn conflict_html(&self, conflict: &Conflict) -> Markup {
        html! {
            p { (Self::conflict_claim(conflict)) }
            @for line in self.conflict_lines(conflict) {
                pre {
                    span.faint { (line.place) } "  " b { (line.source) }
                    @for text in &line.members { "\n    " (text) }
                }
            }
            @if let Some(advice) = Self::conflict_advice(conflict) { (note(advice)) }
        }
    }

    fn history_html(&self) -> Markup {
        let result = self.outcome.result;
        let Some(best) = result.objective else {
            return Markup::default();
        };
        // The first bounds can be so far off that they would flatten all the rest.
        let reach = best
            .abs()
            .max(2.0 * result.bound.map_or(0.0, |bound| (bound - best).abs()));
        let near = |value: &f64| (value - best).abs() <= reach;
        let moments = || self.outcome.history.iter().chain([&self.outcome.result]);
        let series = |name: &str, colour, value: &dyn Fn(&Progress) -> Option<f64>| Series {
            name: name.into(),
            colour,
            points: moments()
                .map(|moment| (moment.seconds, value(moment)))
                .collect(),
        };
        let values = Plot {
            x_name: "seconds",
            y_name: "objective",
            line: Line::Steps,
            logarithmic: false,
            series: vec![
                series("bound", BOUND, &|moment| moment.bound.filter(near)),
                series("best recipe", BEST, &|moment| moment.objective),
            ],
        };
        // A logarithmic scale has no place for a gap of 0.
        let percent = |moment: &Progress| Some((100.0 * moment.gap()?).max(1e-4));
        let gaps = Plot {
            y_name: "gap, %",
            logarithmic: true,
            series: vec![series("gap, down to 0.0001%", COLOURS[10], &percent)],
            ..values
        };
        html! { div.pair { (values.html()) (gaps.html()) } }
    }
}

fn recipe_sections(evaluated: &EvaluatedRecipe) -> Markup {
    let groups = groups(evaluated.model, |id| evaluated.usage(id).unwrap_or(0.0));
    if groups.is_empty() {
        return section("Products", note("None is made."));
    }
    let exact = evaluated.mix_tables();
    let compositions = html! {
        (stacks::bars(evaluated, &groups))
        @for exact in exact.iter().filter(|exact| !exact.rows.is_empty()) {
            (folded(&exact.title, table(exact)))
        }
    };
    let contributions = html! {
        @for of_blend in evaluated.contributions() {
            (folded(evaluated.model.blend_name(of_blend.blend), table(&evaluated.contribution_table(&of_blend))))
        }
    };
    html! {
        (section("Flows", flows::diagram(evaluated, &groups)))
        (section("Compositions", compositions))
        (section("Attributes against their limits", gauges::grid(evaluated)))
        (section("What each material contributes", contributions))
        (side_by_side(&[
            evaluated.product_table(),
            evaluated.pool_table(),
            evaluated.material_table(),
        ]))
    }
}
