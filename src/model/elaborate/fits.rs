//! Defines the attributes that tables of fitted terms hold.

use super::attributes::Attributes;
use crate::algebra::{Expansion, Polynomial, Var};
use crate::diagnostic::{Diagnostic, Span};
use crate::fit::StoredFit;
use crate::model::expression::{Atom, Expression, Factor, Member, Reference, Sum};
use crate::model::findings::{Findings, bad_setting, overflow};
use crate::model::fitted::Fitted;
use crate::model::lower::{Environment, Form, constant};
use crate::model::quantity::Quantity;
use crate::model::resolve::{CodingSettings, Resolved, StatementKind};
use crate::model::symbols::{Kind, Symbols};
use crate::network::Part;
use crate::table::{Coding, FitTable, Pseudo, TermReader};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Defines the attributes of the fits. One that is a cubic in the fractions gets its `Form` here, and any other gets
/// an expression. Returns the attributes whose tables hold the runs that they were fitted to.
pub fn define(
    env: &mut Environment,
    resolved: &Resolved,
    attributes: &mut Attributes,
    findings: &mut Findings,
) -> Vec<Fitted> {
    let (symbols, mut fitted) = (env.symbols, Vec::new());
    for statement in &resolved.statements {
        let StatementKind::Fits {
            table,
            letters,
            coding: settings,
        } = &statement.kind
        else {
            continue;
        };
        let Some(coding) = coding(env, settings, findings) else {
            continue;
        };
        findings.extend((table.basis).and_then(|(basis, span)| basis.against(span, &coding)));
        let names = |kind| symbols.texts(kind).collect();
        let mut reader = TermReader::new(
            names(Kind::Material),
            names(Kind::Variable),
            letters.clone(),
            coding.clone(),
        );
        let Some(terms) = read_terms(env, table, &mut reader, findings) else {
            continue;
        };
        // A variable that is in coded units in the table must be declared in coded units too.
        findings.extend(env.variables.iter().find_map(|variable| {
            let coded = table.coded_process.filter(|_| {
                reader
                    .find(&variable.name)
                    .is_some_and(|id| reader.is_uncoded(id))
            })?;
            coded.check(&variable.name, variable.range, variable.span)
        }));
        for series in &table.attributes {
            let Some(id) = symbols.id(&series.name.text, Kind::Attribute) else {
                continue;
            };
            let scaled = (terms.iter().zip(&series.values)).flat_map(|(term, size)| {
                term.monomials()
                    .map(move |(factors, c)| (factors, size * c))
            });
            let sum: Expansion = scaled.collect();
            let is_in_fractions = |cubic: &&Polynomial| {
                cubic
                    .variables()
                    .all(|var| (var as usize) < env.materials.len())
            };
            if !sum.monomials().all(|term| term.1.is_finite()) {
                findings.push(overflow(series.name.span));
            } else if let Some(cubic) = sum.as_cubic().filter(is_in_fractions) {
                env.attributes[id] = Some(Form::Cubic {
                    polynomial: cubic.clone(),
                    is_index: false,
                });
            } else {
                attributes.expressions[id] =
                    Some(expression_of(&sum, symbols, series.name.span).into());
            }
        }
        if !table.record.is_empty() {
            fitted.extend(
                findings
                    .ok(fitted_in(table, &reader, &coding, symbols))
                    .into_iter()
                    .flatten(),
            );
        }
    }
    fitted
}

/// The factors of a term are numbered with the materials first, and then the names of the variables.
fn read_terms<'t>(
    env: &Environment,
    table: &'t FitTable,
    reader: &mut TermReader<'t>,
    findings: &mut Findings,
) -> Option<Vec<Expansion>> {
    let mut terms = Vec::new();
    for label in &table.terms {
        match reader.read(label) {
            Ok(term) => {
                findings.ok(env
                    .budget
                    .spend(term.term_count() * (1 + table.attributes.len()), label.span))?;
                terms.push(term);
            }
            // The material may be declared in a table that could not be read.
            Err(_) if findings.table_lost || findings.is_full() => return None,
            Err(error) => findings.push(error),
        }
    }
    (terms.len() == table.terms.len()).then_some(terms)
}

