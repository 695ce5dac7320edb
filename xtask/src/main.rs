//! Development tasks, run as `cargo xtask TASK`. Each has a module of its own.

mod ci;
mod conformance;
mod dotnet;
mod pipeline;
mod process;

use std::process::ExitCode;

use clap::Parser;

/// Development tasks of Relinq.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check formatting, lints, tests and documentation.
    Ci,
    /// Run the conformance cases.
    Conformance {
        /// Write the list of failing checks anew.
        #[arg(long)]
        record: bool,
    },
    /// Build and test the C ABI and the .NET library, with a .NET SDK or else with Mono.
    Dotnet {
        /// Time a warm call from text to expression instead.
        #[arg(long)]
        bench: bool,
    },
    /// Print what every phase makes of a query.
    Pipeline {
        /// The query, and any options of `relinq`, such as `--lang` or `--data`.
        #[arg(required = true, allow_hyphen_values = true, value_name = "QUERY")]
        arguments: Vec<String>,
    },
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Ci => ci::run(),
        Task::Conformance { record } => conformance::run(record),
        Task::Dotnet { bench } => dotnet::run(bench),
        Task::Pipeline { arguments } => pipeline::run(&arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
