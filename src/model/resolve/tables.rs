//! Turns the limits and prices in tables of materials and products into statements.

use super::names::Lookup;
use super::place::Place;
use super::resolved::{Property, Statement, StatementKind};
use super::table_hints::column_hint;
use crate::diagnostic::{Diagnostic, Span, shorten};
use crate::model::expression::{Expression, Member, Reference};
use crate::model::findings::Findings;
use crate::model::imports::Imports;
use crate::model::limit::{Comparison, Owner};
use crate::model::restatement::Relation;
use crate::model::symbols::Kind;
use crate::network::Blend;
use crate::syntax::{End, Name};
use crate::table::{Bound, MaterialTable, ProductTable, Subject, advice};
use std::sync::Arc;

/// `name relation value`, from the cell at `span`.
fn comparison(
    name: (Reference, Span),
    relation: Relation,
    value: f64,
    span: Span,
) -> Arc<Comparison> {
    let sides = [
        Expression::name(name, span),
        Expression::number(value, span),
    ];
    Arc::new(Comparison {
        sides: sides.map(Arc::new),
        relation,
    })
}

pub fn material_limits(
    lookup: &Lookup,
    table: &MaterialTable,
    routed: &[bool],
    statements: &mut Vec<Statement>,
) {
    for row in table.rows.iter().filter(|row| !row.limits.is_empty()) {
        // A row that could not be used, or is left out with `but`, does not bind the model.
        let is_sound = row.faults.is_empty() && matches!(row.cost, Some(Ok(_)));
        let binds = |&id: &usize| routed[id] || (is_sound && !lookup.notes.left_out.contains(&id));
        let Some(material) = lookup
            .names
            .symbols
            .id(&row.name.text, Kind::Material)
            .filter(binds)
        else {
            continue;
        };
        let owners: Arc<[Owner]> = Arc::new([Owner::Material(material)]);
        for &(bound, value, span) in &row.limits {
            let (member, relation) = match bound {
                Bound::MinUsage => (Member::Usage, Relation::AtLeast),
                Bound::MaxUsage => (Member::Usage, Relation::AtMost),
                Bound::MinFraction | Bound::MinDose => (Member::Fraction, Relation::AtLeast),
                Bound::MaxFraction => (Member::Fraction, Relation::AtMost),
            };
            let link = comparison((Reference::Member(member), span), relation, value, span);
            let kind = match bound {
                Bound::MinDose => StatementKind::OrNone(vec![link]),
                _ => StatementKind::Limit(link),
            };
            statements.push(Statement {
                owners: owners.clone(),
                kind,
                span,
            });
        }
    }
}

pub fn products<'a>(
    lookup: &mut Lookup<'a, '_>,
    table: &'a ProductTable,
    findings: &mut Findings,
    statements: &mut Vec<Statement>,
) {
    let (symbols, imports) = (lookup.names.symbols, lookup.names.imports);
    // A column's heading is resolved when the first of its cells needs it.
    let mut subjects = vec![None; table.subjects.len()];
    for row in &table.rows {
        let Some(product) = symbols.id(&row.name.text, Kind::Product) else {
            continue;
        };
        let owners: Arc<[Owner]> = Arc::new([Owner::Blend(Blend::Product(product))]);
        let mut push = |kind, span| {
            statements.push(Statement {
                owners: owners.clone(),
                kind,
                span,
            })
        };
        if let Some((price, span)) = row.price {
            push(
                StatementKind::Property(Property::Price, Expression::number(price, span)),
                span,
            );
        }
        for limit in &row.limits {
            let subject = &table.subjects[limit.subject];
            let reference = subjects[limit.subject].get_or_insert_with(|| {
                if subject.is_built_in || symbols.get(&subject.name.text).is_some() {
                    return lookup.name(
                        Name {
                            quoted: !subject.is_built_in,
                            ..subject.name.as_name()
                        },
                        Place::Product,
                    );
                }
                findings.extend(
                    (!findings.table_lost).then(|| unknown_subject(table, subject, imports)),
                );
                None
            });
            let relation = match subject.end {
                Some(End::Min) => Relation::AtLeast,
                Some(End::Max) => Relation::AtMost,
                None => Relation::Equal,
            };
            if let Some(reference) = reference.clone() {
                push(
                    StatementKind::Limit(comparison(
                        (reference, subject.name.span),
                        relation,
                        limit.value,
                        limit.span,
                    )),
                    limit.span,
                );
            }
        }
    }
}

fn unknown_subject(table: &ProductTable, subject: &Subject, imports: &Imports) -> Diagnostic {
    let message = format!(
        "{}: unknown name `{}`",
        subject.name.place,
        shorten(&subject.name.text)
    );
    let leave_out =
        (table.advice).paste("to leave the column out", &[advice::ignore(&subject.title)]);
    let hint = match column_hint(&subject.name.text, imports) {
        Some(hint) => format!("{hint}\n{leave_out}"),
        None => leave_out,
    };
    Diagnostic::error("unknown-name", message)
        .at(subject.name.span, "not declared")
        .hint(hint)
}
