//! The text of a `double` or a `float`, as .NET's `ToString()` gives it.

use std::fmt::{self, Display, Formatter};

/// Displays an `f64` or an `f32` with the fewest digits that read back as the same number:
/// `0.1`, `1E+21`, `2.5E-10`, `-0`, `NaN`, `-Infinity`.
///
/// The text of a finite number is also a number in JSON, C# and JavaScript.
#[derive(Clone, Copy, Debug)]
pub struct Shortest<T>(pub T);

impl Display for Shortest<f64> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_real(self.0, 17, f)
    }
}

impl Display for Shortest<f32> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_real(self.0, 9, f)
    }
}

/// A number of more than `precision` whole digits gets an exponent.
fn write_real<T>(value: T, precision: usize, f: &mut Formatter<'_>) -> fmt::Result
where
    T: zmij::Float + Into<f64>,
{
    let wide: f64 = value.into();
    if wide.is_nan() {
        return f.write_str("NaN");
    }
    f.write_str(if wide.is_sign_negative() { "-" } else { "" })?;
    if wide.is_infinite() || wide == 0.0 {
        return f.write_str(if wide == 0.0 { "0" } else { "Infinity" });
    }
    Scaled::read(zmij::Buffer::new().format_finite(value)).write(precision, f)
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
