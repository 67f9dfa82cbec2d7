//! Limits, rules and the objective as text, in the names that the model uses.

use super::limit_status::written_quantity;
use super::number::{fraction, number, significant};
use crate::algebra::Interval;
use crate::batch::Requirement;
use crate::diagnostic::{Sources, Span};
use crate::model::{Amount, Blend, Limit, Model, Owner, Quantity, Relation, Rule, RuleKind, Sense};
use crate::network::VariableId;

/// A model and the files that it was read from.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub model: &'a Model,
    pub sources: &'a Sources,
}

impl Subject<'_> {
    /// The file's name and the line, such as `first.blend:12`.
    pub fn place(&self, span: Span) -> String {
        let path = &self.sources.files[span.file as usize].path;
        let name = path.file_name().unwrap_or(path.as_os_str());
        format!("{}:{}", name.display(), self.sources.line(span))
    }

    /// The text of a span on one line, without its comments.
    pub fn excerpt(&self, span: Span) -> String {
        let lines = self.sources.text(span).lines().map(without_comment);
        let words: Vec<&str> = lines.flat_map(str::split_whitespace).collect();
        words.join(" ")
    }

    /// The complete line on which a span starts.
    pub fn source_line(&self, span: Span) -> &str {
        let text = &self.sources.files[span.file as usize].text;
        let start = text[..span.start as usize]
            .rfind('\n')
            .map_or(0, |at| at + 1);
        text[start..].lines().next().unwrap_or_default().trim()
    }

    /// What a limit applies to: a material, pool or product, or nothing for the portfolio.
    pub fn owner(&self, limit: &Limit) -> String {
        let model = self.model;
        match (limit.owner, limit.when_made) {
            (Owner::Material(material), Some(product)) => {
                format!(
                    "{} in {}",
                    model.materials[material].name, model.products[product].name
                )
            }
            (Owner::Material(material), None) => model.materials[material].name.clone(),
            (Owner::Blend(blend), _) => model.blend_name(blend).into(),
            (Owner::Portfolio, _) => String::new(),
        }
    }

    /// Such as `premium: viscosity <= 70`, with params replaced by their values.
    pub fn limit(&self, limit: &Limit) -> String {
        let text = match self.lone_name(limit) {
            Some(name) => {
                let (relation, bound) = (
                    symbol(limit.written_relation()),
                    self.amount(limit, limit.written_bound()),
                );
                format!("{name} {relation} {bound}")
            }
            None => self.excerpt(limit.span),
        };
        match self.owner(limit).as_str() {
            "" => text,
            owner => format!("{owner}: {text}"),
        }
    }

    pub fn rule(&self, rule: &Rule) -> String {
        let model = self.model;
        let text = match rule.kind {
            RuleKind::AtMost { .. } | RuleKind::Within { .. } => self.excerpt(rule.span),
            RuleKind::MinimumDose { ref materials, .. } if materials.len() > 1 => {
                self.excerpt(rule.span)
            }
            RuleKind::MinimumLot { ref amounts, .. } if amounts.len() > 1 => {
                self.excerpt(rule.span)
            }
            RuleKind::MinimumDose {
                ref materials,
                dose,
                ..
            } => {
                let name = &model.materials[materials[0]].name;
                format!("no {name}, or at least {}", fraction(dose))
            }
            RuleKind::MinimumLot { ref amounts, least } => {
                let amount = amounts[0];
                let word = match amount {
                    Amount::Usage(_) => ": usage",
                    Amount::Volume(_) => ": volume",
                    Amount::Flow(..) => "",
                };
                format!(
                    "{}{word} >= {} or none",
                    amount_name(model, amount),
                    number(least)
                )
            }
        };
        match rule.blend() {
            Some(blend) => format!("{}: {text}", model.blend_name(blend)),
            None => text,
        }
    }

    pub fn requirement(&self, requirement: Requirement) -> String {
        match requirement {
            Requirement::Limit(id) => self.limit(&self.model.limits[id]),
            Requirement::Rule(id) => self.rule(&self.model.rules[id]),
        }
    }

    /// A value of the limit's side as it was written: a percentage, if that is a fraction.
    pub fn amount(&self, limit: &Limit, value: f64) -> String {
        match written_quantity(self.model, limit) {
            Some(Quantity::Fraction(..) | Quantity::Draw(..) | Quantity::Pooled(_)) => {
                format!("{}%", number(100.0 * value))
            }
            _ => number(value),
        }
    }

    /// The name of a limit's only quantity, as it is written in the limit's block.
    fn lone_name(&self, limit: &Limit) -> Option<&str> {
        let model = self.model;
        let quantity = written_quantity(model, limit)?;
        Some(match (limit.owner, quantity) {
            (Owner::Material(_), Quantity::Fraction(..)) => "fraction",
            (Owner::Material(_), Quantity::Usage(_)) => "usage",
            (Owner::Blend(_), Quantity::Fraction(_, material)) => &model.materials[material].name,
            (Owner::Blend(_), Quantity::Attribute(_, id)) => &model.attributes[id].name,
            (Owner::Blend(_), Quantity::Draw(_, pool)) => model.blend_name(Blend::Pool(pool)),
            (Owner::Blend(_), Quantity::Variable(id)) => &model.variables[id].name,
            (Owner::Blend(_), Quantity::Pooled(_)) => "pooled",
            (Owner::Blend(_), Quantity::Volume(_)) => "volume",
            (Owner::Blend(_), Quantity::UnitCost(_)) | (Owner::Portfolio, Quantity::Cost) => "cost",
            _ => return None,
        })
    }

    /// The objective's expression as it is written, or its place if that is long.
    pub fn objective(&self) -> String {
        let span = self.model.objective.span;
        let text = self.excerpt(span);
        let keywords = ["maximize", "maximise", "minimize", "minimise"];
        let expression = (keywords.iter().find_map(|word| text.strip_prefix(word)))
            .filter(|rest| rest.starts_with([' ', '(', '-']))
            .unwrap_or(&text);
        if expression.chars().count() > 70 {
            format!("the objective at {}", self.place(span))
        } else {
            expression.trim().into()
        }
    }

    /// Such as `maximize profit`.
    pub fn goal(&self) -> String {
        let sense = match self.model.objective.sense {
            Sense::Maximize => "maximize",
            Sense::Minimize => "minimize",
        };
        format!("{sense} {}", self.objective())
    }
}

