//! The report of `verify`: each violation of a recipe, as text and as JSON.

use super::evaluated::EvaluatedRecipe;
use super::json::{FORMAT, limit_json, placed_json, with_recipe};
use super::number::{count, fraction, number, precise, significant};
use super::table::{Cell, Table, Tone};
use super::terminal::Terminal;
use super::text::{self, Detail, totals};
use super::wording::{Subject, variable_name};
use crate::choice::choices;
use crate::model::{Recipe, RuleKind, Violation};
use serde_json::{Value, json};

choices! {
    /// What a [`Violation`](crate::Violation) breaks, and what its value is.
    pub enum ViolationKind {
        /// A limit. The value is its side as it was written.
        Limit = "limit",
        /// A plant rule or `within`. The value is the count, dose or amount, or the distance from the runs.
        Rule = "rule",
        /// A blend takes a material or a pool for which it has no route. The value is that fraction.
        Route = "route",
        /// A blend breaks `from one of`. The value is the number of pools that it draws on.
        OnePool = "one-pool",
        /// The fractions of a blend do not sum to 1. The value is their sum.
        Sum = "sum",
        /// A volume or a fraction is negative. The value is that number.
        Negative = "negative",
        /// What a pool draws does not lead back to materials. There is no value.
        Source = "source",
        /// A variable is outside its range, or is not an integer. The value is the variable's.
        Variable = "variable",
        /// The objective is undefined at the recipe. There is no value.
        Undefined = "undefined",
        /// The numbers are too large for the objective to be computed. There is no value.
        Overflow = "overflow",
        /// The objective as it is written differs from its compiled form. The value is the written one.
        Disagreement = "disagreement",
    }
}

pub struct Verdict<'a> {
    subject: Subject<'a>,
    evaluated: EvaluatedRecipe<'a>,
}

impl<'a> Verdict<'a> {
    pub fn new(subject: Subject<'a>, recipe: &'a Recipe) -> Self {
        Self {
            subject,
            evaluated: EvaluatedRecipe::new(subject.model, recipe),
        }
    }

    pub fn is_feasible(&self) -> bool {
        self.evaluated.evaluation.is_feasible()
    }

    pub fn objective(&self) -> f64 {
        self.evaluated.evaluation.objective + 0.0
    }

    /// Whether it is a formula, and not the size of the numbers, that leaves the objective without a value.
    fn is_undefined(&self) -> bool {
        !self.subject.model.formulas.is_empty() && self.evaluated.evaluation.cost.is_finite()
    }

    pub fn violations(&self) -> impl Iterator<Item = &Violation> {
        self.evaluated.evaluation.violations.iter()
    }

    pub fn sentence(&self, violation: &Violation) -> String {
        let (subject, model) = (self.subject, self.subject.model);
        let name = |part| model.part_name(part);
        match *violation {
            Violation::Limit { limit, value, miss } => {
                let limit = &model.limits[limit];
                let (text, by) = (subject.limit(limit), subject.amount(limit, miss));
                if !miss.is_finite() {
                    format!("{text} does not hold: it has no value at this recipe")
                } else if limit.has_constant_side() {
                    format!(
                        "{text} is missed by {by}: it is {}",
                        subject.amount(limit, value)
                    )
                } else {
                    format!("{text} is missed by {by}")
                }
            }
            Violation::Rule { rule, value } => {
                let rule = &model.rules[rule];
                let found = match rule.kind {
                    RuleKind::AtMost { .. } => format!("{value} are present"),
                    RuleKind::MinimumDose { .. } => format!("the dose is {}", fraction(value)),
                    RuleKind::MinimumLot { .. } => format!("it is {}", number(value)),
                    RuleKind::Within { .. } => format!(
                        "a fraction differs by {} from the nearest mix of those runs",
                        fraction(value)
                    ),
                };
                format!("{}, but {found}", subject.rule(rule))
            }
            Violation::NegativeVolume { product, value } => {
                let product = &model.products[product].name;
                format!("{product}: the volume is negative, {}", precise(value))
            }
            Violation::NegativePart { blend, part, value } => {
                let (blend, part) = (model.blend_name(blend), name(part));
                format!(
                    "{blend}: the fraction of {part} is negative, {}",
                    fraction(value)
                )
            }
            Violation::NoRoute { blend, part, value } => {
                let (blend, part) = (model.blend_name(blend), name(part));
                format!(
                    "{blend}: takes {} of {part}, for which it has no route",
                    fraction(value)
                )
            }
            Violation::Sum { blend, total } => {
                let (blend, total) = (model.blend_name(blend), significant(total, 9));
                format!("{blend}: the fractions sum to {total}, not to 1")
            }
            Violation::NoSource { pool } => {
                let recipe = self.evaluated.recipe;
                let grounded = recipe.grounded();
                let draws = recipe.pools[pool].draws();
                let ungrounded = draws.filter(|&(feeder, share)| share > 0.0 && !grounded[feeder]);
                let names: Vec<&str> = ungrounded
                    .map(|(feeder, _)| &*model.pools[feeder].name)
                    .collect();
                format!(
                    "{}: what it draws from {} does not lead back to materials",
                    model.pools[pool].name,
                    names.join(", ")
                )
            }
            Violation::Variable { variable, value } => {
                let (name, stated) = (variable_name(model, variable), &model.variables[variable]);
                let kind = if stated.whole { "a whole number " } else { "" };
                let (lower, upper) = (precise(stated.range.lower), precise(stated.range.upper));
                format!(
                    "{name} must be {kind}from {lower} to {upper}, but it is {}",
                    precise(value)
                )
            }
            Violation::SeveralPools { blend, ref pools } => {
                let names: Vec<&str> = pools.iter().map(|&id| &*model.pools[id].name).collect();
                let blend = model.blend_name(blend);
                format!(
                    "{blend}: may draw on one pool, but draws on {}",
                    names.join(", ")
                )
            }
            Violation::Disagreement { written, compiled } => format!(
                "the objective is {written} as it is written, but {compiled} once it is multiplied out; \
                 this is a fault in blendc: please report the model"
            ),
            Violation::Overflow if self.is_undefined() => {
                "the objective has no value at this recipe".into()
            }
            Violation::Overflow => {
                "the numbers are too large for the objective to have a value".into()
            }
        }
    }

