//! What stands for `peers.rs` when the package is only checked, without the peers.

use crate::Outcome;
use crate::compile::Parser;
use crate::measure::Timed;
use crate::shop::Order;

const ABSENT: &str = "this part needs the feature `peers`";

pub fn parsers() -> Outcome<[Parser; 2]> {
    Err(ABSENT.into())
}

pub fn count_q1(_: &[Order]) -> Outcome<[(&'static str, Timed<usize>); 2]> {
    Err(ABSENT.into())
}
