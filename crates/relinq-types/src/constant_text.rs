//! Reading the constants that JSON and JavaScript can only write as strings.

use crate::time::{DateOnly, DateTime, DateTimeOffset, TimeOnly, TimeSpan};
use crate::{Constant, Primitive, Uuid, decimal};

impl Constant {
    /// Reads a `char`, `decimal`, `Guid`, date, time, time span or string. Other types give `None`.
    ///
    /// It is strict, so that nothing is misread: dates are ISO 8601, a time span is `1.02:03:04`,
    /// and there is no white space around a value.
    pub fn from_text(ty: Primitive, text: &str) -> Option<Self> {
        match ty {
            Primitive::String => Some(Self::String(text.into())),
            Primitive::Char => {
                let mut units = text.encode_utf16();
                units.next().filter(|_| units.next().is_none()).map(|it| Self::Integer(it.into()))
            }
            Primitive::Decimal => decimal::parse(text).map(Self::Decimal),
            Primitive::DateTime => DateTime::from_iso(text).map(Self::DateTime),
            Primitive::DateTimeOffset => DateTimeOffset::from_iso(text).map(Self::DateTimeOffset),
            Primitive::DateOnly => DateOnly::from_iso(text).map(Self::DateOnly),
            Primitive::TimeOnly => TimeOnly::from_iso(text).map(Self::TimeOnly),
            Primitive::TimeSpan => TimeSpan::from_iso(text).map(Self::TimeSpan),
            Primitive::Guid => Uuid::try_parse(text).ok().map(Self::Guid),
            _ => None,
        }
    }
}
