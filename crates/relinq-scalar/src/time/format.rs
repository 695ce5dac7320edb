//! The standard and custom formats of dates.

use super::names::{MONTHS, WEEKDAYS, abbreviated};
use super::pattern::{Piece, pieces, push_fraction, push_padded};
use super::{Date, DateTime, DateTimeKind, TimeOnly};

pub(super) const FIELDS: &str = "dfFghHKmMstyz";

/// The patterns of a standard format. `ToString` uses the first.
fn standard(letter: char) -> Option<&'static [&'static str]> {
    Some(match letter {
        'd' => &["MM/dd/yyyy", "yyyy-MM-dd"],
        'D' => &["dddd, dd MMMM yyyy"],
        'f' => &[
            "dddd, dd MMMM yyyy HH:mm",
            "dddd, dd MMMM yyyy hh:mm tt",
            "dddd, dd MMMM yyyy H:mm",
            "dddd, dd MMMM yyyy h:mm tt",
        ],
        'F' | 'U' => &["dddd, dd MMMM yyyy HH:mm:ss"],
        'g' => &[
            "MM/dd/yyyy HH:mm",
            "MM/dd/yyyy hh:mm tt",
            "MM/dd/yyyy H:mm",
            "MM/dd/yyyy h:mm tt",
            "yyyy-MM-dd HH:mm",
            "yyyy-MM-dd hh:mm tt",
            "yyyy-MM-dd H:mm",
            "yyyy-MM-dd h:mm tt",
        ],
        'G' => &["MM/dd/yyyy HH:mm:ss", "yyyy-MM-dd HH:mm:ss"],
        'm' | 'M' => &["MMMM dd"],
        'o' | 'O' => &["yyyy-MM-ddTHH:mm:ss.fffffffK"],
        'r' | 'R' => &["ddd, dd MMM yyyy HH:mm:ss 'GMT'"],
        's' => &["yyyy-MM-ddTHH:mm:ss"],
        't' => &["HH:mm", "hh:mm tt", "H:mm", "h:mm tt"],
        'T' => &["HH:mm:ss"],
        'u' => &["yyyy-MM-dd HH:mm:ssZ"],
        'y' | 'Y' => &["yyyy MMMM"],
        _ => return None,
    })
}

impl Date {
    /// `date.ToString(format)`, if that is a format of its type.
    pub fn format(self, format: &str) -> Option<String> {
        match (self, format) {
            (Self::Only(_), _) => write(self, date_only_pattern(format)?),
            (Self::Time(_), "") => write(self, pattern("G")?),
            (Self::Offset(_), "") => write(self, "MM/dd/yyyy HH:mm:ss zzz"),
            (Self::Offset(_), "U") => None,
            (Self::Offset(_), "r" | "R" | "u") => {
                Self::Time(DateTime::new(self.utc_ticks(), DateTimeKind::Utc)?).format(format)
            }
            _ => write(self, pattern(format)?),
        }
    }
}

impl DateTime {
    /// `GetDateTimeFormats`: its text in each pattern of the standard format `letter`, or of all.
    pub fn all_formats(self, letter: Option<char>) -> Option<Vec<String>> {
        let letters =
            "dDfFgGmMoOrRstTuUyY".chars().filter(|&it| letter.is_none_or(|only| only == it));
        let patterns = letters.filter_map(standard).flatten();
        let texts: Vec<_> = patterns.filter_map(|it| write(Date::Time(self), it)).collect();
        Some(texts).filter(|texts| !texts.is_empty())
    }
}

impl TimeOnly {
    /// `time.ToString(format)`, if that is a format of times.
    pub fn format(self, format: &str) -> Option<String> {
        let on_first_day = DateTime::new(self.0, DateTimeKind::Unspecified)?;
        write(Date::Time(on_first_day), time_only_pattern(format)?)
    }
}

/// The custom format that `format` is, or stands for.
fn pattern(format: &str) -> Option<&str> {
    format.parse().map_or(Some(format), |letter| standard(letter)?.first().copied())
}

