//! Looking for a string or a character in a string.

use std::ops::Range;

use memchr::memmem;

use super::{Case, CharSet};
use crate::fault::Outcome;
use crate::library::arguments::{span, up_to, within};
use crate::runtime::{Argument, Call, Natives, Run, UNITS_PER_STEP};
use crate::value::{Str, Units, Value};

pub(super) fn register(natives: &mut Natives) {
    natives.add("string.Contains", |run: &Run, search: Search| {
        index_of(run, search).map(|index| index >= 0)
    });
    natives.add("string.StartsWith", |search: Search| is_at(&search.text, &search.wanted, 0));
    natives.add("string.EndsWith", |Search { text, wanted, .. }| {
        is_at(&text, &wanted, text.len().saturating_sub(wanted.len()))
    });
    natives.add("string.IndexOf", index_of);
    natives.add("string.LastIndexOf", last_index_of);
    natives.add(
        "string.IndexOfAny",
        |run: &Run, text: &Str, chars: &[Value], start: Option<i32>, count: Option<i32>| {
            find_any(run, text, chars, span(text.len(), start.unwrap_or(0), count)?)
        },
    );
    natives.add(
        "string.LastIndexOfAny",
        |run: &Run, text: &Str, chars: &[Value], start: Option<i32>, count: Option<i32>| {
            find_any(run, text, chars, span_back(text.len(), start, count)?.rev())
        },
    );
}

/// The receiver and the arguments `value [, startIndex [, count]] [, comparisonType]`.
///
/// Both strings are folded to the case of the comparison.
struct Search {
    text: Str,
    wanted: Str,
    is_for_char: bool,
    start: Option<i32>,
    count: Option<i32>,
}

impl Argument for Search {
    type Of<'a> = Self;

    #[inline]
    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<Self> {
        let text = <&Str>::take(call, position)?;
        let is_for_char = matches!(call.arguments.get(*position), Some(Value::Char(_)));
        let wanted = if is_for_char {
            &Str::from_units(&[u16::take(call, position)?])
        } else {
            <&Str>::take(call, position)?
        };
        let mut next_int =
            || call.arguments.get(*position)?.get::<i32>().inspect(|_| *position += 1);
        let (start, count) = (next_int(), next_int());
        let case = <Option<Case> as Argument>::take(call, position)?.unwrap_or_default();
        let (text, wanted) = (case.fold(call.run, text)?, case.fold(call.run, wanted)?);
        Ok(Self { text, wanted, is_for_char, start, count })
    }
}

fn index(found: Option<usize>) -> i32 {
    found.map_or(-1, |index| index as i32)
}

fn index_of(run: &Run<'_>, Search { text, wanted, start, count, .. }: Search) -> Outcome<i32> {
    find(run, &text, &wanted, span(text.len(), start.unwrap_or(0), count)?).map(index)
}

fn last_index_of(run: &Run<'_>, search: Search) -> Outcome<i32> {
    let Search { text, wanted, is_for_char, mut start, mut count } = search;
    if !is_for_char {
        // A search for a string may start at the end, as well as at a character.
        if text.is_empty() {
            within("start index", start.unwrap_or(0), -1..=0)?;
        } else if start == Some(text.len() as i32) {
            (start, count) = (None, count.map(|count| count - i32::from(count > 0)));
        }
    }
    let range = span_back(text.len(), start, count)?;
    let found = match (text.units(), wanted.units()) {
        _ if wanted.is_empty() => Some(range.end),
        (Units::Ascii(text), Units::Ascii(wanted)) => {
            memmem::rfind(&text[range.clone()], wanted).map(|index| range.start + index)
        }
        _ => scan(run, &text, &wanted, starts(range, &wanted).rev())?,
    };
    Ok(index(found))
}

fn find_any(
    run: &Run<'_>,
    text: &Str,
    chars: &[Value],
    mut places: impl Iterator<Item = usize>,
) -> Outcome<i32> {
    let chars = CharSet::any(run, text, chars)?;
    Ok(index(places.find(|&at| chars.is_at(text, at))))
}

/// The `count` places whose last is `start`. An empty string takes any arguments.
fn span_back(length: usize, start: Option<i32>, count: Option<i32>) -> Outcome<Range<usize>> {
    let Some(last) = length.checked_sub(1) else { return Ok(0..0) };
    let end = start.map_or(Ok(last), |start| up_to("start index", start, last))? + 1;
    Ok(end - count.map_or(Ok(end), |count| up_to("count", count, end))?..end)
}

/// Where `wanted` first occurs within `range`, which lies in `text`.
pub(super) fn find(
    run: &Run<'_>,
    text: &Str,
    wanted: &Str,
    range: Range<usize>,
) -> Outcome<Option<usize>> {
    match (text.units(), wanted.units()) {
        (Units::Ascii(text), Units::Ascii(wanted)) => {
            Ok(memmem::find(&text[range.clone()], wanted).map(|index| range.start + index))
        }
        _ => scan(run, text, wanted, starts(range, wanted)),
    }
}

/// The places where `wanted` fits within `range`.
fn starts(range: Range<usize>, wanted: &Str) -> Range<usize> {
    range.start..(range.end + 1).saturating_sub(wanted.len())
}

/// Tries each of `starts`. That may take quadratic time, so each try spends steps.
fn scan(
    run: &Run<'_>,
    text: &Str,
    wanted: &Str,
    starts: impl Iterator<Item = usize>,
) -> Outcome<Option<usize>> {
    let first = wanted.get(0);
    for start in starts.filter(|&start| first.is_none() || text.get(start) == first) {
        run.spend(wanted.len() / UNITS_PER_STEP)?;
        if is_at(text, wanted, start) {
            return Ok(Some(start));
        }
    }
    Ok(None)
}

/// Whether `wanted` occurs in `text` at `start`.
pub(super) fn is_at(text: &Str, wanted: &Str, start: usize) -> bool {
    match (text.units(), wanted.units()) {
        (Units::Ascii(text), Units::Ascii(wanted)) => {
            text.get(start..).is_some_and(|rest| rest.starts_with(wanted))
        }
        _ => wanted.iter().zip(start..).all(|(unit, index)| text.get(index) == Some(unit)),
    }
}
