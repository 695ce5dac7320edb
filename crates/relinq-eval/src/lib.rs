//! Runs Relinq's expression trees on JSON data, as .NET would.

mod cache;
pub mod codes;
mod compile;
pub mod data;
mod fault;
mod library;
mod linq;
mod memory;
mod output;
mod program;
mod runtime;
mod value;

pub use output::{JsonLayout, WriteError};
pub use program::Program;
pub use runtime::{CancelToken, ResultStyle, Run, RunOptions};
pub use value::{Delegate, Guid, Lazy, List, Object, Packed, Str, Table, Value};
