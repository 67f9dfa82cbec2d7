//! Plant rules: how many materials a blend may hold, and the least dose or lot of what is there at all.

use super::checker::Checker;
use super::findings::misplaced_statement;
use super::limits::LIMIT_COST;
use super::link::Link;
use super::place::Place;
use super::resolve::moved;
use super::routes::blend_of;
use super::symbols::Kind;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::{Amount, Blend, MaterialId, Quantity, Relation, Rule, RuleKind};
use crate::syntax::{BlockKind, Chain, Expression, List};

impl<'a> Checker<'a> {
    /// `at most COUNT materials` or `at most COUNT of NAMES`.
    pub(super) fn add_count(
        &mut self,
        count: &Expression,
        among: Option<&List<'a>>,
        kind: BlockKind,
        owners: &[usize],
        span: Span,
    ) {
        if kind == BlockKind::Material {
            self.findings
                .push(misplaced_statement(span).hint("`at most` belongs in a pool or product"));
            return;
        }
        let materials = match among {
            Some(list) => self.members(list, Kind::Material),
            None => Some((0..self.model.materials.len()).collect()),
        };
        let (Some(value), Some(materials)) = (self.constant(count), materials) else {
            return;
        };
        if let Some(list) = among.filter(|list| list.names.len() > 1) {
            let is_several = |name: &&crate::syntax::Name| {
                let group = self.known.symbols.id(name.text, Kind::Group);
                group
                    .and_then(|id| self.known.groups[id].as_ref())
                    .is_some_and(|group| group.ids.len() > 1)
            };
            if let Some(group) = list.names.iter().find(is_several) {
                let name = super::findings::as_written(group.text);
                self.findings.push(
                    Diagnostic::warning("group-in-count", format!("each member of the group `{name}` counts as one material here"))
                        .at(group.span, "not counted as one")
                        .hint("to count the group as one, make it a pool and limit a sum such as `used(POOL, PRODUCT) + used(MATERIAL, PRODUCT)` with `require`; to count each member, list them by name"),
                );
            }
        }
        if value < 0.0 || value.fract() != 0.0 {
            self.findings.push(
                Diagnostic::error(
                    "bad-rule",
                    "a number of materials must be whole, and not negative",
                )
                .at(count.span, format!("this is {value}")),
            );
            return;
        }
        for &owner in owners {
            let blend = blend_of(kind, owner);
            if !self.spend(LIMIT_COST + materials.len(), span) {
                return;
            }
            let mut materials = materials.clone();
            materials.retain(|&material| self.known.reach.has(blend, material));
            let count = (value as usize).min(materials.len());
            self.model.rules.push(Rule {
                kind: RuleKind::AtMost {
                    blend,
                    count,
                    materials,
                },
                span,
            });
        }
    }

