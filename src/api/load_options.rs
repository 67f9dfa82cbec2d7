//! What can be chosen about loading a model.

use super::error::Error;
use crate::model::{TableFile, TableFiles};
use std::fmt;

/// What can be chosen about loading a model.
#[derive(Clone, Default)]
pub struct LoadOptions {
    pub(crate) params: Vec<(String, f64)>,
    pub(crate) tables: TableFiles,
}

impl LoadOptions {
    /// Leaves every param as the model states it, and reads its tables from their files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a param another value.
    #[must_use]
    pub fn param(mut self, name: &str, value: f64) -> Self {
        self.params.retain(|param| param.0 != name);
        self.params.push((name.into(), value));
        self
    }

    /// Gives the content of a table, in place of the file that the model calls `name`. The name's
    /// ending may be left out. A table that the model does not read is an error.
    ///
    /// ```
    /// use blendc::{LoadOptions, Model};
    ///
    /// let text = r#"
    ///     materials from "prices.csv"
    ///     product drink { volume = 10; direct water, syrup; syrup >= 20% }
    ///     minimize cost"#;
    /// let options = LoadOptions::new().table("prices", b"name,cost\nwater,0\nsyrup,2\n");
    /// assert!(Model::parse_with(text, &options).is_ok());
    /// ```
    #[must_use]
    pub fn table(self, name: &str, content: &[u8]) -> Self {
        self.table_of_kind(name, content, false)
    }

    /// Of plain CSV, no encoding, separator or decimal mark is in doubt.
    pub(crate) fn table_of_kind(mut self, name: &str, content: &[u8], is_plain_csv: bool) -> Self {
        let bytes = content.into();
        self.tables.insert(
            name.into(),
            TableFile {
                bytes,
                is_plain_csv,
            },
        );
        self
    }

    /// These options, and those of `other` over them.
    pub(super) fn then(mut self, other: &Self) -> Self {
        let is_replaced = |name: &str| other.tables.keys().any(|key| stands_for(key, name));
        self.tables.retain(|name, _| !is_replaced(name));
        self.tables.extend(other.tables.clone());
        (other.params.iter()).fold(self, |options, (name, value)| options.param(name, *value))
    }

    pub(super) fn checked_params(&self) -> Result<&[(String, f64)], Error> {
        match self.params.iter().find(|param| !param.1.is_finite()) {
            Some((name, value)) => Err(Error::bad_option(format!(
                "the value of `{name}` must be finite, not {value}"
            ))),
            None => Ok(&self.params),
        }
    }

    /// The options with all tables that the model has `read`. A given table that it did not read is an error: after a
    /// typing error in the name, the file on the disk would silently be used instead.
    pub(super) fn settled(&self, read: TableFiles) -> Result<Self, Error> {
        for key in self.tables.keys().filter(|key| !read.contains_key(*key)) {
            let fault = match read.keys().filter(|name| stands_for(key, name)).count() {
                1 => continue,
                0 => "is none",
                _ => "could be more than one",
            };
            let names: Vec<String> = read.keys().map(|name| format!("`{name}`")).collect();
            let names = if names.is_empty() {
                "it has none".into()
            } else {
                names.join(", ")
            };
            return Err(Error::bad_option(format!(
                "the table `{key}` {fault} of the model's: {names}"
            )));
        }
        Ok(Self {
            params: self.params.clone(),
            tables: read,
        })
    }
}

fn stands_for(key: &str, name: &str) -> bool {
    key == name || name.rsplit_once('.').is_some_and(|(stem, _)| stem == key)
}

impl fmt::Debug for LoadOptions {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        (formatter.debug_struct("LoadOptions"))
            .field("params", &self.params)
            .field("tables", &self.tables.keys())
            .finish()
    }
}
