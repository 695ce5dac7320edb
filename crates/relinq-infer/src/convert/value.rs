//! Applying a conversion between types to a value.

use relinq_base::{Diagnostic, Span};
use relinq_lookup::{Conversion, ConversionGraph, Source, UserDefined};
use relinq_syntax::Language;
use relinq_tree::DynamicOperation;
use relinq_types::fold::{self, Folded};
use relinq_types::{Constant, Type};
use smallvec::smallvec;

use crate::binder::{Binder, Bound, Reported};
use crate::{BindingId, BindingKind, codes};

/// Whether the source asks for a conversion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    Implicit,
    Cast,
    /// It is a step on either side of a conversion operator in a cast.
    WithinCast,
}

impl Binder<'_> {
    pub(crate) fn apply_conversion(
        &mut self,
        value: BindingId,
        conversion: Conversion,
        target: Type,
        spelling: Spelling,
        span: Span,
    ) -> Bound<BindingId> {
        let is_cast = spelling == Spelling::Cast;
        self.check_conversion(value, target);
        match conversion {
            Conversion::Identity if !is_cast && self.ty(value) == target => return Ok(value),
            Conversion::UserDefined(operator) => {
                return self.apply_user_conversion(value, &operator, target, spelling, span);
            }
            Conversion::Ambiguous(_) => {
                return Err(self.ambiguous_conversion(Some(value), target, spelling, span));
            }
            Conversion::Dynamic => {
                let operation =
                    if is_cast { DynamicOperation::Cast } else { DynamicOperation::Convert };
                return Ok(self.add(
                    BindingKind::Dynamic { operation, operands: smallvec![value] },
                    target,
                    span,
                ));
            }
            Conversion::ZeroToEnum if self.types.is_nullable(target) => {
                let zero = self.add_default(self.types.unlifted(target), span);
                return self.apply_conversion(
                    zero,
                    Conversion::ImplicitNullable,
                    target,
                    spelling,
                    span,
                );
            }
            Conversion::Numeric | Conversion::ImplicitNullable
                if spelling == Spelling::Implicit && self.language() == Language::Ext =>
            {
                self.check_lossless(value, target, span)?;
            }
            _ => {}
        }
        if let Some(folded) = self.fold_conversion(value, &conversion, target) {
            return self.add_folded(folded, target, span);
        }
        let is_checked = self.context.checks_at_run_time();
        Ok(self.add(
            BindingKind::Convert { operand: value, conversion, is_cast, is_checked },
            target,
            span,
        ))
    }

    /// §12.23.
    fn fold_conversion(
        &self,
        value: BindingId,
        conversion: &Conversion,
        target: Type,
    ) -> Option<Folded> {
        let constant = self.constant(value)?;
        match conversion {
            _ if target == Type::DYNAMIC => None,
            Conversion::Identity => Some(Ok(constant.clone())),
            Conversion::ImplicitReference | Conversion::ExplicitReference => {
                constant.is_null().then_some(Ok(Constant::Null))
            }
            Conversion::Numeric | Conversion::Enumeration | Conversion::ZeroToEnum => {
                let (from, to) = (
                    self.types.representation(self.ty(value))?,
                    self.types.representation(target)?,
                );
                fold::convert(constant, from, to, self.context.constant_overflow())
            }
            _ => None,
        }
    }

    /// Converts the literal `null`.
    pub(crate) fn convert_null(
        &mut self,
        conversion: Conversion,
        target: Type,
        span: Span,
    ) -> Bound<BindingId> {
        match conversion {
            Conversion::UserDefined(operator) => {
                let null = self.add_default(operator.from, span);
                self.apply_user_conversion(null, &operator, target, Spelling::Implicit, span)
            }
            Conversion::Ambiguous(_) => {
                Err(self.ambiguous_conversion(None, target, Spelling::Cast, span))
            }
            _ => Ok(self.add_default(target, span)),
        }
    }

    /// A standard conversion, the operator, and another standard conversion (§10.5.3).
    fn apply_user_conversion(
        &mut self,
        value: BindingId,
        operator: &UserDefined,
        target: Type,
        spelling: Spelling,
        span: Span,
    ) -> Bound<BindingId> {
        let spelling = if spelling == Spelling::Implicit { spelling } else { Spelling::WithinCast };
        let mut operand = self.standard_step(value, operator.from, spelling, span)?;
        let mut result = operator.to;
        if !operator.is_lifted {
            let parameter = self.types.parameter_types(&operator.method)[0];
            operand = self.standard_step(operand, parameter, spelling, span)?;
            result = self.types.result_type(&operator.method);
        }
        let converted = self.add(
            BindingKind::UserConversion { operand, method: operator.method.clone() },
            result,
            span,
        );
        self.standard_step(converted, target, spelling, span)
    }

    fn standard_step(
        &mut self,
        value: BindingId,
        target: Type,
        spelling: Spelling,
        span: Span,
    ) -> Bound<BindingId> {
        match relinq_lookup::predefined(self.types, self.source_of(value), target) {
            Some(conversion) => self.apply_conversion(value, conversion, target, spelling, span),
            None => Err(self.mismatch(self.operand(value), target)),
        }
    }

    /// Reports the rival paths from `value`, or from `null`, to `target`.
    fn ambiguous_conversion(
        &mut self,
        value: Option<BindingId>,
        target: Type,
        spelling: Spelling,
        span: Span,
    ) -> Reported {
        const MOST_PATHS_LISTED: usize = 4;
        let (types, source) =
            (self.types, value.map_or(Source::Null, |value| self.source_of(value)));
        let graph = match spelling {
            Spelling::Implicit => ConversionGraph::implicit(types, source, target),
            _ => ConversionGraph::explicit(types, source, target),
        };
        let message = format!("more than one operator converts this to {}", self.show(target));
        let mut error = Diagnostic::new(codes::AMBIGUOUS_CONVERSION, message);
        for path in graph.iter().flat_map(ConversionGraph::paths).take(MOST_PATHS_LISTED) {
            error = error.with_note(format!(
                "{}, by `{}`",
                path.display(types),
                types.brief_member(&path.operator)
            ));
        }
        self.report(error.at(span).with_help("cast it to the parameter type of one of them first"))
    }
}
