//! Dates as exports and spreadsheets write them, rewritten in ISO 8601.

use relinq_scalar::time::{
    DateOnly, DateTime, DateTimeKind, DateTimeOffset, TICKS_PER_MILLISECOND, TICKS_PER_MINUTE,
};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Which comes first in a date such as `03/04/2024`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// `03/04/2024` is 3 April.
    DayFirst,
    /// `03/04/2024` is 4 March.
    MonthFirst,
}

/// The ISO 8601 form of `/Date(1704450600000+0100)/`, `2024-01-05 11:30:00 +01:00` or
/// `2024-01-05 10:30:00 UTC`.
pub fn exported_date(text: &str) -> Option<String> {
    let Some(inside) = text.strip_prefix("/Date(").and_then(|it| it.strip_suffix(")/")) else {
        let (date, time) = text.split_once([' ', 'T'])?;
        return with_time(DateOnly::from_iso(date)?, time);
    };
    let Some(sign) = inside.rfind(['+', '-']).filter(|&at| at > 0) else {
        return unix_date(inside.parse().ok()?);
    };
    let utc = from_unix(inside[..sign].parse().ok()?)?;
    let offset: i16 = inside[sign..].parse().ok()?;
    let minutes = i64::from(offset / 100 * 60 + offset % 100);
    Some(DateTimeOffset::new(utc.ticks + minutes * TICKS_PER_MINUTE, minutes)?.to_string())
}

/// The ISO 8601 form of the moment that is `milliseconds` after the start of 1970.
pub fn unix_date(milliseconds: i64) -> Option<String> {
    Some(format!("{}Z", from_unix(milliseconds)?))
}

fn from_unix(milliseconds: i64) -> Option<DateTime> {
    let ticks = milliseconds.checked_mul(TICKS_PER_MILLISECOND)?;
    DateTime::new(ticks.checked_add(DateTime::UNIX_EPOCH.ticks)?, DateTimeKind::Utc)
}

/// The ISO 8601 form of `31/01/2024`, `2024/01/31`, `31 Jan 2024` or `Jan 31, 2024`, each with or
/// without a time. The year must have four digits.
pub(crate) fn written_date(text: &str, order: DateOrder) -> Option<String> {
    let ([first, mark, second, other_mark, third], rest) = date_parts(text)?;
    let small = |part: &str| part.parse().ok().filter(|_| part.len() <= 2);
    let is_marked = mark == other_mark && matches!(mark, "/" | "-" | ".");
    let (year, month, day) = match (month_named(first), month_named(second)) {
        (Some(month), _) => (third, month, second),
        (_, Some(month)) => (third, month, first),
        _ if !is_marked => return None,
        // `2024.1.5` is more often a version.
        _ if first.len() == 4 && mark == "." && second.len() + third.len() < 4 => return None,
        _ if first.len() == 4 => (first, small(second)?, third),
        _ if order == DateOrder::DayFirst => (third, small(second)?, first),
        // No country writes the month first and uses points.
        _ if mark == "." => return None,
        _ => (third, small(first)?, second),
    };
    let date = DateOnly::new(year.parse().ok().filter(|_| year.len() == 4)?, month, small(day)?)?;
    match rest {
        "" => Some(date.to_string()),
        _ => with_time(date, rest.trim_start_matches(',').strip_prefix([' ', 'T'])?),
    }
}

/// Whether `text` begins as `3/4/24` or `03-Apr-24` does, which leaves the century open.
pub(crate) fn has_short_year(text: &str) -> bool {
    date_parts(text).is_some_and(|([first, mark, second, other_mark, third], _)| {
        let is_date = match mark {
            "/" => second.len() <= 2,
            "." => first.len() + second.len() == 4,
            _ => month_named(second).is_some(),
        };
        is_date && mark == other_mark && first.len() <= 2 && third.len() == 2
    })
}

/// Three numbers or words with the marks between them, and the text after them.
fn date_parts(text: &str) -> Option<([&str; 5], &str)> {
    let mut rest = text;
    let mut take = |is_part: fn(&u8) -> bool| {
        let length = rest.bytes().take(10).take_while(is_part).count();
        let part;
        (part, rest) = rest.split_at(length);
        (length > 0).then_some(part)
    };
    let (word, mark) = (u8::is_ascii_alphanumeric, |byte: &u8| b"/-., ".contains(byte));
    let parts = [take(word)?, take(mark)?, take(word)?, take(mark)?, take(u8::is_ascii_digit)?];
    Some((parts, rest))
}

/// The number of the month whose English name begins with `word`.
fn month_named(word: &str) -> Option<i32> {
    let begins =
        |name: &str| name.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word));
    MONTHS.iter().zip(1..).find(|(name, _)| word.len() >= 3 && begins(name)).map(|it| it.1)
}

/// `date` at a `time` such as `1:30:05 PM +01:00`.
fn with_time(date: DateOnly, time: &str) -> Option<String> {
    let (hour, rest) = time.split_once(':')?;
    let hour: u8 = hour.parse().ok()?;
    let end = rest.find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.');
    let (clock, rest) = rest.split_at(end.unwrap_or(rest.len()));
    let suffix = rest.trim_start().to_ascii_uppercase();
    let (hour, zone) = match suffix.split_at_checked(2) {
        Some(("AM", zone)) if hour <= 12 => (hour % 12, zone.trim_start()),
        Some(("PM", zone)) if hour <= 12 => (hour % 12 + 12, zone.trim_start()),
        _ => (hour, suffix.as_str()),
    };
    let seconds = if clock.contains(':') { "" } else { ":00" };
    let zone = if matches!(zone, "UTC" | "GMT") { "Z" } else { zone };
    let iso = format!("{date}T{hour:02}:{clock}{seconds}{zone}");
    DateTime::from_iso(&iso).map(|_| iso)
}
