//! Resolves each statement of the text. A new kind of statement gets its arm here.

use super::declare::{as_value, owners};
use super::definitions::{check_objectives, definitions};
use super::lists::all_materials;
use super::names::{Lookup, Namespace, Notes};
use super::place::{Place, misplaced_statement, shadowed_word};
use super::resolved::{AttributeSource, Property, Resolved, Statement, StatementKind};
use super::tables;
use crate::algebra::Sense;
use crate::diagnostic::{Diagnostic, Span, shorten};
use crate::model::expression::{Expression, Member};
use crate::model::findings::{Findings, as_written};
use crate::model::limit::{Comparison, Owner};
use crate::model::restatement::Relation;
use crate::model::symbols::Kind;
use crate::syntax::{self, Block, BlockKind, Chain, Item, List, Tree};
use crate::table::Table;
use std::sync::Arc;

pub fn resolve<'a>(
    names: Namespace<'a, '_>,
    tree: &Tree<'a>,
    mut attributes: Vec<AttributeSource>,
    notes: &mut Notes<'a>,
    findings: &mut Findings,
) -> Resolved<'a> {
    let mut routed = vec![false; names.network.materials];
    for routes in names.network.pools.iter().chain(&names.network.products) {
        routes
            .direct
            .iter()
            .for_each(|&material| routed[material] = true);
    }
    let params = definitions(&names, tree, Kind::Param, notes);
    for (source, defined) in
        attributes
            .iter_mut()
            .zip(definitions(&names, tree, Kind::Attribute, notes))
    {
        if defined.is_some() {
            *source = AttributeSource::Expression(defined);
        }
    }
    let mut walk = Walk {
        lookup: names.lookup(notes),
        findings,
        routed: &routed,
        statements: Vec::new(),
    };
    let top_level: Arc<[Owner]> = Arc::new([Owner::Portfolio]);
    tree.statements.iter().for_each(|statement| {
        walk.statement(statement, &top_level);
    });
    let statements = walk.statements;
    check_objectives(tree, names.symbols.count(Kind::Product), findings);
    Resolved {
        all_materials: all_materials(names.symbols, tree),
        network: names.network,
        routed,
        left_out: std::mem::take(&mut notes.left_out),
        params,
        attributes,
        statements,
    }
}

struct Walk<'a, 'w> {
    lookup: Lookup<'a, 'w>,
    findings: &'w mut Findings,
    routed: &'w [bool],
    statements: Vec<Statement<'a>>,
}

