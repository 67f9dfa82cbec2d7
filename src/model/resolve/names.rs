//! Looks names up in the symbol table, and records their uses and errors.

use super::place::Wanted;
use super::unknown;
use crate::diagnostic::{Diagnostic, Span, shorten};
use crate::model::budget::Budget;
use crate::model::findings::{Findings, one_of};
use crate::model::imports::Imports;
use crate::model::symbols::{Kind, Origin, Symbol, Symbols, Use};
use crate::network::{MaterialId, Network};
use crate::syntax::Name;
use rustc_hash::FxHashSet;

/// All that names are looked up in. Threads share it.
pub struct Namespace<'a, 's> {
    pub source: &'a str,
    pub symbols: &'s Symbols,
    pub imports: &'a Imports,
    pub budget: &'s Budget,
    /// Materials or pools, and the members in ascending order; `None` where there is an error.
    pub groups: Vec<Option<(Kind, Vec<usize>)>>,
    pub network: Network,
    /// The names of the variables that are declared where they may be.
    pub variables: FxHashSet<Symbol>,
}

/// The uses and errors that are collected while names are looked up. Each thread has a separate one.
#[derive(Default)]
pub struct Notes<'a> {
    pub diagnostics: Vec<Diagnostic>,
    /// The materials that a list excludes with `but`.
    pub left_out: FxHashSet<MaterialId>,
    pub uses: Vec<Use>,
    unknown: Vec<(Name<'a>, Wanted)>,
    /// Errors about a name that are shown only if that name is in no other error.
    unless_doubtful: Vec<(&'a str, Diagnostic)>,
}

impl Notes<'_> {
    pub fn append(&mut self, other: Self) {
        self.diagnostics.extend(other.diagnostics);
        self.uses.extend(other.uses);
        self.unknown.extend(other.unknown);
        self.unless_doubtful.extend(other.unless_doubtful);
    }

    /// Reports the errors, and returns the uses.
    pub fn finish(self, symbols: &Symbols, imports: &Imports, findings: &mut Findings) -> Vec<Use> {
        findings.extend(self.diagnostics);
        unknown::report(self.unknown, symbols, imports, findings);
        let has_errors = findings.has_errors();
        for (name, error) in self.unless_doubtful {
            if !(has_errors && findings.is_doubtful(name)) {
                findings.push(error);
            }
        }
        self.uses
    }
}

impl<'a, 's> Namespace<'a, 's> {
    pub fn new(
        source: &'a str,
        symbols: &'s Symbols,
        imports: &'a Imports,
        budget: &'s Budget,
    ) -> Self {
        let instances = symbols.names(Kind::VariableInstance).iter();
        let variables = instances.filter_map(|instance| match instance.origin {
            Origin::Instance { of, .. } => Some(of),
            Origin::Declared => None,
        });
        Self {
            source,
            symbols,
            imports,
            budget,
            groups: vec![None; symbols.count(Kind::Group)],
            network: Network::default(),
            variables: variables.collect(),
        }
    }

    pub fn lookup<'l>(&'l self, notes: &'l mut Notes<'a>) -> Lookup<'a, 'l> {
        Lookup {
            names: self,
            notes,
            by: None,
        }
    }
}

pub struct Lookup<'a, 'l> {
    pub names: &'l Namespace<'a, 'l>,
    pub notes: &'l mut Notes<'a>,
    /// The param or attribute that is being defined.
    pub by: Option<Symbol>,
}

impl<'a> Lookup<'a, '_> {
    /// After this many errors, more are not kept. Few of them are ever shown.
    const MOST_ERRORS: usize = 10_000;

    pub fn refuse<T>(&mut self, diagnostic: Diagnostic) -> Option<T> {
        if self.notes.diagnostics.len() < Self::MOST_ERRORS {
            self.notes.diagnostics.push(diagnostic);
        }
        None
    }

    pub fn refuse_unless_doubtful(&mut self, name: &'a str, error: Diagnostic) {
        if self.notes.unless_doubtful.len() < Self::MOST_ERRORS {
            self.notes.unless_doubtful.push((name, error));
        }
    }

    pub fn spend(&mut self, terms: usize, span: Span) -> Option<()> {
        (self.names.budget.spend(terms, span)).map_or_else(|error| self.refuse(error), Some)
    }

    /// Looks up a declared name, and records its use.
    pub fn symbol(&mut self, name: Name<'a>, wanted: Wanted) -> Option<Symbol> {
        let found = self.names.symbols.get(name.text);
        match found {
            Some(symbol) => self.notes.uses.push(Use {
                symbol,
                span: name.span,
                by: self.by,
            }),
            None => self.notes.unknown.push((name, wanted)),
        }
        found
    }

    /// Looks up a name that must be of one of `kinds`.
    pub fn expect(&mut self, name: Name<'a>, kinds: &'static [Kind]) -> Option<Symbol> {
        let symbol = self.symbol(name, Wanted { kinds, words: &[] })?;
        if kinds.contains(&symbol.kind) {
            return Some(symbol);
        }
        let wanted = one_of(
            kinds
                .iter()
                .map(|kind| kind.with_article().to_owned())
                .collect(),
        );
        let message = format!(
            "`{}` is {}, not {wanted}",
            shorten(name.text),
            symbol.kind.with_article()
        );
        let mut error =
            Diagnostic::error("wrong-kind", message).at(name.span, format!("expected {wanted}"));
        error.hint = match (symbol.kind, kinds) {
            (Kind::Material, [Kind::Pool]) => {
                Some("a product takes materials with `direct`, and a pool with `inputs`".into())
            }
            (Kind::Pool, [Kind::Material]) => Some("pools are listed after `from`".into()),
            (Kind::Group, [_]) => Some("its members are of another kind".into()),
            _ => None,
        };
        self.refuse_unless_doubtful(name.text, error);
        None
    }
}
