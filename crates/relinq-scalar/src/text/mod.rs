//! Characters: their case, their Unicode categories and their numeric values.

mod numerals;

use unicode_general_category::{GeneralCategory, get_general_category};

/// Unicode's general categories, in the order of `UnicodeCategory`.
pub const CATEGORIES: [&str; 30] = [
    "Lu", "Ll", "Lt", "Lm", "Lo", "Mn", "Mc", "Me", "Nd", "Nl", "No", "Zs", "Zl", "Zp", "Cc", "Cf",
    "Cs", "Co", "Pc", "Pd", "Ps", "Pe", "Pi", "Pf", "Po", "Sm", "Sc", "Sk", "So", "Cn",
];

/// `char.ToUpperInvariant`. It maps no other character to ASCII, so `ı` and `ſ` stay.
#[inline]
pub fn upper(c: char) -> char {
    if c.is_ascii() {
        c.to_ascii_uppercase()
    } else {
        only(c.to_uppercase()).filter(|it| !it.is_ascii()).unwrap_or(c)
    }
}

/// `char.ToLowerInvariant`.
#[inline]
pub fn lower(c: char) -> char {
    if c.is_ascii() { c.to_ascii_lowercase() } else { only(c.to_lowercase()).unwrap_or(c) }
}

fn only(mut chars: impl ExactSizeIterator<Item = char>) -> Option<char> {
    chars.next().filter(|_| chars.len() == 0)
}

/// `char.IsWhiteSpace`.
#[inline]
pub fn is_white_space(unit: u16) -> bool {
    char::from_u32(unit.into()).is_some_and(char::is_whitespace)
}

/// The one of the [`CATEGORIES`] that a code point is in.
#[inline]
pub fn category(code_point: u32) -> &'static str {
    char::from_u32(code_point)
        .map_or(GeneralCategory::Surrogate, get_general_category)
        .abbreviation()
}

/// `char.GetNumericValue`.
pub fn numeric_value(code_point: u32) -> Option<f64> {
    match category(code_point) {
        // Digits come in runs from zero to nine.
        "Nd" => {
            Some(((0..code_point).rev().take_while(|&it| category(it) == "Nd").count() % 10) as f64)
        }
        _ => numerals::value(code_point),
    }
}
