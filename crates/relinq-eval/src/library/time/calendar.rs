//! What the three types of date share: their parts and their arithmetic. Also the rest of `DateOnly`.

use relinq_types::time::{
    Date, DateOnly, DateTime, TICKS_PER_DAY, TICKS_PER_HOUR, TICKS_PER_MILLISECOND,
    TICKS_PER_MINUTE, TICKS_PER_SECOND, TimeSpan,
};

use super::{add, beyond_calendar};
use crate::fault::{Exception, Outcome};
use crate::library::arguments::within;
use crate::runtime::{Call, Natives};
use crate::value::Value;

/// The units of time, with their ticks.
pub(super) const UNITS: [(&str, i64); 5] = [
    ("Days", TICKS_PER_DAY),
    ("Hours", TICKS_PER_HOUR),
    ("Minutes", TICKS_PER_MINUTE),
    ("Seconds", TICKS_PER_SECOND),
    ("Milliseconds", TICKS_PER_MILLISECOND),
];

pub(super) fn register(natives: &mut Natives) {
    for owner in ["DateTime", "DateTimeOffset", "DateOnly"] {
        register_days(natives, owner);
    }
    for owner in ["DateTime", "DateTimeOffset"] {
        register_times(natives, owner);
    }
    natives.add("DateTime.DaysInMonth", days_in_month);
    natives.add("DateTime.IsLeapYear", |year: i32| days_in_month(year, 2).map(|days| days == 29));

    natives.add("new DateOnly", date);
    natives.add("DateOnly.MinValue", DateOnly::default);
    natives.add("DateOnly.MaxValue", || DateOnly::MAX);
    natives.add("DateOnly.DayNumber", |date: DateOnly| date.0);
    natives.add("DateOnly.FromDateTime", DateTime::date);
    natives.add("DateOnly.FromDayNumber", |day: i32| {
        within("day number", day, 0..=DateOnly::MAX.0).map(DateOnly)
    });
    natives.add("DateOnly.AddDays", add_days);
}

fn register_days(natives: &mut Natives, owner: &str) {
    natives.add(format!("{owner}.Year"), |date: Date| date.day().parts().0);
    natives.add(format!("{owner}.Month"), |date: Date| date.day().parts().1);
    natives.add(format!("{owner}.Day"), |date: Date| date.day().parts().2);
    natives.add(format!("{owner}.DayOfWeek"), |call: &Call, date: Date| {
        Value::of_enum(call.site.result, date.day().weekday().into())
    });
    natives.add(format!("{owner}.DayOfYear"), |date: Date| {
        date.day().0 - DateOnly::new(date.day().parts().0, 1, 1).unwrap_or_default().0 + 1
    });
    natives.add(format!("{owner}.AddMonths"), add_months);
    natives.add(format!("{owner}.AddYears"), |date: Date, years: i32| {
        add_months(date, years.saturating_mul(12))
    });
}

fn register_times(natives: &mut Natives, owner: &str) {
    let time = |date: Date| date.clock().time_of_day();
    natives.add(format!("{owner}.TimeOfDay"), time);
    natives.add(format!("{owner}.Hour"), move |date: Date| time(date).parts()[1]);
    natives.add(format!("{owner}.Minute"), move |date: Date| time(date).parts()[2]);
    natives.add(format!("{owner}.Second"), move |date: Date| time(date).parts()[3]);
    natives.add(format!("{owner}.Millisecond"), move |date: Date| {
        time(date).parts()[4] / TICKS_PER_MILLISECOND as i32
    });
    natives.add(format!("{owner}.Ticks"), |date: Date| date.clock().ticks);
    natives.add(format!("{owner}.Date"), |date: Date| DateTime {
        kind: date.clock().kind,
        ..date.day().midnight()
    });

    for (unit, ticks) in UNITS {
        natives.add(format!("{owner}.Add{unit}"), move |date: Date, count: f64| {
            add(date, in_ticks(count, ticks)?)
        });
    }
    natives.add(format!("{owner}.AddTicks"), |date: Date, ticks: i64| add(date, TimeSpan(ticks)));
    natives.add(format!("{owner}.Add"), add);
    natives.add(format!("{owner}.op_Addition"), add);
    for (name, receiver) in [("Subtract", String::new()), ("op_Subtraction", format!("{owner}, "))]
    {
        natives.add(format!("{owner}.{name}({receiver}TimeSpan)"), |date: Date, span: TimeSpan| {
            add(date, TimeSpan(span.0.saturating_neg()))
        });
        natives.add(format!("{owner}.{name}({receiver}{owner})"), |a: Date, b: Date| {
            TimeSpan(a.utc_ticks().saturating_sub(b.utc_ticks()))
        });
    }
}

/// `count` units of `ticks` each. The whole units and the fraction are scaled apart, as in .NET.
fn in_ticks(count: f64, ticks: i64) -> Outcome<TimeSpan> {
    if count.is_nan() {
        return Err(beyond_calendar());
    }
    let whole = (count as i64).saturating_mul(ticks);
    Ok(TimeSpan(whole.saturating_add((count.fract() * ticks as f64) as i64)))
}

pub(super) fn date(year: i32, month: i32, day: i32) -> Outcome<DateOnly> {
    DateOnly::new(year, month, day).ok_or_else(|| {
        Exception::ArgumentOutOfRange
            .because(format_args!("there is no date {year:04}-{month:02}-{day:02}"))
    })
}

fn days_in_month(year: i32, month: i32) -> Outcome<i32> {
    let (year, month) = (within("year", year, 1..=9999)?, within("month", month, 1..=12)?);
    Ok((29..=31).rfind(|&day| DateOnly::new(year, month, day).is_some()).unwrap_or(28))
}

fn add_days(date: Date, days: i32) -> Outcome<Date> {
    add(date, TimeSpan(i64::from(days).saturating_mul(TICKS_PER_DAY)))
}

/// A day that the month lacks becomes its last.
fn add_months(start: Date, months: i32) -> Outcome<Date> {
    let (year, month, day) = start.day().parts();
    let months = months.saturating_add(year * 12 + month - 1);
    let (year, month) = (months.div_euclid(12), months.rem_euclid(12) + 1);
    add_days(start, date(year, month, day.min(days_in_month(year, month)?))?.0 - start.day().0)
}
