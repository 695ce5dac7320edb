//! Sympl, whose operators are all bound at run time.

use relinq_base::Span;
use relinq_syntax::ast::{BinaryOperator, ExprId, Identifier};
use relinq_types::{Constant, Type};

use crate::BindingId;
use crate::binder::{Binder, Bound};
use crate::operand::Operand;
use crate::template::Template;

impl Binder<'_> {
    /// The operand as a value. `nil` is one too.
    pub(crate) fn sympl_value(&mut self, operand: Operand) -> Bound<BindingId> {
        if operand.is_null() { self.convert(operand, Type::DYNAMIC) } else { self.value(operand) }
    }

    pub(crate) fn sympl_binary(
        &mut self,
        operator: BinaryOperator,
        operands: [Operand; 2],
        span: Span,
    ) -> Bound<BindingId> {
        let [left, right] = operands.map(|operand| self.as_dynamic(operand));
        self.dynamic_binary(operator, [self.operand(left?), self.operand(right?)], span)
    }

    fn as_dynamic(&mut self, operand: Operand) -> Bound<BindingId> {
        let value = self.sympl_value(operand)?;
        if self.ty(value) == Type::DYNAMIC {
            Ok(value)
        } else {
            self.cast(self.operand(value), Type::DYNAMIC, operand.span)
        }
    }

    pub(crate) fn bind_sympl_let(
        &mut self,
        name: &Identifier,
        value: ExprId,
        body: ExprId,
    ) -> Bound<BindingId> {
        let value = self.bind(value).and_then(|value| self.sympl_value(value))?;
        self.bind_let(name.text.clone(), value, |binder, variable| {
            binder.declare(name.text.clone(), variable, false);
            binder.bind(body).and_then(|body| binder.sympl_value(body))
        })
    }

    /// Only `nil` and `false` are false.
    pub(crate) fn bind_truth(&mut self, operand: ExprId, span: Span) -> Bound<BindingId> {
        static TRUTH: Template =
            Template::new(&["x"], "(object)x is bool ? (bool)(object)x : (object)x != null");
        let operand = self.bind(operand)?;
        if operand.is_null() {
            return Ok(self.add_constant(Constant::Bool(false), Type::BOOL, span));
        }
        let value = self.value(operand)?;
        if self.ty(value) == Type::BOOL { Ok(value) } else { self.expand(&TRUTH, &[value], span) }
    }

    /// `target` as `dynamic`, if a type derived from its own has the member that it lacks.
    pub(crate) fn defer_member(
        &mut self,
        target: BindingId,
        name: &Identifier,
    ) -> Bound<Option<BindingId>> {
        let ty = self.ty(target);
        let mut declaring =
            self.model.definitions().filter(|(_, def)| !def.members_named(&name.text).is_empty());
        let may_have = ty == Type::OBJECT
            || declaring.any(|(_, def)| {
                def.instance_type != ty && self.types.is_subtype(def.instance_type, ty)
            });
        may_have.then(|| self.as_dynamic(self.operand(target))).transpose()
    }
}
