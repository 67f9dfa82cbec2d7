//! A topological order of definitions that use each other.

use super::findings::Findings;
use super::symbols::{Kind, Symbols};
use crate::diagnostic::{Diagnostic, shorten};

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Waiting,
    Open,
    Done,
}

/// The symbols of a kind, each after those that it `uses`, with an error for each cycle. The stack is
/// on the heap, since a chain of definitions can be as long as the file.
pub fn dependency_order(
    symbols: &Symbols,
    kind: Kind,
    uses: &[Vec<usize>],
    findings: &mut Findings,
) -> Vec<usize> {
    let mut visits = vec![Visit::Waiting; uses.len()];
    let mut order = Vec::new();
    for root in 0..visits.len() {
        if visits[root] != Visit::Waiting {
            continue;
        }
        visits[root] = Visit::Open;
        let mut path = vec![(root, 0)];
        let mut cycle_reported = false;
        while let Some((id, next)) = path.last_mut() {
            let Some(&used) = uses[*id].get(*next) else {
                visits[*id] = Visit::Done;
                order.push(*id);
                path.pop();
                continue;
            };
            *next += 1;
            match visits[used] {
                Visit::Waiting => {
                    visits[used] = Visit::Open;
                    path.push((used, 0));
                }
                Visit::Open if !cycle_reported => {
                    cycle_reported = true;
                    let cycle = path.iter().map(|step| step.0).skip_while(|&id| id != used);
                    findings.push(cycle_error(symbols, kind, &cycle.collect::<Vec<_>>()));
                }
                _ => {}
            }
        }
    }
    order
}

fn cycle_error(symbols: &Symbols, kind: Kind, cycle: &[usize]) -> Diagnostic {
    const SHOWN: usize = 6;
    let names = symbols.names(kind);
    let first = &names[cycle[0]];
    let mut steps: Vec<_> = cycle
        .iter()
        .take(SHOWN)
        .map(|&id| shorten(&names[id].text))
        .collect();
    if cycle.len() > SHOWN {
        steps.push("…".into());
    }
    steps.push(shorten(&first.text));
    let message = format!("`{}` is defined in terms of itself", shorten(&first.text));
    Diagnostic::error("cyclic-definition", message)
        .at(first.span, "part of a cycle")
        .hint(format!("the cycle is {}", steps.join(" -> ")))
}
