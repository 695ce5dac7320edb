//! `Parse` of dates, which finds a date, a time and a zone among numbers and English words.
//!
//! As in .NET, a missing year or date is today's.

use relinq_types::time::{DateOnly, DateTime, DateTimeKind, DateTimeOffset, TICKS_PER_SECOND};
use smallvec::SmallVec;

use super::{MONTHS, WEEKDAYS, abbreviated, full_year, take_digits, weekday};
use crate::fault::Outcome;
use crate::library::arguments::{unreadable, utf8};
use crate::native::Natives;
use crate::run::Run;
use crate::value::Str;

pub(super) fn register(natives: &mut Natives) {
    natives.add("DateTime.Parse", parse_date_time);
    natives.add("DateTimeOffset.Parse", |run: &Run, text: &Str| {
        parse(run, text, |found| found.moment(run))
    });
    natives.add("DateOnly.Parse", |run: &Run, text: &Str| {
        parse(run, text, |found| {
            found.date(run).filter(|_| found.time.is_none() && found.offset.is_none())
        })
    });
}

/// A time with a zone becomes local time.
pub(in crate::library) fn parse_date_time(run: &Run<'_>, text: &Str) -> Outcome<DateTime> {
    parse(run, text, |found| {
        let kind =
            if found.offset.is_some() { DateTimeKind::Local } else { DateTimeKind::Unspecified };
        DateTime::new(found.moment(run)?.utc_ticks, kind)
    })
}

fn parse<T>(run: &Run<'_>, text: &Str, finish: impl FnOnce(&Found) -> Option<T>) -> Outcome<T> {
    run.spend(20 + text.len())?;
    let text = utf8(text)?;
    let trimmed = text.trim_end_matches('\0').trim();
    // Visual Basic writes a date between `#`s.
    let bare = trimmed.strip_prefix('#').and_then(|rest| rest.strip_suffix('#')).unwrap_or(trimmed);
    let found = Reader { rest: bare, found: Found::default(), starts_with_year: false }.read();
    found.as_ref().and_then(finish).ok_or_else(|| unreadable(&text, "a date"))
}

/// The parts that a text has.
#[derive(Default)]
struct Found {
    /// The numbers of one or two digits that belong to the date, in order.
    numbers: SmallVec<[i32; 3]>,
    /// A number of three digits or more.
    year: Option<i32>,
    /// A month by its name, and how many numbers come before it.
    month: Option<(i32, usize)>,
    weekday: Option<i32>,
    /// The hour, and the ticks since it began.
    time: Option<(i32, i64)>,
    is_after_noon: Option<bool>,
    /// In minutes.
    offset: Option<i64>,
}

impl Found {
    /// How many of the year, the month and the day it has.
    fn date_parts(&self) -> usize {
        self.numbers.len() + usize::from(self.year.is_some()) + usize::from(self.month.is_some())
    }

    /// Whether a time or a zone may come next, which they cannot in the middle of a date.
    fn is_outside_date(&self) -> bool {
        matches!(self.date_parts(), 0 | 3..)
    }

    /// The month comes before the day wherever that is in doubt.
    fn date(&self, run: &Run<'_>) -> Option<DateOnly> {
        let this_year = || run.now().date().parts().0;
        let date = match (self.year, self.month, &self.numbers[..]) {
            (Some(year), None, &[month, day]) | (Some(year), Some((month, _)), &[day]) => {
                DateOnly::new(year, month, day)
            }
            (Some(year), None, &[month]) | (Some(year), Some((month, _)), []) => {
                DateOnly::new(year, month, 1)
            }
            (None, None, &[month, day, year]) => DateOnly::new(full_year(year), month, day),
            (None, None, &[month, day]) | (None, Some((month, 0)), &[day]) => {
                DateOnly::new(this_year(), month, day)
            }
            (None, Some((month, _)), &[year]) => DateOnly::new(full_year(year), month, 1),
            (None, Some((month, _)), &[a, b]) => DateOnly::new(full_year(b), month, a)
                .or_else(|| DateOnly::new(full_year(a), month, b)),
            (None, None, []) if self.time.is_some() => Some(run.now().date()),
            _ => None,
        };
        date.filter(|&date| self.weekday.is_none_or(|named| named == weekday(date)))
    }

    fn moment(&self, run: &Run<'_>) -> Option<DateTimeOffset> {
        let (hour, ticks) = self.time.unwrap_or_default();
        let hour = match (hour, self.is_after_noon) {
            (24.., _) | (13.., Some(false)) => return None,
            (_, None) => hour,
            (_, Some(is_after_noon)) => hour % 12 + 12 * i32::from(is_after_noon),
        };
        let ticks =
            self.date(run)?.midnight().ticks + i64::from(hour) * 3600 * TICKS_PER_SECOND + ticks;
        DateTimeOffset::new(ticks, self.offset.unwrap_or(0))
    }
}

/// Fills `slot`, which a text may do only once.
fn set<T>(slot: &mut Option<T>, value: T) -> Option<()> {
    slot.replace(value).is_none().then_some(())
}

struct Reader<'a> {
    rest: &'a str,
    found: Found,
    starts_with_year: bool,
}

