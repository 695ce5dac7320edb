//! What every phase of Relinq shares: spans, text, diagnostics and limits.

mod diagnostic;
mod id;
mod limits;
mod location;
mod printable;
mod repeat;
mod span;
mod stack;
mod suggest;
mod text;

pub use diagnostic::{Code, Diagnostic, ErrorKind};
pub use limits::{Limit, Limits};
pub use location::Location;
pub use printable::{is_unprintable, printable};
pub use repeat::first_repeat;
pub use span::Span;
pub use stack::{grown_stack, with_stack};
pub use suggest::near_names;
pub use text::Text;

/// An identifier. Short ones are stored inline, and cloning never allocates.
pub type Name = smol_str::SmolStr;
