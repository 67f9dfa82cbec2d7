//! The terms of a fit as R, statsmodels, JMP, Minitab and Design-Expert spell them.

mod coding;
mod expansion;
mod label;
mod parse;
mod reader;
mod vocabulary;

pub use coding::{Coding, Pseudo};
pub use label::{after_role, without_label};
pub use reader::TermReader;
