//! Fills the symbol table with the names that a model declares, in its text and in its tables.

use super::resolved::AttributeSource;
use crate::diagnostic::{Diagnostic, shorten};
use crate::model::budget::{Budget, ITEM_COST};
use crate::model::findings::Findings;
use crate::model::imports::Imports;
use crate::model::limit::Owner;
use crate::model::symbols::{Kind, Symbol, Symbols};
use crate::network::Blend;
use crate::syntax::{Block, BlockKind, Expression, Item, Name, Statement, Tree, Variable};
use crate::table::Table;
use rustc_hash::FxHashSet;

/// A recipe and its evaluation hold this many numbers at most.
const MAX_RECIPE_SIZE: usize = 20_000_000;

pub fn kind_of(block: &Block) -> Kind {
    match block.kind {
        BlockKind::Material => Kind::Material,
        BlockKind::Pool => Kind::Pool,
        BlockKind::Product => Kind::Product,
    }
}

/// The materials, pools or products that a block describes, each once.
pub fn owners(symbols: &Symbols, block: &Block) -> Vec<Owner> {
    let mut seen = FxHashSet::default();
    let ids = (block.names.iter()).filter_map(|name| symbols.id(name.text, kind_of(block)));
    let owner = |id| match block.kind {
        BlockKind::Material => Owner::Material(id),
        BlockKind::Pool => Owner::Blend(Blend::Pool(id)),
        BlockKind::Product => Owner::Blend(Blend::Product(id)),
    };
    ids.filter(|&id| seen.insert(id)).map(owner).collect()
}

/// The name and the value, if this statement of a material gives the value of an attribute. `Cost`
/// and the like are typing mistakes, and no attributes.
pub fn as_value<'a, 't>(
    item: &'t Item,
    source: &'a str,
    is_number: impl Fn(&str) -> bool,
) -> Option<(Name<'a>, &'t Expression)> {
    let (name, value) = item.as_assignment(source)?;
    let is_keyword = ["cost", "usage", "fraction", "price"]
        .iter()
        .any(|word| name.text.eq_ignore_ascii_case(word));
    (!name.is_built_in() && (name.quoted || !is_keyword) && !is_number(name.text))
        .then_some((name, value))
}

struct Declarer<'a, 'f> {
    symbols: Symbols,
    attributes: Vec<AttributeSource>,
    findings: &'f mut Findings,
    budget: &'f Budget,
    /// The attributes that have a value for each material, which may be given in many places.
    linear: FxHashSet<&'a str>,
    /// The params and top-level variables. `NAME = …` in a material is a limit for these.
    numbers: FxHashSet<&'a str>,
    /// The variables of products. Several products may declare one name.
    product_variables: FxHashSet<&'a str>,
}

/// Also returns how each attribute is defined, still without the expressions.
pub fn declare<'a>(
    source: &'a str,
    tree: &Tree<'a>,
    imports: &'a Imports,
    budget: &Budget,
    findings: &mut Findings,
) -> (Symbols, Vec<AttributeSource>) {
    let numbers = tree
        .statements
        .iter()
        .filter_map(|statement| match statement {
            Statement::Param(param) => Some(param.name.text),
            Statement::Variable(variable) => Some(variable.name.text),
            _ => None,
        });
    let mut declarer = Declarer {
        symbols: Symbols::default(),
        attributes: Vec::new(),
        findings,
        budget,
        linear: FxHashSet::default(),
        numbers: numbers.collect(),
        product_variables: FxHashSet::default(),
    };
    for statement in &tree.statements {
        match statement {
            Statement::Param(param) => declarer.add(param.name, Kind::Param),
            Statement::Attribute(attribute) => {
                declarer.add_attribute(attribute.name, AttributeSource::Expression(None))
            }
            Statement::Group(name, _) => declarer.add(*name, Kind::Group),
            Statement::Variable(variable) => {
                declarer.add(variable.name, Kind::Variable);
                declarer.instantiate(variable, &[Owner::Portfolio]);
            }
            Statement::Block(block) => declarer.add_block(block, source),
            Statement::Import(import) => declarer.add_table(imports.table(import)),
            Statement::Require(_) | Statement::RequireOrNone(..) | Statement::Objective(_) => {}
        }
    }
    (declarer.symbols, declarer.attributes)
}

