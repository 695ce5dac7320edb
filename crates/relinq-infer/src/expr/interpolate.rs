//! Interpolated strings, which are calls of `string.Format` (§12.8.3).

use relinq_base::{Name, Span, Text};
use relinq_syntax::ast::{ExprId, InterpolationPart};
use relinq_types::{Constant, Type};

use super::Receiver;
use crate::binder::{Binder, Bound, all};
use crate::operand::{Operand, Operands};
use crate::overload::Arguments;
use crate::{BindingId, BindingList, codes};

impl Binder<'_> {
    pub(super) fn bind_interpolation(
        &mut self,
        parts: &[InterpolationPart],
        span: Span,
    ) -> Bound<BindingId> {
        let holes = parts.iter().filter_map(|part| {
            if let InterpolationPart::Hole { value, .. } = part { Some(*value) } else { None }
        });
        let holes: Operands = all(holes.map(|hole| self.bind(hole)))?;
        if let Some(text) = self.constant_text(parts, &holes) {
            return Ok(self.add_constant(Constant::String(text), Type::STRING, span));
        }
        let format = self.format_string(parts)?;
        let format = self.add_constant(Constant::String(format), Type::STRING, span);
        let values: BindingList =
            all(holes.into_iter().map(|hole| self.convert(hole, Type::OBJECT)))?;
        let arguments: Arguments<'_> =
            std::iter::once(format).chain(values).map(|value| self.operand(value).into()).collect();
        self.call_named(Receiver::Type(Type::STRING), Name::new_static("Format"), &arguments, span)
    }

    /// The whole text, if each hole is a constant string without a width or a format.
    fn constant_text(&self, parts: &[InterpolationPart], holes: &[Operand]) -> Option<Text> {
        let mut holes = holes.iter();
        let mut units = Vec::new();
        for part in parts {
            match part {
                InterpolationPart::Text(text) => units.extend(text.units()),
                InterpolationPart::Hole { alignment: None, format: None, .. } => {
                    match self.constant(holes.next()?.value?)? {
                        Constant::String(text) => units.extend(text.units()),
                        _ => return None,
                    }
                }
                InterpolationPart::Hole { .. } => return None,
            }
        }
        Some(units.into_iter().collect())
    }

    fn format_string(&mut self, parts: &[InterpolationPart]) -> Bound<Text> {
        let is_brace = |unit: u16| unit == u16::from(b'{') || unit == u16::from(b'}');
        let mut units = Vec::new();
        let mut holes = 0;
        for part in parts {
            match part {
                InterpolationPart::Text(text) => {
                    units.extend(text.units().iter().flat_map(|&unit| {
                        std::iter::repeat_n(unit, 1 + usize::from(is_brace(unit)))
                    }));
                }
                InterpolationPart::Hole { alignment, format, .. } => {
                    units.extend(format!("{{{holes}").encode_utf16());
                    if let Some(alignment) = alignment {
                        units.extend(
                            format!(",{}", self.bind_alignment(*alignment)?).encode_utf16(),
                        );
                    }
                    if let Some(format) = format {
                        units.push(b':'.into());
                        units.extend(format.units());
                    }
                    units.push(b'}'.into());
                    holes += 1;
                }
            }
        }
        Ok(units.into_iter().collect())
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
