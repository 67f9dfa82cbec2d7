//! Why there is no batch.

use crate::batch::Obstacle;
use crate::diagnostic::Diagnostic;
use crate::report::number::{precise, significant};
use crate::report::wording::Subject;

const MOST_NAMED: usize = 6;

pub fn obstacle_error(subject: Subject, obstacle: &Obstacle, size: f64) -> Diagnostic {
    let model = subject.model;
    let blends = joined(
        obstacle
            .blends
            .iter()
            .map(|&it| format!("`{}`", model.blend_name(it))),
    );
    let limits = joined(
        obstacle
            .requirements
            .iter()
            .map(|&it| format!("`{}`", subject.requirement(it))),
    );
    let (batch, steps) = (
        format!("batch of {} of {blends}", precise(size)),
        steps(subject, obstacle, size),
    );
    let finer = "use a finer step, or a larger batch";
    let error = if !obstacle.is_proven {
        let mut message = format!("no {batch} was found, though one may exist");
        if !limits.is_empty() {
            message += &format!(": rounding to the nearest step breaks {limits}");
        }
        Diagnostic::error("batch-not-found", format!("{message}; {steps}"))
            .hint("use a finer step or a larger batch, or widen a limit that is an equation or a narrow range")
    } else {
        let (cause, hint) = match (limits.is_empty(), obstacle.steps.is_empty()) {
            (true, _) => (
                format!("is a sum of whole steps: {steps}"),
                "choose a size that is a multiple of the step",
            ),
            (_, true) => (
                format!("meets {limits}, whatever the steps"),
                "the recipe does not fit this model: solve again",
            ),
            _ => (format!("meets {limits}: {steps}"), finer),
        };
        Diagnostic::error("batch-impossible", format!("no {batch} {cause}")).hint(hint)
    };
    let label = if obstacle.is_proven {
        "cannot be met"
    } else {
        "broken by plain rounding"
    };
    let mut spans: Vec<_> = obstacle
        .requirements
        .iter()
        .map(|it| it.span(model))
        .collect();
    spans.sort_unstable();
    spans.dedup();
    spans
        .into_iter()
        .take(MOST_NAMED)
        .fold(error, |error, span| error.at(span, label))
}

/// Such as "the step of `salt` is 0.05, which is larger than its dose of 0.011".
fn steps(subject: Subject, obstacle: &Obstacle, size: f64) -> String {
    let name = |part| format!("`{}`", subject.model.part_name(part));
    if let [(_, only)] = obstacle.steps[..] {
        let dose = only.target * size;
        let relation = if only.step > dose {
            "which is larger than its dose of"
        } else {
            "and its dose is"
        };
        let (step, dose) = (precise(only.step), significant(dose, 6));
        return format!(
            "the step of {} is {step}, {relation} {dose}",
            name(only.part)
        );
    }
    let mut entries: Vec<_> = obstacle
        .steps
        .iter()
        .map(|(_, it)| (it.step, it.part))
        .collect();
    entries.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    entries.dedup();
    let groups = entries.chunk_by(|a, b| a.0 == b.0).map(|group| {
        let names = joined(group.iter().map(|entry| name(entry.1)));
        format!("the step of {names} is {}", precise(group[0].0))
    });
    groups.take(MOST_NAMED).collect::<Vec<_>>().join("; ")
}

/// Such as "a, b and c". A long list ends with the number of those left out.
fn joined(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(MOST_NAMED);
    let mut items: Vec<String> = items.take(MOST_NAMED).collect();
    let last = if more > 0 {
        Some(format!("{more} more"))
    } else {
        items.pop()
    };
    match items.is_empty() {
        true => last.unwrap_or_default(),
        false => format!("{} and {}", items.join(", "), last.unwrap_or_default()),
    }
}