pub fn check_size(symbols: &Symbols) -> Result<(), Diagnostic> {
    let count = |kind| symbols.count(kind);
    let blends = count(Kind::Pool) + count(Kind::Product);
    let columns = count(Kind::Material) + count(Kind::Pool) + count(Kind::Attribute);
    if blends.saturating_mul(columns) <= MAX_RECIPE_SIZE {
        return Ok(());
    }
    let message = format!(
        "{blends} pools and products times {columns} materials, pools and attributes is above the limit of {} million",
        MAX_RECIPE_SIZE / 1_000_000
    );
    Err(Diagnostic::error("model-too-large", message))
}

impl<'a> Declarer<'a, '_> {
    fn add_block(&mut self, block: &Block<'a>, source: &'a str) {
        for &name in &block.names {
            self.add(name, kind_of(block));
        }
        let is_product = block.kind == BlockKind::Product;
        let products = if is_product {
            owners(&self.symbols, block)
        } else {
            Vec::new()
        };
        for variable in block.variables() {
            if self.product_variables.insert(variable.name.text) {
                self.add(variable.name, Kind::Variable);
            }
            self.instantiate(variable, &products);
        }
        for (item, _) in (block.items.iter()).filter(|_| block.kind == BlockKind::Material) {
            if let Some((name, _)) = as_value(item, source, |name| self.numbers.contains(name)) {
                self.add_linear(name);
            }
        }
    }

    fn instantiate(&mut self, variable: &Variable, owners: &[Owner]) -> Option<()> {
        let name = Kind::Variable.symbol(self.symbols.id(variable.name.text, Kind::Variable)?);
        self.findings
            .ok(self.budget.spend(ITEM_COST * owners.len(), variable.span()))?;
        for owner in owners {
            let within = owner.blend().map(Symbol::from);
            self.symbols
                .instantiate(Kind::VariableInstance, name, within, variable.span());
        }
        Some(())
    }

    fn add_table(&mut self, table: Option<&'a Table>) {
        match table {
            Some(Table::Materials(table)) => {
                for row in &table.rows {
                    self.add(row.name.as_name(), Kind::Material);
                }
                for series in &table.attributes {
                    self.add_linear(series.name.as_name());
                }
            }
            Some(Table::Fit(table)) => {
                for series in &table.attributes {
                    self.add_attribute(series.name.as_name(), AttributeSource::Fit);
                }
            }
            // The block that follows the statement declares the table's products.
            Some(Table::Products(_)) => {}
            None => self.findings.table_lost = true,
        }
    }

    fn add_linear(&mut self, name: Name<'a>) {
        if self.linear.insert(name.text) {
            self.add_attribute(name, AttributeSource::Values);
        }
    }

    fn add_attribute(&mut self, name: Name<'a>, source: AttributeSource) {
        self.add(name, Kind::Attribute);
        if self.attributes.len() < self.symbols.count(Kind::Attribute) {
            self.attributes.push(source);
        }
    }

    fn add(&mut self, name: Name<'a>, kind: Kind) {
        let (text, noun) = (name.text, kind.with_article());
        // `price = …` in a product could not be told from a limit on something of that name.
        if name.is_built_in() || (name.is_word("price") && kind != Kind::Param) {
            self.findings.doubt(text);
            self.findings.push(
                Diagnostic::error("reserved-name", format!("`{text}` is a built-in name"))
                    .at(name.span, format!("cannot be {noun}"))
                    .hint(format!(
                        "choose another name, or write it in quotes everywhere: `\"{text}\"`"
                    )),
            );
        }
        let Err(earlier) = self.symbols.declare(text, kind, name.span) else {
            return;
        };
        if earlier.kind != kind || !matches!(kind, Kind::Material | Kind::Pool | Kind::Product) {
            let message = format!(
                "`{}` is already {}",
                shorten(text),
                earlier.kind.with_article()
            );
            self.findings.doubt(text);
            self.findings.push(
                Diagnostic::error("duplicate-name", message)
                    .at(name.span, format!("declared again, as {noun}"))
                    .at(self.symbols[earlier].span, "first declared here")
                    .hint("all names share one namespace: rename one of the two"),
            );
        }
    }
}
