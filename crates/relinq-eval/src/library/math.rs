//! `Math` and `MathF`.

use std::cmp::Ordering;

use num_traits::{CheckedNeg, Float, Zero};
use relinq_scalar::number::Rounding;
use relinq_types::Decimal;

use super::arguments::{undefined, within};
use crate::fault::{Exception, Outcome};
use crate::runtime::{Argument, Call, Natives, Run};
use crate::value::Scalar;

impl Argument for Rounding {
    type Of<'a> = Self;

    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<Self> {
        Ok(match i32::take(call, position)? {
            0 => Self::ToEven,
            1 => Self::AwayFromZero,
            2 => Self::ToZero,
            3 => Self::Down,
            4 => Self::Up,
            other => return Err(undefined(other, "MidpointRounding")),
        })
    }
}

/// A number that natives take and give by value.
trait Operand: Scalar + PartialOrd + Zero + for<'a> Argument<Of<'a> = Self> {}

impl<T: Scalar + PartialOrd + Zero + for<'a> Argument<Of<'a> = Self>> Operand for T {}

/// `float` or `double`.
trait Real: Operand + Float + Into<f64> {
    /// The most places that `Round` keeps, and the size from which it leaves a number alone.
    const ROUNDING: (i32, f64);

    fn narrow(value: f64) -> Self;
}

impl Real for f32 {
    const ROUNDING: (i32, f64) = (6, 1e8);

    fn narrow(value: f64) -> Self {
        value as Self
    }
}

impl Real for f64 {
    const ROUNDING: (i32, f64) = (15, 1e16);

    fn narrow(value: f64) -> Self {
        value
    }
}

pub(super) fn register(natives: &mut Natives) {
    register_signed::<i8>(natives, "sbyte");
    register_signed::<i16>(natives, "short");
    register_signed::<i32>(natives, "int");
    register_signed::<i64>(natives, "long");
    register_exact::<u8>(natives, "byte");
    register_exact::<u16>(natives, "ushort");
    register_exact::<u32>(natives, "uint");
    register_exact::<u64>(natives, "ulong");
    register_exact::<Decimal>(natives, "decimal");
    natives.add("Math.Abs(decimal)", |x: Decimal| x.abs());
    natives.add("Math.Sign(decimal)", sign::<Decimal>);
    natives.add("Math.BigMul", |a: i32, b: i32| i64::from(a) * i64::from(b));

    natives.add("Math.Clamp(float, float, float)", clamp::<f32>);
    natives.add("Math.Clamp(double, double, double)", clamp::<f64>);
    register_order::<f32>(natives, "Math", "float");
    register_order::<f64>(natives, "Math", "double");
    register_order::<f32>(natives, "MathF", "float");
    register_functions::<f64>(natives, "Math");
    register_functions::<f32>(natives, "MathF");
    natives.add("Math.Round(double, MidpointRounding)", |x: f64, to: Rounding| to.apply(x));
    natives.add("MathF.Round(float, MidpointRounding)", |x: f32, to: Rounding| {
        round(x, None, Some(to))
    });
    natives.add("Math.BitIncrement", f64::next_up);
    natives.add("Math.BitDecrement", f64::next_down);
    natives.add("MathF.BitIncrement", f32::next_up);
    natives.add("MathF.BitDecrement", f32::next_down);
}

fn register_signed<T: Operand + CheckedNeg>(natives: &mut Natives, ty: &str) {
    register_exact::<T>(natives, ty);
    natives.add(format!("Math.Sign({ty})"), sign::<T>);
    natives.add(format!("Math.Abs({ty})"), |x: T| {
        if x < T::zero() { x.checked_neg().ok_or(Exception::Overflow) } else { Ok(x) }
    });
}

/// Of two equal decimals, `Max` gives the first and `Min` the second.
fn register_exact<T: Operand>(natives: &mut Natives, ty: &str) {
    natives.add(format!("Math.Max({ty}, {ty})"), |a: T, b: T| if a >= b { a } else { b });
    natives.add(format!("Math.Min({ty}, {ty})"), |a: T, b: T| if a < b { a } else { b });
    natives.add(format!("Math.Clamp({ty}, {ty}, {ty})"), clamp::<T>);
}

fn register_order<T: Real>(natives: &mut Natives, owner: &str, ty: &str) {
    natives.add(format!("{owner}.Abs({ty})"), T::abs);
    natives.add(format!("{owner}.Sign({ty})"), sign::<T>);
    natives.add(format!("{owner}.Max({ty}, {ty})"), |a: T, b: T| {
        extreme(a, b, Ordering::Greater, |x| x)
    });
    natives
        .add(format!("{owner}.Min({ty}, {ty})"), |a: T, b: T| extreme(a, b, Ordering::Less, |x| x));
}

