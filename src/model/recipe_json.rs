//! Reads the decisions of a recipe from JSON, exactly as they are written.

use super::definition::Model;
use super::json_object::{Entries, Object};
use crate::diagnostic::{Diagnostic, closest};
use crate::network::{ProductId, Recipe};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;
use std::collections::BTreeMap;
use unicode_normalization::UnicodeNormalization;

const FORMAT: u64 = 1;

/// What can be read whatever the format.
#[derive(Deserialize)]
struct Header {
    format: Option<Value>,
    status: Option<Value>,
}

#[derive(Deserialize)]
struct Decisions {
    pools: Option<Entries<Object<PoolEntry>>>,
    products: Option<Entries<Object<ProductEntry>>>,
    variables: Option<Entries<f64>>,
}

#[derive(Deserialize)]
struct PoolEntry {
    #[serde(default)]
    composition: Entries<f64>,
    #[serde(default)]
    pools: Entries<f64>,
    #[serde(default)]
    inputs: Entries<f64>,
    #[serde(flatten)]
    others: BTreeMap<String, IgnoredAny>,
}

#[derive(Deserialize)]
struct ProductEntry {
    volume: Option<f64>,
    #[serde(default)]
    pools: Entries<f64>,
    #[serde(default)]
    direct: Entries<f64>,
    variables: Option<Entries<f64>>,
    #[serde(flatten)]
    others: BTreeMap<String, IgnoredAny>,
}

impl Recipe {
    /// Reads the decisions and ignores all that is derived. Nothing is normalised: whether the
    /// numbers make sense is for `evaluate` to say. The caller adds the file's name to a message.
    pub fn from_json(model: &Model, text: &str) -> Result<Self, Diagnostic> {
        let text = text.trim_start_matches('\u{feff}');
        let Object::<Header>(header) = parse(text)?;
        check_format(header.format)?;
        let Object::<Decisions>(decisions) = parse(text)?;
        let products = decisions.products.unwrap_or_default();
        if products.0.is_empty() {
            return Err(no_recipe(header.status));
        }

        let material_names = Names::new("material", model.materials.iter().map(|m| &*m.name));
        let pool_names = Names::new("pool", model.pools.iter().map(|pool| &*pool.name));
        let product_names = Names::new("product", model.products.iter().map(|p| &*p.name));
        let mut recipe = Self::empty(&model.network);
        let pools = pool_names.all(decisions.pools.unwrap_or_default(), "`pools`")?;
        for (pool, Object(entry)) in pools {
            let (name, mix) = (&model.pools[pool].name, &mut recipe.pools[pool]);
            let has_parts = !(entry.pools.0.is_empty() && entry.inputs.0.is_empty());
            if model.network.pools[pool].pools.is_empty()
                && !(has_parts && entry.composition.0.is_empty())
            {
                check_spelling(&entry.others, &["composition"], name)?;
                material_names.fill(
                    &mut mix.direct,
                    entry.composition,
                    &format!("the composition of `{name}`"),
                )?;
                continue;
            }
            check_spelling(&entry.others, &["pools", "inputs"], name)?;
            if !has_parts && !entry.composition.0.is_empty() {
                let message = format!(
                    "the recipe gives only the `composition` of `{name}`, which may draw on pools"
                );
                let hint = "give its `pools` and `inputs`, as fractions of what enters it";
                return Err(Diagnostic::error("recipe-incomplete", message).hint(hint));
            }
            pool_names.fill(
                &mut mix.pools,
                entry.pools,
                &format!("the pools of `{name}`"),
            )?;
            material_names.fill(
                &mut mix.direct,
                entry.inputs,
                &format!("the inputs of `{name}`"),
            )?;
        }
        let mut absent = Vec::new();
        for (product, Object(entry)) in product_names.all(products, "`products`")? {
            let (name, made) = (&model.products[product].name, &mut recipe.products[product]);
            check_spelling(&entry.others, &["volume", "pools", "direct"], name)?;
            made.volume = match entry.volume {
                Some(volume) => volume,
                None if entry.pools.0.is_empty() && entry.direct.0.is_empty() => 0.0,
                None => {
                    let message = format!("the recipe gives parts for `{name}`, but no `volume`");
                    return Err(Diagnostic::error("recipe-incomplete", message));
                }
            };
            let place = format!("the pools of `{name}`");
            pool_names.fill(&mut made.mix.pools, entry.pools, &place)?;
            let place = format!("the direct additions of `{name}`");
            material_names.fill(&mut made.mix.direct, entry.direct, &place)?;
            absent.extend(recipe.read_variables(
                model,
                Some(product),
                entry.variables.unwrap_or_default(),
            )?);
        }
        recipe.read_variables(model, None, decisions.variables.unwrap_or_default())?;
        recipe.choose_idle_variables(model, &absent);
        Ok(recipe)
    }

