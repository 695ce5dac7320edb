//! The operators and methods of `decimal`.

use relinq_scalar::decimal::{self, bits, round};
use relinq_scalar::number::{Number, Rounding};
use relinq_types::{Decimal, Primitive};

use super::arguments::{array, scalars, too_large, within};
use super::number;
use crate::fault::{Exception, Outcome};
use crate::runtime::{Call, Natives, Run};
use crate::value::Value;

const STEPS_PER_ROUNDING: usize = 10;

pub(super) fn register(natives: &mut Natives) {
    register_operator(natives, ["op_Addition", "Add"], decimal::add);
    register_operator(natives, ["op_Subtraction", "Subtract"], decimal::subtract);
    register_operator(natives, ["op_Multiply", "Multiply"], decimal::multiply);
    register_operator(natives, ["op_Division", "Divide"], decimal::divide);
    register_operator(natives, ["op_Modulus", "Remainder"], decimal::remainder);
    natives.add("decimal.op_UnaryPlus", |value: Decimal| value);
    natives.add("decimal.op_UnaryNegation", |value: Decimal| -value);
    natives.add("decimal.Negate", |value: Decimal| -value);

    for owner in ["decimal", "Math"] {
        register_rounding(natives, owner);
    }

    for signature in ["decimal.op_Implicit", "decimal.op_Explicit", "new decimal"] {
        natives.add(signature, cast);
    }
    for ty in number::types().filter(|&ty| ty != Primitive::Decimal) {
        natives.add(format!("decimal.To{}", ty.system_name()), cast);
    }
    natives
        .add("decimal.GetBits", |call: &Call, value: Decimal| array(call, bits(value).into_iter()));
    natives.add("new decimal(int[])", from_bits);
    natives.add("new decimal(int, int, int, bool, byte)", from_parts);
    natives.add("decimal.FromOACurrency", from_currency);
    natives.add("decimal.ToOACurrency", to_currency);
}

fn register_operator(
    natives: &mut Natives,
    names: [&str; 2],
    operation: impl Fn(Decimal, Decimal) -> Option<Decimal> + Copy + Send + Sync + 'static,
) {
    for name in names {
        natives.add(format!("decimal.{name}"), move |run: &Run, a: Decimal, b: Decimal| {
            run.decimal_arithmetic(operation, a, b)
        });
    }
}

fn register_rounding(natives: &mut Natives, owner: &str) {
    for (name, rounding) in
        [("Floor", Rounding::Down), ("Ceiling", Rounding::Up), ("Truncate", Rounding::ToZero)]
    {
        natives.add(format!("{owner}.{name}(decimal)"), move |value: Decimal| {
            round(value, 0, rounding)
        });
    }
    for more in ["", ", int", ", int, MidpointRounding"] {
        natives.add(format!("{owner}.Round(decimal{more})"), round_checked);
    }
    natives.add(
        format!("{owner}.Round(decimal, MidpointRounding)"),
        |value: Decimal, rounding: Rounding| round(value, 0, rounding),
    );
}

fn round_checked(
    run: &Run<'_>,
    value: Decimal,
    places: Option<i32>,
    rounding: Option<Rounding>,
) -> Outcome<Decimal> {
    run.spend(STEPS_PER_ROUNDING)?;
    let places = within("number of decimals", places.unwrap_or(0), 0..=28)?;
    Ok(round(value, places.cast_unsigned(), rounding.unwrap_or_default()))
}

/// A conversion to or from `decimal`, which drops a fraction and never wraps.
fn cast(call: &Call<'_>, value: &Value) -> Outcome<Value> {
    call.run.spend(if matches!(value, Value::Int(_) | Value::Long(_)) {
        0
    } else {
        STEPS_PER_ROUNDING
    })?;
    let number = value.get().map(|unit: u16| Number::Integer(unit.into(), u16::BITS));
    match (number.or_else(|| value.as_number(call.run.types())), call.site.result.primitive()) {
        (Some(number), Some(target)) => number::convert(number, target, Rounding::ToZero),
        _ => Err(Exception::InvalidCast.into()),
    }
}

fn from_bits(call: &Call<'_>, words: &[Value]) -> Outcome<Decimal> {
    match *scalars::<i32>(call, words, 0, None)? {
        [low, middle, high, flags] if flags & 0x7f00_ffff == 0 && (flags >> 16) as u8 <= 28 => {
            from_parts(low, middle, high, flags < 0, (flags >> 16) as u8)
        }
        _ => Err(Exception::Argument.because("these are not the four words of a `decimal`")),
    }
}

fn from_parts(low: i32, middle: i32, high: i32, is_negative: bool, scale: u8) -> Outcome<Decimal> {
    let [low, middle, high] = [low, middle, high].map(i32::cast_unsigned);
    let scale = within("scale", scale, 0..=28)?.into();
    Ok(decimal::with_sign(Decimal::from_parts(low, middle, high, false, scale), is_negative))
}

/// OLE Automation counts money in ten-thousandths.
const CURRENCY_PLACES: u32 = 4;

fn from_currency(units: i64) -> Decimal {
    let value = Decimal::new(units, CURRENCY_PLACES);
    if units == 0 { value } else { value.normalize() }
}

fn to_currency(value: Decimal) -> Outcome<i64> {
    let rounded = round(value, CURRENCY_PLACES, Rounding::ToEven);
    let units = rounded.mantissa() * 10_i128.pow(CURRENCY_PLACES - rounded.scale());
    units.try_into().map_err(|_| too_large(units, "long"))
}
