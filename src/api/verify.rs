//! The check of a recipe against a model.

use super::error::Error;
use super::limit::{Limit, Place};
use super::model::Model;
use super::recipe::Recipe;
use super::text::TextOptions;
use crate::model;
use crate::report::{Subject, Verdict, ViolationKind, json_text};
use std::fmt;
use std::path::Path;

/// What the exact check says of a recipe.
#[derive(Clone, Debug)]
pub struct Verification {
    recipe: Recipe,
    objective: f64,
    violations: Vec<Violation>,
}

/// A limit, rule, route or sum that a recipe breaks. It displays as a sentence.
#[derive(Clone, Debug, PartialEq)]
pub struct Violation {
    kind: ViolationKind,
    sentence: String,
    place: Place,
    limit: Option<Limit>,
    value: Option<f64>,
    miss: Option<f64>,
}

impl Violation {
    fn new(subject: Subject, verdict: &Verdict, found: &model::Violation) -> Self {
        let (kind, value) = verdict.kind_and_value(found);
        let (limit, miss) = match *found {
            model::Violation::Limit { limit, miss, .. } => {
                (Some(Limit::of_limit(subject, limit)), Some(miss))
            }
            model::Violation::Rule { rule, .. } => (Some(Limit::of_rule(subject, rule)), None),
            _ => (None, None),
        };
        Self {
            kind,
            sentence: verdict.sentence(found),
            place: Place::of(subject, found.span(subject.model)),
            limit,
            value: Some(value).filter(|value| value.is_finite()),
            miss: miss.filter(|miss| miss.is_finite()),
        }
    }

    /// What sort of requirement is broken.
    pub fn kind(&self) -> ViolationKind {
        self.kind
    }

    /// The limit or the plant rule that is broken, if it is one of those.
    pub fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }

    /// What the recipe has instead, as [`ViolationKind`] says for each kind; `None` if that is undefined.
    pub fn value(&self) -> Option<f64> {
        self.value
    }

    /// For a limit: how far its value lies outside what it allows.
    pub fn miss(&self) -> Option<f64> {
        self.miss
    }

    /// The model or the table that holds the broken statement.
    pub fn path(&self) -> &Path {
        &self.place.path
    }

    /// The line of that statement, or of the pool's or product's declaration; counted from 1.
    pub fn line(&self) -> usize {
        self.place.line
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.sentence)
    }
}

impl Verification {
    /// Whether nothing is broken.
    pub fn is_feasible(&self) -> bool {
        self.violations.is_empty()
    }

    /// The objective, recomputed from the decisions alone.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// All that is broken.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// What `blendc verify --json` prints.
    pub fn to_json(&self) -> String {
        json_text(&self.recipe.verdict().json())
    }

    /// The tables that `blendc verify` prints.
    pub fn to_text(&self, options: &TextOptions) -> String {
        options.laid_out(|out| self.recipe.verdict().text(options.detail(), out))
    }
}

impl Model {
    /// Recomputes a recipe from its decisions, and checks it against every limit. It is an error
    /// only if the recipe comes from a model with other names.
    ///
    /// ```
    /// let model = blendc::Model::parse(
    ///     "material water { cost = 0 }
    ///      material syrup { cost = 2 }
    ///      product drink { volume = 10; direct water, syrup; syrup >= 20% }
    ///      minimize cost",
    /// )?;
    /// let recipe = model.parse_recipe(
    ///     r#"{"products": {"drink": {"volume": 10, "direct": {"water": 0.9, "syrup": 0.1}}}}"#,
    /// )?;
    /// let verification = model.verify(&recipe)?;
    /// assert!(!verification.is_feasible());
    /// assert_eq!(verification.objective(), 2.0);
    /// let violation = &verification.violations()[0];
    /// assert_eq!((violation.kind(), violation.value()), (blendc::ViolationKind::Limit, Some(0.1)));
    /// assert!(violation.to_string().contains("syrup >= 20%"));
    /// # Ok::<(), blendc::Error>(())
    /// ```
    pub fn verify(&self, recipe: &Recipe) -> Result<Verification, Error> {
        let recipe = Recipe::new(self, recipe.decisions_in(self)?);
        let verdict = recipe.verdict();
        Ok(Verification {
            objective: verdict.objective(),
            violations: (verdict.violations())
                .map(|found| Violation::new(self.subject(), &verdict, found))
                .collect(),
            recipe: recipe.clone(),
        })
    }
}
