//! `DateTime`, `DateTimeOffset`, `DateOnly`, `TimeOnly` and `TimeSpan`. Local time is UTC.

mod calendar;
mod date_time;
mod offset;
mod span;
mod text;
mod time_only;

use relinq_scalar::time::{Date, DateTime, DateTimeKind, TimeSpan};

pub(super) use text::{format, parse_date_time};

use crate::fault::{Exception, Fault, Outcome};
use crate::runtime::{Argument, Call, Natives};
use crate::value::Value;

pub(super) fn register(natives: &mut Natives) {
    calendar::register(natives);
    date_time::register(natives);
    offset::register(natives);
    span::register(natives);
    text::register(natives);
    time_only::register(natives);
}

impl Argument for Date {
    type Of<'a> = Self;

    #[inline]
    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<Self> {
        Ok(<&Value>::take(call, position)?.as_date().ok_or(Exception::InvalidCast)?)
    }
}

fn add(date: Date, span: TimeSpan) -> Outcome<Date> {
    date.checked_add(span).ok_or_else(beyond_calendar)
}

#[cold]
fn beyond_calendar() -> Fault {
    Exception::ArgumentOutOfRange.because("the date is outside the years 1 to 9999")
}

fn at_ticks(ticks: i64, kind: DateTimeKind) -> Outcome<DateTime> {
    DateTime::new(ticks, kind).ok_or_else(beyond_calendar)
}
