//! `ParseExact` of `DateOnly` and `TimeOnly`, the ones that take no culture.

use super::format::{FIELDS, date_only_pattern, time_only_pattern};
use super::names::{MONTHS, WEEKDAYS, abbreviated, full_year};
use super::pattern::{Piece, pieces};
use super::{DateOnly, DateTime, TimeOnly};

impl DateOnly {
    /// `DateOnly.ParseExact(text, format)`. `now` is called only if the format has no year.
    pub fn parse_exact(text: &str, format: &str, now: &dyn Fn() -> DateTime) -> Option<Self> {
        Fields::read(text, date_only_pattern(format)?)?.date(now)
    }
}

impl TimeOnly {
    /// `TimeOnly.ParseExact(text, format)`.
    pub fn parse_exact(text: &str, format: &str) -> Option<Self> {
        Fields::read(text, time_only_pattern(format)?)?.time()
    }
}

/// What the fields of a format have read. One that is repeated must read the same again.
#[derive(Default)]
struct Fields {
    year: Option<i32>,
    month: Option<i32>,
    day: Option<i32>,
    weekday: Option<i32>,
    hour: Option<i32>,
    /// Whether an `h` has read the hour.
    has_twelve_hours: bool,
    /// 0 for `AM` and 1 for `PM`.
    half: Option<i32>,
    minute: Option<i32>,
    second: Option<i32>,
    ticks: Option<i32>,
}

impl Fields {
    fn read(mut text: &str, pattern: &str) -> Option<Self> {
        let (mut fields, mut pieces) = (Self::default(), pieces(pattern, FIELDS).peekable());
        while let Some(piece) = pieces.next() {
            match piece {
                Piece::Field(letter, count) => fields.read_field(&mut text, letter, count)?,
                // A fraction without digits needs no point.
                Piece::Bare('.') if !text.starts_with('.') => {
                    pieces.next_if(|next| matches!(next, Piece::Field('F', _)))?;
                }
                Piece::Quoted(literal) | Piece::Bare(literal) => {
                    text = text.strip_prefix(literal)?
                }
                Piece::Broken => return None,
            }
        }
        text.is_empty().then_some(fields)
    }

    fn read_field(&mut self, text: &mut &str, letter: char, count: usize) -> Option<()> {
        self.has_twelve_hours |= letter == 'h';
        let (slot, number) = match (letter, count) {
            ('y', ..3) => (&mut self.year, full_year(number(text, count)?)),
            ('y', _) => (&mut self.year, number(text, count)?),
            ('M', ..3) => (&mut self.month, number(text, count)?),
            ('M', _) => (&mut self.month, name(text, &MONTHS, count)? + 1),
            ('d', ..3) => (&mut self.day, number(text, count)?),
            ('d', _) => (&mut self.weekday, name(text, &WEEKDAYS, count)?),
            ('h' | 'H', _) => (&mut self.hour, number(text, count.min(2))?),
            ('m', _) => (&mut self.minute, number(text, count.min(2))?),
            ('s', _) => (&mut self.second, number(text, count.min(2))?),
            ('t', 1) => (&mut self.half, name(text, &["A", "P"], 0)?),
            ('t', _) => (&mut self.half, name(text, &["AM", "PM"], 0)?),
            ('f' | 'F', _) => (&mut self.ticks, fraction(text, letter, count)?),
            ('g', _) => return name(text, &["A.D.", "AD"], 0).map(drop),
            // `K`, for a zone that must be missing.
            _ => return Some(()),
        };
        (*slot.get_or_insert(number) == number).then_some(())
    }

    fn date(&self, now: &dyn Fn() -> DateTime) -> Option<DateOnly> {
        let year = self.year.unwrap_or_else(|| now().date().parts().0);
        let date = DateOnly::new(year, self.month.unwrap_or(1), self.day.unwrap_or(1))?;
        self.weekday.is_none_or(|named| named == date.weekday()).then_some(date)
    }

    fn time(&self) -> Option<TimeOnly> {
        let hour = match (self.hour.unwrap_or(0), self.half) {
            (13.., _) if self.has_twelve_hours => return None,
            (hour, half) if self.has_twelve_hours => hour % 12 + 12 * half.unwrap_or(0),
            (hour, half) => Some(hour).filter(|hour| half.is_none_or(|half| half == hour / 12))?,
        };
        let whole = TimeOnly::new(hour, self.minute.unwrap_or(0), self.second.unwrap_or(0))?;
        Some(TimeOnly(whole.0 + i64::from(self.ticks.unwrap_or(0))))
    }
}

/// Reads the ticks of `places` digits, or for an `F` of up to that many.
fn fraction(text: &mut &str, letter: char, places: usize) -> Option<i32> {
    const PLACES_OF_TICKS: usize = 7;
    let length = text.bytes().take(places).take_while(u8::is_ascii_digit).count();
    let digits;
    (digits, *text) = text.split_at(length);
    let fits = places <= PLACES_OF_TICKS && (letter == 'F' || length == places);
    format!("{digits:0<PLACES_OF_TICKS$}").parse().ok().filter(|_| fits)
}

/// Reads `count` digits. A field of one letter may have two.
fn number(text: &mut &str, count: usize) -> Option<i32> {
    let length = text.bytes().take(count.max(2)).take_while(u8::is_ascii_digit).count();
    let digits;
    (digits, *text) = text.split_at(length);
    digits.parse().ok().filter(|_| length >= count)
}

/// Reads one of `names`, abbreviated for a field of three letters, and tells which.
fn name(text: &mut &str, names: &[&str], count: usize) -> Option<i32> {
    names.iter().zip(0..).find_map(|(&name, position)| {
        let name = if count == 3 { abbreviated(name) } else { name };
        let (word, rest) = text.split_at_checked(name.len())?;
        word.eq_ignore_ascii_case(name).then(|| *text = rest).and(Some(position))
    })
}
