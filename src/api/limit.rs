//! A limit or a plant rule, as prices, conflicts and violations name it.

use crate::diagnostic::Span;
use crate::model::{Amount, LimitId, Owner, Relation, RuleId, RuleKind};
use crate::report::Subject;
use std::fmt;
use std::path::{Path, PathBuf};

/// A limit or a plant rule of a model. It displays as its [text](Self::text).
#[derive(Clone, Debug, PartialEq)]
pub struct Limit {
    text: String,
    place: Place,
    owner: Option<String>,
    comparison: Option<(Relation, f64)>,
}

/// A line of a model or of one of its tables.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Place {
    pub path: PathBuf,
    pub line: usize,
}

impl Place {
    pub fn of(subject: Subject, span: Span) -> Self {
        Self {
            path: subject.sources.files[span.file as usize].path.clone(),
            line: subject.sources.line(span),
        }
    }
}

impl Limit {
    pub(super) fn of_limit(subject: Subject, id: LimitId) -> Self {
        let (model, limit) = (subject.model, &subject.model.limits[id]);
        Self {
            text: subject.limit(limit),
            place: Place::of(subject, limit.span),
            owner: match limit.owner {
                Owner::Material(id) => Some(model.materials[id].name.clone()),
                Owner::Blend(blend) => Some(model.blend_name(blend).into()),
                Owner::Portfolio => None,
            },
            // Adding 0 turns -0 into 0.
            comparison: Some((limit.written_relation(), limit.written_bound() + 0.0)),
        }
    }

    pub(super) fn of_rule(subject: Subject, id: RuleId) -> Self {
        let (model, rule) = (subject.model, &subject.model.rules[id]);
        let owner = match rule.kind {
            RuleKind::MinimumLot { ref amounts, .. } => match amounts[..] {
                [Amount::Usage(material)] => Some(model.materials[material].name.as_str()),
                [Amount::Volume(blend) | Amount::Flow(_, blend)] => Some(model.blend_name(blend)),
                _ => None,
            },
            _ => rule.blend().map(|blend| model.blend_name(blend)),
        };
        Self {
            text: subject.rule(rule),
            place: Place::of(subject, rule.span),
            owner: owner.map(Into::into),
            comparison: None,
        }
    }

    /// What it says, and of which pool, product or material. Its wording may change.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The model or the table that states it.
    pub fn path(&self) -> &Path {
        &self.place.path
    }

    /// The line that states it, counted from 1.
    pub fn line(&self) -> usize {
        self.place.line
    }

    /// The material, pool or product that it applies to; `None` for a `require`, and for the minimum
    /// lot of a group.
    pub fn owner(&self) -> Option<&str> {
        self.owner.as_deref()
    }

    /// How it compares with its [number](Self::number); `None` for a plant rule or `within`.
    pub fn relation(&self) -> Option<Relation> {
        self.comparison.map(|(relation, _)| relation)
    }

    /// The number that it compares with; `None` for a plant rule or `within`.
    pub fn number(&self) -> Option<f64> {
        self.comparison.map(|(_, number)| number)
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
