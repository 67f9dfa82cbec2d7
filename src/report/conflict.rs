//! Why a model is infeasible, shown by the source lines that take part in the conflict.

use super::findings::Findings;
use super::limit_status::implied_range;
use super::number::{count, number, rounded_away};
use super::wording::Subject;
use crate::analysis::Conflict;
use crate::diagnostic::Span;
use crate::model::{Limit, Quantity};

/// One line of the model that takes part in a conflict.
pub struct ConflictLine {
    pub place: String,
    pub source: String,
    /// Its limits and rules, each with the move that would end the conflict.
    pub members: Vec<String>,
}

impl Findings<'_> {
    /// The sentence that goes before `conflict_lines`.
    pub(super) fn conflict_claim(conflict: &Conflict) -> String {
        let size = conflict.limits.len() + conflict.rules.len();
        match (size, conflict.minimal) {
            (0, true) => "No recipe exists even without the limits: check the routes.".into(),
            (0, false) => "The search for the cause ended early; try a longer --time-limit.".into(),
            (1, _) => "This limit cannot hold, even by itself:".into(),
            (_, true) => format!(
                "These {} cannot hold together, and without any one of them the others can:",
                count(size, "limit")
            ),
            (_, false) => format!(
                "These {} cannot hold together. Some may play no part; if the time ran out, a longer \
                 --time-limit may narrow them down:",
                count(size, "limit")
            ),
        }
    }

    pub(super) fn conflict_lines(&self, conflict: &Conflict) -> Vec<ConflictLine> {
        let (subject, model) = (self.subject, self.subject.model);
        let connectivity = crate::network::Connectivity::of(&model.network);
        let limits = conflict.limits.iter().map(|&id| {
            let limit = &model.limits[id];
            let mut text = subject.limit(limit);
            if let Some(&(_, moved)) = conflict.moves.iter().find(|entry| entry.0 == id) {
                text += &arrow(subject, limit, moved);
            }
            if let Some((Quantity::Fraction(blend, material), _)) = implied_range(model, limit)
                && !connectivity.can_hold(blend, material)
            {
                let (from, to) = (&model.materials[material].name, model.blend_name(blend));
                text += &format!("  ({from} has no route into {to})");
            }
            (limit.span, text)
        });
        let rules = conflict.rules.iter().map(|&id| &model.rules[id]);
        let mut members: Vec<(Span, String)> = limits
            .chain(rules.map(|rule| (rule.span, subject.rule(rule))))
            .collect();
        members.sort_by_key(|member| member.0);
        let mut lines: Vec<ConflictLine> = Vec::new();
        for (span, text) in members {
            let place = subject.place(span);
            match lines.last_mut() {
                Some(line) if line.place == place => line.members.push(text),
                _ => lines.push(ConflictLine {
                    place,
                    source: subject.source_line(span).into(),
                    members: vec![text],
                }),
            }
        }
        lines
    }

    /// The sentence that goes after `conflict_lines`.
    pub(super) fn conflict_advice(conflict: &Conflict) -> Option<&'static str> {
        (!conflict.moves.is_empty()).then_some(
            "An arrow shows how far that limit alone would have to move to end this conflict. The \
             model may hold further conflicts.",
        )
    }
}

/// The bound to which a limit would have to move. It is rounded outward, so that typing it into the model
/// ends the conflict.
fn arrow(subject: Subject, limit: &Limit, moved: f64) -> String {
    let bound = limit.written_bound();
    let sign = if moved > bound { "+" } else { "" };
    if limit.has_constant_side() {
        let moved = rounded_away(moved, bound);
        let distance = subject.amount(limit, moved - bound);
        format!("  ->  {} ({sign}{distance})", subject.amount(limit, moved))
    } else {
        let distance = number(rounded_away(moved - bound, 0.0));
        format!("  ->  {sign}{distance} on the right side")
    }
}
