//! What has been seen at one position in the data.

use indexmap::IndexMap;
use relinq_base::{Diagnostic, Name};
use relinq_scalar::time::{DateTime, DateTimeKind};

use super::{Scalar, Shape};
use crate::codes;
use crate::key::QuotedKey;
use crate::number::Width;
use crate::sink::{Result, Token};

/// The kinds of value, as bits.
pub(super) mod kind {
    pub(crate) const NULL: u16 = 1;
    pub(crate) const BOOL: u16 = 1 << 1;
    pub(crate) const INT: u16 = 1 << 2;
    pub(crate) const LONG: u16 = 1 << 3;
    pub(crate) const HUGE_LONG: u16 = 1 << 4;
    pub(crate) const DOUBLE: u16 = 1 << 5;
    pub(crate) const EXTREME_DOUBLE: u16 = 1 << 6;
    pub(crate) const DECIMAL: u16 = 1 << 7;
    pub(crate) const DATE: u16 = 1 << 8;
    pub(crate) const TIME: u16 = 1 << 9;
    pub(crate) const ZONED_TIME: u16 = 1 << 10;
    pub(crate) const TEXT: u16 = 1 << 11;
    pub(crate) const ARRAY: u16 = 1 << 12;
    pub(crate) const OBJECT: u16 = 1 << 13;
    /// An array or object whose parts were not looked at.
    pub(crate) const SKIPPED: u16 = 1 << 14;
}

/// The kinds that each type holds without loss, narrowest type first.
const SCALARS: [(Scalar, u16); 9] = {
    use kind::*;
    [
        (Scalar::Bool, BOOL),
        (Scalar::Int, INT),
        (Scalar::Long, INT | LONG | HUGE_LONG),
        (Scalar::Double, INT | LONG | DOUBLE | EXTREME_DOUBLE),
        (Scalar::Decimal, INT | LONG | HUGE_LONG | DOUBLE | DECIMAL),
        (Scalar::Date, DATE),
        (Scalar::DateTime, DATE | TIME),
        (Scalar::ZonedDateTime, ZONED_TIME),
        (Scalar::String, DATE | TIME | ZONED_TIME | TEXT),
    ]
};

#[derive(Clone, Debug, Default)]
pub(super) struct Stats {
    /// The key that leads here, if one does.
    pub(super) key: Option<QuotedKey>,
    pub(super) kinds: u16,
    /// How many values stood here, and how many of them were objects.
    pub(super) values: usize,
    pub(super) objects: usize,
    pub(super) element: Option<Shape>,
    pub(super) fields: IndexMap<Name, Shape>,
    /// The values of all keys together, once the objects count as dictionaries.
    pub(super) entry: Option<Shape>,
}

impl Stats {
    pub(super) fn add_counts(&mut self, other: &Self) {
        self.kinds |= other.kinds;
        self.values += other.values;
        self.objects += other.objects;
    }

    #[inline(always)]
    pub(super) fn add_token(&mut self, token: Token<'_>) -> Result {
        self.values += 1;
        self.kinds |= match token {
            Token::Null => kind::NULL,
            Token::Bool(_) => kind::BOOL,
            Token::String(text) if self.kinds & kind::TEXT == 0 => kind_of_text(text),
            Token::String(_) | Token::Units(_) => kind::TEXT,
            Token::Number(number) => match number.width() {
                Width::Int => kind::INT,
                Width::Long => kind::LONG,
                Width::HugeLong => kind::HUGE_LONG,
                Width::Double => kind::DOUBLE,
                Width::ExtremeDouble if number.double().is_none() => return Err(too_large(token)),
                Width::ExtremeDouble => kind::EXTREME_DOUBLE,
                Width::Decimal => kind::DECIMAL,
            },
        };
        Ok(())
    }

    /// The narrowest type that holds every value but null, if one does.
    pub(super) fn scalar(&self) -> Option<Scalar> {
        let kinds = self.kinds & !kind::NULL;
        SCALARS.iter().find(|(_, held)| kinds != 0 && kinds & !held == 0).map(|&(ty, _)| ty)
    }
}

/// A string counts as a date only if a date type keeps all that it says.
fn kind_of_text(text: &str) -> u16 {
    const TICK_DIGITS: usize = 7;
    let fraction = text.split_once('.').map_or("", |(_, fraction)| fraction);
    let is_too_fine = || {
        fraction.bytes().take_while(u8::is_ascii_digit).skip(TICK_DIGITS).any(|digit| digit != b'0')
    };
    match DateTime::from_iso(text).filter(|_| !is_too_fine()) {
        None => kind::TEXT,
        Some(_) if !text.contains(':') => kind::DATE,
        Some(time) if time.kind == DateTimeKind::Unspecified => kind::TIME,
        Some(_) => kind::ZONED_TIME,
    }
}

#[cold]
fn too_large(number: Token<'_>) -> Diagnostic {
    Diagnostic::new(codes::DATA_MISMATCH, format!("{number} is too large for any numeric type"))
        .with_help("put it in quotes to keep it as a string")
}
