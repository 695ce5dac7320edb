//! Runs Relinq's expression trees on data in memory, as .NET would.
//!
//! ```
//! # use std::sync::Arc;
//! # use relinq_base::{Diagnostic, Limits};
//! # use relinq_build::ModelBinder;
//! # use relinq_infer::{Environment, bind_query};
//! # use relinq_syntax::{Language, parse_query};
//! # use relinq_types::{Model, Types};
//! use relinq_eval::{JsonLayout, Program, RunOptions};
//!
//! # let (limits, types) = (Limits::default(), Arc::new(Types::new(Model::core())));
//! let query = parse_query("[3, 1, 2].Order().Select(n => n * 10)", Language::Js, &limits)?;
//! let bindings = bind_query(&types, &query, Environment::new(&limits)).unwrap();
//! let tree = relinq_build::build(&types, &bindings, &limits)?;
//!
//! let program = Program::new(&tree, types, Arc::new(ModelBinder::new(&limits)));
//! let run = program.start(&RunOptions::default());
//! let mut json = Vec::new();
//! run.write_json(&run.evaluate(&[])?, JsonLayout::Compact, &mut json).unwrap();
//! assert_eq!(json, b"[10,20,30]");
//! # Ok::<(), Diagnostic>(())
//! ```
//!
//! Each module imports only those above it:
//!
//! | module | its job |
//! |---|---|
//! | `codes`, `fault`, `memory`, `cache` | errors, counting memory, shared caches |
//! | `value` | the values, and what they can do without a run. A delegate holds the runtime's code |
//! | `runtime` | budgets, calls, dispatch, cursors, equality and order |
//! | `linq` | the LINQ operators |
//! | `library` | every other member of the core library |
//! | `compile`, `program` | tree → closures |
//! | `output`, [`data`] | values → JSON, and files → values |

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
