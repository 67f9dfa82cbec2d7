//! Reads the decisions of a recipe from JSON, exactly as they are written.

use super::definition::Model;
use super::json_object::{Entries, Object};
use super::recipe_names::{Mismatches, Names};
use crate::diagnostic::{Diagnostic, closest};
use crate::network::{Blend, Part, PoolId, ProductId, Recipe};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;
use std::collections::BTreeMap;

const FORMAT: u64 = 1;

/// The fields that can be read whatever the recipe's format number is.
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
        Ok(Reader::read(model, text, Mismatches::Refused)?.recipe)
    }

    /// As `from_json`, for a recipe to start from. Names may have left or joined the model since it
    /// was written, which is a warning, as long as the two have a product in common.
    pub fn start_from_json(
        model: &Model,
        text: &str,
    ) -> Result<(Self, Option<Diagnostic>), Diagnostic> {
        let reader = Reader::read(model, text, Mismatches::noted())?;
        Ok((reader.recipe, reader.mismatches.warning()))
    }
}

struct Reader<'a> {
    model: &'a Model,
    materials: Names<'a>,
    pools: Names<'a>,
    mismatches: Mismatches,
    recipe: Recipe,
    /// Variables of unmade products that the recipe does not list, and that need a value all the same.
    absent: Vec<usize>,
}

impl<'a> Reader<'a> {
    fn read(model: &'a Model, text: &str, mismatches: Mismatches) -> Result<Self, Diagnostic> {
        let text = text.trim_start_matches('\u{feff}');
        let Object::<Header>(header) = parse(text)?;
        check_format(header.format)?;
        let Object::<Decisions>(decisions) = parse(text)?;
        let products = decisions.products.unwrap_or_default();
        if products.0.is_empty() {
            return Err(no_recipe(header.status));
        }
        let product_names = Names::new("product", model.products.iter().map(|p| &*p.name));
        let is_related =
            (products.0.iter()).any(|entry| product_names.position(&entry.0).is_some());
        let mut reader = Self {
            model,
            materials: Names::new("material", model.materials.iter().map(|m| &*m.name)),
            pools: Names::new("pool", model.pools.iter().map(|pool| &*pool.name)),
            mismatches: if is_related {
                mismatches
            } else {
                Mismatches::Refused
            },
            recipe: Recipe::empty(&model.network),
            absent: Vec::new(),
        };
        reader.recipe.variables = model.resting_variables();
        let pools = decisions.pools.unwrap_or_default();
        for (pool, Object(entry)) in reader.pools.all(pools, "`pools`", &mut reader.mismatches)? {
            reader.read_pool(pool, entry)?;
        }
        let products = product_names.all(products, "`products`", &mut reader.mismatches)?;
        for (product, Object(entry)) in products {
            reader.read_product(product, entry)?;
        }
        reader.read_variables(None, decisions.variables.unwrap_or_default())?;
        reader.recipe.choose_idle_variables(model, &reader.absent);
        Ok(reader)
    }

    fn read_pool(&mut self, pool: PoolId, entry: PoolEntry) -> Result<(), Diagnostic> {
        let (blend, name) = (Blend::Pool(pool), &self.model.pools[pool].name);
        let has_parts = !(entry.pools.0.is_empty() && entry.inputs.0.is_empty());
        let has_composition = !entry.composition.0.is_empty();
        let composition = (entry.composition, "composition");
        if self.model.network.pools[pool].pools.is_empty() && (has_composition || !has_parts) {
            check_spelling(&entry.others, &["composition"], name)?;
            return self.read_mix(blend, Entries::default(), composition);
        }
        check_spelling(&entry.others, &["pools", "inputs"], name)?;
        if has_parts || !has_composition {
            return self.read_mix(blend, entry.pools, (entry.inputs, "inputs"));
        }
        if self.mismatches.are_refused() {
            let message = format!(
                "the recipe gives only the `composition` of `{name}`, which may draw on pools"
            );
            let hint = "give its `pools` and `inputs`, as fractions of what enters it";
            return Err(Diagnostic::error("recipe-incomplete", message).hint(hint));
        }
        // The start was made before the pool could draw on pools, so all that it holds entered directly.
        self.read_mix(blend, Entries::default(), composition)
    }

    fn read_product(&mut self, product: ProductId, entry: ProductEntry) -> Result<(), Diagnostic> {
        let name = &self.model.products[product].name;
        check_spelling(&entry.others, &["volume", "pools", "direct"], name)?;
        self.recipe.products[product].volume = match entry.volume {
            Some(volume) => volume,
            None if entry.pools.0.is_empty() && entry.direct.0.is_empty() => 0.0,
            None => {
                let message = format!("the recipe gives parts for `{name}`, but no `volume`");
                return Err(Diagnostic::error("recipe-incomplete", message));
            }
        };
        let direct = (entry.direct, "direct additions");
        self.read_mix(Blend::Product(product), entry.pools, direct)?;
        self.read_variables(Some(product), entry.variables.unwrap_or_default())
    }

    /// `noun` is what messages call the blend's materials.
    fn read_mix(
        &mut self,
        blend: Blend,
        pools: Entries<f64>,
        (materials, noun): (Entries<f64>, &str),
    ) -> Result<(), Diagnostic> {
        let (name, listed) = (
            self.model.blend_name(blend),
            pools.0.len() + materials.0.len(),
        );
        let place = |noun: &str| format!("the {noun} of `{name}`");
        let pools = self
            .pools
            .some(pools, &place("pools"), &mut self.mismatches)?;
        let materials = self
            .materials
            .some(materials, &place(noun), &mut self.mismatches)?;
        let mix = self.recipe.mix_mut(blend);
        for &(pool, share) in &pools {
            *mix.share_mut(Part::Pool(pool)) = share;
        }
        for &(material, share) in &materials {
            *mix.share_mut(Part::Material(material)) = share;
        }
        if pools.len() + materials.len() < listed {
            mix.normalise();
        }
        Ok(())
    }

    /// Those of one product, or of the top level. All are needed, unless the product is not made.
    fn read_variables(
        &mut self,
        product: Option<ProductId>,
        entries: Entries<f64>,
    ) -> Result<(), Diagnostic> {
        let model = self.model;
        let ids: Vec<usize> = (0..model.variables.len())
            .filter(|&id| model.variables[id].product == product)
            .collect();
        let place = match product {
            Some(product) => format!("the `variables` of `{}`", model.products[product].name),
            None => "`variables`".to_owned(),
        };
        let mut values = vec![None; ids.len()];
        let names = Names::new("variable", ids.iter().map(|&id| &*model.variables[id].name));
        for (position, value) in names.some(entries, &place, &mut self.mismatches)? {
            values[position] = Some(value);
        }
        let is_needed = product.is_none_or(|product| self.recipe.products[product].is_made());
        for (id, value) in ids.into_iter().zip(values) {
            if value.is_none() && is_needed {
                let name = &model.variables[id].name;
                let message = format!("the recipe lacks `{name}` in {place}");
                let error = Diagnostic::error("recipe-incomplete", message);
                self.mismatches
                    .missing(format!("the variable `{name}`"), error)?;
                continue;
            }
            self.recipe.variables[id] = value.unwrap_or(0.0);
            if value.is_none() && model.variables[id].when_made.is_none() {
                self.absent.push(id);
            }
        }
        Ok(())
    }
}

impl Model {
    /// For each variable, the value of its range that is nearest to 0.
    pub fn resting_variables(&self) -> Vec<f64> {
        let variables = self.variables.iter();
        variables
            .map(|variable| variable.range.clamp(0.0))
            .collect()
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
