//! The words of a date's text, and the separators between them.

use super::found::Unit;
use super::grammar::Gap;
use crate::time::TICKS_PER_SECOND;
use crate::time::names::{MONTHS, WEEKDAYS, abbreviated, take_digits};

pub(super) enum Word {
    /// One or two digits.
    Number(i32),
    /// Three digits or more.
    Year(i32),
    Month(i32),
    Weekday(i32),
    Era,
    /// `Z` or `GMT`.
    Utc,
    /// In minutes.
    Offset(i64),
    /// `AM` or `PM`.
    Half {
        is_after_noon: bool,
    },
    End,
}

/// What follows a number or a month.
pub(super) enum Separator {
    Gap(Gap),
    /// It is still to be read, since it may be the sign of an offset.
    Dash,
    Half {
        is_after_noon: bool,
    },
    Unit(Unit),
    T,
}

/// The Chinese, Japanese and Korean suffixes.
const UNITS: [(&str, Unit); 10] = [
    ("年", Unit::Year),
    ("년", Unit::Year),
    ("月", Unit::Month),
    ("월", Unit::Month),
    ("日", Unit::Day),
    ("일", Unit::Day),
    ("時", Unit::Hour),
    ("时", Unit::Hour),
    ("分", Unit::Minute),
    ("秒", Unit::Second),
];

/// The text that is still to be read.
pub(super) struct Scanner<'a>(&'a str);

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self(text)
    }

    /// `None` if the next word cannot be part of a date.
    pub(super) fn word(&mut self) -> Option<Word> {
        const MOST_DIGITS: usize = 8;
        self.0 = self.0.trim_start_matches(|c: char| c.is_whitespace() || c == ',' || c == '.');
        let digits = take_digits(&mut self.0);
        match digits.len() {
            0 if self.0.is_empty() => Some(Word::End),
            0 if self.is_at_sign() => self.offset().map(Word::Offset),
            0 => self.name(),
            1 | 2 => digits.parse().ok().map(Word::Number),
            3..=MOST_DIGITS => digits.parse().ok().map(Word::Year),
            _ => None,
        }
    }

    fn name(&mut self) -> Option<Word> {
        if let Some(month) = self.one_of(&MONTHS) {
            Some(Word::Month(month + 1))
        } else if let Some(weekday) = self.one_of(&WEEKDAYS) {
            Some(Word::Weekday(weekday))
        } else if let Some(is_after_noon) = self.half() {
            Some(Word::Half { is_after_noon })
        } else if self.eat_word("A.D.") || self.eat_word("AD") {
            Some(Word::Era)
        } else {
            self.one_of(&["Z", "GMT"]).map(|_| Word::Utc)
        }
    }

    pub(super) fn separator(&mut self) -> Separator {
        self.0 = self.0.trim_start();
        match self.0.chars().next() {
            None => Separator::Gap(Gap::End),
            Some('0'..='9') => Separator::Gap(Gap::Space),
            Some('-') => Separator::Dash,
            _ if self.eat('/') => Separator::Gap(Gap::Slash),
            _ if self.eat(':') => Separator::Gap(Gap::Colon),
            _ if self.eat_word("T") => Separator::T,
            _ if let Some(is_after_noon) = self.half() => Separator::Half { is_after_noon },
            _ => UNITS
                .into_iter()
                .find(|(suffix, _)| self.eat_word(suffix))
                .map_or(Separator::Gap(Gap::Space), |(_, unit)| Separator::Unit(unit)),
        }
    }

    /// Reads `symbol`, and the white space before it.
    pub(super) fn eat(&mut self, symbol: char) -> bool {
        self.0.trim_start().strip_prefix(symbol).map(|rest| self.0 = rest).is_some()
    }

    /// Reads `word` in any case, unless a letter follows it.
    fn eat_word(&mut self, word: &str) -> bool {
        let is_word = |&(start, rest): &(&str, &str)| {
            start.eq_ignore_ascii_case(word) && !rest.starts_with(char::is_alphabetic)
        };
        self.0.split_at_checked(word.len()).filter(is_word).map(|(_, rest)| self.0 = rest).is_some()
    }

    /// Reads one of `names`, in full or abbreviated, and tells which.
    fn one_of(&mut self, names: &[&str]) -> Option<i32> {
        let found =
            names.iter().position(|name| self.eat_word(name) || self.eat_word(abbreviated(name)));
        found.map(|position| position as i32)
    }

    fn half(&mut self) -> Option<bool> {
        self.one_of(&["AM", "PM"]).map(|position| position == 1)
    }

    pub(super) fn two_digits(&mut self) -> Option<i32> {
        self.0 = self.0.trim_start();
        Some(take_digits(&mut self.0)).filter(|digits| digits.len() == 2)?.parse().ok()
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.0.trim_start().is_empty()
    }

    pub(super) fn is_at_sign(&self) -> bool {
        self.0.trim_start().starts_with(['+', '-'])
    }

    pub(super) fn is_at_fraction(&self) -> bool {
        self.0.starts_with('.')
    }

    /// Reads a point and digits, and gives their ticks. .NET adds them up in floating point.
    pub(super) fn fraction(&mut self) -> Option<i64> {
        self.0 = self.0.strip_prefix('.')?;
        let digits = Some(take_digits(&mut self.0)).filter(|digits| !digits.is_empty())?;
        let weights = std::iter::successors(Some(0.1), |weight| Some(weight * 0.1));
        let terms =
            digits.bytes().zip(weights).map(|(digit, weight)| f64::from(digit - b'0') * weight);
        Some((terms.sum::<f64>() * TICKS_PER_SECOND as f64).round_ties_even() as i64)
    }

    /// Reads `+1`, `+01`, `+01:30` or `+0130`, and gives its minutes.
    pub(super) fn offset(&mut self) -> Option<i64> {
        let sign = if self.eat('-') { -1 } else { self.eat('+').then_some(1)? };
        let digits = take_digits(&mut self.0);
        let number: i64 = digits.parse().ok()?;
        let (hours, minutes) = match (digits.len(), self.0.strip_prefix(':')) {
            (..=2, None) => (number, 0),
            (..=2, Some(rest)) => {
                self.0 = rest;
                (number, Some(take_digits(&mut self.0)).filter(|it| it.len() <= 2)?.parse().ok()?)
            }
            (..=4, _) => (number / 100, number % 100),
            _ => return None,
        };
        (minutes < 60).then_some(sign * (hours * 60 + minutes))
    }
}
