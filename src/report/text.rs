//! What `check` and `solve` print.

use super::evaluated::EvaluatedRecipe;
use super::findings::Findings;
use super::number::{count, number, precise};
use super::table::{Cell, Table, Tone, cut};
use super::terminal::Terminal;
use super::wording::Subject;

/// With more pools and products than this in use, only `--full` shows a column for each.
const MOST_COLUMNS: usize = 24;
const MOST_CONTRIBUTION_TABLES: usize = 4;
const MOST_PRICES: usize = 12;
const MOST_LIMITS: usize = 24;
const MOST_CONFLICT_LINES: usize = 30;

/// How much of a long result to print.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Usual,
    Full,
}

impl Detail {
    pub fn full_if(full: bool) -> Self {
        if full { Self::Full } else { Self::Usual }
    }

    pub(super) fn at_most(self, usual: usize) -> usize {
        match self {
            Self::Usual => usual,
            Self::Full => usize::MAX,
        }
    }
}

pub fn model_summary(subject: Subject, out: &mut Terminal) {
    let model = subject.model;
    out.heading(&format!("{}: no errors", model.name));
    let mut sizes = vec![
        count(model.materials.len(), "material"),
        count(model.pools.len(), "pool"),
        count(model.products.len(), "product"),
        count(model.limits.len(), "limit"),
    ];
    if !model.variables.is_empty() {
        sizes.push(count(model.variables.len(), "variable"));
    }
    if !model.rules.is_empty() {
        sizes.push(count(model.rules.len(), "plant rule"));
    }
    out.paragraph(&sizes.join(", "));
    let (formulas, cubics): (Vec<_>, Vec<_>) =
        (model.attributes.iter()).partition(|a| a.is_formula);
    if let Some(degree) = cubics.iter().map(|a| a.polynomial.degree()).max() {
        let terms = count(
            cubics.iter().map(|a| a.polynomial.terms().len()).sum(),
            "term",
        );
        let attributes = count(cubics.len(), "attribute");
        out.paragraph(&format!("{attributes} with {terms}, up to degree {degree}"));
    }
    if !formulas.is_empty() {
        out.paragraph(&format!(
            "{} by formula",
            count(formulas.len(), "attribute")
        ));
    }
    for param in &model.params {
        out.line(&format!("param {} = {}", param.name, precise(param.value)));
    }
    let is_param = |name: &str| model.params.iter().any(|param| param.name == name);
    for (name, value) in model.overrides.iter().filter(|entry| !is_param(&entry.0)) {
        out.line(&format!("set {name} = {}", precise(*value)));
    }
    out.line(&subject.goal());
}

pub fn recipe(subject: Subject, evaluated: &EvaluatedRecipe, detail: Detail, out: &mut Terminal) {
    let mut tables = vec![
        evaluated.material_table(),
        evaluated.pool_table(),
        evaluated.product_table(),
        evaluated.variable_table(),
        evaluated.charge_table(),
    ];
    let columns = evaluated.in_use(evaluated.model.network.blends()).len();
    let fits = columns <= detail.at_most(MOST_COLUMNS);
    if fits {
        tables.extend(evaluated.mix_tables());
        tables.extend(evaluated.attribute_tables());
    }
    tables.push(
        evaluated
            .other_limit_table(subject)
            .shortened(detail.at_most(MOST_LIMITS)),
    );
    for table in &tables {
        out.table(table);
    }
    let cells = tables.iter().flat_map(|table| &table.rows).flatten();
    if columns == 0 {
        out.heading("Products");
        out.paragraph("None is made.");
    }
    let meanings = [
        (Tone::Binding, "* on a limit"),
        (Tone::Broken, "! beyond a limit"),
    ];
    let key: Vec<&str> = (meanings.into_iter())
        .filter(|(tone, _)| cells.clone().any(|cell| cell.tone == *tone))
        .map(|(_, meaning)| meaning)
        .collect();
    if !key.is_empty() {
        out.blank_line();
        out.paragraph(&key.join("; "));
    }
    if !fits {
        out.paragraph(&format!(
            "The recipes and attributes of these {columns} pools and products are left out: see \
             --full, --csv or --html."
        ));
    }
    out.table(&(evaluated.prediction_table()).shortened(detail.at_most(MOST_LIMITS)));
}

