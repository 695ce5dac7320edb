//! Indexes from the end and ranges, as in `xs[^1]` and `xs[1..^1]`.

use relinq_base::{Diagnostic, Span};
use relinq_lookup::{Found, Usage};
use relinq_syntax::ast::{BinaryOperator, ExprId, ExprKind, Identifier};
use relinq_types::{DefId, Type};

use crate::binder::{Binder, Bound, Reported};
use crate::{BindingId, codes};

impl Binder<'_> {
    /// The `n` of `^n`.
    pub(super) fn distance_from_end(&self, index: ExprId) -> Option<ExprId> {
        if let ExprKind::FromEnd(distance) = self.ast[index].kind { Some(distance) } else { None }
    }

    /// `index` as a position from the start of `target`.
    fn bind_position(&mut self, target: BindingId, index: ExprId) -> Bound<BindingId> {
        let Some(distance) = self.distance_from_end(index) else {
            return self.bind_as(index, Type::INT);
        };
        let (span, ty) = (self.ast[index].span, self.ty(target));
        let is_property = |name| {
            matches!(
                relinq_lookup::member(self.types, ty, name, Usage::Read, self.access()),
                Found::Value(_)
            )
        };
        let Some(name) = ["Length", "Count"].into_iter().find(|&name| is_property(name)) else {
            return Err(self.misplaced_index(span));
        };
        let length = self.member_value(target, &Identifier { text: name.into(), span })?;
        let distance = self.bind_as(distance, Type::INT)?;
        self.combine(BinaryOperator::Subtract, [length, distance], span)
    }

    pub(super) fn bind_index_from_end(
        &mut self,
        target: ExprId,
        index: ExprId,
        span: Span,
    ) -> Bound<BindingId> {
        let target = self.bind_value(target)?;
        if self.types.is_dictionary(self.ty(target)) {
            return Err(self.misplaced_index(span));
        }
        self.sharing(target, |binder, target| {
            let position = binder.bind_position(target, index)?;
            binder.index(target, &[binder.operand(position).into()], span)
        })
    }

    pub(super) fn bind_range_index(
        &mut self,
        target: ExprId,
        ends: [Option<ExprId>; 2],
        span: Span,
    ) -> Bound<BindingId> {
        let target = self.bind_value(target)?;
        let ty = self.ty(target);
        let is_vector = self.types.as_array(ty).is_some_and(|(_, rank)| rank == 1);
        if ty != Type::STRING && !is_vector && !self.types.derives_from(ty, DefId::LIST) {
            let error =
                Diagnostic::new(codes::NOT_INDEXABLE, format!("{} takes no range", self.show(ty)));
            return Err(self.report(error.at(span).with_help("write `Skip` and `Take`")));
        }
        self.sharing(target, |binder, target| {
            let [start, end] =
                ends.map(|end| end.map(|end| binder.bind_position(target, end)).transpose());
            binder.slice(target, start?, end?, span)
        })
    }

    pub(super) fn misplaced_index(&mut self, span: Span) -> Reported {
        let message =
            "`^` counts from the end only in the brackets after an array, a list or a string";
        let error = Diagnostic::new(codes::NOT_INDEXABLE, message).at(span);
        self.report(
            error.with_help("write `Last()`, `TakeLast(n)` or `Reverse().ElementAt(n - 1)`"),
        )
    }
}
