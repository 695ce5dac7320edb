//! The text of a `double` or a `float`, as .NET's `ToString()` gives it.

use std::fmt::{self, Display, Formatter, Write};

use smallvec::SmallVec;

/// Displays an `f64` or an `f32` with the fewest digits that read back as the same number:
/// `0.1`, `1E+21`, `2.5E-10`, `-0`, `NaN`, `-Infinity`.
///
/// The text of a finite number is also a number in JSON, C# and JavaScript.
#[derive(Clone, Copy, Debug)]
pub struct Shortest<T>(pub T);

impl Display for Shortest<f64> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        lay_out(zmij::Buffer::new().format(self.0), 17, f)
    }
}

impl Display for Shortest<f32> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        lay_out(zmij::Buffer::new().format(self.0), 9, f)
    }
}

/// Rewrites a number in Rust's notation. More than `precision` whole digits take an exponent.
fn lay_out(number: &str, precision: isize, f: &mut Formatter<'_>) -> fmt::Result {
    let unsigned = number.trim_start_matches('-');
    if unsigned.len() < number.len() {
        f.write_char('-')?;
    }
    match unsigned {
        "NaN" => return f.write_str("NaN"),
        "inf" => return f.write_str("Infinity"),
        "0.0" => return f.write_char('0'),
        _ => {}
    }
    let (mantissa, exponent) = unsigned.split_once('e').unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let all: SmallVec<[u8; 32]> = whole.bytes().chain(fraction.bytes()).collect();
    let digits = str::from_utf8(&all).map_err(|_| fmt::Error)?.trim_start_matches('0');
    // How many digits come before the point.
    let point = exponent.parse::<isize>().map_err(|_| fmt::Error)? + digits.len().cast_signed()
        - fraction.len().cast_signed();
    let digits = digits.trim_end_matches('0');

    if point < -3 || point > precision {
        let (first, rest) = digits.split_at_checked(1).ok_or(fmt::Error)?;
        let separator = if rest.is_empty() { "" } else { "." };
        return write!(f, "{first}{separator}{rest}E{:+03}", point - 1);
    }
    let places = point.unsigned_abs();
    match digits.split_at_checked(places) {
        _ if point <= 0 => write!(f, "0.{:0>places$}{digits}", ""),
        Some((whole, fraction)) if !fraction.is_empty() => write!(f, "{whole}.{fraction}"),
        _ => write!(f, "{digits:0<places$}"),
    }
}
