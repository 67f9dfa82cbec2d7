//! A compiler and global solver for pooling and blending problems with cubic qualities.

#![deny(unsafe_code)]

// Each layer imports only from those above it.
mod algebra;

mod simplex;

mod diagnostic;

mod text;

mod syntax;

mod table;

mod model;

mod program;

mod relax;

mod milp;

mod stage;

mod format;

mod solver;

mod search;

mod report;

mod cli;

#[cfg(test)]
mod testing;

#[cfg(test)]
mod fuzz;

#[doc(hidden)]
pub use cli::run_command_line;

fn tune(name: &'static str, default: f64) -> f64 {
    static ALL: std::sync::OnceLock<Vec<(String, f64)>> = std::sync::OnceLock::new();
    let all = ALL.get_or_init(|| {
        std::env::var("TUNE")
            .unwrap_or_default()
            .split(',')
            .filter_map(|p| p.split_once('='))
            .map(|(a, b)| (a.to_string(), b.parse().unwrap()))
            .collect()
    });
    all.iter().find(|e| e.0 == name).map_or(default, |e| e.1)
}
