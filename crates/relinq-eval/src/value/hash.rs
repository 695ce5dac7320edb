//! The equality and hashes of scalars, which need no run.

use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher, RandomState};
use std::sync::LazyLock;

use relinq_scalar::time::{DateOnly, TimeOnly, TimeSpan};
use relinq_scalar::{Decimal, Uuid, decimal};
use relinq_types::{Primitive, Types};

use super::{Packed, Value};

/// Each process hashes with its own key, so that no input can be made to collide.
pub(crate) static HASH_KEY: LazyLock<RandomState> = LazyLock::new(RandomState::new);

/// The bits that decide equality for a scalar other than a string.
#[inline]
fn scalar_bits(value: &Value) -> Option<u128> {
    let real = |x: f64| if x.is_nan() { u64::MAX } else { (x + 0.0).to_bits() };
    Some(u128::from(match *value {
        Value::Null => 0,
        Value::Bool(x) => x.into(),
        Value::SByte(x) => x as u64,
        Value::Byte(x) => x.into(),
        Value::Short(x) => x as u64,
        Value::Char(x) | Value::UShort(x) => x.into(),
        Value::Int(x) => x as u64,
        Value::UInt(x) => x.into(),
        Value::Long(x) => x as u64,
        Value::ULong(x) => x,
        Value::Float(x) => real(x.into()),
        Value::Double(x) => real(x),
        Value::DateTime(x, _) | Value::DateTimeOffset(x, _) | Value::Enum(_, x) => x.0 as u64,
        Value::DateOnly(x) => x.0 as u64,
        Value::TimeOnly(x) => x.0 as u64,
        Value::TimeSpan(x) => x.0 as u64,
        Value::Decimal(..) => {
            let x = value.get::<Decimal>()?.normalize();
            return Some(x.mantissa().cast_unsigned() << 8 | u128::from(x.scale()));
        }
        Value::Guid(_) => return value.get::<Uuid>().map(|x| x.as_u128()),
        _ => return None,
    }))
}

/// Whether `a` equals `b`, if `a` is a scalar or null.
#[inline(always)]
pub(crate) fn scalar_equals(a: &Value, b: &Value) -> Option<bool> {
    match (a, b) {
        (Value::Int(a), Value::Int(b)) => Some(a == b),
        (Value::String(a), Value::String(b)) => Some(a == b),
        (Value::String(_), _) => Some(false),
        _ => same_bits(a, b),
    }
}

fn same_bits(a: &Value, b: &Value) -> Option<bool> {
    scalar_bits(a).map(|bits| a.ty() == b.ty() && Some(bits) == scalar_bits(b))
}

/// Hashes a scalar or null, and says whether `value` was one.
#[inline]
pub(crate) fn hash_scalar(value: &Value, hasher: &mut DefaultHasher) -> bool {
    if let Value::String(text) = value {
        text.hash(hasher);
        return true;
    }
    let Some(bits) = scalar_bits(value) else { return false };
    match u32::try_from(bits) {
        Ok(small) => hasher.write_u32(small),
        Err(_) => hasher.write_u128(bits),
    }
    true
}

/// The keyed hash of a scalar or null.
pub(crate) fn scalar_hash(value: &Value) -> Option<u32> {
    let mut hasher = HASH_KEY.build_hasher();
    hash_scalar(value, &mut hasher).then(|| hasher.finish() as u32)
}

/// .NET's `value.GetHashCode()`, if it is a primitive value type or an enum.
pub(crate) fn scalar_hash_code(types: &Types, value: &Value) -> Option<i32> {
    let fold = |bits: i64| (bits ^ (bits >> 32)) as i32;
    Some(match *value {
        Value::Bool(truth) => truth.into(),
        Value::Char(unit) => i32::from(unit) | i32::from(unit) << 16,
        // Equal numbers hash alike: both zeros, and every NaN.
        Value::Float(real) => {
            (if real.is_nan() { f32::INFINITY } else { real + 0.0 }).to_bits().cast_signed()
        }
        Value::Double(real) => {
            fold((if real.is_nan() { f64::INFINITY } else { real + 0.0 }).to_bits().cast_signed())
        }
        Value::Decimal(..) => {
            let words = decimal::bits(value.get::<Decimal>()?.normalize());
            words.into_iter().fold(0, |hash, word| hash ^ word)
        }
        Value::DateTime(Packed(ticks), _)
        | Value::DateTimeOffset(Packed(ticks), _)
        | Value::TimeOnly(TimeOnly(ticks))
        | Value::TimeSpan(TimeSpan(ticks)) => fold(ticks),
        Value::DateOnly(DateOnly(day)) => day,
        Value::Guid(_) => {
            let bits = u128::from_le_bytes(value.get::<Uuid>()?.to_bytes_le());
            fold((bits ^ (bits >> 64)) as i64)
        }
        _ => match (value.as_integer(types)?, types.representation(value.ty()?)?) {
            (number, Primitive::Long | Primitive::ULong) => fold(number as i64),
            (number, _) => number as i32,
        },
    })
}
