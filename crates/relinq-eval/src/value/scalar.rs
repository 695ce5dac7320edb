//! Values to and from the Rust types of scalars.

use std::sync::Arc;

use relinq_scalar::number::Number;
use relinq_scalar::time::{Date, DateOnly, DateTime, DateTimeOffset, TimeOnly, TimeSpan};
use relinq_types::{Decimal, Primitive, Type, Types, Uuid};

use super::{Str, Value};
use crate::fault::{Exception, Outcome};
use crate::memory::Charge;

/// A Rust type that stands for a primitive value type. `u16` reads both `ushort` and `char`.
pub(crate) trait Scalar: Copy + Into<Value> + Send + Sync + 'static {
    fn from_value(value: &Value) -> Option<Self>;
}

/// The exception for a value that is not what the tree says it is: null, or a host's mistake.
pub(crate) fn unexpected(value: &Value) -> Exception {
    if value.is_null() { Exception::NullReference } else { Exception::InvalidCast }
}

/// The `T` that `value` must be.
#[inline]
pub(crate) fn scalar_of<T: Scalar>(value: &Value) -> Outcome<T> {
    value.get().ok_or_else(|| unexpected(value).into())
}

/// A number without its alignment, so that it fits beside others in a [`Value`].
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(2))]
pub struct Packed<T: Copy>(pub T);

/// A `Guid`, which is too wide to lie in a [`Value`].
#[derive(Clone, Debug)]
pub struct Guid(Arc<(Uuid, Charge)>);

macro_rules! scalars {
    ($($rust:ty: |$scalar:ident| $value:expr, $pattern:pat => $read:expr;)*) => {$(
        impl From<$rust> for Value {
            #[inline]
            fn from($scalar: $rust) -> Self {
                $value
            }
        }

        impl Scalar for $rust {
            #[inline]
            fn from_value(value: &Value) -> Option<Self> {
                if let $pattern = *value { Some($read) } else { None }
            }
        }
    )*};
}

scalars! {
    bool: |x| Value::Bool(x), Value::Bool(x) => x;
    i8: |x| Value::SByte(x), Value::SByte(x) => x;
    u8: |x| Value::Byte(x), Value::Byte(x) => x;
    i16: |x| Value::Short(x), Value::Short(x) => x;
    u16: |x| Value::UShort(x), Value::UShort(x) | Value::Char(x) => x;
    i32: |x| Value::Int(x), Value::Int(x) => x;
    u32: |x| Value::UInt(x), Value::UInt(x) => x;
    i64: |x| Value::Long(x), Value::Long(x) => x;
    u64: |x| Value::ULong(x), Value::ULong(x) => x;
    f32: |x| Value::Float(x), Value::Float(x) => x;
    f64: |x| Value::Double(x), Value::Double(x) => x;
    Char: |x| Value::Char(x.0), Value::Char(x) => Char(x);
    DateOnly: |x| Value::DateOnly(x), Value::DateOnly(x) => x;
    TimeOnly: |x| Value::TimeOnly(x), Value::TimeOnly(x) => x;
    TimeSpan: |x| Value::TimeSpan(x), Value::TimeSpan(x) => x;
    DateTime: |x| Value::DateTime(Packed(x.ticks), x.kind), Value::DateTime(Packed(ticks), kind) => DateTime { ticks, kind };
    DateTimeOffset: |x| Value::DateTimeOffset(Packed(x.utc_ticks), x.offset_minutes),
        Value::DateTimeOffset(Packed(utc_ticks), offset_minutes) => DateTimeOffset { utc_ticks, offset_minutes };
    Decimal: |x| pack(x), Value::Decimal(is_negative, scale, Packed(high), Packed(low)) => unpack(is_negative, scale, high, low);
    Uuid: |x| Value::Guid(Guid(Arc::new((x, Charge::of_shared::<(Uuid, Charge)>(0))))), Value::Guid(ref x) => x.0.0;
}

/// A `char`: one UTF-16 code unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Char(pub(crate) u16);

