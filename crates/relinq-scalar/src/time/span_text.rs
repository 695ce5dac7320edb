//! Formatting and parsing a `TimeSpan`.

use smallvec::SmallVec;

use super::names::take_digits;
use super::pattern::{Piece, pieces, push_fraction, push_padded};
use super::{TICKS_PER_SECOND, TimeSpan};

/// Why a text is not a `TimeSpan`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpanError {
    /// It does not have the form of one.
    Format,
    /// One of its parts is too large.
    Overflow,
}

impl TimeSpan {
    /// `span.ToString(format)`. A custom format has no sign, and its literals must be quoted.
    pub fn format(self, format: &str) -> Option<String> {
        let signed = |pattern| {
            write(self, pattern).map(|text| if self.0 < 0 { format!("-{text}") } else { text })
        };
        match format {
            "" | "c" | "t" | "T" => Some(self.to_string()),
            "G" => signed(r"d\:hh\:mm\:ss\.fffffff"),
            "g" => signed(r"d\:h\:mm\:ss\.FFFFFFF").map(|text| {
                let text = text.trim_end_matches('.');
                if self.parts()[0] == 0 { text.replacen("0:", "", 1) } else { text.to_owned() }
            }),
            _ if format.len() == 1 => None,
            _ => write(self, format),
        }
    }

    /// `TimeSpan.Parse(text)`.
    pub fn parse(text: &str) -> Result<Self, SpanError> {
        let trimmed = text.trim();
        let (sign, unsigned) = trimmed.strip_prefix('-').map_or((1, trimmed), |rest| (-1, rest));
        let mut numbers = unsigned.split(|c: char| !c.is_ascii_digit());
        if numbers.any(|digits| !digits.is_empty() && digits.parse::<i32>().is_err()) {
            return Err(SpanError::Overflow);
        }
        let ticks = readings(unsigned).ok_or(SpanError::Format)?.into_iter().find_map(ticks);
        ticks.and_then(|ticks| (sign * ticks).try_into().ok()).map(Self).ok_or(SpanError::Overflow)
    }
}

fn write(span: TimeSpan, pattern: &str) -> Option<String> {
    let [days, hours, minutes, seconds, ticks] = span.parts().map(i32::unsigned_abs);
    let mut text = String::new();
    for piece in pieces(pattern, "dhmsfF") {
        match piece {
            Piece::Field('d', count @ ..=8) => push_padded(&mut text, days, count),
            Piece::Field('h', count @ ..=2) => push_padded(&mut text, hours, count),
            Piece::Field('m', count @ ..=2) => push_padded(&mut text, minutes, count),
            Piece::Field('s', count @ ..=2) => push_padded(&mut text, seconds, count),
            Piece::Field(letter @ ('f' | 'F'), count) => {
                push_fraction(&mut text, ticks, letter, count)?
            }
            Piece::Quoted(literal) => text.push(literal),
            _ => return None,
        }
    }
    Some(text)
}

/// The digits of days, hours, minutes, seconds and their fraction. Those that are missing are empty.
type Parts<'a> = [&'a str; 5];

/// The ways to read `text`, the better first: `24:00:00` has too many hours, so it is 24 days.
fn readings(mut text: &str) -> Option<SmallVec<[Parts<'_>; 2]>> {
    let (mut numbers, mut separators) = ([""; 5], String::new());
    for number in &mut numbers {
        *number = take_digits(&mut text);
        // Seconds may be left out before a fraction.
        if number.is_empty() && !(separators.ends_with("::") && text.starts_with('.')) {
            return None;
        }
        let Some(separator) = text.chars().next() else { break };
        separators.push(separator);
        text = &text[separator.len_utf8()..];
    }
    let [a, b, c, d, _] = numbers;
    Some(match separators.as_str() {
        ":" | "::." => [["", a, b, c, d]].into_iter().collect(),
        "::" => [["", a, b, c, ""], numbers].into(),
        "" | ".:" | ".::" | ":::" | ".::." | ":::." => [numbers].into_iter().collect(),
        _ => return None,
    })
}

fn ticks([days, hours, minutes, seconds, fraction]: Parts<'_>) -> Option<i128> {
    let below = |digits: &str, limit: i128| {
        if digits.is_empty() { Some(0) } else { digits.parse().ok().filter(|&it| it < limit) }
    };
    let hours = below(days, 1 << 31)? * 24 + below(hours, 24)?;
    let seconds = (hours * 60 + below(minutes, 60)?) * 60 + below(seconds, 60)?;
    let second = i128::from(TICKS_PER_SECOND);
    let unit = 10_i128.pow(fraction.len().min(30) as u32);
    Some(seconds * second + (below(fraction, second)? * second + unit / 2) / unit)
}
