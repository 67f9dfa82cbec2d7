//! Defines the attributes that tables of fitted terms hold.

use super::checker::Checker;
use super::expansion::overflow;
use super::symbols::{Kind, Symbol};
use crate::algebra::{Monomial, Var};
use crate::diagnostic::{Diagnostic, Span};
use crate::fit::StoredFit;
use crate::model::{AttributeId, Fitted};
use crate::syntax::{Import, Name, Setting};
use crate::table::{Coding, Expansion, FitTable, Pseudo, TermReader};
use rustc_hash::FxHashMap;
use std::sync::Arc;

impl<'a> Checker<'a> {
    pub(super) fn define_fits(&mut self, import: &Import<'a>, table: &'a FitTable) {
        let (Some(letters), Some(coding)) = (self.letters(import), self.coding(import)) else {
            return;
        };
        if let Some(found) = (table.basis).and_then(|(basis, span)| basis.against(span, &coding)) {
            self.findings.push(found);
        }
        let names = |kind| {
            self.known
                .symbols
                .names(kind)
                .iter()
                .map(|it| it.text)
                .collect()
        };
        let (materials, variables) = (names(Kind::Material), names(Kind::Variable));
        let mut reader = TermReader::new(materials, variables, letters, coding.clone());
        let mut terms = Vec::new();
        for label in &table.terms {
            match reader.read(label) {
                Ok(term)
                    if self.spend(
                        term.monomials().len() * (1 + table.attributes.len()),
                        label.span,
                    ) =>
                {
                    terms.push(term)
                }
                // The material may be in the table that was lost.
                Err(_) if self.findings.table_lost => return,
                Err(error) if !self.findings.is_full() => self.findings.push(error),
                _ => return,
            }
        }
        if terms.len() < table.terms.len() {
            return;
        }
        self.check_coded_variables(table, &reader);
        for series in &table.attributes {
            let parts = terms.iter().zip(&series.values);
            let sum = parts.fold(Expansion::default(), |sum, (term, &size)| {
                sum.plus(size, term)
            });
            if !sum.monomials().all(|monomial| monomial.1.is_finite()) {
                self.findings.push(overflow(series.name.span));
            } else if let Some(attribute) = self.id_of(&series.name, Kind::Attribute) {
                self.define_by_terms(attribute, &sum, series.name.span);
            }
        }
        if !table.record.is_empty() {
            match StoredFit::parse(&table.record) {
                Ok(fit) => self.add_fitted(table, &Arc::new(fit), &reader, &coding),
                Err(warning) => self.findings.push(warning),
            }
        }
    }

    fn is_variable(&self, name: Var) -> bool {
        name as usize >= self.model.materials.len()
    }

    fn define_by_terms(&mut self, attribute: AttributeId, sum: &Expansion, span: Span) {
        let is_cubic =
            |factors: &[Var]| factors.len() <= 3 && !factors.iter().any(|&it| self.is_variable(it));
        if sum.monomials().all(|monomial| is_cubic(monomial.0)) {
            let terms = sum
                .monomials()
                .map(|(factors, size)| (Monomial::product(factors), size));
            self.known.attributes[attribute].value = Some(terms.collect());
        } else {
            let terms: Vec<_> = sum
                .monomials()
                .map(|(factors, size)| (factors.to_vec(), size))
                .collect();
            self.define_fit(attribute, &terms, span);
        }
    }

    /// A variable that the table has in coded units must be declared in them.
    fn check_coded_variables(&mut self, table: &FitTable, reader: &TermReader) {
        for variable in &self.model.variables {
            if let Some(coded) = table.coded_process
                && (reader.find(&variable.name)).is_some_and(|id| reader.is_uncoded(id))
                && let Some(found) = coded.check(&variable.name, variable.range, variable.span)
            {
                return self.findings.push(found);
            }
        }
    }

