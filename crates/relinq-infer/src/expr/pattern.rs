//! Patterns (§11.2), as the comparisons and type tests that they stand for.

use relinq_base::{Span, with_stack};
use relinq_lookup::Usage;
use relinq_syntax::ast::{BinaryOperator, ExprId, ExprKind, Pattern, TypeSyntax, UnaryOperator};
use relinq_types::{Constant, Type};

use super::Meaning;
use crate::binder::{Binder, Bound};
use crate::operand::Operand;
use crate::{BindingId, codes};

/// Whether a value matches, and the value as the pattern after an `and` sees it.
#[derive(Clone, Copy)]
struct Match {
    test: BindingId,
    narrowed: BindingId,
}

impl Binder<'_> {
    /// `operand is ty`, where a name that is not a type's may be a constant's.
    pub(super) fn bind_is(
        &mut self,
        operand: ExprId,
        ty: &TypeSyntax,
        constant: Option<ExprId>,
        span: Span,
    ) -> Bound<BindingId> {
        if let Some(constant) = constant
            && self.types.resolve(ty, self.type_scope).is_err()
            && (self.type_scope.within.is_some()
                || matches!(self.ast[constant].kind, ExprKind::Member { .. }))
        {
            return self.bind_matches(operand, constant);
        }
        let (operand, ty) = (self.bind(operand), self.bind_type(ty));
        self.type_test(operand?, ty?, span)
    }

    pub(super) fn bind_matches(&mut self, operand: ExprId, pattern: ExprId) -> Bound<BindingId> {
        let value = self.bind_matched(operand)?;
        self.sharing(value, |binder, value| binder.pattern_test(value, pattern))
    }

    /// The operand of a pattern, to which `dynamic` is only `object`.
    pub(super) fn bind_matched(&mut self, operand: ExprId) -> Bound<BindingId> {
        let value = self.bind_value(operand)?;
        if self.ty(value) != Type::DYNAMIC {
            return Ok(value);
        }
        self.cast(self.operand(value), Type::OBJECT, self.span(value))
    }

    pub(super) fn pattern_test(&mut self, value: BindingId, pattern: ExprId) -> Bound<BindingId> {
        Ok(self.match_pattern(value, pattern)?.test)
    }

    fn match_pattern(&mut self, value: BindingId, id: ExprId) -> Bound<Match> {
        let span = self.ast[id].span;
        self.spend(1, span)?;
        let plain = |test| Match { test, narrowed: value };
        with_stack(|| match self.ast[id].kind {
            ExprKind::Parenthesized(inner) => self.match_pattern(value, inner),
            ExprKind::Pattern(Pattern::Not(inner)) => {
                let test = self.pattern_test(value, inner)?;
                self.unary(UnaryOperator::Not, self.operand(test), span).map(plain)
            }
            ExprKind::Pattern(Pattern::And(left, right)) => {
                let left = self.match_pattern(value, left)?;
                let right = self.match_pattern(left.narrowed, right)?;
                let test = self.combine(BinaryOperator::AndAlso, [left.test, right.test], span)?;
                Ok(Match { test, ..right })
            }
            ExprKind::Pattern(Pattern::Or(left, right)) => {
                let (left, right) =
                    (self.pattern_test(value, left), self.pattern_test(value, right));
                self.combine(BinaryOperator::OrElse, [left?, right?], span).map(plain)
            }
            ExprKind::Pattern(Pattern::Relation(operator, bound)) => {
                let bound = self.bind(bound)?;
                self.match_constant(value, operator, bound, span)
            }
            _ if self.ast.is_discard(id) => {
                Ok(plain(self.add_constant(Constant::Bool(true), Type::BOOL, span)))
            }
            _ => match self.bind_meaning(id, Usage::Read)? {
                Meaning::Type(ty) => self.match_type(value, ty, span),
                meaning => match self.meaning_as_operand(meaning, span)? {
                    null if null.is_null() => self.null_test(value, "is null", span).map(plain),
                    constant => self.match_constant(value, BinaryOperator::Equal, constant, span),
                },
            },
        })
    }

    fn match_type(&mut self, value: BindingId, ty: Type, span: Span) -> Bound<Match> {
        let ty = self.type_with_values(ty, span)?;
        let test = self.type_test(self.operand(value), ty, span)?;
        let narrows = self.has_constants(ty) && !self.is_comparable(value);
        if !narrows {
            return Ok(Match { test, narrowed: value });
        }
        // A type parameter can be cast only by way of `object`.
        let is_open = self.types.is_open(self.ty(value));
        let source = if is_open { self.convert(self.operand(value), Type::OBJECT)? } else { value };
        Ok(Match { test, narrowed: self.cast(self.operand(source), ty, span)? })
    }

    fn is_comparable(&self, value: BindingId) -> bool {
        self.has_constants(self.types.unlifted(self.ty(value)))
    }

    /// §11.2.3. A value of a type without constants, such as `object`, must first be of the constant's.
    fn match_constant(
        &mut self,
        value: BindingId,
        operator: BinaryOperator,
        constant: Operand,
        span: Span,
    ) -> Bound<Match> {
        let Some(written) = constant.value.filter(|&it| self.constant(it).is_some()) else {
            return Err(self.error(
                codes::TYPE_MISMATCH,
                constant.span,
                "a pattern must be a constant or a type",
            ));
        };
        if !self.is_comparable(value) && self.is_comparable(written) {
            let Match { test, narrowed } = self.match_type(value, self.ty(written), span)?;
            let compared = self.match_constant(narrowed, operator, constant, span)?.test;
            let test = self.combine(BinaryOperator::AndAlso, [test, compared], span)?;
            return Ok(Match { test, narrowed });
        }
        let constant = self.convert(constant, self.types.unlifted(self.ty(value)))?;
        let test = match self.constant(constant) {
            Some(Constant::Null) => self.null_test(value, "is null", span),
            Some(Constant::Real(real)) if real.is_nan() && operator == BinaryOperator::Equal => {
                self.combine(BinaryOperator::NotEqual, [value, value], span)
            }
            _ => self.combine(operator, [value, constant], span),
        };
        Ok(Match { test: test?, narrowed: value })
    }

    pub(super) fn combine(
        &mut self,
        operator: BinaryOperator,
        values: [BindingId; 2],
        span: Span,
    ) -> Bound<BindingId> {
        self.binary(operator, values.map(|value| self.operand(value)), span)
    }
}
