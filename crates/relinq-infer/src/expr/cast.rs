//! Casts (§12.9.7), `is` and `as` (§12.12.12, §12.12.13).

use relinq_base::{Diagnostic, Span};
use relinq_lookup::{Conversion, Source, declared_operators};
use relinq_syntax::ast::operator_names;
use relinq_types::{Type, TypeList};

use crate::binder::{Binder, Bound};
use crate::convert::{Mode, Spelling};
use crate::operand::{Form, Operand};
use crate::{BindingId, BindingKind, codes};

impl Binder<'_> {
    pub(crate) fn cast(&mut self, operand: Operand, target: Type, span: Span) -> Bound<BindingId> {
        // A real number becomes a `decimal` or a `float` by its digits, not through a `double`.
        if matches!(operand.form, Form::Real { .. }) && self.adapts(operand, target)? {
            return self.adapt(operand, target);
        }
        let conversion = self
            .source(operand)
            .and_then(|source| relinq_lookup::explicit(self.types, source, target));
        match (operand.value, conversion) {
            (Some(value), Some(conversion)) => self.cast_value(value, conversion, target, span),
            (None, Some(Conversion::Null)) if self.types.is_nullable(target) => {
                let null = self.add_default(Type::OBJECT, operand.span);
                self.apply_conversion(null, Conversion::Null, target, Spelling::Cast, span)
            }
            (None, Some(conversion)) => self.convert_null(conversion, target, span),
            (_, None) => self.cast_untyped(operand, target, span),
        }
    }

    fn cast_value(
        &mut self,
        value: BindingId,
        conversion: Conversion,
        target: Type,
        span: Span,
    ) -> Bound<BindingId> {
        // Roslyn quirk: a constant is folded to `T` on its way to `T?`, but only by a cast.
        if let Some(inner) = self.types.as_nullable(target)
            && self.constant(value).is_some()
            && self.types.is_value_type(self.ty(value))
            && let Some(step) =
                relinq_lookup::predefined(self.types, Source::Type(self.ty(value)), inner)
        {
            let folded = self.apply_conversion(value, step, inner, Spelling::Cast, span)?;
            return self.apply_conversion(
                folded,
                Conversion::ImplicitNullable,
                target,
                Spelling::Cast,
                span,
            );
        }
        self.apply_conversion(value, conversion, target, Spelling::Cast, span)
    }

    /// A cast that no conversion between types explains.
    fn cast_untyped(&mut self, operand: Operand, target: Type, span: Span) -> Bound<BindingId> {
        for &mode in self.modes() {
            if self.fits(operand, target, mode)? {
                let value = self.apply(operand, target, mode)?;
                // Roslyn quirk: the cast of these stays in the tree, although it converts nothing.
                if matches!(operand.form, Form::Lambda(_) | Form::Default) {
                    return self.apply_conversion(
                        value,
                        Conversion::Identity,
                        target,
                        Spelling::Cast,
                        span,
                    );
                }
                return Ok(value);
            }
        }
        if operand.value.is_none() && self.type_in(operand, Mode::LastResort).is_some() {
            let value = self.value(operand)?;
            return self.cast(self.operand(value), target, span);
        }
        if operand.is_function() {
            return self.cast_function(operand, target, span);
        }
        let message = format!("{} cannot be cast to {}", self.describe(operand), self.show(target));
        Err(self.report_with(
            Diagnostic::new(codes::INVALID_CAST, message).at(span),
            self.literal_help(operand, target),
        ))
    }

    /// Roslyn quirk: a cast, unlike an implicit conversion, takes a lambda or method group through
    /// an operator that converts a delegate.
    fn cast_function(&mut self, function: Operand, target: Type, span: Span) -> Bound<BindingId> {
        let (types, owner) = (self.types, self.types.unlifted(target));
        let names = [operator_names::IMPLICIT, operator_names::EXPLICIT];
        let mut delegates = TypeList::new();
        for operator in names.into_iter().flat_map(|name| declared_operators(types, owner, name, 1))
        {
            if operator.result == owner
                && self.fits(function, operator.parameters[0], Mode::Strict)?
            {
                delegates.push(operator.parameters[0]);
            }
        }
        let [delegate] = delegates[..] else { return Err(self.mismatch(function, target)) };
        let value = self.apply(function, delegate, Mode::Strict)?;
        self.cast(self.operand(value), target, span)
    }

    pub(crate) fn type_test(
        &mut self,
        operand: Operand,
        tested: Type,
        span: Span,
    ) -> Bound<BindingId> {
        let operand = self.tested_value(operand)?;
        Ok(self.add(BindingKind::Is { operand, tested }, Type::BOOL, span))
    }

    /// `operand as target`.
    pub(crate) fn try_cast(
        &mut self,
        operand: Operand,
        target: Type,
        span: Span,
    ) -> Bound<BindingId> {
        let value = self.tested_value(operand)?;
        let source = self.ty(value);
        if !self.types.admits_null(target) {
            let error = Diagnostic::new(
                codes::INVALID_CAST,
                format!("`as` cannot give {}, which is never null", self.show(target)),
            );
            return Err(
                self.report(error.at(span).with_help("cast instead, or make the type nullable"))
            );
        }
        let is_open = self.types.is_open(source) || self.types.is_open(target);
        if !is_open && relinq_lookup::predefined(self.types, Source::Type(source), target).is_none()
        {
            let message =
                format!("a value of type {} is never {}", self.show(source), self.show(target));
            return Err(self.error(codes::INVALID_CAST, span, message));
        }
        Ok(self.add(BindingKind::As(value), target, span))
    }

    fn tested_value(&mut self, operand: Operand) -> Bound<BindingId> {
        if operand.is_null() {
            Ok(self.add_default(Type::OBJECT, operand.span))
        } else {
            self.value(operand)
        }
    }
}
