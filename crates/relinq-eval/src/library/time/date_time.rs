//! Making a `DateTime`, and converting it to and from other counts of time.

use relinq_types::time::{Date, DateTime, DateTimeKind, TICKS_PER_DAY, TICKS_PER_MILLISECOND};

use super::{at_ticks, calendar, time_only};
use crate::fault::{Exception, Outcome};
use crate::library::arguments::{undefined, within};
use crate::runtime::{Argument, Call, Natives, Run};
use crate::value::Value;

/// 1601-01-01, where the time of a Windows file starts.
const FILE_EPOCH: i64 = 584_388 * TICKS_PER_DAY;
/// 1899-12-30, where the time of OLE Automation and spreadsheets starts.
const OLE_EPOCH: i64 = 693_593 * TICKS_PER_DAY;
/// 0100-01-01, the first day that OLE Automation has.
const OLE_LEAST: i64 = 36_159 * TICKS_PER_DAY;
const MILLISECONDS_PER_DAY: i64 = TICKS_PER_DAY / TICKS_PER_MILLISECOND;
/// Where `ToBinary` keeps the kind.
const KIND_SHIFT: u32 = 62;

pub(super) fn register(natives: &mut Natives) {
    use DateTimeKind::{Local, Utc};

    natives.add("DateTime.MinValue", DateTime::default);
    natives.add("DateTime.MaxValue", || DateTime::MAX);
    natives.add("DateTime.UnixEpoch", || DateTime::UNIX_EPOCH);
    natives.add("DateTime.UtcNow", |run: &Run| with_kind(run.now(), Utc));
    natives.add("DateTime.Now", |run: &Run| with_kind(run.now(), Local));
    natives.add("DateTime.Today", |run: &Run| with_kind(run.now().date().midnight(), Local));
    natives.add("new DateTime", |Ticks(ticks), kind: Option<DateTimeKind>| {
        at_ticks(ticks, kind.unwrap_or_default())
    });

    natives.add("DateTime.Kind", |call: &Call, date: DateTime| {
        Value::of_enum(call.site.result, date.kind as i128)
    });
    natives.add("DateTime.SpecifyKind", with_kind);
    natives.add("DateTime.ToLocalTime", |date: DateTime| with_kind(date, Local));
    natives.add("DateTime.ToUniversalTime", |date: DateTime| with_kind(date, Utc));
    natives.add("DateTime.IsDaylightSavingTime", || false);

    natives
        .add("DateTime.ToBinary", |date: DateTime| date.ticks | (date.kind as i64) << KIND_SHIFT);
    natives.add("DateTime.FromBinary", from_binary);
    natives.add("DateTime.FromFileTime", |time: i64| from_file_time(time, Local));
    natives.add("DateTime.FromFileTimeUtc", |time: i64| from_file_time(time, Utc));
    for signature in ["DateTime.ToFileTime", "DateTime.ToFileTimeUtc", "DateTimeOffset.ToFileTime"]
    {
        natives.add(signature, |date: Date| {
            within("file time", date.utc_ticks() - FILE_EPOCH, 0..=i64::MAX)
        });
    }
    natives.add("DateTime.FromOADate", from_ole);
    natives.add("DateTime.ToOADate", to_ole);
}

impl Argument for DateTimeKind {
    type Of<'a> = Self;

    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<Self> {
        match i32::take(call, position)? {
            0 => Ok(Self::Unspecified),
            1 => Ok(Self::Utc),
            2 => Ok(Self::Local),
            other => Err(undefined(other, "DateTimeKind")),
        }
    }
}

/// The arguments `ticks`, or `year, month, day [, hour, minute, second [, millisecond]]`.
pub(super) struct Ticks(pub(super) i64);

impl Argument for Ticks {
    type Of<'a> = Self;

    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<Self> {
        if let Some(Value::Long(_)) = call.arguments.get(*position) {
            return i64::take(call, position).map(Self);
        }
        let [year, month, day, hour, minute, second, millisecond] = std::array::from_fn(|_| {
            let number = call.arguments.get(*position).and_then(|value| value.get::<i32>());
            number.inspect(|_| *position += 1).unwrap_or(0)
        });
        let midnight = calendar::date(year, month, day)?.midnight().ticks;
        Ok(Self(midnight + time_only::from_parts(hour, minute, second, millisecond)?.0))
    }
}

fn with_kind(date: DateTime, kind: DateTimeKind) -> DateTime {
    DateTime { kind, ..date }
}

fn from_binary(bits: i64) -> Outcome<DateTime> {
    let kind = match bits >> KIND_SHIFT {
        0 => DateTimeKind::Unspecified,
        1 => DateTimeKind::Utc,
        _ => DateTimeKind::Local,
    };
    DateTime::new(bits & ((1 << KIND_SHIFT) - 1), kind)
        .ok_or_else(|| Exception::Argument.because(format_args!("{bits} is not a binary date")))
}

pub(super) fn from_file_time(time: i64, kind: DateTimeKind) -> Outcome<DateTime> {
    at_ticks(within("file time", time, 0..=DateTime::MAX.ticks - FILE_EPOCH)? + FILE_EPOCH, kind)
}

/// Before the epoch, the whole days count backwards but the fraction still counts forwards.
fn from_ole(days: f64) -> Outcome<DateTime> {
    let milliseconds = days * MILLISECONDS_PER_DAY as f64 + 0.5_f64.copysign(days);
    let span = (milliseconds as i64).checked_mul(TICKS_PER_MILLISECOND).filter(|_| !days.is_nan());
    let ticks = span.and_then(|span| {
        let fraction = span % TICKS_PER_DAY;
        (span - fraction).checked_add(fraction.abs() + OLE_EPOCH)
    });
    let date = ticks.and_then(|ticks| DateTime::new(ticks, DateTimeKind::Unspecified));
    date.filter(|date| date.ticks >= OLE_LEAST)
        .ok_or_else(|| Exception::Argument.because("the number is not an OLE Automation date"))
}

fn to_ole(date: DateTime) -> Outcome<f64> {
    let ticks = match date.ticks {
        // 0001-01-01 stands for a time without a date.
        ..TICKS_PER_DAY => date.ticks,
        OLE_LEAST.. => date.ticks - OLE_EPOCH,
        _ => {
            return Err(
                Exception::Overflow.because("OLE Automation has no dates before the year 100")
            );
        }
    };
    let milliseconds = ticks / TICKS_PER_MILLISECOND;
    let backwards =
        if milliseconds < 0 { 2 * milliseconds.rem_euclid(MILLISECONDS_PER_DAY) } else { 0 };
    Ok((milliseconds - backwards) as f64 / MILLISECONDS_PER_DAY as f64)
}