fn contributions(evaluated: &EvaluatedRecipe, detail: Detail, out: &mut Terminal) {
    let all = evaluated.contributions();
    if all.len() > detail.at_most(MOST_CONTRIBUTION_TABLES) {
        out.blank_line();
        out.paragraph(
            "For what each material contributes to each attribute, see --full, --csv or --html.",
        );
        return;
    }
    for contributions in &all {
        out.table(&evaluated.contribution_table(contributions));
    }
}

/// The portfolio's cost and fees, and its revenue and profit if it has prices. A total that is itself the
/// objective is left out.
pub(super) fn totals(subject: Subject, evaluated: &EvaluatedRecipe) -> Vec<(&'static str, String)> {
    let (cost, revenue) = (evaluated.evaluation.cost, evaluated.evaluation.revenue);
    let mut totals = vec![("cost", number(cost))];
    let blends = evaluated.model.network.blends();
    let fees: f64 = blends
        .map(|blend| evaluated.model.fee(blend) * evaluated.volume(blend))
        .sum();
    if fees != 0.0 {
        totals.push(("fees in cost", number(fees)));
    }
    if evaluated.model.products.iter().any(|p| p.price != 0.0) {
        totals.extend([
            ("revenue", number(revenue)),
            ("profit", number(revenue - cost)),
        ]);
    }
    let objective = subject.objective();
    totals.retain(|total| total.0 != objective);
    totals
}

impl Findings<'_> {
    /// The result comes last, where it stays on the screen.
    pub fn text(&self, detail: Detail, out: &mut Terminal) {
        let evaluated = self.evaluated();
        if let Some(evaluated) = &evaluated {
            recipe(self.subject, evaluated, detail, out);
            contributions(evaluated, detail, out);
        }
        out.table(&self.price_table().shortened(detail.at_most(MOST_PRICES)));
        out.table(&self.entry_table().shortened(detail.at_most(MOST_PRICES)));
        let ranges = self.cost_range_table();
        if let Some(note) = self.missing_ranges().filter(|_| ranges.rows.is_empty()) {
            out.blank_line();
            out.paragraph(&note);
        }
        out.table(&ranges.shortened(detail.at_most(MOST_LIMITS)));
        out.table(&self.step_table());
        out.table(&self.statistics_table());
        self.conflict_text(detail, out);

        let mut result = Table::new(&format!("Result: {}", self.subject.goal()), &["", ""]);
        let totals = evaluated.iter().flat_map(|a| totals(self.subject, a));
        for (name, value) in self.figures().into_iter().chain(totals) {
            result.rows.push(vec![Cell::text(name), Cell::text(value)]);
        }
        result.notes.push(self.verdict());
        if evaluated.is_some() && self.prices.is_none() {
            result
                .notes
                .push("The limits have no prices: no time was left, or the recipe meets them only within their tolerance.".into());
        }
        out.table(&result);
    }

    fn conflict_text(&self, detail: Detail, out: &mut Terminal) {
        let Some(conflict) = self.conflict else {
            return;
        };
        out.heading("Why it is infeasible");
        out.paragraph(&Self::conflict_claim(conflict));
        out.blank_line();
        let lines = self.conflict_lines(conflict);
        let most = detail.at_most(MOST_CONFLICT_LINES);
        for line in lines.iter().take(most) {
            let text = format!("{} | {}", line.place, line.source.replace('\t', " "));
            out.line(&cut(&text, 2 * out.width()));
            for member in &line.members {
                out.line(&format!("    {member}"));
            }
        }
        if lines.len() > most {
            out.line(&format!(
                "... and {} more lines; --full shows all.",
                lines.len() - most
            ));
        }
        if let Some(advice) = Self::conflict_advice(conflict) {
            out.blank_line();
            out.paragraph(advice);
        }
    }
}
