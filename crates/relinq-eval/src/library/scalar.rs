//! What every scalar has: text, a hash code, equality and order.

use std::cmp::Ordering;

use relinq_types::time::{DateOnly, DateTime, DateTimeOffset, TimeOnly, TimeSpan};
use relinq_types::{Decimal, Primitive, Uuid};

use super::arguments::utf8;
use super::{convert, enums, guid, number, time};
use crate::fault::{Exception, Outcome};
use crate::memory::ensure_room;
use crate::runtime::{Argument, Natives, Run};
use crate::value::{Scalar, Str, Value, scalar_hash_code};

pub(super) fn register(natives: &mut Natives) {
    let value_types = Primitive::ALL.iter().filter(|&&primitive| primitive > Primitive::String);
    for owner in value_types.map(|primitive| primitive.spelling()).chain(["Enum"]) {
        natives.add(format!("{owner}.ToString"), formatted);
        natives.add(format!("{owner}.CompareTo"), compare_to);
        natives.add(format!("{owner}.Equals"), |run: &Run, a: &Value, b: &Value| run.equals(a, b));
        natives.add(format!("{owner}.GetHashCode()"), |run: &Run, value: &Value| {
            scalar_hash_code(run.types(), value)
        });
    }
    for owner in ["decimal", "DateTime", "DateTimeOffset", "TimeSpan"] {
        natives.add(format!("{owner}.Compare"), compare_to);
    }
    register_operators(natives, "decimal", |value: Decimal| value);
    register_operators(natives, "DateTime", |value: DateTime| value.ticks);
    register_operators(natives, "DateTimeOffset", |value: DateTimeOffset| value.utc_ticks);
    register_operators(natives, "DateOnly", |value: DateOnly| value);
    register_operators(natives, "Guid", |value: Uuid| value);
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
pub(super) fn compare_to(run: &Run<'_>, a: &Value, b: &Value) -> Outcome<i32> {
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
        | Value::TimeOnly(_)
        | Value::TimeSpan(_) => time::format(value, &format)?,
        Value::Guid(_) => guid::format(&format)?.write(value.get().unwrap_or_default()),
        Value::Enum(ty, _) => {
            enums::format(run.types(), ty, value.as_integer(run.types()).unwrap_or(0), &format)?
        }
        _ => match value.as_number(run.types()) {
            Some(number) => number::format(run, number, &format)?,
            None => return plain(),
        },
    };
    Ok(text.into())
}
