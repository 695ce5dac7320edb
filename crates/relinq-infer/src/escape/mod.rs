//! The `$` forms: what JavaScript has no syntax for.

use relinq_base::Span;
use relinq_syntax::ast::{Argument, ExprId, ExprKind, Literal};

use crate::binder::{Binder, Bound};
use crate::codes;
use crate::operand::Operand;

impl<'a> Binder<'a> {
    /// Binds `callee(arguments)` if it is a `$` form.
    pub(crate) fn bind_escape(
        &mut self,
        callee: ExprId,
        arguments: &'a [Argument],
        span: Span,
    ) -> Option<Bound<Operand>> {
        let is_dollar =
            matches!(&self.ast[callee].kind, ExprKind::Name(name) if name.identifier.text == "$");
        (is_dollar && self.language().is_javascript()).then(|| {
            let [ty, operand] = arguments else {
                return Err(self.error(codes::NO_OVERLOAD, span, "`$` takes a type and a value"));
            };
            let ExprKind::Literal(Literal::String(text)) = &self.ast[ty.value].kind else {
                return Err(self.error(codes::NO_OVERLOAD, span, "`$` takes the type as a string"));
            };
            let syntax =
                self.reported(relinq_syntax::parse_type(&text.to_string(), self.limits))?;
            let (ty, operand) = (self.bind_type(&syntax)?, self.bind(operand.value)?);
            self.cast(operand, ty, span).map(|value| self.operand(value))
        })
    }
}
