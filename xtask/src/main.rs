//! Development tasks, run as `cargo xtask TASK`. Each has a module of its own.

mod bench;
mod c_abi;
mod ci;
mod compat;
mod conformance;
mod dotnet;
mod js;
mod pipeline;
mod process;

use std::process::ExitCode;

use clap::Parser;

/// Development tasks of Relinq.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure Relinq beside cel, rhai, hand-written Rust and jq. It needs `jq` and GNU `time`.
    Bench {
        /// The parts to run, if not all.
        #[arg(value_parser = ["compile", "database", "evaluate", "file", "serve", "start", "threads"])]
        parts: Vec<String>,
        /// `quick` builds sooner and runs slower.
        #[arg(long, default_value = "release", value_parser = ["release", "quick"])]
        profile: String,
    },
    /// Check formatting, lints, tests, documentation and compatibility.
    Ci,
    /// Check that programs written against the last release, in Rust, C or C#, still build.
    Compat,
    /// Run the conformance cases.
    Conformance,
    /// Build and test the C ABI and the .NET library, with what `CSC` and `DOTNET` name, else a .NET SDK, else Mono.
    Dotnet {
        /// Time a warm call from text to expression instead.
        #[arg(long)]
        bench: bool,
    },
    /// Lint and test the npm client and the playground, against the program, its databases and Chromium.
    Js,
    /// Print what every phase makes of a query.
    Pipeline {
        /// The query, and any options of `relinq`, such as `--lang` or `--data`.
        #[arg(required = true, allow_hyphen_values = true, value_name = "QUERY")]
        arguments: Vec<String>,
    },
}

fn main() -> ExitCode {
    if let Some(status) = compat::act_as_rustdoc() {
        return status;
    }
    let outcome = match Task::parse() {
        Task::Bench { parts, profile } => bench::run(&profile, &parts),
        Task::Ci => ci::run(),
        Task::Compat => compat::run(),
        Task::Conformance => conformance::run(),
        Task::Dotnet { bench: true } => dotnet::bench(),
        Task::Dotnet { bench: false } => dotnet::test(),
        Task::Js => js::run(),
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
