//! `Parse` of dates and times, which finds them among numbers and words in any of many orders.
//!
//! The text is read from left to right, and never again. A number is buffered until what follows
//! decides its meaning. That explains .NET's odd readings, which are kept: `May 2020 3 PM` is noon on 3 May.

mod found;
mod grammar;
mod scanner;

use self::found::Found;
use self::grammar::{Gap, Pending, Reading, Step, Token};
use self::scanner::{Scanner, Separator, Word};
use super::{DateOnly, DateTime, DateTimeKind, DateTimeOffset, TICKS_PER_DAY, TimeOnly};

impl DateTime {
    /// `DateTime.Parse(text)`. `now` is called only for a year or date that the text lacks.
    ///
    /// A time with a zone becomes local time.
    pub fn parse(text: &str, now: &dyn Fn() -> Self) -> Option<Self> {
        let found = read(text, now)?;
        let clock = found.clock()?;
        let Some(minutes) = found.offset else { return Some(clock) };
        let ticks = clock.ticks - DateTimeOffset::offset_of(minutes)?.0;
        // 0001-01-01 stands for a time without a date, which wraps around.
        Self::new(if ticks < 0 { ticks + TICKS_PER_DAY } else { ticks }, DateTimeKind::Local)
    }
}

impl DateTimeOffset {
    /// `DateTimeOffset.Parse(text)`, with `now` as in [`DateTime::parse`].
    pub fn parse(text: &str, now: &dyn Fn() -> DateTime) -> Option<Self> {
        let found = read(text, now)?;
        let minutes = found.offset.unwrap_or(0);
        let moment = Self::new(found.clock_at(Self::offset_of(minutes)?)?.ticks, minutes);
        moment.filter(|_| found.offset.is_none() || !found.lacks_only_year())
    }
}

impl DateOnly {
    /// `DateOnly.Parse(text)`, with `now` as in [`DateTime::parse`].
    pub fn parse(text: &str, now: &dyn Fn() -> DateTime) -> Option<Self> {
        let found = read(text, now).filter(|found| !found.has_time() && found.offset.is_none())?;
        Some(found.clock()?.date())
    }
}

impl TimeOnly {
    /// `TimeOnly.Parse(text)`, with `now` as in [`DateTime::parse`].
    pub fn parse(text: &str, now: &dyn Fn() -> DateTime) -> Option<Self> {
        let found = read(text, now).filter(|found| !found.has_date() && found.offset.is_none())?;
        Some(Self::of(found.clock()?))
    }
}

fn read<'a>(text: &'a str, now: &'a dyn Fn() -> DateTime) -> Option<Found<'a>> {
    let trimmed = text.trim_end_matches('\0').trim();
    // Visual Basic writes a date between `#`s.
    let bare = trimmed.strip_prefix('#').and_then(|rest| rest.strip_suffix('#')).unwrap_or(trimmed);
    Reader { scanner: Scanner::new(bare), found: Found::new(now), pending: Pending::Nothing }.read()
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    found: Found<'a>,
    pending: Pending,
}

