//! From a tree to a simpler one with the same type and value: the funcletizer and the inliner.
//!
//! ```
//! # use std::sync::Arc;
//! # use relinq_base::{Diagnostic, Limits};
//! # use relinq_infer::{Environment, bind_query};
//! # use relinq_syntax::{Language, parse_query};
//! # use relinq_types::{Model, Types};
//! use relinq_build::ModelBinder;
//! use relinq_funcletize::Funcletizer;
//!
//! # let (limits, types) = (Limits::default(), Arc::new(Types::new(Model::core())));
//! let query = parse_query("DateTime.Now.Year + 'ab'.Length - 0", Language::Js, &limits)?;
//! let bindings = bind_query(&types, &query, Environment::new(&limits)).unwrap();
//! let tree = relinq_build::build(&types, &bindings, &limits)?;
//!
//! let binder = Arc::new(ModelBinder::new(&limits));
//! let simpler = Funcletizer::new(types.clone(), binder, &limits).funcletize(&tree);
//! let text = simpler.text(&types).to_string();
//! assert!(text.contains("(Constant int 2)") && !text.contains("Subtract"));
//! # Ok::<(), Diagnostic>(())
//! ```

mod bodies;
mod draft;
mod effects;
mod fold;
mod inline;
mod rules;
mod simplify;
mod transparent;
mod unfold;
mod uses;

pub use inline::inline;
pub use rules::{RuleGroup, Rules};
pub use simplify::Funcletizer;
