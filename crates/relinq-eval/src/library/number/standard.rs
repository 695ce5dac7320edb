//! The standard formats of numbers: a letter and a precision, such as `N2`.

use relinq_types::decimal;
use relinq_types::real::Shortest;

use super::digits::{Digits, Precision};
use super::{Number, unsigned};
use crate::fault::Outcome;
use crate::library::arguments::unreadable;

pub(super) struct Format<'a> {
    text: &'a str,
    letter: char,
    precision: Option<u8>,
}

impl<'a> Format<'a> {
    /// `None` is a custom format.
    pub(super) fn read(text: &'a str) -> Option<Self> {
        let letter = text.chars().next().unwrap_or('G');
        let digits = text.get(1..).unwrap_or_default();
        let is_standard = letter.is_ascii_alphabetic()
            && digits.bytes().all(|digit| digit.is_ascii_digit())
            && digits.trim_start_matches('0').len() <= 2;
        is_standard.then(|| Self { text, letter, precision: digits.parse().ok() })
    }

    pub(super) fn write(&self, number: Number) -> Outcome<String> {
        let width = usize::from(self.precision.unwrap_or(0));
        let places = self.precision.map_or(2, i64::from);
        let rounded = |places| Digits::of(number, Precision::Places(places));
        Ok(match (self.letter.to_ascii_uppercase(), number) {
            ('D', Number::Integer(number, _)) => {
                format!("{number:0width$}", width = width + usize::from(number < 0))
            }
            ('X', Number::Integer(number, ty)) => {
                self.cased(format!("{:0width$X}", unsigned(number, ty)))
            }
            ('R', Number::Float(_) | Number::Double(_)) => self.cased(plain(number)),
            ('G', _)
                if width == 0
                    && (self.precision.is_none() || !matches!(number, Number::Decimal(_))) =>
            {
                self.cased(plain(number))
            }
            ('G', _) => self.cased(general(number, if width == 0 { 29 } else { width as i64 })),
            ('E', _) => {
                let places = self.precision.map_or(6, i64::from);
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
            _ => return Err(unreadable(self.text, "a format of this type of number")),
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
