//! Plant rules: cardinality limits, semicontinuous doses and lots, and the convex hull of some runs.

use super::fits::coding;
use super::limits::Limits;
use crate::diagnostic::Diagnostic;
use crate::model::budget::ITEM_COST;
use crate::model::definition::Rule;
use crate::model::expression::Expression;
use crate::model::limit::{Comparison, Limit};
use crate::model::lower::{Graph, constant};
use crate::model::quantity::Quantity;
use crate::model::resolve::{CodingSettings, Statement, scopes};
use crate::model::restatement::Relation;
use crate::network::{Amount, Blend, Hull, MaterialId, RuleKind};
use crate::table::{Coding, Runs};
use rustc_hash::FxHashSet;
use std::sync::Arc;

fn blends(statement: &Statement) -> impl Iterator<Item = Blend> {
    statement.owners.iter().filter_map(|owner| owner.blend())
}

/// `at most COUNT materials` or `at most COUNT of NAMES`.
pub fn add_count(
    limits: &mut Limits,
    statement: &Statement,
    count: &Expression,
    counted: &[MaterialId],
) -> Option<()> {
    let (value, span) = (
        constant(limits.env, count, limits.findings)?,
        statement.span,
    );
    if value < 0.0 || value.fract() != 0.0 {
        let error = Diagnostic::error(
            "bad-rule",
            "a number of materials must be whole, and not negative",
        );
        return limits
            .findings
            .refuse(error.at(count.sum.span, format!("this is {value}")));
    }
    for blend in blends(statement) {
        limits.spend(ITEM_COST + counted.len(), span)?;
        let mut materials = counted.to_vec();
        materials.retain(|&material| limits.env.reach.has(blend, material));
        let count = (value as usize).min(materials.len());
        limits.rules.push(Rule {
            kind: RuleKind::AtMost {
                blend,
                count,
                materials,
            },
            span,
        });
    }
    Some(())
}

/// `within "runs.csv"`.
pub fn add_hull(
    limits: &mut Limits,
    statement: &Statement,
    table: &Runs,
    materials: &[MaterialId],
    settings: &CodingSettings,
) -> Option<()> {
    let total = match coding(limits.env, settings, limits.findings)? {
        Coding::Pseudo(pseudo) => pseudo.range,
        _ => 1.0,
    };
    // A repeated run adds nothing to the hull.
    let mut seen = FxHashSet::default();
    let is_new =
        |run: &&Vec<f64>| seen.insert(run.iter().map(|it| it.to_bits()).collect::<Vec<_>>());
    let runs = table.fractions.iter().filter(is_new);
    let runs: Vec<Vec<f64>> = runs
        .map(|run| run.iter().map(|it| total * it).collect())
        .collect();
    limits.spend(
        statement.owners.len() * runs.len() * materials.len(),
        statement.span,
    )?;
    let hull = Arc::new(Hull {
        materials: materials.to_vec(),
        runs,
    });
    let rule = |blend| Rule {
        kind: RuleKind::Within {
            blend,
            hull: hull.clone(),
        },
        span: statement.span,
    };
    limits.rules.extend(blends(statement).map(rule));
    Some(())
}

/// What `or none` gives a minimum: one fraction or amount, or the sum of several.
#[derive(PartialEq)]
enum Subject {
    Fractions(Blend, Vec<MaterialId>),
    Amounts(Vec<Amount>),
}

/// `NAME >= LEAST or none`. An upper end in the same chain is a plain limit, since 0 meets it too.
pub fn add_minimum(
    limits: &mut Limits,
    statement: &Statement,
    links: &[Arc<Comparison>],
) -> Option<()> {
    let span = statement.span;
    for (owner, scope) in scopes(statement, limits.env.products.len()) {
        let links = links.iter().map(|link| limits.limit(link, owner, scope));
        let links: Vec<Limit> = links.collect::<Option<_>>()?;
        let subject = subject_of(&links[0], &limits.graph).filter(|_| {
            links
                .iter()
                .all(|link| link.expression == links[0].expression)
                && links.iter().any(|link| link.relation != Relation::AtMost)
        });
        let Some(subject) = subject else {
            return limits.findings.refuse(
                Diagnostic::error("bad-rule", "`or none` needs a minimum for a fraction or an amount")
                    .at(span, "not a minimum dose or lot")
                    .hint("write `MATERIAL >= 2% or none` or `volume >= 5 or none`; in a material, the same of `fraction` or `usage`"),
            );
        };
        for mut link in links {
            limits.findings.ok(check_size(&link, &subject))?;
            let (least, reach) = (link.bound, &limits.env.reach);
            let kind = match &subject {
                _ if link.relation == Relation::AtMost || least == 0.0 => None,
                Subject::Amounts(amounts) => Some(RuleKind::MinimumLot {
                    amounts: amounts.clone(),
                    least,
                }),
                &Subject::Fractions(blend, ref materials) => {
                    let materials: Vec<_> = materials
                        .iter()
                        .copied()
                        .filter(|&material| reach.has(blend, material))
                        .collect();
                    (!materials.is_empty()).then_some(RuleKind::MinimumDose {
                        blend,
                        materials,
                        dose: least,
                    })
                }
            };
            limits.spend(ITEM_COST + link.expression.terms().len(), span)?;
            limits.rules.extend(kind.map(|kind| Rule { kind, span }));
            if link.relation == Relation::Equal {
                // The chain is split: its lower bound becomes the rule, and its upper bound an ordinary limit.
                (link.relation, link.written.source) = (Relation::AtMost, None);
            }
            if link.relation == Relation::AtMost {
                limits.push(link)?;
            }
        }
    }
    Some(())
}

fn subject_of(link: &Limit, graph: &Graph) -> Option<Subject> {
    let terms = link.expression.terms().iter();
    let quantities = terms.map(|&(monomial, c)| {
        graph
            .node(monomial.as_var().filter(|_| c == 1.0)?)
            .as_quantity()
    });
    let mut quantities: Vec<Quantity> = quantities.collect::<Option<_>>()?;
    quantities.sort_unstable();
    let Quantity::Fraction(blend, _) = *quantities.first()? else {
        return quantities
            .into_iter()
            .map(Quantity::as_amount)
            .collect::<Option<_>>()
            .map(Subject::Amounts);
    };
    let material = |quantity| match quantity {
        Quantity::Fraction(of, material) if of == blend => Some(material),
        _ => None,
    };
    Some(Subject::Fractions(
        blend,
        quantities
            .into_iter()
            .map(material)
            .collect::<Option<_>>()?,
    ))
}

fn check_size(link: &Limit, subject: &Subject) -> Result<(), Diagnostic> {
    let size = link.bound;
    match subject {
        Subject::Amounts(_) if size < 0.0 => {
            Err(Diagnostic::error("bad-rule", "an amount is never negative")
                .at(link.span, format!("this is {size}")))
        }
        Subject::Fractions(..)
            if size < 0.0 || (size > 1.0 && link.relation != Relation::AtMost) =>
        {
            Err(
                Diagnostic::error("bad-rule", "a dose must be a fraction from 0 to 1")
                    .at(link.span, format!("the dose is {size}"))
                    .hint("write a percentage with `%`"),
            )
        }
        _ => Ok(()),
    }
}
