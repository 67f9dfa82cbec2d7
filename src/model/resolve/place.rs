//! Where an expression stands, and what is said of a name that has no meaning there.

use crate::diagnostic::{Diagnostic, Span, shorten};
use crate::model::findings::as_written;
use crate::model::symbols::{Kind, Symbols};
use crate::syntax::{BlockKind, Name};

/// What would have been understood in the place of an unknown name.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub kinds: &'static [Kind],
    pub words: &'static [&'static str],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Constant,
    Attribute,
    Material,
    Pool,
    Product,
    Portfolio,
}

impl Place {
    pub fn of_block(kind: BlockKind) -> Self {
        match kind {
            BlockKind::Material => Self::Material,
            BlockKind::Pool => Self::Pool,
            BlockKind::Product => Self::Product,
        }
    }

    pub fn wanted(self) -> Wanted {
        use Kind::{Attribute, Group, Material, Param, Pool, Variable};
        const IN_BLENDS: &[Kind] = &[Material, Attribute, Pool, Group, Variable, Param];
        let (kinds, words): (&[Kind], &[&str]) = match self {
            Self::Constant => (&[Param], &[]),
            Self::Attribute => (&[Material, Attribute, Group, Variable, Param], &[]),
            Self::Material => (&[Param, Variable], &["usage", "fraction", "cost"]),
            Self::Pool => (IN_BLENDS, &["cost", "volume", "pooled", "fee"]),
            Self::Product => (IN_BLENDS, &["cost", "volume", "pooled", "price", "fee"]),
            Self::Portfolio => (&[Param, Variable], &["cost", "revenue", "profit"]),
        };
        Wanted { kinds, words }
    }

    fn described(self) -> &'static str {
        match self {
            Self::Constant => "in a constant",
            Self::Attribute => "in an attribute",
            Self::Material => "in a material's limit",
            Self::Pool => "in a pool's limit",
            Self::Product => "in a product's limit",
            Self::Portfolio => "by itself in `require` or the objective",
        }
    }

    /// Of a form such as `flow(a, b)`.
    pub fn misplaced_form(self, what: &str, span: Span) -> Diagnostic {
        Diagnostic::error(
            "misplaced-name",
            format!("{what} cannot be used {}", self.described()),
        )
        .at(span, "not allowed here")
    }

    #[cold]
    pub fn misplaced(self, name: Name, symbols: &Symbols) -> Diagnostic {
        let written = as_written(name.text);
        let declared = symbols.get(name.text);
        let kind = declared
            .filter(|_| !name.is_built_in())
            .map(|symbol| symbol.kind);
        let subject = match kind {
            None => format!("`{written}`"),
            Some(kind) => format!("`{written}` is {}, and", kind.with_article()),
        };
        if self == Self::Constant {
            return Diagnostic::error(
                "not-constant",
                format!("{subject} cannot be used {}", self.described()),
            )
            .at(name.span, "not a constant")
            .hint("a constant is made of numbers and params");
        }
        let hint = match (self, kind, name.text) {
            (_, None, _) if declared.is_some() => {
                format!("for the name that the model declares, write `\"{written}\"`")
            }
            (Self::Material, None, "price") => {
                "what a material costs is stated as `cost = …`".to_owned()
            }
            (_, None, "price") => {
                "a product's price is a constant, stated as `price = …`".to_owned()
            }
            (Self::Material, None, "cost") => {
                "a material's cost is a constant, stated as `cost = …`".to_owned()
            }
            (Self::Material, Some(Kind::Attribute), _) => format!(
                "a material's value is stated as `{written} = …`; a limit on it belongs in a pool or product"
            ),
            (Self::Material, ..) => "a material's limits are on `usage` or `fraction`".to_owned(),
            (Self::Attribute, ..) => {
                "an attribute is made of materials, other attributes, variables and params"
                    .to_owned()
            }
            (Self::Portfolio, Some(Kind::Material | Kind::Group), _) => {
                format!("write `{written}.usage` or `PRODUCT.{written}`")
            }
            (Self::Portfolio, Some(Kind::Pool | Kind::Product), _) => {
                format!("say which of its values, as in `{written}.volume`")
            }
            (Self::Portfolio, None, "usage") => "name the material: `MATERIAL.usage`".to_owned(),
            (Self::Portfolio, None, "fraction") => "write `PRODUCT.MATERIAL`".to_owned(),
            (Self::Portfolio, ..) => format!("name the pool or product: `PRODUCT.{written}`"),
            (_, Some(Kind::Variable), _) => {
                "it belongs to products; a pool can use a variable of the top level".to_owned()
            }
            (_, None, "fraction") => "here a material's name stands for its fraction".to_owned(),
            (_, None, "usage") => "`usage` belongs in a material's block".to_owned(),
            _ => "a limit on totals, or across pools and products, is written with `require`"
                .to_owned(),
        };
        self.misplaced_form(&subject, name.span).hint(hint)
    }
}

/// The hint for `MATERIAL.name` where the name is a constant property of the material, not a decision.
pub fn material_constant_hint(material: Name, name: Name) -> String {
    let (material, name) = (as_written(material.text), as_written(name.text));
    format!(
        "to use it in a formula, declare `param NAME = …`, and write `{name} = NAME` in `{material}` and `NAME` here"
    )
}

/// The error for `owner.name` where such an owner has no such name.
pub fn no_member(owner: Name, kind: Kind, name: Name, is_constant: bool, span: Span) -> Diagnostic {
    let hint = match kind {
        Kind::Material if is_constant => material_constant_hint(owner, name),
        Kind::Material => format!("a material has `usage`; its fraction in a product is `PRODUCT.{}`", as_written(owner.text)),
        Kind::Group => "a group of materials has `usage`, and one of pools has `volume`".to_owned(),
        Kind::Pool => "a pool has materials, attributes, pools, `pooled`, `cost` and `volume`".to_owned(),
        _ => "a product has materials, attributes, pools, its own variables, `pooled`, `cost` and `volume`".to_owned(),
    };
    Diagnostic::error(
        "misplaced-name",
        format!("{} has no `{}`", kind.with_article(), shorten(name.text)),
    )
    .at(span, "has no meaning")
    .hint(hint)
}

pub fn misplaced_statement(span: Span) -> Diagnostic {
    Diagnostic::error(
        "misplaced-statement",
        "this statement does not belong in this kind of block",
    )
    .at(span, "not allowed here")
}

/// A declared name stands where a word of the language would also fit.
pub fn shadowed_word(name: Name, label: &str) -> Diagnostic {
    let message = format!(
        "`{}` here is the name that the model declares, and not the word of the language",
        name.text
    );
    Diagnostic::warning("shadowed-word", message).at(name.span, label)
}
