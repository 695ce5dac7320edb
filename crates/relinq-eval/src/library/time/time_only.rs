//! The parts and the arithmetic of `TimeOnly`, whose clock wraps around at midnight.

use relinq_types::time::{
    DateOnly, DateTimeKind, TICKS_PER_DAY, TICKS_PER_MILLISECOND, TimeOnly, TimeSpan,
};

use super::at_ticks;
use super::calendar::UNITS;
use crate::fault::{Exception, Outcome};
use crate::library::arguments::within;
use crate::runtime::Natives;

pub(super) fn register(natives: &mut Natives) {
    natives.add("TimeOnly.MinValue", TimeOnly::default);
    natives.add("TimeOnly.MaxValue", || TimeOnly::MAX);
    natives.add("new TimeOnly(long)", from_ticks);
    natives.add(
        "new TimeOnly",
        |hour: i32, minute: i32, second: Option<i32>, milli: Option<i32>| {
            from_parts(hour, minute, second.unwrap_or(0), milli.unwrap_or(0))
        },
    );
    natives.add("TimeOnly.FromTimeSpan", |span: TimeSpan| from_ticks(span.0));
    natives.add("TimeOnly.FromDateTime", TimeOnly::of);
    natives.add("TimeOnly.Ticks", |time: TimeOnly| time.0);
    natives.add("TimeOnly.ToTimeSpan", |time: TimeOnly| TimeSpan(time.0));
    for (&(_, larger), &(unit, ticks)) in UNITS.iter().zip(&UNITS[1..]) {
        let part = move |time: TimeOnly| (time.0 % larger / ticks) as i32;
        natives.add(format!("TimeOnly.{}", unit.trim_end_matches('s')), part);
        if matches!(unit, "Hours" | "Minutes") {
            natives.add(format!("TimeOnly.Add{unit}"), move |time: TimeOnly, count: f64| {
                add(time, TimeSpan((count * ticks as f64) as i64))
            });
        }
    }
    natives.add("TimeOnly.Add", add);
    natives.add("TimeOnly.op_Subtraction", since);
    natives.add("TimeOnly.IsBetween", |time: TimeOnly, start: TimeOnly, end: TimeOnly| {
        since(time, start) < since(end, start)
    });
    natives.add(
        "DateOnly.ToDateTime",
        |date: DateOnly, time: TimeOnly, kind: Option<DateTimeKind>| {
            at_ticks(date.midnight().ticks.saturating_add(time.0), kind.unwrap_or_default())
        },
    );
}

pub(super) fn from_parts(
    hour: i32,
    minute: i32,
    second: i32,
    millisecond: i32,
) -> Outcome<TimeOnly> {
    let whole = TimeOnly::new(hour, minute, second).ok_or_else(|| {
        Exception::ArgumentOutOfRange
            .because(format_args!("there is no time {hour:02}:{minute:02}:{second:02}"))
    })?;
    let milliseconds = i64::from(within("millisecond", millisecond, 0..=999)?);
    Ok(TimeOnly(whole.0 + milliseconds * TICKS_PER_MILLISECOND))
}

fn from_ticks(ticks: i64) -> Outcome<TimeOnly> {
    within("number of ticks", ticks, 0..=TimeOnly::MAX.0).map(TimeOnly)
}

fn add(time: TimeOnly, span: TimeSpan) -> TimeOnly {
    TimeOnly(time.0.wrapping_add(span.0 % TICKS_PER_DAY).rem_euclid(TICKS_PER_DAY))
}

/// How long ago the clock last showed `start`.
fn since(time: TimeOnly, start: TimeOnly) -> TimeSpan {
    TimeSpan(time.0.wrapping_sub(start.0).rem_euclid(TICKS_PER_DAY))
}
