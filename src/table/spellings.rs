//! The names in a model's text, which show what the model uses of a table.

use super::heading::{Heading, fold};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a model declares a name to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declared {
    Material,
    /// A pool or a group, which stands for a fraction in a product.
    Share,
    /// Anything else.
    Other,
}

#[derive(Clone, Default)]
pub struct Spellings<'a> {
    /// The names that expressions use without their being declared. A column takes the one that fits
    /// it, so that `crude_protein` in the model finds the heading `Crude Protein (%)`.
    exact: FxHashSet<&'a str>,
    folded: FxHashMap<String, Vec<&'a str>>,
    /// The names in lists of materials, and at the head of blocks.
    pub listed: FxHashSet<&'a str>,
    pub declared: FxHashMap<&'a str, Declared>,
    /// The declared names that expressions use.
    pub declared_and_used: FxHashSet<&'a str>,
    /// The names of `listed` that are not only excluded with `but`.
    pub wanted: FxHashSet<&'a str>,
    /// If a list says `all`, the names that every such list leaves out.
    pub all_but: Option<FxHashSet<&'a str>>,
    /// Whether a table's braces hold statements for each of its materials.
    pub describes_each_row: bool,
    /// Whether an expression has `revenue` or `profit`.
    pub uses_prices: bool,
}

impl<'a> Spellings<'a> {
    /// Notes a name that stands in an expression.
    pub fn add(&mut self, name: &'a str) {
        if self.declared.contains_key(name) {
            self.declared_and_used.insert(name);
        } else if self.exact.insert(name) {
            self.folded.entry(fold(name)).or_default().push(name);
        }
    }

    /// Adds a name, unless the model already spells it in some way.
    pub(super) fn add_if_new(&mut self, name: &'a str) {
        let folded = fold(name);
        let is_declared = self
            .declared
            .keys()
            .any(|declared| fold(declared) == folded);
        if !is_declared && !self.folded.contains_key(&folded) {
            self.add(name);
        }
    }

    pub(super) fn is_in_expression(&self, name: &str) -> bool {
        self.exact.contains(name) || self.declared_and_used.contains(name)
    }

    pub(super) fn mentions(&self, name: &str) -> bool {
        self.listed.contains(name) || self.is_in_expression(name)
    }

    /// Whether the model can have a use for a material of this name.
    pub(super) fn may_use(&self, name: &str) -> bool {
        self.wanted.contains(name)
            || self.is_in_expression(name)
            || self.describes_each_row
            || self.all_but.as_ref().is_some_and(|but| !but.contains(name))
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &'a str> {
        self.exact.iter().chain(&self.listed).copied()
    }

    /// The model's name for a column, and how closely it fits: 0 is exactly.
    pub fn find(&self, title: &str, heading: &Heading) -> Option<(usize, &'a str)> {
        self.find_besides(title, heading, |_| false)
    }

    /// As `find`, but a name that `is_taken` picks out is given only if no other fits.
    pub(super) fn find_besides(
        &self,
        title: &str,
        heading: &Heading,
        is_taken: impl Fn(&str) -> bool,
    ) -> Option<(usize, &'a str)> {
        let keys = [&heading.folded, &heading.stem, &heading.bare];
        let folded = (1..)
            .zip(keys)
            .filter(|(_, key)| !key.is_empty())
            .flat_map(|(rank, key)| {
                self.folded
                    .get(key)
                    .into_iter()
                    .flatten()
                    .map(move |&name| (rank, name))
            });
        let exact = self.exact.get(title).map(|&name| (0, name));
        exact
            .into_iter()
            .chain(folded)
            .min_by_key(|&(_, name)| is_taken(name))
    }
}
