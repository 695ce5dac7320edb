//! Building the native library, and C programs that use it.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::process::{self, Outcome, cargo, root, target};

/// Builds the native library in a Cargo profile, and gives its folder.
pub(crate) fn build(profile: &str) -> Outcome<PathBuf> {
    process::run(&mut cargo(&format!("build --package relinq-ffi --profile {profile}")))?;
    Ok(target().join(if profile == "dev" { "debug" } else { profile }))
}

/// Compiles `source`, links it with the library in the folder `native`, and runs it.
pub(crate) fn run_program(source: &str, native: &Path) -> Outcome {
    if !cfg!(unix) || !process::is_installed("cc") {
        return process::skip(source, "a C compiler called `cc`, on Unix (Debian: gcc)");
    }
    let program = native.join("c-program");
    process::run(
        Command::new("cc")
            .current_dir(root())
            .args("-std=c99 -Wall -Wextra -Werror -pthread -Icrates/relinq-ffi/include".split(' '))
            .args([source, "-o"])
            .arg(&program)
            .arg(format!("-L{}", native.display()))
            .arg(format!("-Wl,-rpath,{}", native.display()))
            .arg("-lrelinq_ffi"),
    )?;
    process::run(&mut Command::new(program))
}