    /// Those of one product, or of the top level. All are needed, unless the product is not made.
    /// Returns those that are absent, and have a value all the same.
    fn read_variables(
        &mut self,
        model: &Model,
        product: Option<ProductId>,
        entries: Entries<f64>,
    ) -> Result<Vec<usize>, Diagnostic> {
        let mut absent = Vec::new();
        let ids: Vec<usize> = (0..model.variables.len())
            .filter(|&id| model.variables[id].product == product)
            .collect();
        let place = match product {
            Some(product) => format!("the `variables` of `{}`", model.products[product].name),
            None => "`variables`".to_owned(),
        };
        let mut values = vec![None; ids.len()];
        let names = Names::new("variable", ids.iter().map(|&id| &*model.variables[id].name));
        for (position, value) in names.some(entries, &place)? {
            values[position] = Some(value);
        }
        let is_needed = product.is_none_or(|product| self.products[product].is_made());
        for (id, value) in ids.into_iter().zip(values) {
            if value.is_none() && is_needed {
                let message = format!("the recipe lacks `{}` in {place}", model.variables[id].name);
                return Err(Diagnostic::error("recipe-incomplete", message));
            }
            self.variables[id] = value.unwrap_or(0.0);
            absent
                .extend((value.is_none() && model.variables[id].when_made.is_none()).then_some(id));
        }
        Ok(absent)
    }
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, Diagnostic> {
    serde_json::from_str(text).map_err(|error| {
        Diagnostic::error(
            "recipe-syntax",
            format!("this is not a recipe in JSON: {error}"),
        )
        .hint("`blendc solve --json` writes a recipe in the expected form")
    })
}

/// Other fields are ignored, but a misspelt decision would silently be 0.
fn check_spelling(
    others: &BTreeMap<String, IgnoredAny>,
    decisions: &[&str],
    owner: &str,
) -> Result<(), Diagnostic> {
    for key in others.keys() {
        let is_near = |meant: &&str| strsim::osa_distance(&key.to_lowercase(), meant) <= 1;
        if let Some(meant) = closest(key, decisions.iter().copied()).filter(is_near) {
            let message = format!("the recipe has `{key}` in `{owner}`, which is not a field");
            return Err(Diagnostic::error("recipe-syntax", message)
                .hint(format!("did you mean `{meant}`?")));
        }
    }
    Ok(())
}

fn check_format(format: Option<Value>) -> Result<(), Diagnostic> {
    let Some(format) = format else { return Ok(()) };
    match format.as_f64() {
        Some(number) if number == FORMAT as f64 => Ok(()),
        Some(number) if number > FORMAT as f64 => Err(Diagnostic::error(
            "recipe-format",
            format!("the recipe has format {format}, and this blendc reads format {FORMAT}"),
        )
        .hint("a later version of blendc wrote it: upgrade to read it")),
        _ => Err(Diagnostic::error(
            "recipe-format",
            format!("the recipe's `format` must be the number {FORMAT}, not {format}"),
        )),
    }
}

fn no_recipe(status: Option<Value>) -> Diagnostic {
    let message = match status {
        Some(Value::String(status)) => {
            format!("this is a result with status `{status}`, and it holds no recipe")
        }
        _ => "the file holds no recipe: it lists no `products`".to_owned(),
    };
    Diagnostic::error("recipe-absent", message)
}

/// The model's names of one kind.
struct Names<'a> {
    kind: &'static str,
    names: Vec<&'a str>,
    positions: FxHashMap<String, usize>,
}

impl<'a> Names<'a> {
    fn new(kind: &'static str, names: impl Iterator<Item = &'a str>) -> Self {
        let names: Vec<&str> = names.collect();
        let positions = names
            .iter()
            .map(|name| name.nfc().collect())
            .zip(0..)
            .collect();
        Self {
            kind,
            names,
            positions,
        }
    }

    /// The entries with positions for names. No name may come twice.
    fn some<T>(&self, entries: Entries<T>, place: &str) -> Result<Vec<(usize, T)>, Diagnostic> {
        let mut seen = vec![false; self.names.len()];
        let locate = |(name, value): (String, T)| {
            let Some(&position) = self.positions.get(&name.nfc().collect::<String>()) else {
                return Err(self.unknown(&name, place));
            };
            if std::mem::replace(&mut seen[position], true) {
                let message = format!("the recipe has `{name}` twice in {place}");
                return Err(Diagnostic::error("recipe-duplicate", message));
            }
            Ok((position, value))
        };
        entries.0.into_iter().map(locate).collect()
    }

    /// As `some`, but every name must come.
    fn all<T>(&self, entries: Entries<T>, place: &str) -> Result<Vec<(usize, T)>, Diagnostic> {
        let mut located = self.some(entries, place)?;
        located.sort_by_key(|entry| entry.0);
        let listed = |position: usize| located.get(position).is_some_and(|at| at.0 == position);
        match (0..self.names.len()).find(|&position| !listed(position)) {
            None => Ok(located),
            Some(missing) => Err(Diagnostic::error(
                "recipe-incomplete",
                format!(
                    "the recipe lacks the {} `{}`",
                    self.kind, self.names[missing]
                ),
            )
            .hint("list every pool and product; write `{}` for one that is not used")),
        }
    }

    fn fill(
        &self,
        parts: &mut [f64],
        entries: Entries<f64>,
        place: &str,
    ) -> Result<(), Diagnostic> {
        for (position, value) in self.some(entries, place)? {
            parts[position] = value;
        }
        Ok(())
    }

    fn unknown(&self, name: &str, place: &str) -> Diagnostic {
        let kind = self.kind;
        let message =
            format!("the recipe has `{name}` in {place}, but the model has no such {kind}");
        let hint = match closest(name, self.names.iter().copied()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "was the recipe made for another model?".to_owned(),
        };
        Diagnostic::error("recipe-unknown-name", message).hint(hint)
    }
}
