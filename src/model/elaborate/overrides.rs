//! Values that are set from outside the model: a param's, or a figure such as `maize.cost`.

use crate::diagnostic::{Diagnostic, closest};
use crate::model::findings::{Findings, as_written};
use crate::model::limit::Owner;
use crate::model::resolve::Property;
use crate::model::symbols::{Kind, Symbol, Symbols};
use crate::network::Blend;
use crate::text;

pub type Figure = (Owner, Property, f64);

pub struct Overrides {
    /// For each param.
    pub params: Vec<Option<f64>>,
    pub figures: Vec<Figure>,
}

impl Overrides {
    /// Where a name is set twice, the later value holds.
    pub fn resolve(given: &[(String, f64)], symbols: &Symbols, findings: &mut Findings) -> Self {
        let (mut params, mut figures) =
            (vec![None; symbols.count(Kind::Param)], Vec::<Figure>::new());
        for (name, value) in given {
            let name = text::clean(name.clone());
            if !value.is_finite() {
                findings.push(Diagnostic::error(
                    "number-too-large",
                    format!("`{name}` cannot be set to {value}"),
                ));
            } else if let Some(param) = symbols.id(&name, Kind::Param) {
                params[param] = Some(*value);
            } else if let Some((owner, property)) = findings.ok(figure(&name, symbols)) {
                figures.retain(|earlier| (earlier.0, earlier.1) != (owner, property));
                figures.push((owner, property, *value));
            }
        }
        Self { params, figures }
    }
}

/// Either part of `OWNER.FIELD` may hold dots, and may be in quotes.
fn figure(name: &str, symbols: &Symbols) -> Result<(Owner, Property), Diagnostic> {
    let splits =
        || (name.match_indices('.')).map(|(at, _)| (unquoted(&name[..at]), name[at + 1..].trim()));
    let with_owner = || splits().filter_map(|(owner, field)| Some((symbols.get(owner)?, field)));
    if let Some(found) = with_owner().find_map(|(owner, field)| property_of(owner, field, symbols))
    {
        return Ok(found);
    }
    let suggestion = |near: &str| format!("did you mean `{}`?", as_written(near));
    let (what, hint) = match (with_owner().next(), splits().next_back()) {
        (Some((owner, field)), _) => {
            let fields = symbols.texts(Kind::Attribute).chain(["cost"]);
            let near = closest(unquoted(field), fields).filter(|_| owner.kind == Kind::Material);
            let settable = "a material's `cost` and attribute values, a product's `price` and `fee`, and a pool's `fee` can be set";
            ("figure", near.map_or(settable.to_owned(), suggestion))
        }
        (None, Some((owner, _))) => {
            let owners = [Kind::Material, Kind::Pool, Kind::Product]
                .into_iter()
                .flat_map(|kind| symbols.texts(kind));
            let unknown = format!("no material, pool or product is named `{owner}`");
            (
                "param or figure",
                closest(owner, owners).map_or(unknown, suggestion),
            )
        }
        (None, None) => {
            let settable = "only a name declared with `param`, or a figure such as `MATERIAL.cost`, can be set";
            (
                "param",
                closest(name, symbols.texts(Kind::Param)).map_or(settable.to_owned(), |near| {
                    format!("did you mean `{near}`?")
                }),
            )
        }
    };
    Err(Diagnostic::error("unknown-param", format!("the model has no {what} `{name}`")).hint(hint))
}

fn property_of(owner: Symbol, field: &str, symbols: &Symbols) -> Option<(Owner, Property)> {
    Some(match (owner.kind, field) {
        (Kind::Material, "cost") => (Owner::Material(owner.id), Property::Cost),
        (Kind::Material, _) => (
            Owner::Material(owner.id),
            Property::Value(symbols.id(unquoted(field), Kind::Attribute)?),
        ),
        (Kind::Product, "price") => (Owner::Blend(Blend::Product(owner.id)), Property::Price),
        (Kind::Product, "fee") => (Owner::Blend(Blend::Product(owner.id)), Property::Fee),
        (Kind::Pool, "fee") => (Owner::Blend(Blend::Pool(owner.id)), Property::Fee),
        _ => return None,
    })
}

fn unquoted(name: &str) -> &str {
    let name = name.trim();
    name.strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(name)
}