/// As [`pattern`], for a `DateOnly`, which has no time to show.
pub(super) fn date_only_pattern(format: &str) -> Option<&str> {
    let is_of_date = |piece| match piece {
        Piece::Field(letter, _) => "dgMy".contains(letter),
        Piece::Bare(other) => other != ':',
        _ => true,
    };
    match format {
        "" => pattern("d"),
        "o" | "O" => Some("yyyy-MM-dd"),
        "r" | "R" => Some("ddd, dd MMM yyyy"),
        _ => pattern(format).filter(|pattern| pieces(pattern, FIELDS).all(is_of_date)),
    }
}

/// As [`pattern`], for a `TimeOnly`, which has no date or zone to show.
pub(super) fn time_only_pattern(format: &str) -> Option<&str> {
    let is_of_time = |piece| match piece {
        Piece::Field(letter, _) => !"dMyz".contains(letter),
        Piece::Bare(other) => !"/k".contains(other),
        _ => true,
    };
    match format {
        "" => pattern("t"),
        "o" | "O" => Some("HH:mm:ss.fffffff"),
        "r" | "R" => pattern("T"),
        _ => pattern(format).filter(|pattern| pieces(pattern, FIELDS).all(is_of_time)),
    }
}

fn write(date: Date, pattern: &str) -> Option<String> {
    let mut text = String::with_capacity(2 * pattern.len());
    for piece in pieces(pattern, FIELDS) {
        match piece {
            Piece::Field(letter @ ('d' | 'M' | 'y' | 'g'), count) => {
                write_date_field(&mut text, date, letter, count)?
            }
            Piece::Field(letter, count) => write_time_field(&mut text, date, letter, count)?,
            Piece::Quoted(literal) | Piece::Bare(literal) => text.push(literal),
            Piece::Broken => return None,
        }
    }
    Some(text)
}

fn write_date_field(text: &mut String, date: Date, letter: char, count: usize) -> Option<()> {
    let (year, month, day) = date.day().parts();
    let name = |names: &[&'static str], index: i32| {
        names.get(index as usize).map(|&name| if count == 3 { abbreviated(name) } else { name })
    };
    match (letter, count) {
        ('d', ..3) => push_padded(text, day.cast_unsigned(), count),
        ('d', _) => text.push_str(name(&WEEKDAYS, date.day().weekday())?),
        ('M', ..3) => push_padded(text, month.cast_unsigned(), count),
        ('M', _) => text.push_str(name(&MONTHS, month - 1)?),
        ('y', ..3) => push_padded(text, year.cast_unsigned() % 100, count),
        ('y', _) => push_padded(text, year.cast_unsigned(), count),
        _ => text.push_str("A.D."),
    }
    Some(())
}

fn write_time_field(text: &mut String, date: Date, letter: char, count: usize) -> Option<()> {
    let [_, hour, minute, second, ticks] =
        date.clock().time_of_day().parts().map(i32::unsigned_abs);
    match letter {
        'h' => push_padded(text, (hour + 11) % 12 + 1, count.min(2)),
        'H' => push_padded(text, hour, count.min(2)),
        'm' => push_padded(text, minute, count.min(2)),
        's' => push_padded(text, second, count.min(2)),
        't' => text.extend([if hour < 12 { 'A' } else { 'P' }, 'M'].into_iter().take(count)),
        'z' => write_offset(text, date, count),
        'K' => (0..count).for_each(|_| match (date, date.clock().kind) {
            (Date::Offset(_), _) | (_, DateTimeKind::Local) => write_offset(text, date, 3),
            (_, DateTimeKind::Utc) => text.push('Z'),
            _ => {}
        }),
        _ => {
            push_fraction(text, ticks, letter, count)?;
            // A fraction without digits takes its point away too.
            if text.ends_with('.') {
                text.pop();
            }
        }
    }
    Some(())
}

fn write_offset(text: &mut String, date: Date, count: usize) {
    let minutes = if let Date::Offset(date) = date { i32::from(date.offset_minutes) } else { 0 };
    text.push(if minutes < 0 { '-' } else { '+' });
    push_padded(text, minutes.unsigned_abs() / 60, count.min(2));
    if count > 2 {
        text.push(':');
        push_padded(text, minutes.unsigned_abs() % 60, 2);
    }
}
