//! Looking for a member through `operator .` and `operator ?.`.

use relinq_base::{Diagnostic, Span};
use relinq_lookup::Usage;
use relinq_syntax::ast::{ExprId, ExprKind, Identifier, operator_names};
use relinq_types::Type;

use crate::binder::{Binder, Bound};
use crate::{BindingId, codes};

const DEEPEST_FORWARDING: usize = 10;

impl<'a> Binder<'a> {
    /// Where `operator .` leads from `target`: the first value that has `name`, or else the last.
    pub(crate) fn forward(
        &mut self,
        mut target: BindingId,
        name: &Identifier,
        usage: Usage,
    ) -> Bound<Option<BindingId>> {
        let mut chain = vec![self.ty(target)];
        while let Some(next) = self.call_operator(
            operator_names::MEMBER_ACCESS,
            &[self.operand(target)],
            self.span(target),
        )? {
            target = next;
            self.extend_chain(&mut chain, self.ty(next), name)?;
            if self.ty(next) == Type::DYNAMIC || self.has_member(self.ty(next), &name.text, usage) {
                break;
            }
        }
        Ok((chain.len() > 1).then_some(target))
    }

    fn extend_chain(&mut self, chain: &mut Vec<Type>, next: Type, name: &Identifier) -> Bound<()> {
        let fault = if chain.contains(&next) {
            Some("goes in a circle".to_owned())
        } else {
            (chain.len() > DEEPEST_FORWARDING)
                .then(|| format!("goes more than {DEEPEST_FORWARDING} deep"))
        };
        chain.push(next);
        let Some(fault) = fault else { return Ok(()) };
        let shown: Vec<_> = chain.iter().map(|&ty| self.types.brief(ty).to_string()).collect();
        let message = format!(
            "looking for `{}` through `operator .` {fault}: {}",
            name.text,
            shown.join(" → ")
        );
        Err(self.report(Diagnostic::new(codes::ENDLESS_FORWARDING, message).at(name.span)))
    }

    /// `receiver?.access` through `operator ?.`, if the receiver has that and lacks the member.
    pub(crate) fn forward_safely(
        &mut self,
        receiver: BindingId,
        access: ExprId,
        span: Span,
    ) -> Bound<Option<BindingId>> {
        match self.first_member(access) {
            Some(name) if self.forwards_safely(self.ty(receiver), name) => self
                .follow_safely(
                    receiver,
                    name,
                    access,
                    &mut vec![self.types.unlifted(self.ty(receiver))],
                    span,
                )
                .map(Some),
            _ => Ok(None),
        }
    }

    fn forwards_safely(&self, ty: Type, name: &Identifier) -> bool {
        let ty = self.types.unlifted(ty);
        let declares = |&owner: &Type| {
            !relinq_lookup::declared_operators(
                self.types,
                owner,
                operator_names::SAFE_MEMBER_ACCESS,
                1,
            )
            .is_empty()
        };
        relinq_lookup::operator_owners(self.types, ty).iter().any(declares)
            && !self.has_member(ty, &name.text, Usage::Read)
    }

    /// Null if any value along the way is.
    fn follow_safely(
        &mut self,
        receiver: BindingId,
        name: &Identifier,
        access: ExprId,
        chain: &mut Vec<Type>,
        span: Span,
    ) -> Bound<BindingId> {
        let mut step = |binder: &mut Self, value: BindingId| {
            let forwards = binder.forwards_safely(binder.ty(value), name);
            let next = if forwards {
                binder.call_operator(
                    operator_names::SAFE_MEMBER_ACCESS,
                    &[binder.operand(value)],
                    span,
                )?
            } else {
                None
            };
            let Some(next) = next else { return binder.bind_access(value, access) };
            binder.extend_chain(chain, binder.types.unlifted(binder.ty(next)), name)?;
            binder.follow_safely(next, name, access, chain, span)
        };
        if self.types.admits_null(self.ty(receiver)) {
            self.unless_null(receiver, span, step)
        } else {
            step(self, receiver)
        }
    }

    /// The member that directly follows the `?.` of `access`.
    fn first_member(&self, mut access: ExprId) -> Option<&'a Identifier> {
        let ast = self.ast;
        loop {
            access = match &ast[access].kind {
                ExprKind::Member { target, name }
                    if matches!(ast[*target].kind, ExprKind::ConditionalReceiver) =>
                {
                    return Some(&name.identifier);
                }
                ExprKind::Member { target, .. }
                | ExprKind::Index { target, .. }
                | ExprKind::Slice { target, .. } => *target,
                ExprKind::Call { callee, .. } => *callee,
                ExprKind::NullConditional { receiver, .. } => *receiver,
                _ => return None,
            };
        }
    }
}
