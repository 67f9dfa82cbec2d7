//! What a model declares, by name.

use super::model::Model;

impl Model {
    /// The names of the materials, in the order of their declarations and of the tables' rows.
    pub fn materials(&self) -> impl ExactSizeIterator<Item = &str> {
        (self.0.model.materials.iter()).map(|material| material.name.as_str())
    }

    /// The names of the pools.
    pub fn pools(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.model.pools.iter().map(|pool| pool.name.as_str())
    }

    /// The names of the products.
    pub fn products(&self) -> impl ExactSizeIterator<Item = &str> {
        (self.0.model.products.iter()).map(|product| product.name.as_str())
    }

    /// The names of the attributes.
    pub fn attributes(&self) -> impl ExactSizeIterator<Item = &str> {
        (self.0.model.attributes.iter()).map(|attribute| attribute.name.as_str())
    }
}
