//! `&&`, `||` and `??`, which give one of their operands (§13.13).

use relinq_syntax::ast::BinaryOperator as Op;

use crate::binder::Bound;
use crate::ecma::Lowering;
use crate::ecma::value::{Kind, Real, Shape, Term};

impl Lowering<'_, '_> {
    pub(in crate::ecma) fn short_circuit(
        &mut self,
        operator: Op,
        left: Term,
        right: impl FnOnce(&mut Self) -> Bound<Term>,
    ) -> Bound<Term> {
        let test = self.scoped(|this| this.truth_of(left))?;
        if let Some(is_truthy) = self.constant_bool(test) {
            return if is_truthy == (operator == Op::AndAlso) { right(self) } else { Ok(left) };
        }
        let right = self.scoped(right)?;
        if left.shape == Shape::BOOL {
            let decided = self.boolean(operator == Op::OrElse);
            return if operator == Op::OrElse {
                self.choose(left, decided, right)
            } else {
                self.choose(left, right, decided)
            };
        }
        if operator == Op::OrElse && self.is_falsy_only_as(left, right) {
            return self.or_else(left, right);
        }
        if operator == Op::AndAlso && self.is_always_truthy(left) {
            let absent = self.nothing(left.absent);
            return self.choose(test, right, absent);
        }
        let left = self.hold(left);
        let test = self.scoped(|this| this.truth_of(left))?;
        if operator == Op::AndAlso {
            self.choose(test, right, left)
        } else {
            self.present(left).and_then(|left| self.choose(test, left, right))
        }
    }

    /// Whether `value` is truthy whenever it is present.
    fn is_always_truthy(&self, value: Term) -> bool {
        value.kind == Kind::Scalar || !value.kind.is_primitive() && !value.kind.is_mixed()
    }

    /// Whether `value || fallback` is `value ?? fallback`.
    fn is_falsy_only_as(&self, value: Term, fallback: Term) -> bool {
        match value.kind {
            Kind::Double(Real::Any) => false,
            Kind::Bool => self.constant_bool(fallback) == Some(false),
            Kind::String => {
                self.constant_text(fallback).is_some_and(|text| text.units().is_empty())
            }
            kind if kind.is_number() => self.constant_number(fallback) == Some(0.0),
            _ => self.is_always_truthy(value),
        }
    }

    /// `left ?? right`.
    pub(in crate::ecma) fn nullish(
        &mut self,
        left: Term,
        right: impl FnOnce(&mut Self) -> Bound<Term>,
    ) -> Bound<Term> {
        if left.kind != Kind::Nothing && !left.may_be_absent() {
            return Ok(left);
        }
        let right = self.scoped(right)?;
        self.or_else(left, right)
    }
}
