//! Why a command stopped, how that is shown, and the exit status for it.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use relinq::{Diagnostic, Report, WriteError, printable};

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

pub(crate) enum Failure {
    /// The command line is wrong, or asks for help.
    Usage(clap::Error),
    /// The query, model or data is at fault.
    Fault(relinq::Error),
    /// A file or the terminal cannot be used, for the reason given.
    Input(String),
    /// Standard output cannot be written.
    Output(io::Error),
}

impl Failure {
    /// A mistake in the command line that is found only after parsing it.
    pub(crate) fn usage(message: &str) -> Self {
        Self::Usage(clap::Error::raw(
            clap::error::ErrorKind::ArgumentConflict,
            format!("{message}\n"),
        ))
    }

    pub(crate) fn unreadable(name: &str, cause: impl std::fmt::Display) -> Self {
        Self::Input(format!("cannot read `{name}`: {cause}"))
    }

    /// Shows the failure on standard error.
    pub(crate) fn report(self) -> ExitCode {
        let text = match self {
            Self::Usage(error) => {
                error.print().ok();
                return if error.use_stderr() { ExitCode::from(2) } else { ExitCode::SUCCESS };
            }
            // The reader has all that it wanted, as in `relinq run … | head`.
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return ExitCode::SUCCESS;
            }
            Self::Output(error) => format!("error: cannot write the result: {error}"),
            Self::Input(message) => format!("error: {}", printable(&message)),
            Self::Fault(error) => rendered(&Report::new(error.diagnostics())),
        };
        // If standard error is gone too, the status is all that is left to say.
        writeln!(io::stderr(), "{text}").ok();
        ExitCode::FAILURE
    }
}

/// Does `work`, and turns a panic into the error `internal-error`, as `batch` and the C ABI do.
pub(crate) fn guarded(work: impl FnOnce() -> Outcome) -> Outcome {
    relinq::catch_panic(|| Ok(work()))?
}

/// Shows `warnings` on standard error.
pub(crate) fn warn(warnings: &[Diagnostic]) {
    if !warnings.is_empty() {
        writeln!(io::stderr(), "{}", rendered(&Report::new(warnings))).ok();
    }
}

fn rendered(report: &Report<'_>) -> String {
    if wants_color() { report.colored() } else { report.to_string() }
}

/// Whether standard error is a terminal that understands escape sequences.
pub(crate) fn stderr_is_screen() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

fn wants_color() -> bool {
    stderr_is_screen() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

impl From<relinq::Error> for Failure {
    fn from(error: relinq::Error) -> Self {
        Self::Fault(error)
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Fault(diagnostic.into())
    }
}

/// A failed read is wrapped with its file's name where it happens, so a bare error is a failed write.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Query(error) => Self::Fault(error),
            WriteError::Io(error) => Self::Output(error),
            other => Self::Output(io::Error::other(other)),
        }
    }
}