impl<'a> Reader<'a> {
    fn read(mut self) -> Option<Found<'a>> {
        loop {
            match self.scanner.word()? {
                Word::Number(number) => self.number(number)?,
                Word::Year(year) => self.year(year)?,
                Word::Month(month) => {
                    set(&mut self.found.month, month)?;
                    self.separated(Token::Month)?;
                }
                Word::Weekday(weekday) => {
                    set(&mut self.found.weekday, weekday)?;
                    self.take(Token::Weekday)?;
                }
                Word::Era => self.take(Token::Era)?,
                Word::Utc => {
                    set(&mut self.found.offset, 0)?;
                    self.take(Token::Zone)?;
                }
                Word::Offset(minutes) => set(&mut self.found.offset, minutes)?,
                Word::Half { is_after_noon } => set(&mut self.found.is_after_noon, is_after_noon)?,
                Word::End => {
                    self.take(Token::End)?;
                    return Some(self.found).filter(|found| found.has_date() || found.has_time());
                }
            }
        }
    }

    fn take(&mut self, token: Token) -> Option<()> {
        self.pending = match self.pending.step(token)? {
            Step::Wait(pending) => pending,
            Step::Read(reading) => self.found.settle(reading).map(|()| Pending::Nothing)?,
        };
        Some(())
    }

    /// Takes the part of a date that has just been read, with the separator after it.
    fn separated(&mut self, token: fn(Gap) -> Token) -> Option<()> {
        let gap = match self.scanner.separator() {
            Separator::Gap(gap) => gap,
            Separator::Dash => self.dash(token),
            _ => return None,
        };
        self.take(token(gap))
    }

    /// A `-` is left to start an offset if it follows the last part of a date or time.
    fn dash(&mut self, token: fn(Gap) -> Token) -> Gap {
        let step = |gap| self.pending.step(token(gap));
        if matches!((step(Gap::Slash), step(Gap::Space)), (None, Some(Step::Read(_)))) {
            return Gap::Space;
        }
        self.scanner.eat('-');
        Gap::Slash
    }

    fn number(&mut self, number: i32) -> Option<()> {
        self.found.has_room().then_some(())?;
        if self.pending == Pending::Minute {
            self.found.fraction = self.scanner.fraction().unwrap_or(self.found.fraction);
        }
        self.offset_of_time()?;
        let gap = match self.scanner.separator() {
            Separator::Unit(unit) => return self.with_unit(unit, unit.with_century(number)),
            // .NET drops a number that has a second `AM` or `PM`.
            Separator::Half { .. } if self.found.is_after_noon.is_some() => return Some(()),
            Separator::T => return self.iso_time(number),
            Separator::Half { is_after_noon } => {
                set(&mut self.found.is_after_noon, is_after_noon)?;
                if self.pending == Pending::MonthSlashDay {
                    self.found.settle(Reading::MonthDay)?;
                }
                self.offset_of_time()?;
                Gap::Half
            }
            Separator::Dash => self.dash(Token::Number),
            Separator::Gap(gap) => gap,
        };
        self.found.push(number)?;
        self.take(Token::Number(gap))
    }

    fn year(&mut self, year: i32) -> Option<()> {
        self.found.has_room().then_some(())?;
        set(&mut self.found.year, year)?;
        self.offset_of_time()?;
        let gap = match self.scanner.separator() {
            Separator::Unit(unit) => return self.with_unit(unit, year),
            Separator::Half { .. } if self.found.is_after_noon.is_some() => return Some(()),
            Separator::T => return None,
            Separator::Half { is_after_noon } => {
                set(&mut self.found.is_after_noon, is_after_noon).map(|()| Gap::Space)?
            }
            Separator::Dash => self.dash(Token::Year),
            Separator::Gap(gap) => gap,
        };
        self.take(Token::Year(gap))
    }

    fn with_unit(&mut self, unit: found::Unit, number: i32) -> Option<()> {
        self.found.put(unit, number)?;
        self.take(if unit.is_of_date() { Token::DateUnit } else { Token::TimeUnit })
    }

    /// Reads the offset that may follow the minutes or seconds of a time.
    fn offset_of_time(&mut self) -> Option<()> {
        if matches!(self.pending, Pending::Hour | Pending::Minute) && self.scanner.is_at_sign() {
            set(&mut self.found.offset, self.scanner.offset()?)?;
        }
        Some(())
    }

    /// Reads the rest of ISO 8601's form after its `T`. That part is strict, and overrules
    /// all that came before the date but an offset.
    fn iso_time(&mut self, day: i32) -> Option<()> {
        matches!(self.pending, Pending::YearNumber | Pending::YearNumberSlash).then_some(())?;
        self.found.start_over();
        self.found.push(day)?;
        self.found.settle(Reading::YearMonthDay)?;
        self.found.push(self.scanner.two_digits()?)?;
        self.scanner.eat(':').then_some(())?;
        self.found.push(self.scanner.two_digits()?)?;
        let has_seconds = self.scanner.eat(':');
        self.found.push(if has_seconds { self.scanner.two_digits()? } else { 0 })?;
        if has_seconds && self.scanner.is_at_fraction() {
            self.found.fraction = self.scanner.fraction()?;
        }
        if self.scanner.is_at_sign() {
            self.found.offset = Some(self.scanner.offset()?);
        } else if self.scanner.eat('Z') || self.scanner.eat('z') {
            self.found.offset = Some(0);
        }
        self.pending = Pending::Nothing;
        self.found.settle(Reading::HourMinuteSecond).filter(|()| self.scanner.is_at_end())
    }
}

/// Fills `slot`, which a text may do only once.
fn set<T>(slot: &mut Option<T>, value: T) -> Option<()> {
    slot.replace(value).is_none().then_some(())
}
