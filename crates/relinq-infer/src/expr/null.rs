//! The operators that test for null: `??` (§12.15) and `?.` (§12.8.8).

use relinq_base::{Diagnostic, Name, Span};
use relinq_lookup::{Family, Operator, Source};
use relinq_syntax::Language;
use relinq_syntax::ast::{BinaryOperator, ExprId};
use relinq_types::Type;

use crate::binder::{Binder, Bound, Reported};
use crate::convert::Mode;
use crate::operand::{Form, Operand};
use crate::template::Template;
use crate::{BindingId, BindingKind, codes};

/// The local that holds what the nearest `?.` found not to be null. No source can spell it.
const RECEIVER: &str = "?.";

impl Binder<'_> {
    pub(crate) fn bind_coalesce(
        &mut self,
        left: ExprId,
        right: ExprId,
        span: Span,
    ) -> Bound<BindingId> {
        let [left, right] = self.bind_both(left, right)?;
        self.want_null_alike([left, right]);
        if left.is_null() && self.type_of(right).is_some_and(|ty| self.types.admits_null(ty)) {
            return self.value(right);
        }
        let value = self.value(left)?;
        let ty = self.ty(value);
        if self.types.is_plain_value_type(ty) {
            return Err(self.never_null(ty, "??", span));
        }
        let inner = self.types.unlifted(ty);
        for &mode in self.modes() {
            for result in [inner, ty] {
                if !self.is_dynamic(right) && self.fits(right, result, mode)? {
                    let right = self.apply(right, result, mode)?;
                    return Ok(self.add(
                        BindingKind::Coalesce { left: value, right, conversion: None },
                        result,
                        span,
                    ));
                }
            }
            if let Some(result) = self.type_in(right, mode)
                && relinq_lookup::implicit(self.types, Source::Type(inner), result).is_some()
            {
                let right = self.apply(right, result, mode)?;
                let (variable, read) = self.add_variable(Name::new_static("p"), inner, left.span);
                let conversion =
                    Some((variable, self.apply(self.operand(read), result, Mode::Strict)?));
                return Ok(self.add(
                    BindingKind::Coalesce { left: value, right, conversion },
                    result,
                    span,
                ));
            }
        }
        self.want_alike([left, right]);
        let message =
            format!("`??` cannot be applied to {} and {}", self.show(ty), self.describe(right));
        Err(self.report_with(
            Diagnostic::new(codes::NO_OPERATOR, message).at(span),
            self.literal_help(right, inner),
        ))
    }

    pub(super) fn bind_null_conditional(
        &mut self,
        receiver: ExprId,
        access: ExprId,
        span: Span,
    ) -> Bound<BindingId> {
        let receiver = self.bind_value(receiver)?;
        if self.language() == Language::Ext
            && let Some(forwarded) = self.forward_safely(receiver, access, span)?
        {
            return Ok(forwarded);
        }
        self.unless_null(receiver, span, |binder, value| binder.bind_access(value, access))
    }

    /// The rest of a chain after `?.`, on `value`.
    pub(crate) fn bind_access(&mut self, value: BindingId, access: ExprId) -> Bound<BindingId> {
        self.within(self.context, |binder| {
            binder.declare(Name::new_static(RECEIVER), value, false);
            binder.bind_value(access)
        })
    }

    pub(super) fn bind_conditional_receiver(&mut self, span: Span) -> Bound<BindingId> {
        let receiver = self.local(RECEIVER, span)?;
        receiver
            .ok_or_else(|| self.error(codes::UNKNOWN_NAME, span, "there is no `?.` before this"))
    }

    /// Null if `receiver` is, else what `access` makes of it. Expression trees have no node for
    /// that, so it is a conditional.
    pub(crate) fn unless_null(
        &mut self,
        receiver: BindingId,
        span: Span,
        access: impl FnOnce(&mut Self, BindingId) -> Bound<BindingId>,
    ) -> Bound<BindingId> {
        self.sharing(receiver, |binder, receiver| {
            let test = binder.null_test(receiver, "?.", span)?;
            let value = binder.unwrapped(receiver)?;
            let access = access(binder, value)?;
            let ty = binder.types.lifted(binder.ty(access));
            binder.conditional(
                test,
                [Operand::untyped(Form::Null, span), binder.operand(access)],
                ty,
                Mode::Strict,
                span,
            )
        })
    }

    /// The `Value` of a nullable value; any other as it is.
    pub(crate) fn unwrapped(&mut self, value: BindingId) -> Bound<BindingId> {
        static UNWRAPPED: Template = Template::new(&["x"], "x.Value");
        if self.types.is_nullable(self.ty(value)) {
            self.expand(&UNWRAPPED, &[value], self.span(value))
        } else {
            Ok(value)
        }
    }

    /// Whether `value` is null, whatever `==` its class declares. `form` is the syntax that asks.
    pub(crate) fn null_test(
        &mut self,
        mut value: BindingId,
        form: &str,
        span: Span,
    ) -> Bound<BindingId> {
        let ty = self.ty(value);
        let (family, compared) = match ty {
            _ if self.types.is_plain_value_type(ty) => return Err(self.never_null(ty, form, span)),
            _ if self.types.is_nullable(ty) => (Family::NullableNull, ty),
            Type::STRING => (Family::String, ty),
            _ => (Family::Reference, Type::OBJECT),
        };
        if ty == Type::DYNAMIC {
            value = self.cast(self.operand(value), Type::OBJECT, span)?;
        }
        let operands = [self.operand(value), Operand::untyped(Form::Null, span)];
        let equality = Operator::new(family, &[compared, compared], Type::BOOL);
        self.apply_binary(BinaryOperator::Equal, &equality, operands, Mode::Strict, span)
    }

    fn never_null(&mut self, ty: Type, form: &str, span: Span) -> Reported {
        let message =
            format!("`{form}` cannot be applied to {}, which is never null", self.show(ty));
        let help = (form == "?.").then(|| "write `.`".to_owned());
        self.report_with(Diagnostic::new(codes::NO_OPERATOR, message).at(span), help)
    }
}
