//! A number as decimal digits, which every format starts from.

use super::Number;

/// Where to round.
#[derive(Clone, Copy)]
pub(super) enum Precision {
    /// After this many digits.
    Significant(i64),
    /// At this many places after the point.
    Places(i64),
}

/// `0.digits * 10^point`, with its sign.
#[derive(Clone)]
pub(super) struct Digits {
    pub(super) is_negative: bool,
    /// Whether it keeps its sign when it is zero, as `float` and `double` do.
    has_signed_zero: bool,
    /// Neither the first nor the last is 0, so zero has none.
    digits: String,
    /// How many digits come before the point. That is 0 for zero.
    pub(super) point: i64,
}

impl Digits {
    /// `number`, which is finite. A tie rounds to even in a real, and away from zero in the others.
    pub(super) fn of(number: Number, precision: Precision) -> Self {
        let (mantissa, scale) = match number {
            Number::Integer(number, _) => (number, 0),
            Number::Decimal(number) => (number.mantissa(), number.scale()),
            _ => return Self::of_real(number.to_double(), precision),
        };
        let digits = mantissa.unsigned_abs().to_string();
        let point = digits.len() as i64 - i64::from(scale);
        let mut exact = Self { is_negative: mantissa < 0, has_signed_zero: false, digits, point };
        exact.round(precision);
        exact
    }

    fn of_real(real: f64, precision: Precision) -> Self {
        /// Every `double` is exact with this many places, and the rest are zeros.
        const EXACT_PLACES: i64 = 1074;
        let needed = |places: i64| places.clamp(0, EXACT_PLACES) as usize;
        let text = match precision {
            Precision::Significant(count) => format!("{real:.*e}", needed(count - 1)),
            Precision::Places(places) => format!("{real:.*}", needed(places)),
        };
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let digits = mantissa.trim_start_matches(['-', '0', '.']).replace('.', "");
        let point = exponent.parse().unwrap_or(0) + digits.len() as i64 - places as i64;
        let is_negative = real.is_sign_negative();
        let mut rounded = Self { is_negative, has_signed_zero: true, digits, point };
        rounded.trim();
        rounded
    }

    fn trim(&mut self) {
        self.digits.truncate(self.digits.trim_end_matches('0').len());
        if self.is_zero() {
            self.point = 0;
            self.is_negative &= self.has_signed_zero;
        }
    }

    /// Rounds half away from zero.
    pub(super) fn round(&mut self, precision: Precision) {
        let kept = match precision {
            Precision::Significant(count) => count,
            Precision::Places(places) => self.point + places,
        };
        let goes_up = self.at(kept) >= '5';
        self.digits.truncate(kept.try_into().unwrap_or(0));
        if goes_up {
            self.digits.truncate(self.digits.trim_end_matches('9').len());
            let last = self.digits.pop();
            self.point += i64::from(last.is_none());
            self.digits.push(last.map_or('1', |digit| char::from(digit as u8 + 1)));
        }
        self.trim();
    }

    /// Multiplies it by `10^power`.
    pub(super) fn scale(&mut self, power: i64) {
        if !self.is_zero() {
            self.point += power;
        }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    /// How many significant digits it has.
    pub(super) fn len(&self) -> i64 {
        self.digits.len() as i64
    }

    /// The digit at `index`, counted from the first significant one. Outside them it is 0.
    pub(super) fn at(&self, index: i64) -> char {
        let digit = usize::try_from(index).ok().and_then(|index| self.digits.as_bytes().get(index));
        digit.map_or('0', |&digit| digit.into())
    }
}
