//! The binder: gives every expression of a syntax tree its type, its members and its conversions.
//!
//! The result is [`Bindings`], which stand beside the syntax tree and leave no choice open.
//!
//! ```
//! use relinq_base::Limits;
//! use relinq_infer::{Environment, bind_query};
//! use relinq_syntax::{Language, parse_query};
//! use relinq_types::{Model, Type, Types};
//!
//! let limits = Limits::default();
//! let source = "public class ShopContext { public List<decimal> Prices; }";
//! let types = Types::new(Model::load([("shop.cs".into(), source.into())], None, &limits)?.into());
//!
//! let query = parse_query("ctx.Prices.Sum(p => p * 1.19)", Language::Js, &limits).unwrap();
//! let bindings = bind_query(&types, &query, Environment::new(&limits))?;
//! assert_eq!(bindings.ty(), Type::DECIMAL);
//! # Ok::<(), Vec<relinq_base::Diagnostic>>(())
//! ```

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
mod json;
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
