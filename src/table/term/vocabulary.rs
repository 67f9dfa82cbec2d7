//! Finds the materials in a term, where names have no quotes and may hold spaces and signs.

use super::label::without_label;
use crate::algebra::Var;
use crate::diagnostic::{Diagnostic, closest, shorten};
use crate::syntax::is_name_part;
use crate::table::heading::fold;
use rustc_hash::FxHashMap;

pub struct Vocabulary<'a> {
    /// The materials, and then the variables.
    names: Vec<&'a str>,
    materials: usize,
    exact: FxHashMap<&'a str, Var>,
    /// `None` where several names fold alike.
    folded: FxHashMap<String, Option<Var>>,
    /// The lengths that names have, longest first.
    lengths: Vec<usize>,
    letters: FxHashMap<char, Var>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(
        mut names: Vec<&'a str>,
        variables: Vec<&'a str>,
        letters: FxHashMap<char, Var>,
    ) -> Self {
        let materials = names.len();
        names.extend(variables);
        let mut folded = FxHashMap::default();
        for (name, material) in names.iter().zip(0..) {
            folded
                .entry(fold(name))
                .and_modify(|only| *only = None)
                .or_insert(Some(material));
        }
        folded.remove("");
        let mut lengths: Vec<usize> = names.iter().map(|name| name.len()).collect();
        lengths.sort_unstable_by(|a, b| b.cmp(a));
        lengths.dedup();
        Self {
            exact: names.iter().copied().zip(0..).collect(),
            names,
            materials,
            folded,
            lengths,
            letters,
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.exact.contains_key(name)
    }

    pub fn name(&self, material: Var) -> &'a str {
        self.names[material as usize]
    }

    pub fn is_variable(&self, name: Var) -> bool {
        name as usize >= self.materials
    }

    /// Without regard to case, spaces, punctuation or a label such as `A:`.
    pub fn loosely(&self, name: &str) -> Option<Var> {
        let find = |name: &str| {
            (self.exact.get(name).copied()).or_else(|| *self.folded.get(&fold(name))?)
        };
        find(name).or_else(|| find(without_label(name)?))
    }

    /// Design-Expert writes a main effect as its letter and its name: `A-Water`.
    pub fn letter_of<'t>(&self, term: &'t str) -> Result<&'t str, Diagnostic> {
        let Some((first, label)) = term.split_once('-').filter(|_| !self.has(term)) else {
            return Ok(term);
        };
        let mut letters = first.trim().chars();
        let (Some(&material), None) = (
            letters.next().and_then(|letter| self.letters.get(&letter)),
            letters.next(),
        ) else {
            return Ok(term);
        };
        match self.loosely(label.trim()) {
            Some(named) if named != material => Err(Diagnostic::error(
                "table-coding",
                format!(
                    "the table has `{}`, but `letters` makes `{first}` `{}`",
                    shorten(term),
                    shorten(self.name(material))
                ),
            )),
            _ => Ok(first),
        }
    }

    /// The material whose name or letter starts `input`, what follows, and whether it was a letter.
    pub fn material<'t>(&self, input: &'t str) -> Option<(&'t str, Var, bool)> {
        // statsmodels quotes a name as `Q("a")`.
        if let Some(quoted) = input
            .strip_prefix("Q(")
            .filter(|it| it.starts_with(['"', '\'']))
        {
            let (rest, material, _) = self.material(quoted)?;
            return Some((rest.strip_prefix(')')?, material, false));
        }
        if let Some(quote) = input.chars().next().filter(|quote| "`\"'".contains(*quote))
            && let Some((name, rest)) = input[1..].split_once(quote)
        {
            return Some((rest, self.loosely(name)?, false));
        }
        let exact = self.lengths.iter().find_map(|&length| {
            let (name, rest) = input.split_at_checked(length)?;
            let ends_at_boundary =
                !(rest.starts_with(is_name_part) && name.ends_with(is_name_part));
            Some((
                rest,
                *self.exact.get(name).filter(|_| ends_at_boundary)?,
                false,
            ))
        });
        let word = &input[..input.len() - input.trim_start_matches(is_name_part).len()];
        // With a map of letters, `AB` is A times B even if a material is named so.
        if let Some(first) = word.chars().next()
            && word
                .chars()
                .all(|letter| self.letters.contains_key(&letter))
            && exact.is_none_or(|(rest, ..)| input.len() - rest.len() <= word.len())
        {
            return Some((&input[first.len_utf8()..], self.letters[&first], true));
        }
        let written = up_to_operator(input);
        let loose = self
            .loosely(written)
            .filter(|_| written.starts_with(char::is_alphabetic));
        let loose = loose.map(|material| (&input[written.len()..], material, false));
        [exact, loose]
            .into_iter()
            .flatten()
            .min_by_key(|(rest, ..)| rest.len())
    }

    /// Why `material` found nothing.
    pub fn unknown(&self, input: &str) -> Diagnostic {
        let quoted = input
            .strip_prefix("Q(")
            .filter(|it| it.starts_with(['"', '\'']));
        let name = up_to_operator(quoted.unwrap_or(input)).trim_matches(['`', '"', '\'']);
        let lettered = name.len() <= 3 && name.chars().all(|letter| letter.is_ascii_uppercase());
        let hint = match closest(name, self.names.iter().copied()) {
            _ if lettered => "say what each letter stands for after the file name: `{ letters A = water, B = oil }`".to_owned(),
            Some(near) => format!("did you mean `{}`?", shorten(near)),
            None => format!("a term is made of the model's materials and variables; for a process variable, declare `variable {} from LOW to HIGH`", shorten(name)),
        };
        Diagnostic::error(
            "table-unknown-material",
            format!("`{}` is not a material", shorten(name)),
        )
        .hint(hint)
    }
}

fn up_to_operator(input: &str) -> &str {
    input[..input
        .find(|letter| "*×·:^²³()/,;+-−&".contains(letter))
        .unwrap_or(input.len())]
        .trim_end()
}
