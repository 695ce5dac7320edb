//! Text to syntax trees, for every query language and for C# models. Knows no types.

pub mod ast;
pub mod declarations;
mod language;

pub use language::Language;
