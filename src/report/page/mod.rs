//! Self-contained HTML pages: no scripts, and no requests.

mod flows;
mod gauges;
mod markup;
mod palette;
mod plot;
mod result;
mod stacks;
mod sweep;
