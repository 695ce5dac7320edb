//! Member access, calls and `new` (§13.3).

use relinq_base::Span;
use relinq_syntax::ast::{Argument, ExprId, ExprKind, Identifier, TypeSyntax};

use super::{Function, Want};
use crate::binder::Bound;
use crate::codes;
use crate::ecma::Lowering;
use crate::ecma::library::{Builtin, Namespace};
use crate::ecma::value::{Kind, Term};

impl<'a> Lowering<'_, 'a> {
    /// The global such as `Math` that `id` names, unless a variable hides it.
    pub(in crate::ecma) fn namespace(&mut self, id: ExprId) -> Bound<Option<&'static Namespace>> {
        let ExprKind::Name(name) = self.form(id) else { return Ok(None) };
        let Some(namespace) = Namespace::named(&name.identifier.text) else { return Ok(None) };
        Ok(self.variable(namespace.name)?.is_none().then_some(namespace))
    }

    pub(super) fn member_expression(&mut self, target: ExprId, name: &Identifier) -> Bound<Term> {
        if let Some(namespace) = self.namespace(target)? {
            return self.static_member(namespace, &name.text);
        }
        let receiver = self.value(target)?;
        self.find_property(receiver, &name.text)?.ok_or_else(|| {
            self.span = name.span;
            self.unknown_property(receiver, &name.text)
        })
    }

    pub(super) fn call_expression(
        &mut self,
        callee: ExprId,
        arguments: &'a [Argument],
    ) -> Bound<Term> {
        if let ExprKind::Member { target, name } = self.form(callee)
            && self.namespace(*target)?.is_none()
        {
            let receiver = self.value(*target)?;
            // In a long chain, an error is easiest to find if it starts at the method.
            self.span = Span::new(name.identifier.span.start(), self.span.end());
            return self.call_method(receiver, &name.identifier.text, arguments);
        }
        let callee = self.value(callee)?;
        let Kind::Function(function) = callee.kind else {
            let message =
                format!("this is {}, which cannot be called", self.describe(callee.shape));
            return Err(self.error(codes::NOT_CALLABLE, message, None));
        };
        match self.functions[function] {
            Function::Builtin(builtin) => self.call_with(builtin, None, arguments),
            closure => self
                .arguments(arguments)
                .and_then(|arguments| self.apply(closure, &arguments, Want::Value)),
        }
    }

    pub(super) fn new_expression(
        &mut self,
        ty: &TypeSyntax,
        arguments: &'a [Argument],
    ) -> Bound<Term> {
        let constructor = self.constructor(&ty.to_string())?;
        self.call_with(constructor, None, arguments)
    }

    pub(in crate::ecma) fn call_with(
        &mut self,
        builtin: &'static Builtin,
        receiver: Option<Term>,
        arguments: &'a [Argument],
    ) -> Bound<Term> {
        let arguments = match builtin.arity {
            None => vec![self.array_literal(arguments.iter().map(|argument| argument.value))?],
            Some(_) => self.arguments(arguments)?,
        };
        self.call_builtin(builtin, receiver, &arguments)
    }

    pub(in crate::ecma) fn arguments(&mut self, arguments: &'a [Argument]) -> Bound<Vec<Term>> {
        arguments.iter().map(|argument| self.value(argument.value)).collect()
    }
}
