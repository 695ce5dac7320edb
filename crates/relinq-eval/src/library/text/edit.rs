//! Making a string from parts of another.

use super::{Case, CharSet, part, push_part, search};
use crate::fault::{Exception, Outcome};
use crate::library::arguments::{span, up_to};
use crate::runtime::{Natives, Run, UNITS_PER_STEP};
use crate::value::{Str, StrBuilder, Value};

pub(super) fn register(natives: &mut Natives) {
    natives.add_constant_time("string.Substring", substring);
    natives.add("string.Insert", insert);
    natives.add("string.Remove", remove);
    natives.add("string.Replace", replace);
    natives.add("string.Replace(char, char)", |run: &Run, text: &Str, old: u16, new: u16| {
        replace(run, text, &Str::from_units(&[old]), Some(&Str::from_units(&[new])), None)
    });
    natives.add("string.PadLeft", |text: &Str, width: i32, unit: Option<u16>| {
        pad(text, Side::Left, width, unit)
    });
    natives.add("string.PadRight", |text: &Str, width: i32, unit: Option<u16>| {
        pad(text, Side::Right, width, unit)
    });
    natives.add("string.Trim", |run: &Run, text: &Str, chars: &Value| {
        part(text, CharSet::of(run, text, chars)?.trim(text, 0..text.len()))
    });
    natives.add("string.TrimStart", |run: &Run, text: &Str, chars: &Value| {
        part(text, CharSet::of(run, text, chars)?.trim_start(text, 0..text.len()))
    });
    natives.add("string.TrimEnd", |run: &Run, text: &Str, chars: &Value| {
        part(text, CharSet::of(run, text, chars)?.trim_end(text, 0..text.len()))
    });
}

fn substring(run: &Run<'_>, text: &Str, start: i32, length: Option<i32>) -> Outcome<Str> {
    let range = span(text.len(), start, length)?;
    run.spend(range.len() / UNITS_PER_STEP)?;
    part(text, range)
}

fn insert(text: &Str, index: i32, addition: &Str) -> Outcome<Str> {
    splice(text, span(text.len(), index, Some(0))?, addition)
}

fn remove(text: &Str, start: i32, count: Option<i32>) -> Outcome<Str> {
    splice(text, span(text.len(), start, count)?, &Str::EMPTY)
}

fn splice(text: &Str, range: std::ops::Range<usize>, replacement: &Str) -> Outcome<Str> {
    let mut result = StrBuilder::default();
    push_part(&mut result, text, 0..range.start)?;
    result.push(replacement)?;
    push_part(&mut result, text, range.end..text.len())?;
    result.finish()
}

fn replace(
    run: &Run<'_>,
    text: &Str,
    old: &Str,
    new: Option<&Str>,
    case: Option<Case>,
) -> Outcome<Str> {
    if old.is_empty() {
        return Err(Exception::Argument.because("the string to replace is empty"));
    }
    let case = case.unwrap_or_default();
    let (folded, old) = (case.fold(run, text)?, case.fold(run, old)?);
    let (mut result, mut done) = (StrBuilder::default(), 0);
    while let Some(found) = search::find(run, &folded, &old, done..text.len())? {
        run.spend(4)?;
        push_part(&mut result, text, done..found)?;
        new.map_or(Ok(()), |new| result.push(new))?;
        done = found + old.len();
    }
    if done == 0 {
        return Ok(text.clone());
    }
    push_part(&mut result, text, done..text.len())?;
    result.finish()
}

/// Where padding goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Left,
    Right,
}

/// `text` with `unit`, or spaces, on one side up to `width`.
pub(super) fn pad(text: &Str, side: Side, width: i32, unit: Option<u16>) -> Outcome<Str> {
    let missing = up_to("width", width, usize::MAX)?.saturating_sub(text.len());
    if missing == 0 {
        return Ok(text.clone());
    }
    let (unit, mut result) = (unit.unwrap_or(b' '.into()), StrBuilder::default());
    let before = if side == Side::Left { missing } else { 0 };
    result.repeat(unit, before)?;
    result.push(text)?;
    result.repeat(unit, missing - before)?;
    result.finish()
}
