//! Binding a query.

use relinq_base::{Diagnostic, Limits, Name};
use relinq_syntax::Language;
use relinq_syntax::ast::{ParsedQuery, TypeSyntax};
use relinq_types::{Type, Types};

use crate::binder::{Binder, Bound};
use crate::{BindingId, Bindings, Decision};

/// What a query is bound in, besides its model.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Environment<'a> {
    /// The named values. They are the inputs that follow `ctx`.
    pub variables: &'a [(Name, Type)],
    /// The type that the query must convert to, if not its own.
    pub wanted: Option<Type>,
    /// The bounds on the work.
    pub limits: &'a Limits,
}

impl<'a> Environment<'a> {
    /// No named values, and no type wanted.
    pub fn new(limits: &'a Limits) -> Self {
        Self { variables: &[], wanted: None, limits }
    }
}

/// Binds `query`, or reports each of its independent mistakes.
pub fn bind_query(
    types: &Types,
    query: &ParsedQuery,
    environment: Environment<'_>,
) -> Result<Bindings, Vec<Diagnostic>> {
    let mut binder = Binder::new(types, &query.ast, environment.limits);
    let root = binder.bind_root(query, environment);
    binder.finish(root)
}

/// Binds `query`, and tells what was chosen for each call and operator, in the order of the source.
pub fn explain_query(
    types: &Types,
    query: &ParsedQuery,
    environment: Environment<'_>,
) -> Result<Vec<Decision>, Vec<Diagnostic>> {
    let mut binder = Binder::new(types, &query.ast, environment.limits);
    binder.decisions = Some(Vec::new());
    let root = binder.bind_root(query, environment);
    let mut decisions = binder.decisions.take().unwrap_or_default();
    let reached: Vec<_> = binder.finish(root)?.reached().map(|(id, _)| id).collect();
    decisions.retain(|(id, _)| reached.binary_search(id).is_ok());
    decisions.sort_by_key(|(id, decision)| (decision.span.start(), *id));
    Ok(decisions.into_iter().map(|(_, decision)| decision).collect())
}

/// The type that `syntax` spells in a query, with its constraints checked.
pub fn resolve_type(
    types: &Types,
    syntax: &TypeSyntax,
    limits: &Limits,
) -> Result<Type, Vec<Diagnostic>> {
    let mut binder = Binder::without_syntax(types, limits);
    binder.bind_type(syntax).map_err(|_| binder.diagnostics)
}

impl Binder<'_> {
    pub(crate) fn bind_root(
        &mut self,
        query: &ParsedQuery,
        environment: Environment<'_>,
    ) -> Bound<BindingId> {
        self.bindings.reserve(query.ast.count() + 4);
        // No one declared the types of an inferred model, so no one chose to let them wrap.
        self.context.checks_by_default =
            self.model.is_inferred() && self.language() != Language::Ecma;
        if let Some(context) = self.model.context() {
            self.declare_input(Name::new_static("ctx"), context);
        }
        for (name, ty) in environment.variables {
            self.declare_input(name.clone(), *ty);
        }
        let whole = self.take_parts(query.root);
        let root = self.bind(whole)?;
        let value = match environment.wanted {
            Some(wanted) => self.convert(root, wanted),
            None if self.language() == Language::Sympl => self.sympl_value(root),
            None => self.value(root),
        }?;
        self.refuse_unused_part().map(|()| value)
    }
}
