//! .NET's dates and times, as plain counts of ticks of 100 ns.

use serde::Serialize;

/// `System.DateTime`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
pub struct DateTime {
    /// Ticks since 0001-01-01T00:00.
    pub ticks: i64,
    /// Which clock it was read from. .NET ignores that when it compares dates.
    pub kind: DateTimeKind,
}

/// `System.DateTimeKind`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
pub enum DateTimeKind {
    /// Not known.
    #[default]
    Unspecified,
    /// UTC.
    Utc,
    /// Local time, which is UTC in Relinq.
    Local,
}

/// `System.DateTimeOffset`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
pub struct DateTimeOffset {
    /// Ticks since 0001-01-01T00:00 UTC.
    pub utc_ticks: i64,
    /// How far its clock is ahead of UTC.
    pub offset_minutes: i16,
}

/// `System.DateOnly`: days since 0001-01-01.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct DateOnly(pub i32);

/// `System.TimeSpan`: ticks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct TimeSpan(pub i64);
