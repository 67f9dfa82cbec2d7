mod awkward;
mod brute_force;
mod components;
mod cost_ranges;
mod formulas;
#[cfg(feature = "highs")]
mod linear;
mod networks;
mod reasons;
mod strength;
