//! Constants as JSON, both ways. Nothing is rounded.

use relinq_base::{Diagnostic, Limit, Text};
use relinq_types::real::Shortest;
use relinq_types::time::{DateOnly, DateTime, DateTimeKind, DateTimeOffset, TimeOnly, TimeSpan};
use relinq_types::{Constant, Primitive, Type};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::tables::Tables;
use super::write::Writer;
use super::{Index, TYPE_KEY, VALUE_KEY, plain_name};
use crate::validate::invalid;
use crate::{Shape, Slot};

impl Writer<'_> {
    pub(super) fn value(&mut self, ty: Type, constant: &Constant) -> Value {
        let shape = Shape::of(self.types, ty);
        let least_bytes = match (constant, &shape) {
            (Constant::String(text), _) => text.units().len(),
            (Constant::Object(_), Shape::Object(slots)) => {
                slots.iter().filter(|slot| slot.is_public).map(|slot| slot.name.len()).sum()
            }
            _ => 0,
        };
        // Each part is followed by a comma or a bracket, and has at least one character.
        if !self.reserve(least_bytes + 2) {
            return Value::Null;
        }
        match (constant, shape) {
            (Constant::Typed(ty, value), _) => {
                json!({TYPE_KEY: self.ty(*ty), VALUE_KEY: self.value(*ty, value)})
            }
            (_, Shape::Scalar(primitive)) => write_scalar(primitive, constant),
            (Constant::Sequence(parts), Shape::Sequence(element) | Shape::Dictionary(element)) => {
                parts.iter().map(|part| self.value(element, part)).collect()
            }
            (Constant::Object(parts), Shape::Object(slots)) => {
                let public = slots.iter().zip(&parts[..]).filter(|(slot, _)| slot.is_public);
                public.map(|(slot, part)| (slot.name.as_str(), self.value(slot.ty, part))).collect()
            }
            _ => Value::Null,
        }
    }
}

fn write_scalar(primitive: Primitive, constant: &Constant) -> Value {
    match *constant {
        Constant::Bool(value) => value.into(),
        Constant::Integer(value) if primitive >= Primitive::Long => value.to_string().into(),
        Constant::Integer(value) => (value as i64).into(),
        Constant::Real(value) if primitive == Primitive::Float => {
            Shortest(value as f32).to_string().into()
        }
        Constant::Real(value) => Shortest(value).to_string().into(),
        Constant::Decimal(value) => value.to_string().into(),
        Constant::String(ref text) => json!(text),
        Constant::DateTime(it) => json!({"ticks": it.ticks.to_string(), "kind": it.kind}),
        Constant::DateTimeOffset(it) => {
            json!({"utcTicks": it.utc_ticks.to_string(), "offsetMinutes": it.offset_minutes})
        }
        Constant::DateOnly(DateOnly(day)) => day.into(),
        Constant::TimeOnly(TimeOnly(ticks)) | Constant::TimeSpan(TimeSpan(ticks)) => {
            ticks.to_string().into()
        }
        Constant::Guid(value) => value.to_string().into(),
        _ => Value::Null,
    }
}

impl Tables<'_> {
    /// The constant that `value` spells. Whether it is in range is for the validator to say.
    pub(super) fn value(&mut self, ty: Type, value: &Value) -> Result<Constant, Diagnostic> {
        let types = self.types;
        let misfit =
            || invalid(format!("a value is not written as one of type `{}`", types.brief(ty)));
        if let Some((index, value)) =
            as_typed(value).filter(|_| self.types.as_anonymous(ty).is_none())
        {
            let actual = self.ty(index)?;
            let value = self.value(actual, value)?;
            return Ok(if actual == ty { value } else { Constant::Typed(actual, value.into()) });
        }
        match (value, Shape::of(self.types, ty)) {
            (Value::Null, _) => Ok(Constant::Null),
            (_, Shape::Scalar(primitive)) => read_scalar(primitive, value).ok_or_else(misfit),
            (Value::Array(parts), Shape::Sequence(element) | Shape::Dictionary(element)) => {
                let parts = parts.iter().map(|part| self.value(element, part));
                Ok(Constant::Sequence(parts.collect::<Result<_, _>>()?))
            }
            (Value::Object(members), Shape::Object(slots)) => self.object(ty, &slots, members),
            _ => Err(misfit()),
        }
    }

    fn object(
        &mut self,
        ty: Type,
        slots: &[Slot],
        members: &Map<String, Value>,
    ) -> Result<Constant, Diagnostic> {
        self.slots_filled += slots.len();
        self.limits.check(Limit::TreeNodes, self.slots_filled)?;
        let mut members: FxHashMap<_, _> =
            members.iter().map(|(key, it)| (plain_name(&key.into()), it)).collect();
        let mut parts = Vec::with_capacity(slots.len());
        for slot in slots {
            parts.push(match slot.is_public.then(|| members.remove(&slot.name)).flatten() {
                Some(value) => self.value(slot.ty, value)?,
                None => self.types.default_value(slot.ty),
            });
        }
        match members.keys().min() {
            Some(key) => Err(invalid(format!(
                "`{}` has no public stored member `{key}`",
                self.types.brief(ty)
            ))),
            None => Ok(Constant::Object(parts.into())),
        }
    }
}

fn as_typed(value: &Value) -> Option<(Index, &Value)> {
    let members = value.as_object().filter(|members| members.len() == 2)?;
    Some((integer(members.get(TYPE_KEY)?)?, members.get(VALUE_KEY)?))
}

/// An integer, from a number or from a string of digits.
fn integer<T: TryFrom<i128>>(value: &Value) -> Option<T> {
    let wide = match value {
        Value::String(digits) => digits.parse().ok(),
        _ => value.as_number()?.as_i128(),
    };
    wide?.try_into().ok()
}

fn read_scalar(primitive: Primitive, value: &Value) -> Option<Constant> {
    Some(match primitive {
        Primitive::Bool => Constant::Bool(value.as_bool()?),
        Primitive::String => Constant::String(Text::deserialize(value).ok()?),
        Primitive::Float => Constant::Real(value.as_str()?.parse::<f32>().ok()?.into()),
        Primitive::Double => Constant::Real(value.as_str()?.parse().ok()?),
        Primitive::Decimal | Primitive::Guid => Constant::from_text(primitive, value.as_str()?)?,
        Primitive::DateTime => Constant::DateTime(DateTime {
            ticks: integer(value.get("ticks")?)?,
            kind: match value.get("kind")?.as_str()? {
                "Unspecified" => DateTimeKind::Unspecified,
                "Utc" => DateTimeKind::Utc,
                "Local" => DateTimeKind::Local,
                _ => return None,
            },
        }),
        Primitive::DateTimeOffset => Constant::DateTimeOffset(DateTimeOffset {
            utc_ticks: integer(value.get("utcTicks")?)?,
            offset_minutes: integer(value.get("offsetMinutes")?)?,
        }),
        Primitive::DateOnly => Constant::DateOnly(DateOnly(integer(value)?)),
        Primitive::TimeOnly => Constant::TimeOnly(TimeOnly(integer(value)?)),
        Primitive::TimeSpan => Constant::TimeSpan(TimeSpan(integer(value)?)),
        _ => Constant::Integer(integer(value)?),
    })
}