    /// Ties the responses of the record to the attributes that their columns became.
    fn add_fitted(
        &mut self,
        table: &FitTable,
        fit: &Arc<StoredFit>,
        reader: &TermReader,
        coding: &Coding,
    ) {
        let material = |name: &String| reader.find(name).filter(|&it| !self.is_variable(it));
        let materials = fit
            .components
            .iter()
            .map(|name| Some(material(name)? as usize));
        let Some(materials) = materials.collect::<Option<Vec<_>>>() else {
            let warning = Diagnostic::warning(
                "fit-record",
                format!(
                    "{}: a component of the record is no material, so the fit has no prediction intervals",
                    table.record[0].place
                ),
            );
            return self.findings.push(
                warning
                    .at(table.record[0].span, "this record")
                    .hint("rename it below here too"),
            );
        };
        let variable = |name: &String| {
            let position = (reader.find(name)? as usize).checked_sub(self.model.materials.len())?;
            Some(
                self.known.symbols.names(Kind::Variable)[position]
                    .text
                    .to_owned(),
            )
        };
        let variables: Vec<Option<String>> = fit.process.iter().map(variable).collect();
        for (series, heading) in table.attributes.iter().zip(&table.headings) {
            let response = fit.responses.iter().position(|it| it.name == *heading);
            if let Some((attribute, response)) =
                self.id_of(&series.name, Kind::Attribute).zip(response)
            {
                self.model.fitted.push(Fitted {
                    attribute,
                    fit: fit.clone(),
                    response,
                    materials: materials.clone(),
                    variables: variables.clone(),
                    coding: coding.clone(),
                });
            }
        }
    }

    /// The number that a material or a variable has in a term.
    fn factor(&mut self, name: Name<'a>) -> Option<Var> {
        let variable = self.known.symbols.id(name.text, Kind::Variable);
        let after_materials = variable.map(|id| (self.model.materials.len() + id) as Var);
        after_materials.or_else(|| self.material(name))
    }

    fn material(&mut self, name: Name<'a>) -> Option<Var> {
        let Symbol { id, .. } =
            self.findings
                .expect(&self.known.symbols, name, &[Kind::Material])?;
        Some(id as Var)
    }

    fn bad_setting<T>(&mut self, span: Span, message: &str) -> Option<T> {
        self.findings
            .push(Diagnostic::error("table-setting", message).at(span, "here"));
        None
    }

    fn letters(&mut self, import: &Import<'a>) -> Option<FxHashMap<char, Var>> {
        let mut letters = FxHashMap::default();
        for (setting, _) in &import.settings {
            let Setting::Letters(pairs) = setting else {
                continue;
            };
            for &(name, material_name) in pairs {
                let material = self.factor(material_name)?;
                let Ok(letter) = name.text.parse::<char>() else {
                    return self.bad_setting(
                        name.span,
                        "`letters` takes single letters, as in `letters A = water`",
                    );
                };
                if letters.values().any(|&earlier| earlier == material)
                    || letters.insert(letter, material).is_some()
                {
                    return self.bad_setting(
                        name.span.to(material_name.span),
                        "a letter or material is listed twice",
                    );
                }
            }
        }
        Some(letters)
    }

    /// With upper bounds for origins the range is negative, which gives the upper pseudo-components.
    pub(super) fn coding(&mut self, import: &Import<'a>) -> Option<Coding> {
        let mut origins = FxHashMap::default();
        let (mut total, mut origins_sum) = (1.0, 0.0);
        let (mut percent, mut pseudo) = (None, None);
        for (setting, span) in &import.settings {
            match setting {
                Setting::Percent => percent = Some(*span),
                Setting::Total(expression) => {
                    (total, pseudo) = (self.constant(expression)?, Some(*span));
                    if total <= 0.0 || total > 1.0 {
                        return self.bad_setting(
                            expression.span,
                            "the total must be a fraction above 0, such as 90%",
                        );
                    }
                }
                Setting::Pseudo(pairs) => {
                    pseudo = Some(*span);
                    for (name, expression) in pairs {
                        let (material, origin) =
                            (self.material(*name)?, self.constant(expression)?);
                        if !(0.0..=1.0).contains(&origin) {
                            return self.bad_setting(
                                expression.span,
                                "a bound must be a fraction from 0 to 1, such as 30%",
                            );
                        }
                        if origins.insert(material, origin).is_some() {
                            return self.bad_setting(name.span, "this material is listed twice");
                        }
                        origins_sum += origin;
                    }
                }
                _ => {}
            }
        }
        let range = total - origins_sum;
        match (percent, pseudo) {
            (Some(span), Some(_)) => self.bad_setting(
                span,
                "a fit is in percent or in pseudo-components, not both",
            ),
            (Some(_), None) => Some(Coding::Percent),
            (None, Some(span)) if range.abs() < 1e-9 => self.bad_setting(
                span,
                "the bounds sum to the total, which leaves nothing to vary",
            ),
            (None, Some(_)) => Some(Coding::Pseudo(Pseudo { origins, range })),
            (None, None) => Some(Coding::Fraction),
        }
    }
}
