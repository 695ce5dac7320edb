//! `System.Decimal`'s arithmetic and conversions, shared by constant folding and the evaluator.
//!
//! `None` is an overflow, or a division by zero.

use crate::Decimal;

/// `a + b`.
#[inline]
pub fn add(a: Decimal, b: Decimal) -> Option<Decimal> {
    a.checked_add(b)
}

/// `a * b`.
#[inline]
pub fn multiply(a: Decimal, b: Decimal) -> Option<Decimal> {
    a.checked_mul(b)
}

/// `a / b`.
pub fn divide(a: Decimal, b: Decimal) -> Option<Decimal> {
    a.checked_div(b)
}

/// `a % b`.
pub fn remainder(a: Decimal, b: Decimal) -> Option<Decimal> {
    a.checked_rem(b)
}

/// Reads digits with an optional sign, point and exponent, rounding those that do not fit.
pub fn parse(digits: &str) -> Option<Decimal> {
    if digits.contains(['e', 'E']) {
        Decimal::from_scientific(digits).ok()
    } else {
        digits.parse().ok()
    }
}

/// `(decimal)value`, which keeps 15 significant digits.
pub fn from_double(value: f64) -> Option<Decimal> {
    parse(&format!("{value:.14e}")).map(|value| value.normalize())
}

/// `(decimal)value`, which keeps 7 significant digits.
pub fn from_float(value: f32) -> Option<Decimal> {
    parse(&format!("{value:.6e}")).map(|value| value.normalize())
}

/// `(double)value`.
pub fn to_double(value: Decimal) -> f64 {
    value.mantissa() as f64 / 10_u128.pow(value.scale()) as f64
}