impl<'a> Walk<'a, '_> {
    fn push(&mut self, owners: &Arc<[Owner]>, kind: StatementKind<'a>, span: Span) -> Option<()> {
        self.statements.push(Statement {
            owners: owners.clone(),
            kind,
            span,
        });
        Some(())
    }

    fn statement(
        &mut self,
        statement: &syntax::Statement<'a>,
        top_level: &Arc<[Owner]>,
    ) -> Option<()> {
        use syntax::Statement as Written;
        match statement {
            Written::Param(_) | Written::Attribute(_) | Written::Group(..) => Some(()),
            Written::Block(block) => self.block(block),
            Written::Variable(variable) => self.variable(variable, top_level),
            Written::Require(chain) => self.limits(chain, Place::Portfolio, top_level),
            Written::RequireOrNone(chain, span) => {
                self.or_none(chain, Place::Portfolio, top_level, *span)
            }
            Written::Objective(goal) => {
                let sense = if goal.maximize {
                    Sense::Maximize
                } else {
                    Sense::Minimize
                };
                let expression = self.lookup.expression(&goal.expression, Place::Portfolio)?;
                self.push(
                    top_level,
                    StatementKind::Objective(sense, expression.into()),
                    goal.span,
                )
            }
            Written::Import(import) => {
                match self.lookup.names.imports.table(import)? {
                    Table::Materials(table) => tables::material_limits(
                        &self.lookup,
                        table,
                        self.routed,
                        &mut self.statements,
                    ),
                    Table::Products(table) => tables::products(
                        &mut self.lookup,
                        table,
                        self.findings,
                        &mut self.statements,
                    ),
                    Table::Fit(table) => {
                        let (letters, coding) =
                            (self.lookup.letters(import), self.lookup.coding(import));
                        self.push(
                            top_level,
                            StatementKind::Fits {
                                table,
                                letters: letters?,
                                coding: coding?,
                            },
                            import.path?.span,
                        );
                    }
                }
                Some(())
            }
        }
    }

    fn block(&mut self, block: &Block<'a>) -> Option<()> {
        let owners: Arc<[Owner]> = owners(self.lookup.names.symbols, block).into();
        let mut is_complete = true;
        for (item, span) in &block.items {
            if self.lookup.spend(owners.len(), *span).is_none() {
                is_complete = false;
                break;
            }
            let is_resolved = match self.property(block.kind, item) {
                Some((property, value)) => (self.lookup.expression(value, Place::Constant))
                    .and_then(|value| {
                        self.push(&owners, StatementKind::Property(property?, value), *span)
                    })
                    .is_some(),
                // A mistake such as `Cost = 2` has its own error, so the cost is not also reported as missing.
                None => {
                    self.item(item, block.kind, &owners, *span).is_some()
                        || !self.is_mistyped_property(block.kind, item)
                }
            };
            is_complete &= is_resolved;
        }
        if !is_complete {
            block
                .names
                .iter()
                .for_each(|name| self.findings.doubt(name.text));
        }
        Some(())
    }

    fn item(
        &mut self,
        item: &Item<'a>,
        block: BlockKind,
        owners: &Arc<[Owner]>,
        span: Span,
    ) -> Option<()> {
        let mut misplaced = |span, hint| self.lookup.refuse(misplaced_statement(span).hint(hint));
        match (item, block) {
            (Item::Route(..), _) => Some(()),
            (Item::Variable(variable), BlockKind::Material | BlockKind::Pool) => misplaced(
                variable.name.span,
                "a variable is declared in a product, or at the top level",
            ),
            (Item::AtMost(..), BlockKind::Material) => {
                misplaced(span, "`at most` belongs in a pool or product")
            }
            (Item::Within(_), BlockKind::Material) => {
                misplaced(span, "`within` belongs in a pool or product")
            }
            (Item::Variable(variable), _) => self.variable(variable, owners),
            (Item::Limit(chain), _) => {
                self.limits(chain, Place::of_block(block), owners)?;
                self.warn_of_charge(item, block)
            }
            (Item::LimitOrNone(chain), _) => {
                self.or_none(chain, Place::of_block(block), owners, span)
            }
            (Item::AtMost(count, among), _) => {
                let materials = match among {
                    Some(list) => self.counted(list),
                    None => Some((0..self.routed.len()).collect()),
                };
                let count = self.lookup.expression(count, Place::Constant)?;
                self.push(owners, StatementKind::AtMost(count, materials?), span)
            }
            (Item::Within(import), _) => {
                let names = self.lookup.names;
                let runs = names.imports.runs(import)?;
                let materials = runs
                    .components
                    .iter()
                    .map(|label| names.symbols.id(&label.text, Kind::Material));
                let (materials, coding) = (
                    materials.collect::<Option<_>>()?,
                    self.lookup.coding(import)?,
                );
                self.push(
                    owners,
                    StatementKind::Within {
                        runs,
                        materials,
                        coding,
                    },
                    span,
                )
            }
        }
    }

    /// The property is `None` if its name is taken, which has been reported.
    fn property<'t>(
        &self,
        block: BlockKind,
        item: &'t Item,
    ) -> Option<(Option<Property>, &'t syntax::Expression)> {
        let (source, symbols) = (self.lookup.names.source, self.lookup.names.symbols);
        let (name, value) = item.as_assignment(source)?;
        let is_number = |name: &str| {
            let variable = symbols
                .id(name, Kind::Variable)
                .and_then(|name| symbols.variable(name, None));
            symbols.id(name, Kind::Param).or(variable).is_some()
        };
        let property = match block {
            BlockKind::Material if name.is_word("cost") => Some(Property::Cost),
            BlockKind::Material => (symbols
                .id(as_value(item, source, is_number)?.0.text, Kind::Attribute))
            .map(Property::Value),
            BlockKind::Product if name.is_word("price") => Some(Property::Price),
            _ if name.is_word("fee") && symbols.get("fee").is_none() => Some(Property::Fee),
            _ => return None,
        };
        Some((property, value))
    }

    fn is_mistyped_property(&self, block: BlockKind, item: &Item) -> bool {
        let (names, Item::Limit(chain), BlockKind::Material) = (self.lookup.names, item, block)
        else {
            return false;
        };
        let name = chain.sides[0].as_name(names.source);
        name.is_some_and(|name| {
            !name.is_word("usage")
                && !name.is_word("fraction")
                && names.symbols.get(name.text).is_none()
        })
    }

    fn variable(&mut self, variable: &syntax::Variable, owners: &Arc<[Owner]>) -> Option<()> {
        let symbols = self.lookup.names.symbols;
        let [low, high] =
            (variable.ends.each_ref()).map(|end| self.lookup.expression(end, Place::Constant));
        let name = symbols.id(variable.name.text, Kind::Variable)?;
        let kind = StatementKind::Variable {
            ids: owners
                .iter()
                .map(|owner| symbols.variable(name, owner.blend()))
                .collect::<Option<_>>()?,
            ends: Box::new([low?, high?]),
            is_integer: variable.whole,
        };
        self.push(owners, kind, variable.span())
    }

    /// A link with an error is `None`.
    fn links(&mut self, chain: &Chain, place: Place) -> Vec<Option<Arc<Comparison>>> {
        let sides = chain
            .sides
            .iter()
            .map(|side| self.lookup.expression(side, place).map(Arc::new));
        let sides: Vec<_> = sides.collect();
        let link = |(sides, comparison): (&[Option<Arc<Expression>>], &syntax::Comparison)| {
            let relation = match comparison {
                syntax::Comparison::AtMost => Relation::AtMost,
                syntax::Comparison::AtLeast => Relation::AtLeast,
                syntax::Comparison::Equal => Relation::Equal,
            };
            let link = Comparison {
                sides: [sides[0].clone()?, sides[1].clone()?],
                relation,
            };
            let has = |member| link.sides.iter().any(|side| side.has(member));
            if place == Place::Material && has(Member::Usage) && has(Member::Fraction) {
                return self.lookup.refuse(
                    Diagnostic::error(
                        "usage-with-fraction",
                        "one limit cannot use both `usage` and `fraction`",
                    )
                    .at(link.span(), "uses both")
                    .hint(
                        "`fraction` is per product and `usage` a total; relate them with `require`",
                    ),
                );
            }
            Some(Arc::new(link))
        };
        sides.windows(2).zip(&chain.comparisons).map(link).collect()
    }

    fn limits(&mut self, chain: &Chain, place: Place, owners: &Arc<[Owner]>) -> Option<()> {
        let links = self.links(chain, place);
        for link in links.iter().flatten() {
            self.push(owners, StatementKind::Limit(link.clone()), link.span());
        }
        links.iter().all(Option::is_some).then_some(())
    }

    fn or_none(
        &mut self,
        chain: &Chain,
        place: Place,
        owners: &Arc<[Owner]>,
        span: Span,
    ) -> Option<()> {
        let links = self
            .links(chain, place)
            .into_iter()
            .collect::<Option<_>>()?;
        self.push(owners, StatementKind::OrNone(links), span)
    }

    /// The materials of `at most K of`. A group beside other names gets a warning, since it looks as if it counted as
    /// one material.
    fn counted(&mut self, list: &List<'a>) -> Option<Vec<usize>> {
        let names = self.lookup.names;
        let has_several = |name: &&syntax::Name| {
            let group = names
                .symbols
                .id(name.text, Kind::Group)
                .and_then(|id| names.groups[id].as_ref());
            group.is_some_and(|(_, members)| members.len() > 1)
        };
        if let Some(group) = list
            .names
            .iter()
            .find(has_several)
            .filter(|_| list.names.len() > 1)
        {
            let message = format!(
                "each member of the group `{}` counts as one material here",
                as_written(group.text)
            );
            let hint = "to count the group as one, make it a pool and limit a sum such as `used(POOL, PRODUCT) + used(MATERIAL, PRODUCT)` with `require`; to count each member, list them by name";
            self.findings.push(
                Diagnostic::warning("group-in-count", message)
                    .at(group.span, "not counted as one")
                    .hint(hint),
            );
        }
        self.lookup.list(list, Kind::Material)
    }

    /// Warns if the limit that was just added reads like a charge for each unit.
    fn warn_of_charge(&mut self, item: &Item, block: BlockKind) -> Option<()> {
        let (source, statement) = (self.lookup.names.source, self.statements.last()?);
        let is_constant =
            block != BlockKind::Material && statement.expressions().last()?.is_constant();
        let Some((name, value)) = item.as_assignment(source).filter(|_| is_constant) else {
            return Some(());
        };
        let value = shorten(&source[value.span.start as usize..value.span.end as usize]);
        if name.is_word("cost") {
            self.findings.push(
                Diagnostic::warning("cost-is-a-limit", "this fixes what a unit's materials cost, and adds no charge")
                    .at(statement.span, "a limit")
                    .hint(format!("for a charge on each unit, write `fee = {value}`; if the limit is meant, write `{value} = cost`")),
            );
        } else if name.is_word("fee") {
            let hint = "rename it to charge for each unit, or write `\"fee\"` to say that the limit is meant";
            self.findings
                .push(shadowed_word(name, "a limit, and no charge").hint(hint));
        }
        Some(())
    }
}
