//! Bindings to the expression tree that the C# compiler builds. It makes no choices.
//!
//! ```
//! use relinq_base::Limits;
//! use relinq_infer::{Environment, bind_query};
//! use relinq_syntax::{Language, parse_query};
//! use relinq_types::{Model, Types};
//!
//! let limits = Limits::default();
//! let source = "public class ShopContext { public int Stock; }";
//! let types = Types::new(Model::load([("shop.cs".into(), source.into())], None, &limits)?.into());
//! let query = parse_query("-ctx.Stock", Language::Js, &limits).unwrap();
//! let bindings = bind_query(&types, &query, Environment::new(&limits))?;
//!
//! let tree = relinq_build::build(&types, &bindings, &limits).unwrap();
//! assert_eq!(tree.text(&types), "(Negate int (MemberAccess int ShopContext.Stock ctx))");
//! # Ok::<(), Vec<relinq_base::Diagnostic>>(())
//! ```

mod builder;
mod coalesce;
mod convert;
mod late;
mod member;
mod operator;

use relinq_base::{Diagnostic, Limits};
use relinq_infer::Bindings;
use relinq_tree::Tree;
use relinq_types::{Substitution, Types};

use crate::builder::Builder;
pub use crate::late::ModelBinder;

/// The tree of some bindings. It fails only by going beyond `Limits::tree_nodes` or
/// `Limits::memory`, or if a node that `$.node` names is ill-typed.
///
/// As in .NET, the root may be of a type derived from that of the bindings.
pub fn build(types: &Types, bindings: &Bindings, limits: &Limits) -> Result<Tree, Diagnostic> {
    build_instance(types, bindings, Substitution::default(), limits)
}

/// The tree of a generic member's body, for the given type arguments.
pub fn build_instance(
    types: &Types,
    bindings: &Bindings,
    substitution: Substitution<'_>,
    limits: &Limits,
) -> Result<Tree, Diagnostic> {
    Builder::new(types, bindings, substitution, limits).finish()
}
