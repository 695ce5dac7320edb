//! The errors of this crate.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{fmt, io};

use relinq_base::{Diagnostic, ErrorKind};

use crate::{Report, codes};

/// One fault, or several independent ones. `Display` shows each with its source line.
///
/// ```
/// let error = relinq::Model::sample().compile("ctx.Companies.filter(c => true)").unwrap_err();
/// assert_eq!(error.first().code().name(), "unknown-member");
/// assert_eq!(error.first().help(), Some("write `Where`"));
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    first: Diagnostic,
    others: Vec<Diagnostic>,
}

impl Error {
    /// The faults that a phase reported. A phase that fails reports at least one.
    pub(crate) fn from_all(diagnostics: impl IntoIterator<Item = Diagnostic>) -> Self {
        let mut diagnostics = diagnostics.into_iter();
        let unexplained =
            || Diagnostic::new(codes::INTERNAL_ERROR, "a phase failed, and gave no reason");
        Self {
            first: diagnostics.next().unwrap_or_else(unexplained),
            others: diagnostics.collect(),
        }
    }

    /// The same faults, located in the text that their spans refer to.
    pub(crate) fn in_file(self, file: &str, text: &str) -> Self {
        Self::from_all(
            std::iter::once(self.first)
                .chain(self.others)
                .map(|diagnostic| diagnostic.in_file(file, text)),
        )
    }

    /// The first fault.
    pub fn first(&self) -> &Diagnostic {
        &self.first
    }

    /// The class of the first fault.
    pub fn kind(&self) -> ErrorKind {
        self.first.kind()
    }

    /// Every fault, in the order of the source.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        std::iter::once(&self.first).chain(&self.others)
    }

    /// What `Display` shows, with a terminal's colours.
    pub fn colored(&self) -> String {
        Report::new(self.diagnostics()).colored()
    }
}

impl From<Diagnostic> for Error {
    fn from(first: Diagnostic) -> Self {
        Self { first, others: Vec::new() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Report::new(self.diagnostics()).fmt(f)
    }
}

/// The same as `Display`, so that `unwrap` and a failing `main` show the source line.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// Does `work`, and gives the error `internal-error` if it panics.
///
/// No input should make Relinq panic. This is for a server, where even a bug must cost only one
/// answer. Models, data and queries never change, so a panic cannot leave one broken.
///
/// ```
/// let model = relinq::Model::sample();
/// assert_eq!(relinq::catch_panic(|| model.compile("1 + 2"))?.type_name(), "int");
/// # Ok::<(), relinq::Error>(())
/// ```
pub fn catch_panic<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let message = "this input met a bug in Relinq; please report it";
        Err(Diagnostic::new(codes::INTERNAL_ERROR, message).into())
    })
}

/// Why a result was not written in full.
#[derive(Debug)]
#[non_exhaustive]
pub enum WriteError {
    /// The query failed.
    Query(Error),
    /// The writer failed.
    Io(io::Error),
}

impl From<Error> for WriteError {
    fn from(error: Error) -> Self {
        Self::Query(error)
    }
}

impl fmt::Display for WriteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Query(error) => error.fmt(f),
            Self::Io(error) => write!(f, "cannot write the result: {error}"),
        }
    }
}

impl std::error::Error for WriteError {}
