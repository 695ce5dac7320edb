//! Formatting, parsing and rounding the numeric types.

mod custom;
mod digits;
mod parse;
mod standard;

pub use parse::{Numeral, Styles, magnitude, non_finite};

use crate::real::Shortest;
use crate::{Decimal, decimal};

/// A value of any numeric type.
#[derive(Clone, Copy, Debug)]
pub enum Number {
    /// An integer, and the number of bits in its type.
    Integer(i128, u32),
    /// A `float`.
    Float(f32),
    /// A `double`.
    Double(f64),
    /// A `decimal`.
    Decimal(Decimal),
}

impl Number {
    /// `(double)number`.
    #[inline]
    pub fn to_double(self) -> f64 {
        match self {
            Self::Integer(number, _) => number as f64,
            Self::Float(real) => real.into(),
            Self::Double(real) => real,
            Self::Decimal(number) => decimal::to_double(number),
        }
    }

    /// `number.ToString(format)`. The text can be as long as the format's [`precision`].
    pub fn format(self, format: &str) -> Option<String> {
        let real = self.to_double();
        if !real.is_finite() {
            return Some(Shortest(real).to_string());
        }
        let format = format.split('\0').next().unwrap_or_default();
        match standard::Format::read(format) {
            Some(standard) => standard.write(self),
            None => Some(custom::write(self, format)),
        }
    }
}

/// How many digits a standard format such as `F100` asks for. Any other format gives 0.
pub fn precision(format: &str) -> usize {
    let standard = format.split('\0').next().and_then(standard::Format::read);
    standard.and_then(|it| it.precision).filter(|&it| it <= standard::MAX_PRECISION).unwrap_or(0)
}

/// The two's complement of `number` in a type of this many `bits`.
#[inline]
pub fn twos_complement(number: i128, bits: u32) -> u128 {
    number.cast_unsigned() & u128::MAX.unbounded_shr(u128::BITS.saturating_sub(bits))
}

/// `MidpointRounding`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rounding {
    /// To the nearest, and a tie to the even one.
    #[default]
    ToEven,
    /// To the nearest, and a tie away from zero.
    AwayFromZero,
    /// Towards zero.
    ToZero,
    /// Towards negative infinity.
    Down,
    /// Towards positive infinity.
    Up,
}

impl Rounding {
    /// `value` as a whole number.
    #[inline]
    pub fn apply(self, value: f64) -> f64 {
        match self {
            Self::ToEven => value.round_ties_even(),
            Self::AwayFromZero => value.round(),
            Self::ToZero => value.trunc(),
            Self::Down => value.floor(),
            Self::Up => value.ceil(),
        }
    }
}
