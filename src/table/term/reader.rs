//! Reads the terms of one table, which must differ and agree in their coding.

use super::coding::Coding;
use super::parse;
use super::vocabulary::Vocabulary;
use crate::algebra::{Expansion, Var};
use crate::diagnostic::{Diagnostic, shorten};
use crate::table::column::Label;
use crate::table::heading::fold;
use rustc_hash::FxHashMap;

const MAX_TERM_BYTES: usize = 2000;

pub struct TermReader<'a> {
    vocabulary: Vocabulary<'a>,
    coding: Coding,
    /// The terms so far, to catch one that comes twice.
    seen: FxHashMap<Vec<(Vec<Var>, u64)>, &'a Label>,
    /// For each material, the first term that has it without an inline coding, and the first with one.
    spellings: FxHashMap<Var, [Option<&'a Label>; 2]>,
    mixed_reported: bool,
}

impl<'a> TermReader<'a> {
    /// A name is numbered by its position among all `materials` and then all `variables`. `letters`
    /// stand for some.
    pub fn new(
        materials: Vec<&'a str>,
        variables: Vec<&'a str>,
        letters: FxHashMap<char, Var>,
        coding: Coding,
    ) -> Self {
        Self {
            vocabulary: Vocabulary::new(materials, variables, letters),
            coding,
            seen: FxHashMap::default(),
            spellings: FxHashMap::default(),
            mixed_reported: false,
        }
    }

    /// The material or variable that a term would take this name for.
    pub fn find(&self, name: &str) -> Option<Var> {
        self.vocabulary.loosely(name)
    }

    /// Whether a term that has been read names this variable without a coding such as `heat(20,80)`.
    pub fn is_uncoded(&self, variable: Var) -> bool {
        (self.spellings.get(&variable)).is_some_and(|[plain, _]| plain.is_some())
    }

    /// The term as a polynomial in material fractions and variables.
    pub fn read(&mut self, term: &'a Label) -> Result<Expansion, Diagnostic> {
        self.expand(term).map_err(|mut error| {
            error.message = format!("{}: {}", term.place, error.message);
            error.labels.insert(0, (term.span, "this term".to_owned()));
            error
        })
    }

    fn expand(&mut self, term: &'a Label) -> Result<Expansion, Diagnostic> {
        let text = term.text.as_str();
        if text.len() > MAX_TERM_BYTES {
            return Err(Diagnostic::error(
                "table-term",
                format!("a term is at most {MAX_TERM_BYTES} bytes long"),
            ));
        }
        let is_intercept = ["intercept", "constant", "const"].contains(&fold(text).as_str());
        let expansion = if is_intercept && !self.vocabulary.has(text) {
            Expansion::constant(1.0)
        } else {
            let parsed = parse::term(
                self.vocabulary.letter_of(text)?,
                &self.vocabulary,
                &self.coding,
            )?;
            if parsed.materials.is_empty() && !parsed.expansion.monomials().eq([(&[][..], 1.0)]) {
                let message = format!("`{}` is a number, and no term", shorten(text));
                return Err(Diagnostic::error("table-term", message).hint(
                    "if this column counts the rows, put the heading `term` over the terms",
                ));
            }
            self.check_spellings(term, &parsed.materials)?;
            parsed.expansion
        };
        let key = expansion
            .monomials()
            .map(|(factors, size)| (factors.to_vec(), size.to_bits()))
            .collect();
        match self.seen.insert(key, term) {
            None => Ok(expansion),
            Some(earlier) => Err(Diagnostic::error(
                "table-duplicate",
                format!("the term `{}` is listed twice", shorten(text)),
            )
            .at(earlier.span, "first here")),
        }
    }

    /// JMP shows the coding in a main effect, `(a-0.3)/0.36`, but leaves it out of `a*b`, where it applies too. Such a
    /// table would be misread, so the model must state `pseudo`.
    fn check_spellings(
        &mut self,
        term: &'a Label,
        materials: &[(Var, bool)],
    ) -> Result<(), Diagnostic> {
        if self.mixed_reported {
            return Ok(());
        }
        for &(material, is_coded) in materials {
            let is_variable = self.vocabulary.is_variable(material);
            if matches!(self.coding, Coding::Pseudo(_)) && !is_variable {
                continue;
            }
            let first = self.spellings.entry(material).or_default();
            first[usize::from(is_coded)].get_or_insert(term);
            if let Some(other) = first[usize::from(!is_coded)] {
                self.mixed_reported = true;
                let name = shorten(self.vocabulary.name(material));
                let hint = match is_variable {
                    true => "write its coding in every term, as in `a*(heat-50)/30`",
                    false => {
                        "for pseudo-components, state the lower bounds after the file name: `{ pseudo a = 0.3, b = 0.1 }`"
                    }
                };
                return Err(Diagnostic::error(
                    "table-coding",
                    format!("`{name}` is coded in one term and plain in another"),
                )
                .at(other.span, "the other")
                .hint(hint));
            }
        }
        Ok(())
    }
}
