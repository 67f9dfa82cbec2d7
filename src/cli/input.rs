//! The model that a command is given, and the forms of its other arguments.

use super::console;
use super::exit::Failure;
use crate::api::{Choice, LoadOptions, Model};
use clap::ValueHint;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

#[derive(clap::Args)]
pub struct ModelArgs {
    /// The .blend file
    #[arg(value_name = "MODEL", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
    /// Give another value to a param, or to a figure such as Maize.cost or Maize.protein (repeatable)
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    pub overrides: Vec<(String, f64)>,
}

impl ModelArgs {
    /// Prints the model's warnings.
    pub fn load(&self) -> Result<Model, Failure> {
        self.load_after(LoadOptions::new())
    }

    /// As `load`, with params that yield to those of `--set`.
    pub fn load_after(&self, earlier: LoadOptions) -> Result<Model, Failure> {
        let model = Model::load_with(&self.path, &self.options(earlier))?;
        console::warn(model.warnings());
        Ok(model)
    }

    /// As `load`, under a time limit. `None` if that runs out before the files are read.
    pub fn load_within(&self, clock: (Instant, Duration)) -> Result<Option<Model>, Failure> {
        let model = Model::load_within(&self.path, &self.options(LoadOptions::new()), clock)?;
        model
            .iter()
            .for_each(|model| console::warn(model.warnings()));
        Ok(model)
    }

    fn options(&self, earlier: LoadOptions) -> LoadOptions {
        let overrides = self.overrides.iter();
        overrides.fold(earlier, |options, (name, value)| {
            options.param(name, *value)
        })
    }
}

/// The recipe of `--start`. Prints a warning if its names are not all the model's.
pub fn load_start(model: &Model, path: &Path) -> Result<crate::api::Recipe, Failure> {
    let (start, warning) = model.load_start(path)?;
    console::warn(warning.as_slice());
    Ok(start)
}

pub fn possible_values<C: Choice>() -> impl Iterator<Item = PossibleValue> {
    (C::ALL.iter()).map(|choice| PossibleValue::new(choice.name()).help(choice.help()))
}

pub fn choice<C: Choice>() -> impl TypedValueParser<Value = C> {
    PossibleValuesParser::new(possible_values::<C>()).try_map(|name| C::named(&name))
}

fn assignment(text: &str) -> Result<(String, f64), String> {
    // A quoted name may hold `=`; a number never does.
    let (name, value) = text
        .rsplit_once('=')
        .ok_or("expected a name, `=` and a number, such as budget=250")?;
    Ok((param_name(name)?, number(value)?))
}

/// A name as the model spells it, with or without its quotes.
pub fn param_name(text: &str) -> Result<String, String> {
    let text = text.trim();
    let unquoted = text.strip_prefix('"').and_then(|t| t.strip_suffix('"'));
    // In `"Soy meal"."Crude fat"`, the quotes are those of the two parts.
    match unquoted.filter(|name| !name.contains('"')).unwrap_or(text) {
        "" => Err("the name is missing".into()),
        name => Ok(name.into()),
    }
}

pub fn count_up_to(most: usize, text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|count| (1..=most).contains(count));
    count.ok_or_else(|| format!("expected a whole number from 1 to {most}"))
}

/// A finite number, which may end in `%`.
pub fn number(text: &str) -> Result<f64, String> {
    let text = text.trim().replace('\u{2212}', "-");
    let (digits, divisor) = match text.strip_suffix('%') {
        Some(digits) => (digits.trim_end(), 100.0),
        None => (text.as_str(), 1.0),
    };
    match digits.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value / divisor),
        Ok(_) => Err(format!("`{text}` is not a finite number")),
        Err(_) if digits.contains(',') => Err(format!(
            "`{text}` has a comma; write a decimal point, and no thousands separator"
        )),
        Err(_) => Err(format!("`{text}` is not a number")),
    }
}
