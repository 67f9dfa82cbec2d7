//! The model and the recipes that a command is given.

use super::console;
use super::exit::Failure;
use crate::diagnostic::{Diagnostic, Severity, Sources};
use crate::model::{self, Loaded, Model, Recipe};
use crate::program::Program;
use crate::report::Subject;
use crate::text;
use clap::ValueHint;
use indexmap::IndexMap;
use std::path::{Path, PathBuf};

#[derive(Clone, clap::Args)]
pub struct ModelArgs {
    /// The .blend file
    #[arg(value_name = "MODEL", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
    /// Give a param another value (repeatable)
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    pub overrides: Vec<(String, f64)>,
}

/// A model without errors, and its intermediate form.
pub struct Problem {
    pub sources: Sources,
    pub model: Model,
    pub program: Program,
}

impl ModelArgs {
    /// Prints the model's warnings and errors.
    pub fn load(&self) -> Result<Problem, Failure> {
        self.load_after(&IndexMap::new())
    }

    /// As `load`, with params that an earlier command set. They yield to this command's own.
    pub fn load_after(&self, earlier: &IndexMap<String, f64>) -> Result<Problem, Failure> {
        let mut overrides = earlier.clone();
        overrides.extend(self.overrides.iter().cloned());
        let problem = Problem::checked(model::load_file(&self.path, &Vec::from_iter(overrides)))?;
        if let Some(loose) = problem.program.loose_volume(&problem.model) {
            console::diagnose(&[loose.warning(&problem.model)], &problem.sources);
        }
        Ok(problem)
    }

    /// With one more param set. Prints only errors, for a model that has been loaded before.
    pub fn reload(&self, param: &str, value: f64) -> Result<Problem, Failure> {
        let mut overrides = self.overrides.clone();
        overrides.push((param.into(), value));
        let mut loaded = model::load_file(&self.path, &overrides);
        loaded
            .diagnostics
            .retain(|found| found.severity == Severity::Error);
        Problem::checked(loaded)
    }
}

impl Problem {
    fn checked(loaded: Loaded) -> Result<Self, Failure> {
        let sources = loaded.sources;
        console::diagnose(&loaded.diagnostics, &sources);
        let model = loaded.model.ok_or(Failure::Reported)?;
        match Program::build(&model) {
            Ok(program) => Ok(Self {
                sources,
                model,
                program,
            }),
            Err(errors) => {
                console::diagnose(&errors, &sources);
                Err(Failure::Reported)
            }
        }
    }

    pub fn subject(&self) -> Subject<'_> {
        Subject {
            model: &self.model,
            sources: &self.sources,
        }
    }

    /// Prints an error with the lines of the model that it points at.
    pub fn fail(&self, error: Diagnostic) -> Failure {
        console::diagnose(&[error], &self.sources);
        Failure::Reported
    }

    /// The files that the model was read from, which no output may replace.
    pub fn input_paths(&self) -> Vec<&Path> {
        let files = self.sources.files.iter();
        files.map(|file| file.path.as_path()).collect()
    }

    /// Reads the decisions of a recipe JSON file. They need not be feasible.
    pub fn load_recipe(&self, path: &Path) -> Result<Recipe, Failure> {
        let text = text::decode(path, text::read_bytes(path)?)?;
        Recipe::from_json(&self.model, &text).map_err(|mut error| {
            error.message = format!("{}: {}", path.display(), error.message);
            error.into()
        })
    }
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
    match unquoted.unwrap_or(text) {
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
