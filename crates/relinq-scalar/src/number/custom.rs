//! The custom formats of numbers, such as `#,##0.00;(#,##0.00);nil`.

use std::fmt::Write;

use super::Number;
use super::digits::{Digits, Precision};

/// `number`, which is finite, in a custom format.
pub(super) fn write(number: Number, format: &str) -> String {
    let significant = match number {
        Number::Float(_) => 7,
        Number::Double(_) => 15,
        _ => 29,
    };
    let mut digits = Digits::of(number, Precision::Significant(significant));
    // The sections are for positive numbers, negative ones and zero. The first stands in for the others.
    let mut own = section(format, if digits.is_zero() { 2 } else { digits.is_negative.into() });
    let mut layout = Layout::of(own.unwrap_or(format));
    if !digits.is_zero() {
        layout.round(&mut digits);
        if digits.is_zero() {
            own = section(format, 2);
            layout = Layout::of(own.unwrap_or(format));
        }
    }
    let mut text = layout.write(&digits);
    if digits.is_negative && own.is_none() && !(text.is_empty() && digits.point == 0) {
        text.insert(0, '-');
    }
    text
}

/// The format from the start of its second or third section, unless that is missing or empty.
fn section(format: &str, index: usize) -> Option<&str> {
    let mut rest = format;
    for _ in 0..index {
        let mut tokens = Tokens(rest);
        tokens.by_ref().for_each(drop);
        rest = tokens.0.strip_prefix(';')?;
    }
    Some(rest).filter(|rest| index > 0 && !rest.is_empty() && !rest.starts_with(';'))
}

enum Token<'a> {
    /// `0`, or `#` which is not required.
    Digit {
        is_required: bool,
    },
    Point,
    Comma,
    /// `%` or `‰`, with the power of ten that it multiplies by.
    Scale(&'a str, i64),
    /// `E0`, `e+00` and the like.
    Exponent(&'a str),
    Literal(&'a str),
}

/// The tokens up to the end of a section.
struct Tokens<'a>(&'a str);

impl<'a> Tokens<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.0.split_at_checked(length).unwrap_or((self.0, ""));
        self.0 = rest;
        taken
    }

    fn take_char(&mut self) -> &'a str {
        self.take(self.0.chars().next().map_or(0, char::len_utf8))
    }

    /// The length of the exponent that comes next, if one does.
    fn exponent(&self) -> Option<usize> {
        let signed = self.0.strip_prefix(['E', 'e'])?;
        let zeros = signed.strip_prefix(['+', '-']).unwrap_or(signed);
        zeros.starts_with('0').then(|| self.0.len() - zeros.trim_start_matches('0').len())
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        if self.0.is_empty() || self.0.starts_with(';') {
            return None;
        } else if let Some(length) = self.exponent() {
            return Some(Token::Exponent(self.take(length)));
        }
        Some(match self.take_char() {
            digit @ ("0" | "#") => Token::Digit { is_required: digit == "0" },
            "." => Token::Point,
            "," => Token::Comma,
            "%" => Token::Scale("%", 2),
            "‰" => Token::Scale("‰", 3),
            "\\" => Token::Literal(self.take_char()),
            quote @ ("'" | "\"") => {
                let literal;
                (literal, self.0) = self.0.split_once(quote).unwrap_or((self.0, ""));
                Token::Literal(literal)
            }
            other => Token::Literal(other),
        })
    }
}

/// What one section asks for.
#[derive(Default)]
struct Layout<'a> {
    section: &'a str,
    /// How many placeholders come before the point, and after it.
    whole: i64,
    places: i64,
    /// How many digits are written even if they are zero, before the point and after it.
    required_whole: i64,
    required_places: i64,
    /// The power of ten that the number is multiplied by.
    scale: i64,
    is_grouped: bool,
    is_scientific: bool,
}

impl<'a> Layout<'a> {
    fn of(section: &'a str) -> Self {
        let mut layout = Self { section, ..Self::default() };
        let (mut is_after_point, mut commas) = (false, 0);
        for token in Tokens(section) {
            match token {
                Token::Digit { is_required } if is_after_point => {
                    layout.places += 1;
                    if is_required {
                        layout.required_places = layout.places;
                    }
                }
                Token::Digit { is_required } => {
                    layout.whole += 1;
                    layout.required_whole += i64::from(is_required || layout.required_whole > 0);
                    layout.is_grouped |= std::mem::take(&mut commas) > 0;
                }
                Token::Point => is_after_point = true,
                Token::Comma => commas += i64::from(layout.whole > 0 && !is_after_point),
                Token::Scale(_, power) => layout.scale += power,
                Token::Exponent(_) => layout.is_scientific = true,
                Token::Literal(_) => {}
            }
        }
        // Each comma after the last whole digit divides by a thousand.
        layout.scale -= 3 * commas;
        layout
    }

    fn round(&self, digits: &mut Digits) {
        digits.scale(self.scale);
        digits.round(if self.is_scientific {
            Precision::Significant(self.whole + self.places)
        } else {
            Precision::Places(self.places)
        });
    }

    fn write(&self, digits: &Digits) -> String {
        let point = if self.is_scientific { self.whole } else { digits.point };
        let places = self.required_places.max(digits.len() - point).min(self.places);
        let shown = -places..point.max(self.required_whole);
        let mut exponent =
            self.is_scientific.then_some(if digits.is_zero() { 0 } else { digits.point - point });
        let write_digit = |text: &mut String, power: i64| {
            if shown.contains(&power) {
                text.push(digits.at(point - 1 - power));
                if self.is_grouped && power > 0 && power % 3 == 0 {
                    text.push(',');
                }
            }
        };
        // The digits that have no placeholder go before the first one.
        let mut excess = (self.whole..point).rev();
        let (mut text, mut power, mut needs_point) = (String::new(), self.whole, places > 0);
        for token in Tokens(self.section) {
            if matches!(token, Token::Digit { .. } | Token::Point) {
                excess.by_ref().for_each(|power| write_digit(&mut text, power));
            }
            match token {
                Token::Digit { .. } => {
                    power -= 1;
                    write_digit(&mut text, power);
                }
                Token::Point if std::mem::take(&mut needs_point) => text.push('.'),
                Token::Point | Token::Comma => {}
                Token::Exponent(format) => match exponent.take() {
                    Some(exponent) => write_exponent(&mut text, exponent, format),
                    None => text.push_str(format),
                },
                Token::Scale(literal, _) | Token::Literal(literal) => text.push_str(literal),
            }
        }
        text
    }
}

fn write_exponent(text: &mut String, exponent: i64, format: &str) {
    const WIDEST: usize = 10;
    let letter = if format.starts_with('e') { 'e' } else { 'E' };
    let sign = match exponent {
        ..0 => "-",
        _ if format.contains('+') => "+",
        _ => "",
    };
    let width = format.matches('0').count().min(WIDEST);
    _ = write!(text, "{letter}{sign}{:0width$}", exponent.unsigned_abs());
}
