//! The conditional operator (§12.18), and conditions (§12.24).

use relinq_base::Span;
use relinq_lookup::{Family, best_common_type};
use relinq_syntax::Language;
use relinq_syntax::ast::{ExprId, ExprKind, operator_names};
use relinq_tree::DynamicOperation;
use relinq_types::{Constant, Type, TypeList};

use crate::binder::{Binder, Bound};
use crate::convert::Mode;
use crate::operand::{Form, Operand};
use crate::overload::{Choice, Operation};
use crate::{BindingId, BindingKind, BindingList};

impl Binder<'_> {
    pub(super) fn bind_conditional(
        &mut self,
        test: ExprId,
        when_true: ExprId,
        when_false: ExprId,
        span: Span,
    ) -> Bound<Operand> {
        let (test, [if_true, if_false]) = self.bind_condition(test);
        let first = self.within(if_true, |binder| binder.bind_branch(when_true));
        let second = self.within(if_false, |binder| binder.bind_branch(when_false));
        let (branches, test) = ([first?, second?], test?);
        let natural = match self.language() {
            Language::Sympl => Some(Type::DYNAMIC),
            _ => self.common_branch_type(branches, Mode::Strict)?,
        };
        let last_resort = match natural {
            None if self.language().is_javascript() => {
                self.common_branch_type(branches, Mode::LastResort)?
            }
            _ => None,
        };
        let value = natural
            .map(|ty| self.conditional(test, branches, ty, Mode::Strict, span))
            .transpose()?;
        Ok(Operand {
            value,
            form: Form::Conditional { test, branches: self.add_parts(&branches), last_resort },
            span,
        })
    }

    fn bind_branch(&mut self, mut id: ExprId) -> Bound<Operand> {
        let branch = self.bind(id)?;
        while let ExprKind::Parenthesized(inner) = self.ast[id].kind {
            id = inner;
        }
        let is_interpolated = matches!(self.ast[id].kind, ExprKind::Interpolation(_));
        Ok(if is_interpolated { Operand { form: Form::Interpolated, ..branch } } else { branch })
    }

    /// Roslyn quirk: an interpolated string that is a branch keeps a conversion to `string` in the tree.
    fn apply_branch(&mut self, branch: Operand, ty: Type, mode: Mode) -> Bound<BindingId> {
        match (branch.form, ty) {
            (Form::Interpolated, Type::STRING) => self.cast(branch, ty, branch.span),
            _ => self.apply(branch, ty, mode),
        }
    }

    fn common_branch_type(
        &mut self,
        [first, second]: [Operand; 2],
        mode: Mode,
    ) -> Bound<Option<Type>> {
        let mut candidates = TypeList::new();
        for (branch, other) in [(first, second), (second, first)] {
            if let Some(ty) = self
                .type_in(branch, mode)
                .filter(|ty| !candidates.contains(ty) && *ty != Type::VOID)
                && (self.type_in(other, mode) == Some(ty) || self.fits(other, ty, mode)?)
            {
                candidates.push(ty);
            }
        }
        Ok(best_common_type(self.types, &candidates))
    }

    /// The conditional as a `ty`, which both branches fit.
    pub(crate) fn conditional(
        &mut self,
        test: BindingId,
        branches: [Operand; 2],
        ty: Type,
        mode: Mode,
        span: Span,
    ) -> Bound<BindingId> {
        let [when_true, when_false] = branches.map(|branch| self.apply_branch(branch, ty, mode));
        let (when_true, when_false) = (when_true?, when_false?);
        let constants = (
            self.constant(test).and_then(Constant::as_bool),
            self.constant(when_true),
            self.constant(when_false),
        );
        if let (Some(test), Some(when_true), Some(when_false)) = constants {
            return Ok(self.add_constant(
                if test { when_true } else { when_false }.clone(),
                ty,
                span,
            ));
        }
        Ok(self.add(BindingKind::Conditional { test, when_true, when_false }, ty, span))
    }

    /// The operand as a `bool`: by an implicit conversion, or else by its `operator true`.
    pub(crate) fn condition(&mut self, operand: Operand) -> Bound<BindingId> {
        if let Some(value) = operand.value.filter(|_| self.is_dynamic(operand)) {
            return Ok(self.dynamic_test(DynamicOperation::IsTrue, value));
        }
        if !self.fits(operand, Type::BOOL, Mode::Strict)?
            && let Some(test) =
                self.call_operator(operator_names::TRUE, &[operand], operand.span)?
        {
            return Ok(test);
        }
        self.convert(operand, Type::BOOL)
    }

    /// A call of the declared operator `name`, if the operands have one that is not lifted.
    pub(crate) fn call_operator(
        &mut self,
        name: &'static str,
        operands: &[Operand],
        span: Span,
    ) -> Bound<Option<BindingId>> {
        let Choice::Best(chosen) =
            self.choose_operator(Operation::Declared(name), operands, Mode::Strict)?
        else {
            return Ok(None);
        };
        let (Family::UserDefined(member), false) = (chosen.family, chosen.is_lifted) else {
            return Ok(None);
        };
        let mut arguments = BindingList::new();
        for (&operand, ty) in operands.iter().zip(chosen.parameters) {
            arguments.push(self.apply(operand, ty, Mode::Strict)?);
        }
        Ok(Some(self.add(
            BindingKind::Member { target: None, member, arguments },
            chosen.result,
            span,
        )))
    }
}
