//! Runs Relinq's expression trees on JSON data, as .NET would.

mod code;
pub mod codes;
mod compile;
pub mod data;
mod dynamic;
mod fault;
mod json;
mod library;
mod linq;
mod members;
mod memo;
mod memory;
mod method;
mod native;
mod object;
mod program;
mod run;
mod sieve;
mod value;

pub use json::{JsonLayout, WriteError};
pub use program::Program;
pub use run::{CancelToken, Run, RunOptions};
pub use value::{Delegate, Guid, Lazy, List, Object, Packed, Str, Table, Value};
