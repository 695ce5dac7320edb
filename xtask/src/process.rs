//! Running other programs.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// What a task gives, or the message that it fails with.
pub(crate) type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// The root of the workspace.
pub(crate) fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

/// The folder that Cargo builds in.
pub(crate) fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

/// The Cargo that started this task, with `arguments` split at spaces, at the workspace's root.
pub(crate) fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.args(arguments.split(' ')).current_dir(root());
    command
}

/// Runs `command` to its end, and fails if it does.
pub(crate) fn run(command: &mut Command) -> Outcome {
    output(command.stdout(Stdio::inherit()).stdin(Stdio::inherit())).map(drop)
}

/// Runs `command` to its end, and gives its standard output.
pub(crate) fn output(command: &mut Command) -> Outcome<String> {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let line = words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.map_err(|error| format!("cannot start `{line:.300}`: {error}"))?;
    if !output.status.success() {
        return Err(format!("`{line:.300}` failed ({})", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// Whether `command` starts, succeeds and prints something, as an installed tool does for `--version`.
pub(crate) fn answers(command: &mut Command) -> bool {
    command.output().is_ok_and(|output| output.status.success() && !output.stdout.is_empty())
}

/// Whether `program --version` answers.
pub(crate) fn is_installed(program: &str) -> bool {
    answers(Command::new(program).arg("--version"))
}

/// Reports that `check` is left out for want of an optional tool, and what to `install`.
/// With `RELINQ_SKIP_NOTHING` set, as `.ci/run` sets it, that is a failure.
pub(crate) fn skip(check: &str, install: &str) -> Outcome {
    if std::env::var_os("RELINQ_SKIP_NOTHING").is_some() {
        return Err(format!("cannot run {check}: install {install}").into());
    }
    eprintln!("SKIPPED: {check}; install {install}");
    Ok(())
}
