//! What the three types of date have in common.

use super::{DateOnly, DateTime, DateTimeKind, DateTimeOffset, TimeSpan};

/// A value of any of the three types of date.
#[derive(Clone, Copy, Debug)]
pub enum Date {
    /// A `DateTime`.
    Time(DateTime),
    /// A `DateTimeOffset`.
    Offset(DateTimeOffset),
    /// A `DateOnly`.
    Only(DateOnly),
}

impl Date {
    /// What its own clock shows.
    #[inline]
    pub fn clock(self) -> DateTime {
        match self {
            Self::Time(date) => date,
            Self::Offset(date) => date.clock(),
            Self::Only(date) => date.midnight(),
        }
    }

    /// The day that its own clock shows.
    #[inline]
    pub fn day(self) -> DateOnly {
        self.clock().date()
    }

    /// Its ticks in UTC.
    #[inline]
    pub fn utc_ticks(self) -> i64 {
        if let Self::Offset(date) = self { date.utc_ticks } else { self.clock().ticks }
    }

    /// A value of the same type, kind and offset that is later by `span`, if the calendar has one.
    #[inline]
    pub fn checked_add(self, span: TimeSpan) -> Option<Self> {
        let ticks = self.clock().ticks.saturating_add(span.0);
        Some(match self {
            Self::Time(date) => Self::Time(DateTime::new(ticks, date.kind)?),
            Self::Offset(date) => {
                Self::Offset(DateTimeOffset::new(ticks, date.offset_minutes.into())?)
            }
            Self::Only(_) => Self::Only(DateTime::new(ticks, DateTimeKind::Utc)?.date()),
        })
    }
}
