//! What a name in an expression refers to, in each place.
//! `None` means that there is an error, here or in what the name stands for.

use super::names::Lookup;
use super::place::{Place, Wanted, material_constant_hint, no_member};
use crate::diagnostic::{Diagnostic, Span};
use crate::model::expression::{Member, Reference};
use crate::model::findings::{missing_variable, no_route};
use crate::model::quantity::Quantity;
use crate::model::symbols::{Kind, Symbol};
use crate::network::{Amount, Blend, Part};
use crate::syntax::Name;

/// What a name is before its place is considered.
#[derive(Clone, Copy)]
enum Entity<'a> {
    BuiltIn(&'a str),
    Declared(Kind, usize),
}

impl<'a> Lookup<'a, '_> {
    fn entity(&mut self, name: Name<'a>, wanted: Wanted) -> Option<Entity<'a>> {
        if name.is_built_in()
            || (name.is_word("price") && self.names.symbols.get("price").is_none())
        {
            return Some(Entity::BuiltIn(name.text));
        }
        let symbol = self.symbol(name, wanted)?;
        let is_sound = match symbol.kind {
            Kind::Group => self.names.groups[symbol.id].is_some(),
            Kind::Variable => self.names.variables.contains(&symbol),
            _ => true,
        };
        is_sound.then_some(Entity::Declared(symbol.kind, symbol.id))
    }

    /// A name by itself.
    pub fn name(&mut self, name: Name<'a>, place: Place) -> Option<Reference> {
        use Entity::{BuiltIn, Declared};
        let (entity, names) = (self.entity(name, place.wanted())?, self.names);
        let top_level = match entity {
            Declared(Kind::Variable, name) => names.symbols.variable(name, None),
            _ => None,
        };
        let is_of_materials =
            |group: usize| matches!(names.groups[group], Some((Kind::Material, _)));
        let reference = match (place, entity) {
            (_, Declared(Kind::Param, id)) => Some(Reference::Param(id)),
            (Place::Constant, _) => None,
            _ if top_level.is_some() => {
                top_level.map(|id| Reference::Quantity(Quantity::Variable(id)))
            }
            (Place::Portfolio, BuiltIn("profit")) => Some(Reference::Profit),
            (Place::Portfolio, BuiltIn("cost")) => Some(Reference::Quantity(Quantity::Cost)),
            (Place::Portfolio, BuiltIn("revenue")) => Some(Reference::Quantity(Quantity::Revenue)),
            (Place::Material, BuiltIn("fraction")) => Some(Reference::Member(Member::Fraction)),
            (Place::Material, BuiltIn("usage")) => Some(Reference::Member(Member::Usage)),
            (Place::Pool, Declared(Kind::Variable, _)) => None,
            (Place::Attribute, Declared(Kind::Group, id)) if !is_of_materials(id) => None,
            (
                Place::Attribute,
                Declared(Kind::Material | Kind::Attribute | Kind::Group | Kind::Variable, _),
            )
            | (Place::Pool | Place::Product, _) => match self.members(entity) {
                Some(members) => {
                    return self.sum_of(
                        members.into_iter().map(Reference::Member).collect(),
                        name.span,
                    );
                }
                None => None,
            },
            _ => None,
        };
        reference.or_else(|| self.refuse(place.misplaced(name, names.symbols)))
    }

    /// What the entity is in the block of a pool or product. A group stands for several members.
    fn members(&self, entity: Entity) -> Option<Vec<Member>> {
        Some(vec![match entity {
            Entity::BuiltIn("cost") => Member::UnitCost,
            Entity::BuiltIn("volume") => Member::Volume,
            Entity::BuiltIn("pooled") => Member::Pooled,
            Entity::Declared(Kind::Attribute, id) => Member::Attribute(id),
            Entity::Declared(Kind::Variable, name)
                if self.names.symbols.variable(name, None).is_none() =>
            {
                Member::Variable(name)
            }
            Entity::Declared(kind @ (Kind::Material | Kind::Pool | Kind::Group), id) => {
                return Some(
                    self.parts(kind.symbol(id))?
                        .into_iter()
                        .map(Member::Share)
                        .collect(),
                );
            }
            _ => return None,
        }])
    }

    /// The material or pool, or a group's members.
    fn parts(&self, symbol: Symbol) -> Option<Vec<Part>> {
        let part = |kind| {
            if kind == Kind::Pool {
                Part::Pool
            } else {
                Part::Material
            }
        };
        if symbol.kind != Kind::Group {
            return Some(vec![part(symbol.kind)(symbol.id)]);
        }
        let (kind, ids) = self.names.groups[symbol.id].as_ref()?;
        Some(ids.iter().copied().map(part(*kind)).collect())
    }

    fn sum_of(&mut self, mut references: Vec<Reference>, span: Span) -> Option<Reference> {
        if references.len() == 1 {
            return references.pop();
        }
        self.spend(references.len(), span)?;
        Some(Reference::Group(references))
    }

    fn sum_of_quantities(&mut self, quantities: Vec<Quantity>, span: Span) -> Option<Reference> {
        self.sum_of(
            quantities.into_iter().map(Reference::Quantity).collect(),
            span,
        )
    }

    /// `owner.name`. Also returns the owner, if the name is one of its per-unit names.
    pub fn member(
        &mut self,
        [owner, name]: [Name<'a>; 2],
        place: Place,
        span: Span,
    ) -> Option<(Reference, Option<Blend>)> {
        use Kind::{Attribute, Group, Material, Pool, Product, Variable};
        let symbols = self.names.symbols;
        let is_constant = name.is_word("cost") || symbols.id(name.text, Attribute).is_some();
        if is_constant && symbols.id(owner.text, Material).is_some() && place != Place::Portfolio {
            let error = place.misplaced_form("`owner.name`", span);
            return self.refuse(error.hint(material_constant_hint(owner, name)));
        }
        self.only_in_portfolio("`owner.name`", place, span)?;
        let symbol = self.expect(owner, &[Product, Pool, Material, Group])?;
        let (kinds, words): (&[Kind], &[&str]) = match symbol.kind {
            Material => (&[], &["usage"]),
            Group => (&[], &["usage", "volume"]),
            _ => (
                &[Material, Attribute, Pool, Group, Variable],
                &["cost", "volume", "pooled"],
            ),
        };
        let entity = self.entity(name, Wanted { kinds, words })?;
        let blend = matches!(symbol.kind, Pool | Product).then(|| blend_of(symbol));
        let quantities: Option<Vec<Quantity>> = match blend {
            Some(blend) => match self.members(entity) {
                Some(members)
                    if matches!(members[..], [Member::Variable(_)])
                        && members[0].in_scope(blend.into(), symbols).is_none() =>
                {
                    return self.refuse(missing_variable(symbols, blend, name.text, span));
                }
                members => members.and_then(|members| {
                    members
                        .into_iter()
                        .map(|member| member.in_scope(blend.into(), symbols))
                        .collect()
                }),
            },
            None => (self.parts(symbol)?.into_iter())
                .map(|part| match (part, entity) {
                    (Part::Material(material), Entity::BuiltIn("usage")) => {
                        Some(Quantity::Usage(material))
                    }
                    (Part::Pool(pool), Entity::BuiltIn("volume")) => {
                        Some(Quantity::Volume(Blend::Pool(pool)))
                    }
                    _ => None,
                })
                .collect(),
        };
        let Some(quantities) = quantities else {
            return self.refuse(no_member(owner, symbol.kind, name, is_constant, span));
        };
        Some((
            self.sum_of_quantities(quantities, span)?,
            blend.filter(|_| !name.is_word("volume")),
        ))
    }

    /// From a group, it is the sum over the members that have the route.
    pub fn flow(
        &mut self,
        [from, to]: [Name<'a>; 2],
        place: Place,
        span: Span,
    ) -> Option<Reference> {
        self.only_in_portfolio("`flow`", place, span)?;
        let source = self.expect(from, &[Kind::Material, Kind::Pool, Kind::Group]);
        let blend = blend_of(self.expect(to, &[Kind::Pool, Kind::Product])?);
        let parts = self.routed(source?, blend, to, span)?;
        self.sum_of_quantities(
            parts
                .into_iter()
                .map(|part| Quantity::Flow(part, blend))
                .collect(),
            span,
        )
    }

    pub fn used(
        &mut self,
        first: Name<'a>,
        second: Option<Name<'a>>,
        place: Place,
        span: Span,
    ) -> Option<Reference> {
        self.only_in_portfolio("`used`", place, span)?;
        let amount = match second {
            Some(to) => {
                let source = self.expect(first, &[Kind::Material, Kind::Pool]);
                let blend = blend_of(self.expect(to, &[Kind::Pool, Kind::Product])?);
                Amount::Flow(self.routed(source?, blend, to, span)?[0], blend)
            }
            None => match self.expect(first, &[Kind::Material, Kind::Pool, Kind::Product])? {
                Symbol {
                    kind: Kind::Material,
                    id,
                } => Amount::Usage(id),
                symbol => Amount::Volume(blend_of(symbol)),
            },
        };
        Some(Reference::Quantity(Quantity::Used(amount)))
    }

    /// The parts of `source` that have a route into the blend. It is an error if none of them has.
    fn routed(
        &mut self,
        source: Symbol,
        blend: Blend,
        to: Name<'a>,
        span: Span,
    ) -> Option<Vec<Part>> {
        let mut parts = self.parts(source)?;
        let first = parts.first().copied();
        parts.retain(|&part| self.names.network.routes(blend).has(part));
        let Some(part) = first.filter(|_| parts.is_empty()) else {
            return Some(parts);
        };
        let (message, hint) = no_route(self.names.symbols, part, blend);
        let error = Diagnostic::error("no-such-flow", message).at(span, "no such flow");
        self.refuse_unless_doubtful(to.text, error.hint(hint));
        None
    }

    fn only_in_portfolio(&mut self, what: &str, place: Place, span: Span) -> Option<()> {
        if place == Place::Portfolio {
            return Some(());
        }
        let hint =
            "it belongs in `require` or the objective; a block uses its own names without an owner";
        self.refuse(place.misplaced_form(what, span).hint(hint))
    }
}

fn blend_of(symbol: Symbol) -> Blend {
    match symbol.kind {
        Kind::Pool => Blend::Pool(symbol.id),
        _ => Blend::Product(symbol.id),
    }
}
