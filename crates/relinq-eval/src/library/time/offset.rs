//! The members that only `DateTimeOffset` has.

use relinq_types::time::{
    DateTime, DateTimeKind, DateTimeOffset, TICKS_PER_MILLISECOND, TICKS_PER_MINUTE,
    TICKS_PER_SECOND, TimeSpan,
};

use super::date_time::{Ticks, from_file_time};
use super::{at_ticks, beyond_calendar};
use crate::fault::{Exception, Outcome};
use crate::library::arguments::within;
use crate::runtime::{Natives, Run};

pub(super) fn register(natives: &mut Natives) {
    natives.add("DateTimeOffset.MinValue", DateTimeOffset::default);
    natives.add("DateTimeOffset.MaxValue", || in_utc(DateTime::MAX));
    natives.add("DateTimeOffset.UnixEpoch", || in_utc(DateTime::UNIX_EPOCH));
    natives.add("DateTimeOffset.Now", |run: &Run| in_utc(run.now()));
    natives.add("DateTimeOffset.UtcNow", |run: &Run| in_utc(run.now()));
    natives.add("DateTimeOffset.op_Implicit", in_utc);
    natives.add("new DateTimeOffset(DateTime)", in_utc);
    natives.add("new DateTimeOffset(DateTime, TimeSpan)", from_date_time);
    natives.add("new DateTimeOffset", |Ticks(ticks), offset: TimeSpan| from_clock(ticks, offset));
    natives.add("DateTimeOffset.FromFileTime", |time: i64| {
        from_file_time(time, DateTimeKind::Utc).map(in_utc)
    });

    natives.add("DateTimeOffset.DateTime", DateTimeOffset::clock);
    natives.add("DateTimeOffset.Offset", DateTimeOffset::offset);
    natives.add("DateTimeOffset.UtcTicks", |date: DateTimeOffset| date.utc_ticks);
    natives.add("DateTimeOffset.EqualsExact", |a: DateTimeOffset, b: DateTimeOffset| a == b);
    natives.add("DateTimeOffset.ToOffset", |date: DateTimeOffset, offset: TimeSpan| {
        from_clock(
            at_ticks(date.utc_ticks.saturating_add(offset.0), DateTimeKind::Utc)?.ticks,
            offset,
        )
    });
    for (name, kind) in [("UtcDateTime", DateTimeKind::Utc), ("LocalDateTime", DateTimeKind::Local)]
    {
        natives.add(format!("DateTimeOffset.{name}"), move |date: DateTimeOffset| {
            at_ticks(date.utc_ticks, kind)
        });
    }
    for signature in ["DateTimeOffset.ToUniversalTime", "DateTimeOffset.ToLocalTime"] {
        natives.add(signature, |date: DateTimeOffset| DateTimeOffset { offset_minutes: 0, ..date });
    }
    for (unit, ticks) in [("Seconds", TICKS_PER_SECOND), ("Milliseconds", TICKS_PER_MILLISECOND)] {
        let epoch = DateTime::UNIX_EPOCH.ticks / ticks;
        natives.add(format!("DateTimeOffset.ToUnixTime{unit}"), move |date: DateTimeOffset| {
            date.utc_ticks / ticks - epoch
        });
        natives.add(format!("DateTimeOffset.FromUnixTime{unit}"), move |count: i64| {
            at_ticks(count.saturating_add(epoch).saturating_mul(ticks), DateTimeKind::Utc)
                .map(in_utc)
        });
    }
}

fn in_utc(date: DateTime) -> DateTimeOffset {
    DateTimeOffset { utc_ticks: date.ticks, offset_minutes: 0 }
}

fn from_date_time(date: DateTime, offset: TimeSpan) -> Outcome<DateTimeOffset> {
    if date.kind != DateTimeKind::Unspecified && offset.0 != 0 {
        return Err(Exception::Argument.because("the offset of a local or UTC time must be zero"));
    }
    from_clock(date.ticks, offset)
}

fn from_clock(ticks: i64, offset: TimeSpan) -> Outcome<DateTimeOffset> {
    if offset.0 % TICKS_PER_MINUTE != 0 {
        return Err(Exception::Argument.because("the offset must be whole minutes"));
    }
    let minutes = within("offset in minutes", offset.0 / TICKS_PER_MINUTE, -14 * 60..=14 * 60)?;
    DateTimeOffset::new(ticks, minutes).ok_or_else(beyond_calendar)
}