/// The material or blend that an amount is of, or such as `flow(oats, tank)`.
pub fn amount_name(model: &Model, amount: Amount) -> String {
    match amount {
        Amount::Usage(material) => model.materials[material].name.clone(),
        Amount::Volume(blend) => model.blend_name(blend).into(),
        Amount::Flow(part, blend) => {
            format!(
                "flow({}, {})",
                model.part_name(part),
                model.blend_name(blend)
            )
        }
    }
}

/// Such as `heat`, or `cake.heat` for a variable of a product.
pub fn variable_name(model: &Model, id: VariableId) -> String {
    let variable = &model.variables[id];
    match variable.product {
        Some(product) => format!("{}.{}", model.products[product].name, variable.name),
        None => variable.name.clone(),
    }
}

fn without_comment(line: &str) -> &str {
    let mut quoted = false;
    let comment = line.find(|character| {
        quoted ^= character == '"';
        character == '#' && !quoted
    });
    &line[..comment.unwrap_or(line.len())]
}

pub fn symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::AtMost => "<=",
        Relation::AtLeast => ">=",
        Relation::Equal => "=",
    }
}

/// Such as `45 to 70` or `>= 35`; nothing for a range without ends.
pub fn range(range: Interval) -> String {
    let (lower, upper) = (significant(range.lower, 5), significant(range.upper, 5));
    match (range.lower.is_finite(), range.upper.is_finite()) {
        (true, true) if range.is_point() => format!("= {lower}"),
        (true, true) => format!("{lower} to {upper}"),
        (true, false) => format!(">= {lower}"),
        (false, true) => format!("<= {upper}"),
        (false, false) => String::new(),
    }
}
