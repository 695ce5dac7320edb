//! The `relinq` program.

mod args;
mod batch;
mod commands;
mod compiler;
mod database;
mod explain;
mod failure;
mod files;
mod filters;
mod limits;
mod loading;
mod output;
mod progress;
mod repl;
mod serve;

use std::process::ExitCode;

use crate::args::CommandLine;
use crate::failure::{Failure, guarded};

fn main() -> ExitCode {
    let command_line = CommandLine::read(std::env::args_os().collect()).map_err(Failure::Usage);
    match command_line.and_then(|line| guarded(|| commands::execute(line.command))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
