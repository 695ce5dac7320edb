//! The numeric types: converting, formatting and parsing them.

mod custom;
mod digits;
mod parse;
mod standard;

use std::num::FpCategory;

use num_traits::Float;
use relinq_types::real::Shortest;
use relinq_types::{Decimal, Primitive, Types, decimal};

pub(super) use parse::{magnitude, parse};

use super::arguments::too_large;
use super::math::Rounding;
use crate::fault::Outcome;
use crate::native::{Argument, Natives};
use crate::run::Run;
use crate::value::{Scalar, Str, Value};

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

/// A value of one of the numeric [`types`].
#[derive(Clone, Copy)]
pub(super) enum Number {
    Integer(i128, Primitive),
    Float(f32),
    Double(f64),
    Decimal(Decimal),
}

impl Number {
    pub(super) fn of(types: &Types, value: &Value) -> Option<Self> {
        match *value {
            Value::Char(_) => None,
            Value::Float(real) => Some(Self::Float(real)),
            Value::Double(real) => Some(Self::Double(real)),
            Value::Decimal(..) => value.get().map(Self::Decimal),
            _ => Some(Self::Integer(value.as_integer(types)?, value.ty()?.primitive()?)),
        }
    }

    pub(super) fn to_double(self) -> f64 {
        match self {
            Self::Integer(number, _) => number as f64,
            Self::Float(real) => real.into(),
            Self::Double(real) => real,
            Self::Decimal(number) => decimal::to_double(number),
        }
    }

    /// The same number as a `char` or a numeric type, if that can hold it.
    pub(super) fn convert(self, target: Primitive, rounding: Rounding) -> Outcome<Value> {
        let beyond = || too_large(Shortest(self.to_double()), target.spelling());
        Ok(match (self, target) {
            (Self::Integer(number, _), Primitive::Float) => (number as f32).into(),
            (_, Primitive::Float) => (self.to_double() as f32).into(),
            (_, Primitive::Double) => self.to_double().into(),
            (Self::Integer(number, _), Primitive::Decimal) => {
                Decimal::try_from_i128_with_scale(number, 0).map_err(|_| beyond())?.into()
            }
            (Self::Float(real), Primitive::Decimal) => {
                decimal::from_float(real).ok_or_else(beyond)?.into()
            }
            (Self::Double(real), Primitive::Decimal) => {
                decimal::from_double(real).ok_or_else(beyond)?.into()
            }
            (Self::Decimal(number), Primitive::Decimal) => number.into(),
            (Self::Integer(number, _), _) => fit(number, target)?,
            (Self::Decimal(number), _) => {
                fit(super::decimal::round(number, 0, rounding).mantissa(), target)?
            }
            _ => {
                let whole = rounding.apply(self.to_double());
                if whole.is_nan() || !target.holds(whole as i128) {
                    return Err(beyond());
                }
                Value::integer(target, whole as i128)
            }
        })
    }
}

/// `number.ToString(format)`.
pub(super) fn format(run: &Run<'_>, number: Number, format: &str) -> Outcome<String> {
    let real = number.to_double();
    if !real.is_finite() {
        return Ok(Shortest(real).to_string());
    }
    // Very large and very small numbers have hundreds of exact digits, which are slow to find.
    run.spend(4 * libm::frexp(real).1.unsigned_abs() as usize)?;
    let format = format.split('\0').next().unwrap_or_default();
    match standard::Format::read(format) {
        Some(standard) => standard.write(number),
        None => Ok(custom::write(number, format)),
    }
}

/// `number` as the integral type `ty`, if that can hold it.
pub(super) fn fit(number: i128, ty: Primitive) -> Outcome<Value> {
    if ty.holds(number) {
        Ok(Value::integer(ty, number))
    } else {
        Err(too_large(number, ty.spelling()))
    }
}

/// The bits in the integral type `ty`.
pub(super) fn width(ty: Primitive) -> u32 {
    ty.range().map_or(0, |range| (range.end() - range.start()).count_ones())
}

/// The two's complement of `number` in the integral type `ty`.
pub(super) fn unsigned(number: i128, ty: Primitive) -> u128 {
    number.cast_unsigned() & ((1 << width(ty)) - 1)
}

/// The value of the integral type `ty` whose two's complement is `bits`.
pub(super) fn from_bits(bits: i128, ty: Primitive) -> Outcome<Value> {
    match bits >> width(ty) {
        0 => Ok(Value::integer(ty, bits)),
        _ => Err(too_large("the number", ty.spelling())),
    }
}