fn expression_of(sum: &Expansion, symbols: &Symbols, span: Span) -> Expression {
    let mut factors: IndexSet<Var> = IndexSet::new();
    let mut product = |(term, coefficient): (&[Var], f64)| {
        let names = term
            .iter()
            .map(|&factor| Atom::Name(factors.insert_full(factor).0 as Var));
        let atoms = names.chain([Atom::Number(coefficient)]);
        atoms
            .map(|atom| Factor {
                divides: false,
                negated: false,
                atom,
                span,
            })
            .collect()
    };
    let sum = Sum {
        monomials: Vec::new(),
        products: sum.monomials().map(&mut product).collect(),
        span,
    };
    let reference = |factor: Var| match (factor as usize).checked_sub(symbols.count(Kind::Material))
    {
        None => Reference::Member(Member::Share(Part::Material(factor as usize))),
        Some(name) => match symbols.variable(name, None) {
            Some(top_level) => Reference::Quantity(Quantity::Variable(top_level)),
            None => Reference::Member(Member::Variable(name)),
        },
    };
    Expression {
        names: factors
            .into_iter()
            .map(|factor| (reference(factor), span))
            .collect(),
        sum,
    }
}

/// Ties the responses of the table's record to the attributes that their columns became. The error
/// is a warning, since the fit can do without its record.
fn fitted_in(
    table: &FitTable,
    reader: &TermReader,
    coding: &Coding,
    symbols: &Symbols,
) -> Result<Vec<Fitted>, Diagnostic> {
    let (fit, count) = (
        Arc::new(StoredFit::parse(&table.record)?),
        symbols.count(Kind::Material),
    );
    let material =
        |name: &String| Some(reader.find(name)? as usize).filter(|&factor| factor < count);
    let Some(materials) = fit
        .components
        .iter()
        .map(material)
        .collect::<Option<Vec<_>>>()
    else {
        let record = &table.record[0];
        let message = format!(
            "{}: a component of the record is no material, so the fit has no prediction intervals",
            record.place
        );
        return Err(Diagnostic::warning("fit-record", message)
            .at(record.span, "this record")
            .hint("rename it below here too"));
    };
    let variable = |name: &String| {
        let name = (reader.find(name)? as usize).checked_sub(count)?;
        Some(symbols[Kind::Variable.symbol(name)].text.clone())
    };
    let columns = table.attributes.iter().zip(&table.headings);
    let fitted = columns.filter_map(|(series, heading)| {
        Some(Fitted {
            attribute: symbols.id(&series.name.text, Kind::Attribute)?,
            response: fit
                .responses
                .iter()
                .position(|response| response.name == *heading)?,
            fit: fit.clone(),
            materials: materials.clone(),
            variables: fit.process.iter().map(variable).collect(),
            coding: coding.clone(),
        })
    });
    Ok(fitted.collect())
}

/// If the origins are upper bounds, the range is negative, which gives the upper pseudo-components.
pub fn coding(
    env: &Environment,
    settings: &CodingSettings,
    findings: &mut Findings,
) -> Option<Coding> {
    let (mut origins, mut total, mut origins_sum) = (FxHashMap::default(), 1.0, 0.0);
    for expression in &settings.totals {
        total = constant(env, expression, findings)?;
        if total <= 0.0 || total > 1.0 {
            return findings.refuse(bad_setting(
                expression.sum.span,
                "the total must be a fraction above 0, such as 90%",
            ));
        }
    }
    for (material, expression) in &settings.origins {
        let origin = constant(env, expression, findings)?;
        if !(0.0..=1.0).contains(&origin) {
            return findings.refuse(bad_setting(
                expression.sum.span,
                "a bound must be a fraction from 0 to 1, such as 30%",
            ));
        }
        origins.insert(*material as Var, origin);
        origins_sum += origin;
    }
    let range = total - origins_sum;
    match (settings.percent, settings.pseudo) {
        (Some(span), Some(_)) => findings.refuse(bad_setting(
            span,
            "a fit is in percent or in pseudo-components, not both",
        )),
        (Some(_), None) => Some(Coding::Percent),
        (None, Some(span)) if range.abs() < 1e-9 => findings.refuse(bad_setting(
            span,
            "the bounds sum to the total, which leaves nothing to vary",
        )),
        (None, Some(_)) => Some(Coding::Pseudo(Pseudo { origins, range })),
        (None, None) => Some(Coding::Fraction),
    }
}
