//! What every scalar has: text, a hash code, equality and order.

use std::cmp::Ordering;

use relinq_types::real::Shortest;
use relinq_types::time::{DateOnly, DateTime, DateTimeOffset, TimeOnly, TimeSpan};
use relinq_types::{Decimal, Primitive, Types, Uuid, decimal};

use super::arguments::utf8;
use super::{convert, enums, guid, number, time};
use crate::fault::{Exception, Outcome};
use crate::memory::ensure_room;
use crate::native::{Argument, Natives};
use crate::run::Run;
use crate::value::{Packed, Scalar, Str, Value};

pub(super) fn register(natives: &mut Natives) {
    let value_types = Primitive::ALL.iter().filter(|&&primitive| primitive > Primitive::String);
    for owner in value_types.map(|primitive| primitive.spelling()).chain(["Enum"]) {
        natives.add(format!("{owner}.ToString"), formatted);
        natives.add(format!("{owner}.CompareTo"), compare_to);
        natives.add(format!("{owner}.Equals"), |run: &Run, a: &Value, b: &Value| run.equals(a, b));
        natives.add(format!("{owner}.GetHashCode()"), |run: &Run, value: &Value| {
            scalar_hash(run.types(), value)
        });
    }
    for owner in ["decimal", "DateTime", "DateTimeOffset", "TimeSpan"] {
        natives.add(format!("{owner}.Compare"), compare_to);
    }
    register_operators(natives, "decimal", |value: Decimal| value);
    register_operators(natives, "DateTime", |value: DateTime| value.ticks);
    register_operators(natives, "DateTimeOffset", |value: DateTimeOffset| value.utc_ticks);
    register_operators(natives, "DateOnly", |value: DateOnly| value);
    register_operators(natives, "TimeOnly", |value: TimeOnly| value);
    register_operators(natives, "TimeSpan", |value: TimeSpan| value);

    natives.add("bool.TrueString", || "True");
    natives.add("bool.FalseString", || "False");
    natives.add("bool.Parse(string)", convert::parse_bool);
}

fn register_operators<T, K>(
    natives: &mut Natives,
    owner: &str,
    key: impl Fn(T) -> K + Copy + Send + Sync + 'static,
) where
    T: Scalar + for<'a> Argument<Of<'a> = T>,
    K: Ord,
{
    natives.add(format!("{owner}.op_Equality"), move |a: T, b: T| key(a) == key(b));
    natives.add(format!("{owner}.op_Inequality"), move |a: T, b: T| key(a) != key(b));
    natives.add(format!("{owner}.op_LessThan"), move |a: T, b: T| key(a) < key(b));
    natives.add(format!("{owner}.op_LessThanOrEqual"), move |a: T, b: T| key(a) <= key(b));
    natives.add(format!("{owner}.op_GreaterThan"), move |a: T, b: T| key(a) > key(b));
    natives.add(format!("{owner}.op_GreaterThanOrEqual"), move |a: T, b: T| key(a) >= key(b));
}

/// `a.CompareTo(b)`, which is the difference of integers that are narrower than `int`.
pub(crate) fn compare_to(run: &Run<'_>, a: &Value, b: &Value) -> Outcome<i32> {
    if let (Some(own), Some(other)) = (a.ty(), b.ty())
        && own != other
    {
        let (own, other) = (run.types().brief(own), run.types().brief(other));
        return Err(
            Exception::Argument.because(format_args!("`{own}` cannot be compared with `{other}`"))
        );
    }
    let narrow = |value: &Value| {
        let ty = value.ty()?.primitive()?;
        value.as_integer(run.types()).filter(|_| ty < Primitive::Int)
    };
    match (narrow(a), narrow(b)) {
        (Some(a), Some(b)) => Ok((a - b) as i32),
        _ => run.compare(a, b).map(|order: Ordering| order as i32),
    }
}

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
        Value::DateTime(..)
        | Value::DateTimeOffset(..)
        | Value::DateOnly(_)
        | Value::TimeOnly(_) => time::format_date(value, "").ok()?.into(),
        Value::Enum(ty, _) => enums::text(types, ty, value.as_integer(types)?).into(),
        _ => itoa::Buffer::new().format(value.as_integer(types)?).into(),
    })
}

/// A date, a time, a time span or a `Guid`, as results and data write it.
pub(crate) fn iso_text(value: &Value) -> Option<Str> {
    let text = match value {
        Value::DateTime(..) => value.get::<DateTime>()?.to_string(),
        Value::DateTimeOffset(..) => value.get::<DateTimeOffset>()?.to_string(),
        Value::DateOnly(date) => date.to_string(),
        Value::TimeOnly(time) => time.to_string(),
        Value::TimeSpan(span) => span.to_string(),
        _ => value.get::<Uuid>()?.to_string(),
    };
    Some(text.into())
}

/// `value.ToString(format)`. A value that is not `IFormattable` ignores the format.
pub(super) fn formatted(run: &Run<'_>, value: &Value, format: Option<&Str>) -> Outcome<Str> {
    /// No character of a format takes more bytes than this to write.
    const GROWTH: usize = 32;
    /// What laying out even the shortest format costs.
    const STEPS: usize = 20;

    let plain = || run.text_of(value);
    let Some(format) = format.filter(|format| !format.is_empty()) else { return plain() };
    ensure_room(format.len().saturating_mul(GROWTH))?;
    run.spend(STEPS + 4 * format.len())?;
    let format = utf8(format)?;
    let text = match *value {
        Value::DateTime(..)
        | Value::DateTimeOffset(..)
        | Value::DateOnly(_)
        | Value::TimeOnly(_) => time::format_date(value, &format)?,
        Value::TimeSpan(span) => time::format_span(span, &format)?,
        Value::Guid(_) => guid::format(value.get().unwrap_or_default(), &format)?,
        Value::Enum(ty, _) => {
            enums::format(run.types(), ty, value.as_integer(run.types()).unwrap_or(0), &format)?
        }
        _ => match number::Number::of(run.types(), value) {
            Some(number) => number::format(run, number, &format)?,
            None => return plain(),
        },
    };
    Ok(text.into())
}

/// .NET's `value.GetHashCode()`, if it is a primitive value type or an enum.
pub(crate) fn scalar_hash(types: &Types, value: &Value) -> Option<i32> {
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
            let words = super::decimal::bits(value.get::<Decimal>()?.normalize());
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
