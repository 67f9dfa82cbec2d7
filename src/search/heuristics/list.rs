//! The list of neighbourhoods.

use super::neighbourhood::Heuristic;
use super::{anneal, build_up, decisions, exchange, reassign, refill, remake, restart};

pub const HEURISTICS: &[Heuristic] = &[
    restart::RESTART,
    restart::HINT,
    remake::REMAKE,
    refill::REFILL,
    reassign::TRANSFER,
    reassign::SWAP,
    reassign::TAKE_OVER,
    refill::DEDICATE,
    refill::BORROW,
    anneal::ANNEAL,
    build_up::BUILD_UP,
    exchange::EXCHANGE,
    decisions::TOGGLE,
    decisions::NUDGE,
];

/// Heuristics of earlier releases that did not earn their time, whose names `--without` still accepts.
pub const REMOVED: &[&str] = &["pairs", "restriction"];
