//! Results as JSON.

mod scalar;
mod writer;

use std::io::{self, Write};
use std::{error, fmt};

use relinq_base::Diagnostic;

use crate::runtime::Run;
use crate::value::Value;

/// How JSON is laid out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum JsonLayout {
    /// On one line, with no spaces and no line end.
    #[default]
    Compact,
    /// With one member or element on each line, and no line end after the last.
    Indented,
    /// JSON Lines: one line for each element of a sequence, or one for any other value.
    Lines,
}

/// Why a result was not written in full.
#[derive(Debug)]
#[non_exhaustive]
pub enum WriteError {
    /// Computing it failed, or it is too large or not data.
    Query(Diagnostic),
    /// The writer failed.
    Io(io::Error),
}

impl fmt::Display for WriteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Query(cause) => cause.fmt(f),
            Self::Io(cause) => write!(f, "cannot write the result: {cause}"),
        }
    }
}

impl error::Error for WriteError {}

impl Run<'_> {
    /// Writes `value` as JSON, reading its sequences as it goes. The run's
    /// [`style`](crate::RunOptions::style) decides the names.
    ///
    /// Output is passed on in pieces of 64 KiB, so a fault in a longer result leaves a part of it written.
    pub fn write_json(
        &self,
        value: &Value,
        layout: JsonLayout,
        out: &mut dyn Write,
    ) -> Result<(), WriteError> {
        writer::write(self, value, layout, out)
    }
}
