//! The default text of scalars.

use relinq_scalar::real::Shortest;
use relinq_scalar::{Uuid, decimal};
use relinq_types::{Type, Types};

use super::{Str, Value};

/// `value.ToString()`, if it is a primitive or an enum.
pub(crate) fn scalar_text(types: &Types, value: &Value) -> Option<Str> {
    Some(match *value {
        Value::String(ref text) => text.clone(),
        Value::Bool(truth) => if truth { "True" } else { "False" }.into(),
        Value::Char(unit) => Str::from_units(&[unit]),
        Value::Float(number) => Shortest(number).to_string().into(),
        Value::Double(number) => Shortest(number).to_string().into(),
        Value::Decimal(..) => decimal::shown(value.get()?).to_string().into(),
        Value::Guid(_) => value.get::<Uuid>()?.to_string().into(),
        Value::TimeSpan(span) => span.to_string().into(),
        Value::DateTime(..) | Value::DateTimeOffset(..) | Value::DateOnly(_) => {
            value.as_date()?.format("")?.into()
        }
        Value::TimeOnly(time) => time.format("")?.into(),
        Value::Enum(ty, _) => enum_text(types, ty, value.as_integer(types)?).into(),
        _ => itoa::Buffer::new().format(value.as_integer(types)?).into(),
    })
}

/// `ToString()` of an enum: its name, the names of its flags, or its number.
pub(crate) fn enum_text(types: &Types, ty: Type, number: i128) -> String {
    types.enum_name(ty, number).unwrap_or_else(|| number.to_string())
}
