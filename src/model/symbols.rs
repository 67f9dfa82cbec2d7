//! The symbol table: every name of a model, where it comes from, and where it is used.
//!
//! All declared names share one namespace. The table is complete even if the model has errors.

use crate::diagnostic::Span;
use crate::network::{Blend, VariableId};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Param,
    Attribute,
    Material,
    Pool,
    Product,
    Group,
    /// The name of a variable. Several products may declare the same one.
    Variable,
    /// One entry of `Model::variables`: a name at the top level, or in one product.
    VariableInstance,
}

impl Kind {
    const COUNT: usize = Self::VariableInstance as usize + 1;

    pub fn with_article(self) -> &'static str {
        match self {
            Self::Param => "a param",
            Self::Attribute => "an attribute",
            Self::Material => "a material",
            Self::Pool => "a pool",
            Self::Product => "a product",
            Self::Group => "a group",
            Self::Variable | Self::VariableInstance => "a variable",
        }
    }

    pub fn symbol(self, id: usize) -> Symbol {
        Symbol { kind: self, id }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub kind: Kind,
    /// The position among the symbols of its kind, which is also its position in the model's lists.
    pub id: usize,
}

impl From<Blend> for Symbol {
    fn from(blend: Blend) -> Self {
        match blend {
            Blend::Pool(pool) => Kind::Pool.symbol(pool),
            Blend::Product(product) => Kind::Product.symbol(product),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A statement of the model, or a row or heading of a table, as its span says.
    Declared,
    /// The compiler generated it as the copy of `of` that belongs to `within`. It cannot be looked
    /// up by its text, which is that of `of`.
    Instance { of: Symbol, within: Option<Symbol> },
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub text: String,
    /// Of the first declaration.
    pub span: Span,
    pub origin: Origin,
}

/// Within one expression, only the first occurrence of a name is recorded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Use {
    pub symbol: Symbol,
    pub span: Span,
    /// The param or attribute in whose definition it stands.
    pub by: Option<Symbol>,
}

#[derive(Clone, Debug, Default)]
pub struct Symbols {
    declarations: [Vec<Declaration>; Kind::COUNT],
    by_text: FxHashMap<Box<str>, Symbol>,
    instances: FxHashMap<Origin, Symbol>,
    pub uses: Vec<Use>,
}

impl Symbols {
    /// Declares the name, or returns the symbol that already has it.
    pub(super) fn declare(&mut self, text: &str, kind: Kind, span: Span) -> Result<Symbol, Symbol> {
        if let Some(earlier) = self.get(text) {
            return Err(earlier);
        }
        let symbol = self.push(kind, text.to_owned(), span, Origin::Declared);
        self.by_text.insert(text.into(), symbol);
        Ok(symbol)
    }

    /// The instance of `of` in `within`, which is generated as a symbol of `kind` if it is new.
    pub(super) fn instantiate(
        &mut self,
        kind: Kind,
        of: Symbol,
        within: Option<Symbol>,
        span: Span,
    ) -> Symbol {
        self.instance(of, within).unwrap_or_else(|| {
            let origin = Origin::Instance { of, within };
            let symbol = self.push(kind, self[of].text.clone(), span, origin);
            self.instances.insert(origin, symbol);
            symbol
        })
    }

    fn push(&mut self, kind: Kind, text: String, span: Span, origin: Origin) -> Symbol {
        self.declarations[kind as usize].push(Declaration { text, span, origin });
        kind.symbol(self.count(kind) - 1)
    }

    pub fn get(&self, text: &str) -> Option<Symbol> {
        self.by_text.get(text).copied()
    }

    /// The position of a name among those of its kind, if it is of this kind.
    pub fn id(&self, text: &str, kind: Kind) -> Option<usize> {
        let symbol = self.get(text).filter(|symbol| symbol.kind == kind);
        symbol.map(|symbol| symbol.id)
    }

    pub fn instance(&self, of: Symbol, within: Option<Symbol>) -> Option<Symbol> {
        self.instances
            .get(&Origin::Instance { of, within })
            .copied()
    }

    /// The variable of this name that a blend declares, or that the top level does.
    pub fn variable(&self, name: usize, blend: Option<Blend>) -> Option<VariableId> {
        let instance = self.instance(Kind::Variable.symbol(name), blend.map(Symbol::from));
        instance.map(|symbol| symbol.id)
    }

    pub fn names(&self, kind: Kind) -> &[Declaration] {
        &self.declarations[kind as usize]
    }

    pub fn texts(&self, kind: Kind) -> impl Iterator<Item = &str> {
        self.names(kind).iter().map(|name| name.text.as_str())
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.names(kind).len()
    }
}

impl std::ops::Index<Symbol> for Symbols {
    type Output = Declaration;

    fn index(&self, symbol: Symbol) -> &Declaration {
        &self.names(symbol.kind)[symbol.id]
    }
}
