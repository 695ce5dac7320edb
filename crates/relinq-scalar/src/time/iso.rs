//! Dates as ISO 8601 and durations as `1.02:03:04`, written and strictly read.

use std::fmt::{self, Display, Formatter};
use std::ops::RangeInclusive;

use super::{
    DateOnly, DateTime, DateTimeKind, DateTimeOffset, TICKS_PER_DAY, TICKS_PER_MINUTE,
    TICKS_PER_SECOND, TimeOnly, TimeSpan,
};

/// `2008-11-07`.
impl Display for DateOnly {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (year, month, day) = self.parts();
        write!(f, "{year:04}-{month:02}-{day:02}")
    }
}

/// `2008-11-07T13:45:30.5`. The alternate form, `{:#}`, keeps the kind as `Z` or `+00:00`.
impl Display for DateTime {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [_, hour, minute, second, mut fraction] = self.time_of_day().parts();
        write!(f, "{}T{hour:02}:{minute:02}:{second:02}", self.date())?;
        if fraction != 0 {
            let mut places = 7;
            while fraction % 10 == 0 {
                (fraction, places) = (fraction / 10, places - 1);
            }
            write!(f, ".{fraction:0places$}")?;
        }
        match self.kind {
            DateTimeKind::Utc if f.alternate() => f.write_str("Z"),
            DateTimeKind::Local if f.alternate() => f.write_str("+00:00"),
            _ => Ok(()),
        }
    }
}

/// `2008-11-07T13:45:30.5+01:00`.
impl Display for DateTimeOffset {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sign = if self.offset_minutes < 0 { '-' } else { '+' };
        let minutes = self.offset_minutes.unsigned_abs();
        write!(f, "{}{sign}{:02}:{:02}", self.clock(), minutes / 60, minutes % 60)
    }
}

/// `13:45:30.5000000`, without a fraction where that is zero.
impl Display for TimeOnly {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        TimeSpan(self.0).fmt(f)
    }
}

/// `-1.02:03:04.5000000`, without days or a fraction where they are zero.
impl Display for TimeSpan {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [days, hours, minutes, seconds, fraction] = self.parts().map(i32::unsigned_abs);
        if self.0 < 0 {
            f.write_str("-")?;
        }
        if days != 0 {
            write!(f, "{days}.")?;
        }
        write!(f, "{hours:02}:{minutes:02}:{seconds:02}")?;
        if fraction == 0 { Ok(()) } else { write!(f, ".{fraction:07}") }
    }
}

impl DateOnly {
    /// Reads `2008-11-07`.
    pub fn from_iso(text: &str) -> Option<Self> {
        Reader::read_all(text, Reader::date)
    }
}

impl DateTime {
    /// Reads a date, then optionally `T` or a space, `13:45[:30[.5]]`, and `Z` or an offset.
    ///
    /// `Z` makes it `Utc`. An offset makes it `Local`, and moves it to local time, which is UTC.
    /// Digits that are finer than a tick are dropped.
    pub fn from_iso(text: &str) -> Option<Self> {
        let (moment, kind) = Reader::read_all(text, Reader::moment)?;
        Some(Self { ticks: moment.utc_ticks, kind })
    }
}

impl DateTimeOffset {
    /// Reads what [`DateTime::from_iso`] does. A missing offset is zero.
    pub fn from_iso(text: &str) -> Option<Self> {
        Some(Reader::read_all(text, Reader::moment)?.0)
    }
}

impl TimeOnly {
    /// Reads `13:45[:30[.5]]`.
    pub fn from_iso(text: &str) -> Option<Self> {
        Reader::read_all(text, Reader::time).map(Self)
    }
}

impl TimeSpan {
    /// Reads `[-][1.]02:03[:04[.5]]`, which is .NET's form; ISO 8601's `P1D` is not read.
    pub fn from_iso(text: &str) -> Option<Self> {
        Reader::read_all(text, |reader| {
            let sign = if reader.eat(b'-') { -1 } else { 1 };
            let days = reader.days().unwrap_or(0);
            let ticks = i128::from(days) * i128::from(TICKS_PER_DAY) + i128::from(reader.time()?);
            i64::try_from(sign * ticks).ok().map(Self)
        })
    }
}

/// The text that is still to be read.
#[derive(Clone, Copy)]
struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn read_all<T>(text: &'a str, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut reader = Self(text.as_bytes());
        read(&mut reader).filter(|_| reader.0.is_empty())
    }

    fn eat(&mut self, byte: u8) -> bool {
        self.0.strip_prefix(&[byte]).map(|rest| self.0 = rest).is_some()
    }

    fn after(&mut self, byte: u8) -> Option<&mut Self> {
        self.eat(byte).then_some(self)
    }

    fn digits(&mut self, count: RangeInclusive<usize>) -> Option<&'a [u8]> {
        let found = self.0.iter().take(*count.end()).take_while(|it| it.is_ascii_digit()).count();
        self.0.split_off(..found).filter(|_| count.contains(&found))
    }

    fn number(&mut self, count: RangeInclusive<usize>) -> Option<i32> {
        self.digits(count).map(value)
    }

    fn below_sixty(&mut self) -> Option<i64> {
        self.number(2..=2).filter(|&it| it < 60).map(i64::from)
    }

    fn date(&mut self) -> Option<DateOnly> {
        let year = self.number(4..=4)?;
        let month = self.after(b'-')?.number(2..=2)?;
        DateOnly::new(year, month, self.after(b'-')?.number(2..=2)?)
    }

    /// Reads nothing unless there is a number and a point.
    fn days(&mut self) -> Option<i32> {
        let mut ahead = *self;
        let days = ahead.number(1..=8)?;
        *self = *ahead.after(b'.')?;
        Some(days)
    }

    /// The ticks of a time of day.
    fn time(&mut self) -> Option<i64> {
        let hour = i64::from(self.number(1..=2).filter(|&it| it < 24)?);
        let mut ticks = (hour * 60 + self.after(b':')?.below_sixty()?) * TICKS_PER_MINUTE;
        if self.eat(b':') {
            ticks += self.below_sixty()? * TICKS_PER_SECOND;
            if self.eat(b'.') {
                let fraction = self.digits(1..=usize::MAX)?;
                ticks += i64::from(value(fraction.iter().chain(b"000000").take(7)));
            }
        }
        Some(ticks)
    }

    /// The minutes of `01:30`, `0130` or `01`.
    fn offset(&mut self) -> Option<i64> {
        let hours = i64::from(self.number(2..=2)?);
        let has_minutes = self.eat(b':') || !self.0.is_empty();
        Some(hours * 60 + if has_minutes { self.below_sixty()? } else { 0 })
    }

    fn moment(&mut self) -> Option<(DateTimeOffset, DateTimeKind)> {
        let mut ticks = self.date()?.midnight().ticks;
        let (mut offset, mut kind) = (0, DateTimeKind::Unspecified);
        if self.eat(b'T') || self.eat(b' ') {
            ticks += self.time()?;
            (offset, kind) = match self.0.split_off_first() {
                None => (offset, kind),
                Some(b'Z') => (0, DateTimeKind::Utc),
                Some(b'+') => (self.offset()?, DateTimeKind::Local),
                Some(b'-') => (-self.offset()?, DateTimeKind::Local),
                Some(_) => return None,
            };
        }
        Some((DateTimeOffset::new(ticks, offset)?, kind))
    }
}

/// The value of at most nine digits.
fn value<'a>(digits: impl IntoIterator<Item = &'a u8>) -> i32 {
    digits.into_iter().fold(0, |value, digit| value * 10 + i32::from(digit - b'0'))
}
