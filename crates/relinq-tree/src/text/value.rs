//! The text of a constant within a tree.

use std::fmt::{self, Display, Write};

use relinq_base::with_stack;
use relinq_types::real::Shortest;
use relinq_types::{Constant, DefId, Primitive, Type, Types};

use crate::Shape;

/// Writes `constant` as a result would be written, except that an enum on its own is its number.
pub(super) fn write_constant(
    out: &mut impl Write,
    types: &Types,
    ty: Type,
    constant: &Constant,
) -> fmt::Result {
    match constant {
        Constant::Typed(ty, value) => write_constant(out, types, *ty, value),
        Constant::Integer(value) if types.unlifted(ty) != Type::CHAR => write!(out, "{value}"),
        _ => Writer { out, types }.value(ty, constant),
    }
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    types: &'a Types,
}

impl Writer<'_> {
    fn value(&mut self, ty: Type, constant: &Constant) -> fmt::Result {
        let ty = self.types.unlifted(ty);
        match constant {
            Constant::Bool(value) => write!(self.out, "{value}"),
            &Constant::Integer(value) if ty == Type::CHAR => self.units([value as u16]),
            &Constant::Integer(value) => match self.types.enum_name(ty, value) {
                Some(name) => self.quoted(name),
                None => write!(self.out, "{value}"),
            },
            &Constant::Real(value) if !value.is_finite() => self.quoted(Shortest(value)),
            &Constant::Real(value) if ty.primitive() == Some(Primitive::Float) => {
                write!(self.out, "{}", Shortest(value as f32))
            }
            &Constant::Real(value) => write!(self.out, "{}", Shortest(value)),
            Constant::Decimal(value) => {
                write!(self.out, "{}", relinq_types::decimal::shown(*value))
            }
            Constant::String(text) => self.units(text.units().iter().copied()),
            Constant::DateTime(value) => self.quoted(value),
            Constant::DateTimeOffset(value) => self.quoted(value),
            Constant::DateOnly(value) => self.quoted(value),
            Constant::TimeOnly(value) => self.quoted(value),
            Constant::TimeSpan(value) => self.quoted(value),
            Constant::Guid(value) => self.quoted(value),
            Constant::Typed(ty, value) => self.value(*ty, value),
            Constant::Sequence(parts) | Constant::Object(parts) => {
                with_stack(|| self.composite(ty, parts))
            }
            _ => self.out.write_str("null"),
        }
    }

    fn composite(&mut self, ty: Type, parts: &[Constant]) -> fmt::Result {
        match Shape::of(self.types, ty) {
            Shape::Sequence(element) => {
                self.list(['[', ']'], parts, |this, part| this.value(element, part))
            }
            Shape::Dictionary(pair) => {
                self.list(['{', '}'], parts, |this, it| this.entry(pair, it))
            }
            Shape::Object(slots) => {
                let public = slots.iter().zip(parts).filter(|(slot, _)| slot.is_public);
                self.list(['{', '}'], public, |this, (slot, part)| {
                    this.quoted(&slot.name)?;
                    this.out.write_str(": ")?;
                    this.value(slot.ty, part)
                })
            }
            Shape::Scalar(_) | Shape::Opaque => self.out.write_str("null"),
        }
    }

    fn entry(&mut self, pair: Type, entry: &Constant) -> fmt::Result {
        let (Some(&[key_type, value_type]), Constant::Object(parts)) =
            (self.types.arguments_of(pair, DefId::KEY_VALUE_PAIR), entry)
        else {
            return Ok(());
        };
        let [key, value] = &parts[..] else { return Ok(()) };
        let mut text = String::new();
        Writer { out: &mut text, types: self.types }.value(key_type, key)?;
        if text.starts_with('"') {
            self.out.write_str(&text)?
        } else {
            self.quoted(text)?
        }
        self.out.write_str(": ")?;
        self.value(value_type, value)
    }

    fn list<T>(
        &mut self,
        [open, close]: [char; 2],
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> fmt::Result,
    ) -> fmt::Result {
        self.out.write_char(open)?;
        for (position, item) in items.into_iter().enumerate() {
            self.out.write_str(if position == 0 { "" } else { ", " })?;
            write(self, item)?;
        }
        self.out.write_char(close)
    }

    fn quoted(&mut self, text: impl Display) -> fmt::Result {
        self.units(text.to_string().encode_utf16())
    }

    fn units(&mut self, units: impl IntoIterator<Item = u16>) -> fmt::Result {
        self.out.write_char('"')?;
        for unit in units {
            match u8::try_from(unit).map(char::from) {
                Ok(c @ ('"' | '\\')) => write!(self.out, "\\{c}")?,
                Ok(c @ ' '..='~') => self.out.write_char(c)?,
                _ => write!(self.out, "\\u{unit:04x}")?,
            }
        }
        self.out.write_char('"')
    }
}
