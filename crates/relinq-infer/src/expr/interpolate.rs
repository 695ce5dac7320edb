//! Interpolated strings, which are calls of `string.Format` (§12.8.3).

use relinq_base::{Name, Span};
use relinq_syntax::ast::{ExprId, InterpolationPart};
use relinq_types::{Constant, Type};

use super::Receiver;
use crate::binder::{Binder, Bound, all};
use crate::overload::Arguments;
use crate::{BindingId, codes};

impl Binder<'_> {
    pub(super) fn bind_interpolation(
        &mut self,
        parts: &[InterpolationPart],
        span: Span,
    ) -> Bound<BindingId> {
        let has_holes = parts.iter().any(|part| matches!(part, InterpolationPart::Hole { .. }));
        let mut format = Vec::new();
        let mut holes = Vec::new();
        for part in parts {
            match part {
                InterpolationPart::Text(text) => {
                    let is_brace = |unit: u16| {
                        has_holes && (unit == u16::from(b'{') || unit == u16::from(b'}'))
                    };
                    format.extend(text.units().iter().flat_map(|&unit| {
                        std::iter::repeat_n(unit, 1 + usize::from(is_brace(unit)))
                    }));
                }
                InterpolationPart::Hole { value, alignment, format: specifier } => {
                    format.extend(format!("{{{}", holes.len()).encode_utf16());
                    if let Some(alignment) = alignment {
                        format.extend(
                            format!(",{}", self.bind_alignment(*alignment)?).encode_utf16(),
                        );
                    }
                    if let Some(specifier) = specifier {
                        format.push(b':'.into());
                        format.extend(specifier.units());
                    }
                    format.push(b'}'.into());
                    holes.push(*value);
                }
            }
        }
        let format =
            self.add_constant(Constant::String(format.into_iter().collect()), Type::STRING, span);
        if !has_holes {
            return Ok(format);
        }
        let values: Vec<_> = all(holes.into_iter().map(|hole| self.bind_as(hole, Type::OBJECT)))?;
        let arguments: Arguments<'_> =
            std::iter::once(format).chain(values).map(|value| self.operand(value).into()).collect();
        self.call_named(Receiver::Type(Type::STRING), Name::new_static("Format"), &arguments, span)
    }

    fn bind_alignment(&mut self, alignment: ExprId) -> Bound<i128> {
        let width = self.bind_as(alignment, Type::INT)?;
        let known = self.constant(width).and_then(Constant::as_integer);
        known.ok_or_else(|| {
            self.error(
                codes::TYPE_MISMATCH,
                self.span(width),
                "the width of a hole must be a constant",
            )
        })
    }
}
