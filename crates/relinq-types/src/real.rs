//! The text of a `double` or a `float`, as .NET's `ToString()` gives it.

use std::fmt::{self, Display, Formatter, LowerExp};
use std::str::FromStr;

/// Displays an `f64` or an `f32` with the fewest digits that read back as the same number:
/// `0.1`, `1E+21`, `2.5E-10`, `-0`, `NaN`, `-Infinity`.
///
/// The text of a finite number is also a number in JSON, C# and JavaScript.
#[derive(Clone, Copy, Debug)]
pub struct Shortest<T>(pub T);

impl Display for Shortest<f64> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_real(self.0, f64::MANTISSA_DIGITS, 17, f)
    }
}

impl Display for Shortest<f32> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_real(self.0, f32::MANTISSA_DIGITS, 9, f)
    }
}

/// `bits` and `precision` are the type's binary and decimal digits.
fn write_real<T>(value: T, bits: u32, precision: usize, f: &mut Formatter<'_>) -> fmt::Result
where
    T: zmij::Float + Into<f64> + LowerExp + FromStr + PartialEq,
{
    let wide: f64 = value.into();
    if wide.is_nan() {
        return f.write_str("NaN");
    }
    f.write_str(if wide.is_sign_negative() { "-" } else { "" })?;
    if wide.is_infinite() || wide == 0.0 {
        return f.write_str(if wide == 0.0 { "0" } else { "Infinity" });
    }
    let mut number = Scaled::read(zmij::Buffer::new().format_finite(value));
    // .NET writes no number that reads back only because ties go to even, such as 1E+23.
    let mut places = number.digits.ilog10() as usize;
    while number.is_tie(bits) && places < precision {
        places += 1;
        let longer = format!("{value:.places$e}");
        if longer.parse().ok() == Some(value) {
            number = Scaled::read(&longer);
        }
    }
    number.write(precision, f)
}

/// `digits * 10^exponent`, where the last digit is not zero.
#[derive(Clone, Copy)]
struct Scaled {
    digits: u64,
    exponent: i32,
}

impl Scaled {
    /// Reads the magnitude of a number other than zero, in Rust's notation.
    fn read(text: &str) -> Self {
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let mut exponent = exponent.parse().unwrap_or(0) - places as i32;
        let figures = mantissa.bytes().filter(u8::is_ascii_digit);
        let mut digits = figures.fold(0, |digits, next| digits * 10 + u64::from(next - b'0'));
        while digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Self { digits, exponent }
    }

    /// Whether it is exactly between two numbers that have `bits` binary digits.
    fn is_tie(self, bits: u32) -> bool {
        let fives = u32::try_from(self.exponent).ok().and_then(|power| 5_u64.checked_pow(power));
        let odd = self.digits >> self.digits.trailing_zeros();
        fives.and_then(|fives| fives.checked_mul(odd)).is_some_and(|odd| odd.ilog2() == bits)
    }

    fn write(self, precision: usize, f: &mut Formatter<'_>) -> fmt::Result {
        let last = self.digits.ilog10().cast_signed();
        let magnitude = self.exponent + last;
        if !(-4..precision as i32).contains(&magnitude) {
            Self { exponent: -last, ..self }.write(precision, f)?;
            return write!(f, "E{magnitude:+03}");
        }
        let (digits, places) = (u128::from(self.digits), self.exponent.unsigned_abs() as usize);
        let unit = 10_u128.pow(self.exponent.unsigned_abs());
        if self.exponent < 0 {
            write!(f, "{}.{:0places$}", digits / unit, digits % unit)
        } else {
            write!(f, "{}", digits * unit)
        }
    }
}
