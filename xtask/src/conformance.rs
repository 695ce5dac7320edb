//! `cargo xtask conformance`: the test of `relinq-cli` that runs the cases under `conformance/`.

use crate::process::{self, Outcome, cargo};

pub(crate) fn run() -> Outcome {
    process::run(&mut cargo(
        "test --quiet --package relinq-cli --test it conformance -- --nocapture",
    ))
}
