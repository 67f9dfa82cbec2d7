//! The words with which statistics programs head their tables of coefficients. All are as `fold`
//! gives them: letters and digits alone, in lower case.

use crate::table::heading::fold;
use crate::table::words::TERM;

/// Headings that stand for the terms where none of `TERM` does.
const OTHER_TERM: &[&str] = &[
    "variable",
    "variables",
    "parameter",
    "parameters",
    "predictor",
    "predictors",
    "feature",
    "features",
    "factors",
    "components",
];

const COEFFICIENT: &[&str] = &[
    "estimate",
    "estimates",
    "coef",
    "coeff",
    "coefficient",
    "coefficients",
    "coefficientestimate",
    "parameterestimate",
];

#[rustfmt::skip]
const STATISTIC: &[&str] = &[
    "stderror", "stderr", "standarderror", "secoef", "tvalue", "tratio", "tstat", "tstatistic",
    "zvalue", "statistic", "pvalue", "prt", "prz", "probt", "vif", "df", "95ci", "95cilow",
    "95cihigh", "lower95", "upper95", "lower950", "upper950", "conflow", "confhigh", "0025",
    "0975", "stdbeta", "unnamed0",
];

/// Statistics beside a column of coefficients. Elsewhere they may be the names of responses.
#[rustfmt::skip]
const SHORT_STATISTIC: &[&str] = &[
    "t", "z", "p", "pt", "pz", "se", "error", "low", "high", "lower", "upper", "effect", "sig",
    "prob",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Term,
    Coefficient,
    Statistic,
}

pub fn role(heading: &str) -> Option<Role> {
    let folded = fold(heading);
    let among = |words: &[&str]| words.contains(&folded.as_str());
    if among(TERM) || among(OTHER_TERM) {
        Some(Role::Term)
    } else if among(COEFFICIENT) {
        Some(Role::Coefficient)
    } else {
        (among(STATISTIC) || among(SHORT_STATISTIC)).then_some(Role::Statistic)
    }
}

pub fn is_statistic(folded: &str) -> bool {
    STATISTIC.contains(&folded)
}

/// Whether these are the headings of a program's table, with one column of coefficients.
pub fn is_programs_header<'a>(headings: impl Iterator<Item = &'a str>) -> bool {
    let roles: Option<Vec<Role>> = headings.map(role).collect();
    roles.is_some_and(|roles| roles.iter().filter(|&&it| it == Role::Coefficient).count() == 1)
}

/// As `is_programs_header`, for a console's table whose terms have no heading. After the coefficients
/// and two statistics that are known, any other heading is taken for a further statistic.
pub fn is_console_header<'a>(headings: impl Iterator<Item = &'a str> + Clone) -> bool {
    let roles: Vec<Option<Role>> = headings.clone().map(role).collect();
    let count = |role| roles.iter().filter(|&&it| it == Some(role)).count();
    is_programs_header(headings)
        || (roles.first() == Some(&Some(Role::Coefficient))
            && (count(Role::Coefficient), count(Role::Term)) == (1, 0)
            && count(Role::Statistic) >= 2)
}

/// Whether a row that starts so is one of those that programs print below the coefficients.
pub fn is_footer(text: &str) -> bool {
    #[rustfmt::skip]
    const STARTS: &[&str] = &[
        "signif. codes", "residual standard error", "residual output", "probability output",
        "omnibus", "notes:", "dtype:", "name:", "model summary", "analysis of variance",
        "regression equation", "effect tests", "s =", "* note", "the coefficient estimate",
        "the equation in terms", "coefficients are calculated", "multiple r-squared",
        "corrected multiple r-squared",
    ];
    let lower = text.to_lowercase();
    STARTS.iter().any(|start| lower.starts_with(start))
}

/// A line of dashes or the like.
pub fn is_rule(text: &str) -> bool {
    let is_dash = |letter| "-=─━_".contains(letter);
    text.chars().filter(|&letter| is_dash(letter)).count() > 1
        && (text.chars()).all(|letter| is_dash(letter) || " :|+".contains(letter))
}
