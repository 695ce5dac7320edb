//! The standard formats of numbers: a letter and a precision, such as `N2`.

use super::digits::{Digits, Precision};
use super::{Number, twos_complement};
use crate::decimal;
use crate::real::Shortest;

pub(super) const MAX_PRECISION: usize = 999_999_999;

pub(super) struct Format {
    letter: char,
    pub(super) precision: Option<usize>,
}

impl Format {
    /// `None` is a custom format.
    pub(super) fn read(text: &str) -> Option<Self> {
        let letter = text.chars().next().unwrap_or('G');
        let digits = text.get(1..).unwrap_or_default();
        let is_standard =
            letter.is_ascii_alphabetic() && digits.bytes().all(|digit| digit.is_ascii_digit());
        let precision = (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX));
        is_standard.then_some(Self { letter, precision })
    }

    pub(super) fn write(&self, number: Number) -> Option<String> {
        let width = Some(self.precision.unwrap_or(0)).filter(|&width| width <= MAX_PRECISION)?;
        let places = self.precision.unwrap_or(2) as i64;
        let rounded = |places| Digits::of(number, Precision::Places(places));
        let padded = |digits: String| "0".repeat(width.saturating_sub(digits.len())) + &digits;
        Some(match (self.letter.to_ascii_uppercase(), number) {
            ('D', Number::Integer(number, _)) => {
                let sign = if number < 0 { "-" } else { "" };
                format!("{sign}{}", padded(number.unsigned_abs().to_string()))
            }
            ('X', Number::Integer(number, bits)) => {
                self.cased(padded(format!("{:X}", twos_complement(number, bits))))
            }
            ('B', Number::Integer(number, bits)) => {
                padded(format!("{:b}", twos_complement(number, bits)))
            }
            ('R', Number::Float(_) | Number::Double(_)) => self.cased(plain(number)),
            ('G' | 'R', _)
                if width == 0
                    && (self.precision.is_none() || !matches!(number, Number::Decimal(_))) =>
            {
                self.cased(plain(number))
            }
            ('G' | 'R', _) => {
                self.cased(general(number, if width == 0 { 29 } else { width as i64 }))
            }
            ('E', _) => {
                let places = self.precision.unwrap_or(6) as i64;
                self.cased(scientific(
                    &Digits::of(number, Precision::Significant(places + 1)),
                    places,
                    3,
                ))
            }
            ('F', _) => fixed(&rounded(places), places, ""),
            ('N', _) => fixed(&rounded(places), places, ","),
            ('P', _) => {
                let mut digits = rounded(places + 2);
                digits.scale(2);
                fixed(&digits, places, ",") + " %"
            }
            ('C', _) => {
                let amount = fixed(&rounded(places), places, ",");
                amount
                    .strip_prefix('-')
                    .map_or_else(|| format!("¤{amount}"), |debt| format!("(¤{debt})"))
            }
            _ => return None,
        })
    }

    /// Letters in a number take the case of the format's letter.
    fn cased(&self, mut text: String) -> String {
        if self.letter.is_ascii_lowercase() {
            text.make_ascii_lowercase();
        }
        text
    }
}

fn plain(number: Number) -> String {
    match number {
        Number::Integer(number, _) => number.to_string(),
        Number::Float(real) => Shortest(real).to_string(),
        Number::Double(real) => Shortest(real).to_string(),
        Number::Decimal(number) => decimal::shown(number).to_string(),
    }
}

fn general(number: Number, precision: i64) -> String {
    let digits = Digits::of(number, Precision::Significant(precision));
    if (-3..=precision).contains(&digits.point) {
        fixed(&digits, digits.len() - digits.point, "")
    } else {
        scientific(&digits, digits.len() - 1, 2)
    }
}

fn fixed(digits: &Digits, places: i64, group_separator: &str) -> String {
    let mut text = String::from(if digits.is_negative { "-" } else { "" });
    for power in (-places.max(0)..digits.point.max(1)).rev() {
        if power == -1 {
            text.push('.');
        }
        text.push(digits.at(digits.point - 1 - power));
        if power > 0 && power % 3 == 0 {
            text.push_str(group_separator);
        }
    }
    text
}

fn scientific(digits: &Digits, places: i64, exponent_width: usize) -> String {
    let exponent = if digits.is_zero() { 0 } else { digits.point - 1 };
    let mut mantissa = digits.clone();
    mantissa.scale(-exponent);
    format!("{}E{exponent:+0width$}", fixed(&mantissa, places, ""), width = exponent_width + 1)
}
