//! What the `ext` language adds. All of it is bound to ordinary calls and operators.

mod compare;
mod forward;
mod slice;

use relinq_base::{Diagnostic, Span};
use relinq_types::{Constant, Primitive, Type};

use crate::binder::{Binder, Bound};
use crate::{BindingId, codes};

impl Binder<'_> {
    /// Refuses an implicit numeric conversion that may lose precision.
    pub(crate) fn check_lossless(
        &mut self,
        value: BindingId,
        target: Type,
        span: Span,
    ) -> Bound<()> {
        let digits = match self.types.unlifted(target) {
            Type::FLOAT => f32::MANTISSA_DIGITS,
            Type::DOUBLE => f64::MANTISSA_DIGITS,
            _ => return Ok(()),
        };
        let Some(range) = self.types.representation(self.ty(value)).and_then(Primitive::range)
        else {
            return Ok(());
        };
        let magnitude = self
            .constant(value)
            .and_then(Constant::as_integer)
            .unwrap_or(*range.end())
            .unsigned_abs();
        if magnitude.unbounded_shr(magnitude.trailing_zeros()) >> digits == 0 {
            return Ok(());
        }
        let message = format!(
            "converting {} to {} may lose precision",
            self.show(self.ty(value)),
            self.show(target)
        );
        let help = format!("if that is meant, write `cast<{}>(…)`", self.types.brief(target));
        Err(self.report(Diagnostic::new(codes::LOSSY_CONVERSION, message).at(span).with_help(help)))
    }
}
