//! What can be chosen about a fit.

use super::error::Error;
use crate::choice::choices;
use crate::fit::Degree;
use crate::text::{clean, encoding_named};

choices! {
    /// Which of Scheffé's polynomials to fit.
    #[derive(Default)]
    pub enum FitModel {
        /// The degree and the terms that cross-validation chooses, separately for each response.
        @default Auto = "auto",
        /// A term `a` for each component.
        Linear = Degree::Linear.name(),
        /// Also `a*b` for each pair.
        Quadratic = Degree::Quadratic.name(),
        /// Also `a*b*c` for each triple.
        SpecialCubic = Degree::SpecialCubic.name(),
        /// Also `a*b*(a-b)` for each pair.
        Cubic = Degree::Cubic.name(),
    }
}

impl FitModel {
    pub(super) fn degree(self) -> Option<Degree> {
        match self {
            Self::Auto => None,
            Self::Linear => Some(Degree::Linear),
            Self::Quadratic => Some(Degree::Quadratic),
            Self::SpecialCubic => Some(Degree::SpecialCubic),
            Self::Cubic => Some(Degree::Cubic),
        }
    }
}

/// The columns of a table of runs, and the model to fit to them.
#[derive(Clone, Debug)]
pub struct FitOptions {
    pub(super) components: Vec<String>,
    pub(super) responses: Vec<String>,
    pub(super) process: Vec<String>,
    pub(super) model: FitModel,
    pub(super) sheet: Option<String>,
    pub(super) decimal: Option<char>,
    pub(super) encoding: Option<String>,
    pub(super) transposed: bool,
}

fn names(given: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let tidy = |name: &str| {
        let clean = clean(name.to_owned());
        clean.split_whitespace().collect::<Vec<_>>().join(" ")
    };
    given.into_iter().map(|name| tidy(name.as_ref())).collect()
}

impl FitOptions {
    /// A name finds its heading without regard to case, spaces, a unit, or a label such as `A:`. The
    /// terms use the names as they are given here. Without `components`, those are the columns that
    /// Design-Expert heads as `Component 1` and so on.
    pub fn new(
        components: impl IntoIterator<Item = impl AsRef<str>>,
        responses: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Self {
        Self {
            components: names(components),
            responses: names(responses),
            process: Vec::new(),
            model: FitModel::Auto,
            sheet: None,
            decimal: None,
            encoding: None,
            transposed: false,
        }
    }

    /// The process variables, each of which multiplies the terms of the mixture.
    #[must_use]
    pub fn process(mut self, variables: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.process = names(variables);
        self
    }

    /// [`FitModel::Auto`] by default.
    #[must_use]
    pub fn model(mut self, model: FitModel) -> Self {
        self.model = model;
        self
    }

    /// The sheet of a workbook. It is needed only if several have these columns.
    #[must_use]
    pub fn sheet(mut self, name: &str) -> Self {
        self.sheet = Some(name.to_owned());
        self
    }

    /// The decimal mark, `'.'` or `','`, for a table whose numbers do not show it.
    #[must_use]
    pub fn decimal(mut self, mark: char) -> Self {
        self.decimal = Some(mark);
        self
    }

    /// The code page of a text that is not in Unicode, such as `windows-1251`.
    #[must_use]
    pub fn encoding(mut self, label: &str) -> Self {
        self.encoding = Some(label.to_owned());
        self
    }

    /// Whether the table has a column for each run, and its headings down the side.
    #[must_use]
    pub fn transposed(mut self, transposed: bool) -> Self {
        self.transposed = transposed;
        self
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let all = || {
            self.components
                .iter()
                .chain(&self.process)
                .chain(&self.responses)
        };
        let mut seen = std::collections::BTreeSet::new();
        let problem = if self.components.len() == 1 {
            "a mixture has at least two components".to_owned()
        } else if self.responses.is_empty() {
            "a fit needs a response".to_owned()
        } else if all().any(String::is_empty) {
            "the name of a column is empty".to_owned()
        } else if let Some(name) = all().find(|name| !seen.insert(*name)) {
            format!("the column `{name}` is named twice")
        } else if self
            .responses
            .iter()
            .any(|name| name.eq_ignore_ascii_case("term"))
        {
            "a response cannot be named `term`, which heads the terms of the fit".to_owned()
        } else if self.decimal.is_some_and(|mark| !".,".contains(mark)) {
            "the decimal mark is a point or a comma".to_owned()
        } else if let Some(label) = self
            .encoding
            .as_ref()
            .filter(|it| encoding_named(it).is_none())
        {
            format!("`{label}` is not the name of an encoding, as `windows-1251` is")
        } else {
            return Ok(());
        };
        Err(Error::bad_option(problem))
    }
}
