//! `DateTime`, `DateTimeOffset`, `DateOnly`, `TimeOnly` and `TimeSpan`. Local time is UTC.

mod calendar;
mod date_time;
mod format;
mod offset;
mod parse;
mod parse_exact;
mod pattern;
mod span;
mod span_text;
mod time_only;

use relinq_types::time::{DateOnly, DateTime, DateTimeKind, DateTimeOffset, TimeSpan};

pub(super) use format::format_date;
pub(super) use parse::parse_date_time;
pub(super) use span_text::format_span;

use crate::fault::{Exception, Fault, Outcome};
use crate::native::{Argument, Call, Natives};
use crate::value::Value;

pub(super) fn register(natives: &mut Natives) {
    calendar::register(natives);
    date_time::register(natives);
    format::register(natives);
    offset::register(natives);
    parse::register(natives);
    parse_exact::register(natives);
    span::register(natives);
    span_text::register(natives);
    time_only::register(natives);
}

/// A value of any of the three types of date.
#[derive(Clone, Copy)]
enum Date {
    Time(DateTime),
    Offset(DateTimeOffset),
    Only(DateOnly),
}

impl Argument for Date {
    type Of<'a> = Self;

    #[inline]
    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<Self> {
        Self::of(<&Value>::take(call, position)?)
    }
}

impl Date {
    #[inline]
    fn of(value: &Value) -> Outcome<Self> {
        let date = value.get().map(Self::Time).or_else(|| value.get().map(Self::Offset));
        Ok(date.or_else(|| value.get().map(Self::Only)).ok_or(Exception::InvalidCast)?)
    }

    /// What its own clock shows.
    #[inline]
    fn clock(self) -> DateTime {
        match self {
            Self::Time(date) => date,
            Self::Offset(date) => date.clock(),
            Self::Only(date) => date.midnight(),
        }
    }

    #[inline]
    fn day(self) -> DateOnly {
        self.clock().date()
    }

    #[inline]
    fn utc_ticks(self) -> i64 {
        if let Self::Offset(date) = self { date.utc_ticks } else { self.clock().ticks }
    }

    /// A value of the same type, kind and offset, which is later by `span`.
    fn add(self, span: TimeSpan) -> Outcome<Value> {
        let ticks = self.clock().ticks.saturating_add(span.0);
        let moved = match self {
            Self::Time(date) => DateTime::new(ticks, date.kind).map(Value::from),
            Self::Offset(date) => {
                DateTimeOffset::new(ticks, date.offset_minutes.into()).map(Value::from)
            }
            Self::Only(_) => DateTime::new(ticks, DateTimeKind::Utc).map(|it| it.date().into()),
        };
        moved.ok_or_else(beyond_calendar)
    }
}

#[cold]
fn beyond_calendar() -> Fault {
    Exception::ArgumentOutOfRange.because("the date is outside the years 1 to 9999")
}

fn at_ticks(ticks: i64, kind: DateTimeKind) -> Outcome<DateTime> {
    DateTime::new(ticks, kind).ok_or_else(beyond_calendar)
}

/// The number of its `DayOfWeek`, where Sunday is 0.
fn weekday(date: DateOnly) -> i32 {
    (date.0 + 1) % 7
}

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

const WEEKDAYS: [&str; 7] =
    ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

/// `Jan` or `Sun`.
fn abbreviated(name: &str) -> &str {
    name.get(..3).unwrap_or(name)
}

/// The year that two digits stand for. A longer number stands for itself.
fn full_year(year: i32) -> i32 {
    match year {
        ..30 => year + 2000,
        30..100 => year + 1900,
        _ => year,
    }
}

/// The ASCII digits at the start of `text`, which moves past them.
fn take_digits<'a>(text: &mut &'a str) -> &'a str {
    let digits;
    (digits, *text) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    digits
}
