//! `string`, `char` and `StringComparer`.

mod case;
mod character;
mod collation;
mod compare;
mod comparer;
mod composite;
mod edit;
mod join;
mod search;
mod split;

use std::ops::Range;

use relinq_scalar::text::is_white_space;

pub(super) use case::Case;
pub(super) use character::parse_char;

use super::arguments::{array, scalars, span, up_to};
use crate::fault::{Exception, Outcome};
use crate::memory::{Buffer, ensure_room};
use crate::runtime::{Call, Natives, Run, UNITS_PER_STEP};
use crate::value::{Char, Str, StrBuilder, Units, Value};

pub(super) fn register(natives: &mut Natives) {
    natives.add_constant_time("string.Empty", || Str::EMPTY);
    natives.add_constant_time("string.Length", |text: &Str| text.len() as i32);
    natives.add_constant_time("string.get_Item(int)", unit_at);
    natives.add_constant_time("string.IsNullOrEmpty", |text: Option<&Str>| {
        text.is_none_or(Str::is_empty)
    });
    natives.add("string.IsNullOrWhiteSpace", |text: Option<&Str>| {
        text.is_none_or(|text| text.iter().all(is_white_space))
    });
    for signature in ["string.ToString", "string.Clone", "string.Copy"] {
        natives.add_constant_time(signature, |text: &Str| text.clone());
    }
    natives.add(
        "string.ToCharArray",
        |call: &Call, text: &Str, start: Option<i32>, count: Option<i32>| {
            let range = span(text.len(), start.unwrap_or(0), count)?;
            array(call, range.map(|index| text.get(index).map(Char)))
        },
    );
    natives.add("new string(char[])", |call: &Call, chars: Option<&[Value]>| {
        from_chars(call, chars.unwrap_or_default(), 0, None)
    });
    natives.add("new string(char[], int, int)", from_chars);
    natives.add("new string(char, int)", |unit: u16, count: i32| {
        let mut text = StrBuilder::default();
        text.repeat(unit, up_to("count", count, usize::MAX)?)?;
        text.finish()
    });

    case::register(natives);
    character::register(natives);
    compare::register(natives);
    comparer::register(natives);
    composite::register(natives);
    edit::register(natives);
    join::register(natives);
    search::register(natives);
    split::register(natives);
}

fn unit_at(text: &Str, index: i32) -> Outcome<Char> {
    usize::try_from(index).ok().and_then(|index| text.get(index)).map(Char).ok_or_else(|| {
        let length = text.len();
        Exception::IndexOutOfRange
            .because(format_args!("the index is {index}, but the string's length is {length}"))
    })
}

fn from_chars(call: &Call<'_>, chars: &[Value], start: i32, count: Option<i32>) -> Outcome<Str> {
    from_units(&scalars(call, chars, start, count)?)
}

fn from_units(units: &[u16]) -> Outcome<Str> {
    ensure_room(size_of_val(units)).map(|()| Str::from_units(units))
}

/// The string of `chars`, each of which may be an unpaired surrogate.
fn from_code_points(chars: impl Iterator<Item = Result<char, u16>>) -> Outcome<Str> {
    let mut units = Buffer::default();
    for next in chars {
        match next {
            Ok(next) => units.extend(next.encode_utf16(&mut [0; 2]).iter().copied())?,
            Err(surrogate) => units.push(surrogate)?,
        }
    }
    from_units(&units)
}

fn code_points(text: &Str) -> impl Iterator<Item = Result<char, u16>> {
    char::decode_utf16(text.iter()).map(|next| next.map_err(|error| error.unpaired_surrogate()))
}

/// The part of `text` in `range`.
pub(super) fn part(text: &Str, range: Range<usize>) -> Outcome<Str> {
    let unit_size = if matches!(text.units(), Units::Wide(_)) { 2 } else { 1 };
    ensure_room(if range.len() == text.len() { 0 } else { range.len() * unit_size })?;
    Ok(text.slice(range).ok_or(Exception::ArgumentOutOfRange)?)
}

/// Adds the part of `text` in `range` to `builder`.
pub(super) fn push_part(builder: &mut StrBuilder, text: &Str, range: Range<usize>) -> Outcome<()> {
    builder.push(&part(text, range)?)
}

/// Which characters a member looks for.
#[derive(Clone, Copy)]
enum CharSet<'a> {
    WhiteSpace,
    One(u16),
    Any(&'a [Value]),
}

impl<'a> CharSet<'a> {
    /// A `char` or a `char[]` to look for in `text`. No characters at all stand for white space.
    fn of(run: &Run<'_>, text: &Str, chars: &'a Value) -> Outcome<Self> {
        match chars {
            Value::Char(unit) => Ok(Self::One(*unit)),
            Value::List(chars) if !chars.items().is_empty() => Self::any(run, text, chars.items()),
            _ => Ok(Self::WhiteSpace),
        }
    }

    fn any(run: &Run<'_>, text: &Str, chars: &'a [Value]) -> Outcome<Self> {
        run.spend(text.len().saturating_mul(chars.len()) / UNITS_PER_STEP)?;
        Ok(Self::Any(chars))
    }

    /// Whether the character of `text` at `index` is one of them.
    #[inline]
    fn is_at(self, text: &Str, index: usize) -> bool {
        text.get(index).is_some_and(|unit| match self {
            Self::WhiteSpace => is_white_space(unit),
            Self::One(wanted) => unit == wanted,
            Self::Any(chars) => chars.iter().any(|wanted| wanted.get() == Some(unit)),
        })
    }

    /// `range` without those of them that it starts with.
    fn trim_start(self, text: &Str, range: Range<usize>) -> Range<usize> {
        range.clone().find(|&index| !self.is_at(text, index)).unwrap_or(range.end)..range.end
    }

    /// `range` without those of them that it ends with.
    fn trim_end(self, text: &Str, range: Range<usize>) -> Range<usize> {
        let last = range.clone().rfind(|&index| !self.is_at(text, index));
        range.start..last.map_or(range.start, |last| last + 1)
    }

    fn trim(self, text: &Str, range: Range<usize>) -> Range<usize> {
        self.trim_end(text, self.trim_start(text, range))
    }
}
