//! `DateOnly.ParseExact`, the one `ParseExact` of dates that takes no culture.

use relinq_types::time::DateOnly;

use super::format::{FIELDS, date_only_pattern};
use super::pattern::{Piece, pieces};
use super::{MONTHS, WEEKDAYS, abbreviated, full_year, weekday};
use crate::fault::{Exception, Outcome};
use crate::library::arguments::{unreadable, utf8};
use crate::native::Natives;
use crate::run::Run;
use crate::value::{Str, Value};

pub(super) fn register(natives: &mut Natives) {
    natives.add("DateOnly.ParseExact(string, string)", |run: &Run, text: &Str, format: &Str| {
        parse(run, text, &[format.clone().into()])
    });
    natives.add("DateOnly.ParseExact(string, string[])", parse);
}

fn parse(run: &Run<'_>, text: &Str, formats: &[Value]) -> Outcome<DateOnly> {
    let text = utf8(text)?;
    for format in formats {
        let format = match format {
            Value::String(format) if !format.is_empty() => utf8(format)?,
            _ => return Err(Exception::Format.because("a format is null or empty")),
        };
        run.spend(20 + 2 * format.len())?;
        if let Some(date) = date_only_pattern(&format).and_then(|pattern| read(run, &text, pattern))
        {
            return Ok(date);
        }
    }
    Err(unreadable(&text, "a date in that format"))
}

fn read(run: &Run<'_>, mut text: &str, pattern: &str) -> Option<DateOnly> {
    let [mut year, mut month, mut day, mut day_of_week] = [None; 4];
    for piece in pieces(pattern, FIELDS) {
        let (slot, number) = match piece {
            Piece::Field('y', count @ ..3) => (&mut year, full_year(number(&mut text, count)?)),
            Piece::Field('y', count) => (&mut year, number(&mut text, count)?),
            Piece::Field('M', count @ ..3) => (&mut month, number(&mut text, count)?),
            Piece::Field('M', count) => (&mut month, name(&mut text, &MONTHS, count)? + 1),
            Piece::Field('d', count @ ..3) => (&mut day, number(&mut text, count)?),
            Piece::Field('d', count) => (&mut day_of_week, name(&mut text, &WEEKDAYS, count)?),
            Piece::Field(..) => {
                name(&mut text, &["A.D.", "AD"], 0)?;
                continue;
            }
            Piece::Quoted(literal) | Piece::Bare(literal) => {
                text = text.strip_prefix(literal)?;
                continue;
            }
            Piece::Broken => return None,
        };
        if *slot.get_or_insert(number) != number {
            return None;
        }
    }
    let year = year.unwrap_or_else(|| run.now().date().parts().0);
    let date = DateOnly::new(year, month.unwrap_or(1), day.unwrap_or(1))?;
    (text.is_empty() && day_of_week.is_none_or(|named| named == weekday(date))).then_some(date)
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