    /// `NAME >= LEAST or none`, in a block with its owners, or else after `require`. An upper end in the
    /// same chain is a plain limit, since none meets it too.
    pub(super) fn add_or_none(
        &mut self,
        chain: &Chain,
        block: Option<(BlockKind, &[usize])>,
        span: Span,
    ) -> Option<()> {
        let place = block.map_or(Place::Portfolio, |block| Place::of_block(block.0));
        let links: Vec<Link> = self
            .links(chain, place)
            .into_iter()
            .collect::<Option<_>>()?;
        let summands = links[0].summands().filter(|summands| {
            let is_alike = |quantity: &Quantity| match (*quantity, summands[0]) {
                (Quantity::Fraction(blend, _), Quantity::Fraction(first, _)) => blend == first,
                (quantity, first) => quantity.as_amount().and(first.as_amount()).is_some(),
            };
            summands.iter().all(is_alike)
                && links
                    .iter()
                    .all(|link| link.summands().as_ref() == Some(summands))
                && links.iter().any(|link| link.relation != Relation::AtMost)
        });
        let Some(summands) = summands else {
            self.findings.push(
                Diagnostic::error("bad-rule", "`or none` needs the least size of one fraction or amount")
                    .at(span, "not a least dose or lot")
                    .hint("write `MATERIAL >= 2% or none` or `volume >= 5 or none`; in a material, the same of `fraction` or `usage`"),
            );
            return None;
        };
        let subject = summands[0];
        let material = |quantity: &Quantity| match *quantity {
            Quantity::Fraction(_, material) => Some(material),
            _ => None,
        };
        let materials: Vec<MaterialId> = summands.iter().filter_map(material).collect();
        for mut link in links {
            if let Some(error) = bad_size(&link, subject) {
                self.findings.push(error);
                return None;
            }
            match (link.relation, block, subject) {
                (Relation::AtMost, ..) => {}
                (_, Some((BlockKind::Material, owners)), Quantity::Fraction(..)) => {
                    self.add_minimum(link.bound, 0, BlockKind::Material, owners, span)
                }
                (_, Some((kind, owners)), Quantity::Fraction(..)) => {
                    for &owner in owners {
                        self.add_dose(blend_of(kind, owner), &materials, link.bound, span)?;
                    }
                }
                (_, _, Quantity::Fraction(blend, _)) => {
                    self.add_dose(blend, &materials, link.bound, span)?
                }
                (_, Some((kind, owners)), _) => {
                    for &owner in owners {
                        let amount = match kind {
                            BlockKind::Material => Amount::Usage(owner),
                            _ => moved(subject, blend_of(kind, owner)).as_amount()?,
                        };
                        self.add_lot(vec![amount], link.bound, span)?;
                    }
                }
                (_, None, _) => {
                    self.check_routes(&link.context.mentions, |quantity| quantity);
                    self.add_lot(
                        summands
                            .iter()
                            .filter_map(|summand| summand.as_amount())
                            .collect(),
                        link.bound,
                        span,
                    )?;
                }
            }
            if link.relation != Relation::AtLeast {
                link.relation = Relation::AtMost;
                match block {
                    Some((kind, owners)) => self.add_link(&link, kind, owners)?,
                    None => self.add_requirement(&link),
                }
            } else if subject.as_amount().is_some() {
                self.warn_of_slip(&link);
            }
        }
        Some(())
    }

    /// In a material's block, the owners are the materials and `material` means nothing.
    pub(super) fn add_minimum(
        &mut self,
        dose: f64,
        material: MaterialId,
        kind: BlockKind,
        owners: &[usize],
        span: Span,
    ) {
        owners.iter().try_for_each(|&owner| match kind {
            BlockKind::Material => (0..self.model.products.len()).try_for_each(|product| {
                self.add_dose(Blend::Product(product), &[owner], dose, span)
            }),
            _ => self.add_dose(blend_of(kind, owner), &[material], dose, span),
        });
    }

    fn add_dose(
        &mut self,
        blend: Blend,
        materials: &[MaterialId],
        dose: f64,
        span: Span,
    ) -> Option<()> {
        self.spend(LIMIT_COST, span).then_some(())?;
        let mut materials = materials.to_vec();
        materials.retain(|&material| self.known.reach.has(blend, material));
        if dose > 0.0 && !materials.is_empty() {
            self.model.rules.push(Rule {
                kind: RuleKind::MinimumDose {
                    blend,
                    materials,
                    dose,
                },
                span,
            });
        }
        Some(())
    }

    fn add_lot(&mut self, amounts: Vec<Amount>, least: f64, span: Span) -> Option<()> {
        self.spend(LIMIT_COST, span).then_some(())?;
        if least > 0.0 {
            self.model.rules.push(Rule {
                kind: RuleKind::MinimumLot { amounts, least },
                span,
            });
        }
        Some(())
    }
}

fn bad_size(link: &Link, subject: Quantity) -> Option<Diagnostic> {
    let size = link.bound;
    if subject.as_amount().is_some() {
        let error = || {
            Diagnostic::error("bad-rule", "an amount is never negative")
                .at(link.span, format!("this is {size}"))
        };
        return (size < 0.0).then(error);
    }
    (size < 0.0 || (size > 1.0 && link.relation != Relation::AtMost)).then(|| {
        Diagnostic::error("bad-rule", "a dose must be a fraction from 0 to 1")
            .at(link.span, format!("the dose is {size}"))
            .hint("write a percentage with `%`")
    })
}