impl<'a> Reader<'a> {
    fn read(mut self) -> Option<Found> {
        loop {
            self.rest =
                self.rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',' || c == '.');
            match self.rest.chars().next() {
                None => return Some(self.found),
                Some('0'..='9') => self.number()?,
                Some('+' | '-') => self.offset()?,
                Some(_) => self.word()?,
            }
        }
    }

    /// Reads one of `symbols`, with the white space around it.
    fn eat(&mut self, symbols: &[char]) -> bool {
        self.rest
            .trim_start()
            .strip_prefix(symbols)
            .map(|rest| self.rest = rest.trim_start())
            .is_some()
    }

    fn next_word(&self) -> &'a str {
        let rest = self.rest.trim_start();
        &rest[..rest.bytes().take_while(u8::is_ascii_alphabetic).count()]
    }

    fn short_number(&mut self, limit: i64) -> Option<i64> {
        let digits = take_digits(&mut self.rest);
        digits.parse().ok().filter(|&number| digits.len() <= 2 && number < limit)
    }

    fn number(&mut self) -> Option<()> {
        let digits = take_digits(&mut self.rest);
        let number = digits.parse().ok().filter(|_| digits.len() <= 8)?;
        let is_hour =
            self.rest.trim_start().starts_with(':') || noon_mark(self.next_word()).is_some();
        match digits.len() {
            ..=2 if is_hour => return self.time(number),
            ..=2 if self.found.numbers.len() < 3 => self.found.numbers.push(number),
            ..=2 => return None,
            _ => {
                self.starts_with_year = self.found.date_parts() == 0;
                set(&mut self.found.year, number)?;
            }
        }
        self.after_date_part()
    }

    /// Reads the separator after a part of the date. After the last, a `-` starts an offset.
    fn after_date_part(&mut self) -> Option<()> {
        let is_last = self.found.is_outside_date();
        if is_last
            && self.starts_with_year
            && self.found.month.is_none()
            && self.next_word().eq_ignore_ascii_case("T")
        {
            return self.iso_time();
        }
        let has_separator = !is_last && self.eat(&['/', '-']);
        (!has_separator || self.rest.starts_with(char::is_alphanumeric)).then_some(())
    }

    /// Reads `T` and a time, which only `Z` or an offset may follow.
    fn iso_time(&mut self) -> Option<()> {
        self.eat(&['T', 't']);
        let hour = self.short_number(24).filter(|_| self.rest.trim_start().starts_with(':'))?;
        self.time(hour as i32).filter(|()| self.next_word().len() <= 1)
    }

    /// Reads what follows the `hour`.
    fn time(&mut self, hour: i32) -> Option<()> {
        let mut ticks = 0;
        if self.eat(&[':']) {
            ticks = self.short_number(60)? * 60 * TICKS_PER_SECOND;
            if self.eat(&[':']) {
                ticks += self.short_number(60)? * TICKS_PER_SECOND + self.fraction()?;
            }
        }
        set(&mut self.found.time, (hour, ticks)).filter(|()| self.found.is_outside_date())
    }

    fn fraction(&mut self) -> Option<i64> {
        let Some(rest) = self.rest.strip_prefix('.') else { return Some(0) };
        let whole = std::mem::replace(&mut self.rest, rest);
        let length = take_digits(&mut self.rest).len();
        let fraction: f64 = whole.get(..=length)?.parse().ok()?;
        Some((fraction * TICKS_PER_SECOND as f64).round_ties_even() as i64)
    }

    /// `+1`, `+01`, `+01:30` or `+0130`.
    fn offset(&mut self) -> Option<()> {
        let sign = if self.rest.starts_with('-') { -1 } else { 1 };
        self.rest = self.rest.get(1..)?;
        let digits = take_digits(&mut self.rest);
        let number: i64 = digits.parse().ok()?;
        let minutes = match digits.len() {
            ..=2 => number * 60 + if self.eat(&[':']) { self.short_number(60)? } else { 0 },
            ..=4 if number % 100 < 60 => number / 100 * 60 + number % 100,
            _ => return None,
        };
        self.zone(sign * minutes)
    }

    fn zone(&mut self, minutes: i64) -> Option<()> {
        set(&mut self.found.offset, minutes).filter(|()| self.found.is_outside_date())
    }

    fn word(&mut self) -> Option<()> {
        let word = self.next_word();
        self.rest = self.rest.get(word.len()..)?;
        if let Some(month) = position_of(word, &MONTHS) {
            set(&mut self.found.month, (month + 1, self.found.numbers.len()))?;
            self.after_date_part()
        } else if let Some(weekday) = position_of(word, &WEEKDAYS) {
            set(&mut self.found.weekday, weekday)
        } else if let Some(is_after_noon) = noon_mark(word) {
            set(&mut self.found.is_after_noon, is_after_noon)
        } else if word.eq_ignore_ascii_case("Z") || word.eq_ignore_ascii_case("GMT") {
            self.zone(0)
        } else {
            None
        }
    }
}

fn noon_mark(word: &str) -> Option<bool> {
    position_of(word, &["AM", "PM"]).map(|position| position == 1)
}

/// Where `word` is among `names`, in full or abbreviated, and in any case.
fn position_of(word: &str, names: &[&str]) -> Option<i32> {
    let is_word = |name: &&str| {
        name.eq_ignore_ascii_case(word) || abbreviated(name).eq_ignore_ascii_case(word)
    };
    names.iter().position(is_word).map(|position| position as i32)
}
