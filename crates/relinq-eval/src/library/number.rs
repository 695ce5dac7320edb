//! The numeric types: converting, formatting and parsing them.

use std::num::FpCategory;

use num_traits::Float;
use relinq_scalar::decimal;
use relinq_scalar::number::{self, Number, Rounding, Styles};
use relinq_scalar::real::Shortest;
use relinq_types::{Decimal, Primitive};

use super::arguments::{quoted, too_large, undefined, unreadable, utf8};
use crate::fault::Outcome;
use crate::memory::ensure_room;
use crate::runtime::{Argument, Natives, Run};
use crate::value::{Scalar, Str, Value, bit_width};

pub(super) fn register(natives: &mut Natives) {
    for ty in types() {
        natives.add(
            format!("{}.Parse", ty.spelling()),
            move |run: &Run, text: &Str, styles: Option<i32>| parse(run, text, styles, ty),
        );
    }
    register_tests::<f32>(natives, "float");
    register_tests::<f64>(natives, "double");
}

fn register_tests<T>(natives: &mut Natives, owner: &str)
where
    T: Float + Scalar + for<'a> Argument<Of<'a> = T>,
{
    natives.add(format!("{owner}.IsFinite"), T::is_finite);
    natives.add(format!("{owner}.IsInfinity"), T::is_infinite);
    natives.add(format!("{owner}.IsNaN"), T::is_nan);
    // The NaN that .NET makes has its sign bit set.
    natives.add(format!("{owner}.IsNegative"), |x: T| x.is_sign_negative() || x.is_nan());
    natives.add(format!("{owner}.IsNegativeInfinity"), |x: T| x == T::neg_infinity());
    natives.add(format!("{owner}.IsNormal"), T::is_normal);
    natives.add(format!("{owner}.IsPositiveInfinity"), |x: T| x == T::infinity());
    natives.add(format!("{owner}.IsSubnormal"), |x: T| x.classify() == FpCategory::Subnormal);
}

/// The numeric types, which do not include `char`.
pub(super) fn types() -> impl Iterator<Item = Primitive> {
    Primitive::ALL.iter().copied().filter(|&ty| ty.is_numeric() && ty != Primitive::Char)
}

/// `source` as a `char` or a numeric type, if that can hold it.
pub(super) fn convert(source: Number, target: Primitive, rounding: Rounding) -> Outcome<Value> {
    let beyond = || too_large(Shortest(source.to_double()), target.spelling());
    Ok(match (source, target) {
        (Number::Integer(number, _), Primitive::Float) => (number as f32).into(),
        (_, Primitive::Float) => (source.to_double() as f32).into(),
        (_, Primitive::Double) => source.to_double().into(),
        (Number::Integer(number, _), Primitive::Decimal) => {
            Decimal::try_from_i128_with_scale(number, 0).map_err(|_| beyond())?.into()
        }
        (Number::Float(real), Primitive::Decimal) => {
            decimal::from_float(real).ok_or_else(beyond)?.into()
        }
        (Number::Double(real), Primitive::Decimal) => {
            decimal::from_double(real).ok_or_else(beyond)?.into()
        }
        (Number::Decimal(number), Primitive::Decimal) => number.into(),
        (Number::Integer(number, _), _) => fit(number, target)?,
        (Number::Decimal(number), _) => {
            fit(decimal::round(number, 0, rounding).mantissa(), target)?
        }
        _ => {
            let whole = rounding.apply(source.to_double());
            if whole.is_nan() || !target.holds(whole as i128) {
                return Err(beyond());
            }
            Value::integer(target, whole as i128)
        }
    })
}

/// `T.Parse(text, styles)`, for the numeric type `ty`.
pub(super) fn parse(
    run: &Run<'_>,
    text: &Str,
    styles: Option<i32>,
    ty: Primitive,
) -> Outcome<Value> {
    run.spend(8 + text.len() / 2)?;
    let styles = styles.map(Styles).unwrap_or(match ty {
        Primitive::Float | Primitive::Double => Styles::REAL,
        Primitive::Decimal => Styles::DECIMAL,
        _ => Styles::INTEGER,
    });
    let radix = styles.radix().filter(|&radix| radix == 10 || ty.is_integral());
    let radix = radix.ok_or_else(|| undefined(styles.0, "NumberStyles"))?;
    ensure_room(text.len())?;
    let text = utf8(text)?;
    let malformed =
        || unreadable(&text, if ty.is_integral() { "a whole number" } else { "a number" });
    if radix != 10 {
        return from_bits(styles.read_bits(&text).ok_or_else(malformed)?, ty);
    }
    let Some(numeral) = styles.read(&text) else {
        return match (number::non_finite(&text), ty) {
            (Some(real), Primitive::Float) => Ok((real as f32).into()),
            (Some(real), Primitive::Double) => Ok(real.into()),
            _ => Err(malformed()),
        };
    };
    let value = match ty {
        Primitive::Float => numeral.to_real().map(Value::Float),
        Primitive::Double => numeral.to_real().map(Value::Double),
        Primitive::Decimal => numeral.to_decimal().map(Value::from),
        _ => numeral.to_integer().and_then(|integer| fit(integer, ty).ok()),
    };
    value.ok_or_else(|| too_large(quoted(&text), ty.spelling()))
}

/// `number.ToString(format)`.
pub(super) fn format(run: &Run<'_>, number: Number, format: &str) -> Outcome<String> {
    /// The text grows by doubling, and is copied once more.
    const BYTES_PER_DIGIT: usize = 4;
    let precision = number::precision(format);
    ensure_room(precision.saturating_mul(BYTES_PER_DIGIT))?;
    // Very large and very small numbers have hundreds of exact digits, which are slow to find.
    run.spend(precision + 4 * libm::frexp(number.to_double()).1.unsigned_abs() as usize)?;
    number.format(format).ok_or_else(|| unreadable(format, "a format of this type of number"))
}

/// `number` as the integral type `ty`, if that can hold it.
pub(super) fn fit(number: i128, ty: Primitive) -> Outcome<Value> {
    if ty.holds(number) {
        Ok(Value::integer(ty, number))
    } else {
        Err(too_large(number, ty.spelling()))
    }
}

/// The value of the integral type `ty` whose two's complement is `bits`.
pub(super) fn from_bits(bits: i128, ty: Primitive) -> Outcome<Value> {
    match bits >> bit_width(ty) {
        0 => Ok(Value::integer(ty, bits)),
        _ => Err(too_large("the number", ty.spelling())),
    }
}
