//! Runs Relinq's expression trees on JSON data, as .NET would.
#![allow(dead_code, unused_imports)]

pub mod codes;
mod fault;
mod library;
mod memory;
mod native;
mod run;
mod value;

pub use value::{Guid, List, Object, Packed, Str, Table, Value};