#[inline]
fn pack(value: Decimal) -> Value {
    let parts = value.unpack();
    let low = u64::from(parts.mid) << 32 | u64::from(parts.lo);
    Value::Decimal(parts.negative, parts.scale as u8, Packed(parts.hi), Packed(low))
}

#[inline]
fn unpack(is_negative: bool, scale: u8, high: u32, low: u64) -> Decimal {
    let scale = u32::from(scale).min(Decimal::MAX_SCALE);
    let mut value = Decimal::from_parts(low as u32, (low >> 32) as u32, high, false, scale);
    value.set_sign_negative(is_negative);
    value
}

impl From<Str> for Value {
    #[inline]
    fn from(text: Str) -> Self {
        Self::String(text)
    }
}

impl From<&str> for Value {
    #[inline]
    fn from(text: &str) -> Self {
        Self::String(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    #[inline]
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl From<Date> for Value {
    #[inline]
    fn from(date: Date) -> Self {
        match date {
            Date::Time(date) => date.into(),
            Date::Offset(date) => date.into(),
            Date::Only(date) => date.into(),
        }
    }
}

/// The number of bits in the integral type `ty`.
pub(crate) fn bit_width(ty: Primitive) -> u32 {
    ty.range().map_or(0, |range| (range.end() - range.start()).count_ones())
}

impl Value {
    /// The value of a numeric type, which `char` and enums are not.
    pub(crate) fn as_number(&self, types: &Types) -> Option<Number> {
        match *self {
            Self::Char(_) => None,
            Self::Float(real) => Some(Number::Float(real)),
            Self::Double(real) => Some(Number::Double(real)),
            Self::Decimal(..) => self.get().map(Number::Decimal),
            _ => Some(Number::Integer(self.as_integer(types)?, bit_width(self.ty()?.primitive()?))),
        }
    }

    /// The value of a `DateTime`, a `DateTimeOffset` or a `DateOnly`.
    #[inline]
    pub(crate) fn as_date(&self) -> Option<Date> {
        let date = self.get().map(Date::Time).or_else(|| self.get().map(Date::Offset));
        date.or_else(|| self.get().map(Date::Only))
    }

    /// The low bits of `bits` as a value of an integral type.
    #[inline]
    pub(crate) fn integer(ty: Primitive, bits: i128) -> Self {
        match ty {
            Primitive::Char => Self::Char(bits as u16),
            Primitive::SByte => Self::SByte(bits as i8),
            Primitive::Byte => Self::Byte(bits as u8),
            Primitive::Short => Self::Short(bits as i16),
            Primitive::UShort => Self::UShort(bits as u16),
            Primitive::UInt => Self::UInt(bits as u32),
            Primitive::Long => Self::Long(bits as i64),
            Primitive::ULong => Self::ULong(bits as u64),
            _ => Self::Int(bits as i32),
        }
    }

    /// The value of the enum `ty` whose number is `number`.
    pub(crate) fn of_enum(ty: Type, number: i128) -> Self {
        Self::Enum(ty, Packed(number as i64))
    }

    /// The number of an integer, a `char` or an enum, as the bits of a `long`.
    #[inline]
    pub(crate) fn low_bits(&self) -> Option<i64> {
        Some(match *self {
            Self::SByte(x) => x.into(),
            Self::Byte(x) => x.into(),
            Self::Short(x) => x.into(),
            Self::Char(x) | Self::UShort(x) => x.into(),
            Self::Int(x) => x.into(),
            Self::UInt(x) => x.into(),
            Self::Long(x) | Self::Enum(_, Packed(x)) => x,
            Self::ULong(x) => x.cast_signed(),
            _ => return None,
        })
    }

    /// The number of an integer, a `char` or an enum.
    #[inline]
    pub(crate) fn as_integer(&self, types: &Types) -> Option<i128> {
        let bits = self.low_bits()?;
        let is_beyond_long = bits < 0 && types.representation(self.ty()?) == Some(Primitive::ULong);
        Some(if is_beyond_long { bits.cast_unsigned().into() } else { bits.into() })
    }
}