type Unary<T> = fn(T) -> T;
type Binary<T> = fn(T, T) -> T;

fn register_functions<T: Real>(natives: &mut Natives, owner: &str) {
    let unary: [(&str, Unary<T>); _] = [
        ("Acos", T::acos),
        ("Acosh", |x| T::narrow(libm::acosh(x.into()))),
        ("Asin", T::asin),
        ("Asinh", |x| T::narrow(libm::asinh(x.into()))),
        ("Atan", T::atan),
        ("Atanh", |x| T::narrow(libm::atanh(x.into()))),
        ("Cbrt", T::cbrt),
        ("Ceiling", T::ceil),
        ("Cos", T::cos),
        ("Cosh", T::cosh),
        ("Exp", T::exp),
        ("Floor", T::floor),
        ("Log10", T::log10),
        ("Log2", T::log2),
        ("Sin", T::sin),
        ("Sinh", T::sinh),
        ("Sqrt", T::sqrt),
        ("Tan", T::tan),
        ("Tanh", T::tanh),
        ("Truncate", T::trunc),
    ];
    let binary: [(&str, Binary<T>); _] = [
        ("Atan2", T::atan2),
        ("CopySign", T::copysign),
        ("MaxMagnitude", |x, y| extreme(x, y, Ordering::Greater, T::abs)),
        ("MinMagnitude", |x, y| extreme(x, y, Ordering::Less, T::abs)),
        ("Pow", T::powf),
    ];
    unary.into_iter().for_each(|(name, function)| natives.add(format!("{owner}.{name}"), function));
    binary
        .into_iter()
        .for_each(|(name, function)| natives.add(format!("{owner}.{name}"), function));
    natives.add(format!("{owner}.FusedMultiplyAdd"), T::mul_add);
    natives.add(format!("{owner}.IEEERemainder"), ieee_remainder::<T>);
    natives.add(format!("{owner}.ILogB"), ilogb::<T>);
    natives.add(format!("{owner}.Log"), log::<T>);
    natives.add(format!("{owner}.Round"), round::<T>);
    natives.add(format!("{owner}.ScaleB"), |x: T, n: i32| T::narrow(libm::scalbn(x.into(), n)));
}

/// It takes one round of long division for each bit by which `x` is larger.
fn ieee_remainder<T: Real>(run: &Run<'_>, x: T, y: T) -> Outcome<T> {
    const ROUNDS_PER_STEP: usize = 2;
    let [above, below] = [x, y].map(|operand| libm::frexp(operand.into()).1);
    run.spend(above.abs_diff(below) as usize / ROUNDS_PER_STEP)?;
    Ok(T::narrow(libm::remainder(x.into(), y.into())))
}

fn sign<T: Operand>(x: T) -> Outcome<i32> {
    let order = x.partial_cmp(&T::zero());
    order.map(|order| order as i32).ok_or_else(|| Exception::Arithmetic.because("NaN has no sign"))
}

fn clamp<T: Operand>(x: T, least: T, most: T) -> Outcome<T> {
    match () {
        () if least > most => Err(Exception::Argument.because("the minimum is above the maximum")),
        () if x < least => Ok(least),
        () if x > most => Ok(most),
        () => Ok(x),
    }
}

/// The one whose `key` is on that `side` of the other's. NaN wins, and `-0` is less than `0`.
fn extreme<T: Real>(a: T, b: T, side: Ordering, key: impl Fn(T) -> T) -> T {
    let by_sign = || a.is_sign_positive().cmp(&b.is_sign_positive());
    match key(a).partial_cmp(&key(b)) {
        Some(order) if order.then_with(by_sign) == side => a,
        Some(_) => b,
        None => T::nan(),
    }
}

fn ilogb<T: Real>(x: T) -> i32 {
    if x.is_nan() { i32::MAX } else { libm::ilogb(x.into()) }
}

fn log<T: Real>(x: T, base: Option<T>) -> T {
    match base {
        None => x.ln(),
        Some(base) if base.is_one() => T::nan(),
        Some(base) if !x.is_one() && (base.is_zero() || base == T::infinity()) => T::nan(),
        Some(base) => x.ln() / base.ln(),
    }
}

/// .NET scales in floating point, so `Round(2.675, 2)` depends on how `267.5` comes out.
fn round<T: Real>(x: T, places: Option<i32>, rounding: Option<Rounding>) -> Outcome<T> {
    let (most_places, too_large) = T::ROUNDING;
    let places = within("number of digits", places.unwrap_or(0), 0..=most_places)?;
    if x.abs() >= T::narrow(too_large) {
        return Ok(x);
    }
    let unit = T::narrow(10_u64.pow(places.cast_unsigned()) as f64);
    Ok(T::narrow(rounding.unwrap_or_default().apply((x * unit).into())) / unit)
}
