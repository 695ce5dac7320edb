//! What every phase of Relinq shares: spans, text, diagnostics and limits.

mod diagnostic;
mod id;
mod limits;
mod location;
mod repeat;
mod span;
mod suggest;
mod text;

pub use diagnostic::{Code, Diagnostic, ErrorKind};
pub use limits::{Limit, Limits};
pub use location::Location;
pub use repeat::first_repeat;
pub use span::Span;
pub use suggest::near_names;
pub use text::Text;

/// An identifier. Short ones are stored inline, and cloning never allocates.
pub type Name = smol_str::SmolStr;

/// Runs one level of a recursive walk, on a new stack segment if this one is nearly used up.
///
/// A flat chain such as `a || b || …` is a tree as deep as it is long, so every recursion over a
/// tree goes through here.
#[inline]
pub fn with_stack<R>(level: impl FnOnce() -> R) -> R {
    const RED_ZONE: usize = 192 << 10;
    const SEGMENT: usize = 2 << 20;
    stacker::maybe_grow(RED_ZONE, SEGMENT, level)
}
