//! `cargo xtask pipeline`: what every phase makes of one query.

use crate::process::{self, Outcome, cargo};

/// Each phase, and the arguments that make `relinq` print it.
const PHASES: [(&str, &str); 9] = [
    ("tokens", "compile --emit tokens"),
    ("syntax tree", "compile --emit ast"),
    ("bindings", "compile --emit bindings"),
    ("type", "compile --emit type"),
    ("tree", "compile --emit tree"),
    ("tree as JSON", "compile --emit json"),
    ("funcletized tree", "compile --funcletize"),
    ("JavaScript", "to-js"),
    ("value", "run"),
];

/// Stops at the first phase that fails. `arguments` are the query and any options of `relinq`.
pub(crate) fn run(arguments: &[String]) -> Outcome {
    let (here, manifest) = (std::env::current_dir()?, process::root().join("Cargo.toml"));
    for (index, (title, command)) in PHASES.into_iter().enumerate() {
        println!("{}── {title}", if index == 0 { "" } else { "\n" });
        let mut relinq = cargo("run --quiet --package relinq-cli --manifest-path");
        relinq.arg(&manifest).arg("--").args(command.split(' ')).args(arguments);
        process::run(relinq.current_dir(&here))
            .map_err(|_| format!("the pipeline stopped at the {title}"))?;
    }
    Ok(())
}
