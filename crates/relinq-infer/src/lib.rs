//! The binder: gives every expression of a syntax tree its type, its members and its conversions.
//!
//! The result is [`Bindings`], which stand beside the syntax tree and leave no choice open.

mod binder;
mod bindings;
mod body;
pub mod codes;
mod complete;
mod convert;
mod dynamic;
mod ecma;
mod escape;
mod explain;
mod expr;
mod extended;
mod inputs;
mod listing;
mod operand;
mod overload;
mod query;
mod scope;
mod statement;
mod sympl;
mod template;
mod warnings;

pub use bindings::{Binding, BindingId, BindingKind, BindingList, Bindings, Variable, VariableId};
pub use body::bind_body;
pub use complete::{Completion, CompletionKind, Completions, complete};
pub use dynamic::bind_rule;
pub use explain::{ArgumentChoice, Decision, Rejection};
pub use query::{Environment, bind_query, explain_query, resolve_type};
pub use scope::LONGEST_REPEATED_CHAIN;
