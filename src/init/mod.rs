//! A first model for tables as they are: which settings read each, and what it holds.

mod attributes;
mod blocks;
mod inventory;
mod layout;
mod product;
mod roles;
mod script;
mod setup;
mod solver_sheet;
mod specifications;
mod starter;
mod statements;
mod survey;

pub use setup::File;
pub use starter::{Starter, starter};
