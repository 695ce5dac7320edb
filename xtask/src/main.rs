//! Development tasks, run as `cargo xtask TASK`. Each has a module of its own.

mod ci;
mod process;

use std::process::ExitCode;

use clap::Parser;

/// Development tasks of Relinq.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check formatting, lints, tests and documentation.
    Ci,
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Ci => ci::run(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
