//! `cargo xtask conformance`: the test of `relinq-cli` that runs the cases under `conformance/`.

use crate::process::{self, Outcome, cargo};

/// With `record`, the list of failing checks is written anew.
pub(crate) fn run(record: bool) -> Outcome {
    let mut test = cargo("test --quiet --package relinq-cli --test it conformance -- --nocapture");
    process::run(test.envs(record.then_some(("RELINQ_RECORD_FAILING", "1"))))
}
