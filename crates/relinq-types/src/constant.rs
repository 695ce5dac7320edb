//! Values that are known before a query runs.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use relinq_base::Text;
use serde::{Deserialize, Serialize};

use crate::time::{DateOnly, DateTime, DateTimeOffset, TimeOnly, TimeSpan};
use crate::{Decimal, Type, Uuid};

/// An immutable value. What holds it also holds its type, which says how to read it.
///
/// Two constants are equal if nothing can tell them apart: `NaN` equals itself, but `0.0` is not
/// `-0.0` and `1.0m` is not `1.00m`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Constant {
    /// `null`.
    Null,
    /// A `bool`.
    Bool(bool),
    /// A value of an integer type, a `char` or an enum.
    Integer(i128),
    /// A `double`, or a `float` widened to one.
    Real(f64),
    /// A `decimal`.
    Decimal(#[serde(with = "rust_decimal::serde::str")] Decimal),
    /// A `string`.
    String(Text),
    /// A `DateTime`.
    DateTime(DateTime),
    /// A `DateTimeOffset`.
    DateTimeOffset(DateTimeOffset),
    /// A `DateOnly`.
    DateOnly(DateOnly),
    /// A `TimeOnly`.
    TimeOnly(TimeOnly),
    /// A `TimeSpan`.
    TimeSpan(TimeSpan),
    /// A `Guid`.
    Guid(Uuid),
    /// The elements of an array, list, set or other sequence; the rows of a rectangular array; the
    /// `KeyValuePair`s of a dictionary.
    Sequence(Arc<[Constant]>),
    /// The stored members of an object, struct or anonymous type, by slot.
    Object(Arc<[Constant]>),
    /// A value whose run-time type is not the type that holds it: a boxed `int`, a subclass.
    Typed(Type, Arc<Constant>),
}

impl Constant {
    /// The value of a `bool`.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(value) = *self { Some(value) } else { None }
    }

    /// The value of an integer, a `char` or an enum.
    pub fn as_integer(&self) -> Option<i128> {
        if let Self::Integer(value) = *self { Some(value) } else { None }
    }

    /// Whether it is `null`.
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    fn identity(&self) -> Identity<'_> {
        match self {
            Self::Null => Identity::Bits(0, 0),
            Self::Bool(value) => Identity::Bits(u128::from(*value), 0),
            Self::Integer(value) => Identity::Bits(value.cast_unsigned(), 0),
            Self::Real(value) if value.is_nan() => Identity::Bits(0, 1),
            Self::Real(value) => Identity::Bits(value.to_bits().into(), 0),
            Self::Decimal(value) => Identity::Bits(u128::from_le_bytes(value.serialize()), 0),
            Self::DateTime(value) => {
                Identity::Bits(value.ticks.cast_unsigned().into(), value.kind as i64)
            }
            Self::DateTimeOffset(value) => {
                Identity::Bits(value.utc_ticks.cast_unsigned().into(), value.offset_minutes.into())
            }
            Self::DateOnly(value) => Identity::Bits(0, value.0.into()),
            Self::TimeOnly(value) => Identity::Bits(0, value.0),
            Self::TimeSpan(value) => Identity::Bits(0, value.0),
            Self::Guid(value) => Identity::Bits(value.as_u128(), 0),
            Self::String(text) => Identity::Text(text),
            Self::Sequence(parts) | Self::Object(parts) => Identity::Parts(None, parts),
            Self::Typed(ty, value) => Identity::Parts(Some(*ty), std::slice::from_ref(value)),
        }
    }
}

#[derive(PartialEq, Hash)]
enum Identity<'a> {
    Bits(u128, i64),
    Text(&'a Text),
    Parts(Option<Type>, &'a [Constant]),
}

impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
            && self.identity() == other.identity()
    }
}

impl Eq for Constant {}

impl Hash for Constant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}
