//! Bindings to the expression tree that the C# compiler builds. It makes no choices.

mod builder;
mod coalesce;
mod convert;
mod late;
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