    pub fn text(&self, detail: Detail, out: &mut Terminal) {
        text::recipe(self.subject, &self.evaluated, detail, out);
        let broken = self.violations().count();
        if broken > 0 {
            out.heading("Broken");
        }
        for violation in self.violations() {
            let place = self.subject.place(violation.span(self.subject.model));
            out.line(&format!("{place}  {}", self.sentence(violation)));
        }
        let mut result = Table::new(&format!("Result: {}", self.subject.goal()), &["", ""]);
        let verdict = match broken {
            0 => Cell::text("verified: every limit holds"),
            _ => {
                Cell::text(format!("not feasible: {}", count(broken, "fault"))).toned(Tone::Broken)
            }
        };
        result.rows.push(vec![Cell::text("recipe"), verdict]);
        let objective = ("objective", precise(self.objective()));
        for (name, value) in [objective]
            .into_iter()
            .chain(totals(self.subject, &self.evaluated))
        {
            result.rows.push(vec![Cell::text(name), Cell::text(value)]);
        }
        out.table(&result);
    }

    pub fn json(&self) -> Value {
        let model = self.subject.model;
        let violations = self
            .violations()
            .map(|violation| self.violation_json(violation));
        let document = json!({
            "format": FORMAT,
            "feasible": self.is_feasible(),
            "sense": model.objective.sense,
            "objective": self.objective(),
            "violations": violations.collect::<Value>(),
        });
        with_recipe(document, model, Some(&self.evaluated))
    }

    /// The value is NaN for a kind that has none.
    pub fn kind_and_value(&self, violation: &Violation) -> (ViolationKind, f64) {
        match *violation {
            Violation::NoSource { .. } => (ViolationKind::Source, f64::NAN),
            Violation::Variable { value, .. } => (ViolationKind::Variable, value),
            Violation::Limit { value, .. } => (ViolationKind::Limit, value),
            Violation::Rule { value, .. } => (ViolationKind::Rule, value),
            Violation::NegativeVolume { value, .. } | Violation::NegativePart { value, .. } => {
                (ViolationKind::Negative, value)
            }
            Violation::NoRoute { value, .. } => (ViolationKind::Route, value),
            Violation::SeveralPools { ref pools, .. } => {
                (ViolationKind::OnePool, pools.len() as f64)
            }
            Violation::Sum { total, .. } => (ViolationKind::Sum, total),
            Violation::Disagreement { written, .. } => (ViolationKind::Disagreement, written),
            Violation::Overflow if self.is_undefined() => (ViolationKind::Undefined, f64::NAN),
            Violation::Overflow => (ViolationKind::Overflow, f64::NAN),
        }
    }

    fn violation_json(&self, violation: &Violation) -> Value {
        let (kind, value) = self.kind_and_value(violation);
        let (span, sentence) = (violation.span(self.subject.model), self.sentence(violation));
        let mut entry = match *violation {
            Violation::Limit { limit, .. } => limit_json(self.subject, limit),
            _ => placed_json(self.subject, String::new(), span),
        };
        entry["text"] = json!(sentence);
        entry["kind"] = json!(kind.name());
        entry["value"] = json!(value);
        entry
    }
}
