mod local_solvers;
#[cfg(feature = "highs")]
mod optima;
mod points;
mod support;
