//! Forms that mean a piece of C#, and are bound as that piece.

use std::sync::OnceLock;

use relinq_base::{Diagnostic, Limits, Name, Span};
use relinq_syntax::ast::{ExprId, ParsedQuery};
use relinq_syntax::{Language, parse_query};
use relinq_types::TypeScope;

use crate::BindingId;
use crate::binder::{Binder, Bound};

/// A C# expression over some named operands, parsed when it is first used.
pub(crate) struct Template {
    operands: &'static [&'static str],
    source: &'static str,
    parsed: OnceLock<Result<ParsedQuery, Diagnostic>>,
}

impl Template {
    pub(crate) const fn new(operands: &'static [&'static str], source: &'static str) -> Self {
        Self { operands, source, parsed: OnceLock::new() }
    }

    fn uses_of(&self, operand: &str) -> usize {
        self.source.split(|c: char| !c.is_alphanumeric()).filter(|&word| word == operand).count()
    }
}

impl Binder<'_> {
    /// Binds `template` with `values` for its operands, each of which is evaluated once.
    pub(crate) fn expand(
        &mut self,
        template: &'static Template,
        values: &[BindingId],
        span: Span,
    ) -> Bound<BindingId> {
        let parsed = template
            .parsed
            .get_or_init(|| parse_query(template.source, Language::CSharp, &Limits::default()));
        let parsed = self.reported(parsed.as_ref().map_err(Diagnostic::clone))?;
        let (ast, type_scope, outer_span, earlier) =
            (self.ast, self.type_scope, self.template_span, self.diagnostics.len());
        (self.ast, self.type_scope, self.template_span) =
            (&parsed.ast, TypeScope::QUERY, outer_span.or(Some(span)));
        let result = self.within(self.context.detached(), |binder| {
            binder.expand_from(template, parsed.root, values, 0)
        });
        (self.ast, self.type_scope, self.template_span) = (ast, type_scope, outer_span);
        let moved: Vec<_> =
            self.diagnostics.drain(earlier..).map(|diagnostic| diagnostic.at(span)).collect();
        self.diagnostics.extend(moved);
        result
    }

    fn expand_from(
        &mut self,
        template: &Template,
        root: ExprId,
        values: &[BindingId],
        at: usize,
    ) -> Bound<BindingId> {
        let (Some(&name), Some(&value)) = (template.operands.get(at), values.get(at)) else {
            return self.bind_value(root);
        };
        let rest = |binder: &mut Self, value| {
            binder.declare(Name::new_static(name), value, false);
            binder.expand_from(template, root, values, at + 1)
        };
        if template.uses_of(name) > 1 { self.sharing(value, rest) } else { rest(self, value) }
    }
}
