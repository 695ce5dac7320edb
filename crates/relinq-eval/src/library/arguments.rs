//! Checking what members are given, and making what they return.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::ops::{Range, RangeInclusive};

use crate::fault::{Exception, Fault, Outcome};
use crate::memory::{Buffer, ensure_room};
use crate::runtime::Call;
use crate::value::{List, Scalar, Str, Units, Value};

/// The argument called `name`, if it lies in `range`.
#[inline]
pub(super) fn within<T: PartialOrd + Display>(
    name: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Outcome<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    let (least, most) = range.into_inner();
    Err(Exception::ArgumentOutOfRange
        .because(format_args!("the {name} is {value}, but must be from {least} to {most}")))
}

/// The argument called `name`, if it is from 0 to `most`.
#[inline]
pub(super) fn up_to(name: &str, value: i32, most: usize) -> Outcome<usize> {
    let most = i32::try_from(most).unwrap_or(i32::MAX);
    within(name, value, 0..=most).map(|value| value as usize)
}

/// The `count` places from `start`, or all of them from there, in something of this `length`.
#[inline]
pub(super) fn span(length: usize, start: i32, count: Option<i32>) -> Outcome<Range<usize>> {
    let start = up_to("start index", start, length)?;
    let rest = length - start;
    Ok(start..start + count.map_or(Ok(rest), |count| up_to("length", count, rest))?)
}

/// The elements of an array of scalars in that [`span`].
pub(super) fn scalars<T: Scalar>(
    call: &Call<'_>,
    items: &[Value],
    start: i32,
    count: Option<i32>,
) -> Outcome<Buffer<T>> {
    let items = &items[span(items.len(), start, count)?];
    call.run.spend(items.len())?;
    let mut scalars = Buffer::with_capacity(items.len())?;
    items.iter().filter_map(Value::get).try_for_each(|item| scalars.push(item))?;
    Ok(scalars)
}

/// The array that `call` returns.
pub(super) fn array<T: Into<Value>>(
    call: &Call<'_>,
    items: impl ExactSizeIterator<Item = T>,
) -> Outcome<List> {
    call.run.spend(items.len())?;
    let mut values = Buffer::default();
    values.extend(items.map(Into::into))?;
    Ok(List::of(call.site.result, values))
}

/// `text` as UTF-8, to be parsed.
pub(super) fn utf8(text: &Str) -> Outcome<Cow<'_, str>> {
    if let Units::Wide(units) = text.units() {
        ensure_room(units.len() * 3)?;
    }
    Ok(text.to_str())
}

/// `text` for a message: in quotes, and cut short.
pub(super) fn quoted(text: &str) -> impl Display {
    const LONGEST: usize = 60;
    let shown = text.char_indices().nth(LONGEST).map_or(text, |(end, _)| &text[..end]);
    let more = if shown.len() < text.len() { "…" } else { "" };
    fmt::from_fn(move |f| write!(f, "{shown:?}{more}"))
}

/// The fault for `text` that does not read as `what`, such as "a number".
#[cold]
pub(super) fn unreadable(text: &str, what: &str) -> Fault {
    Exception::Format.because(format_args!("{} is not {what}", quoted(text)))
}

/// The fault for a `number` that is no member of the enum called `name`.
#[cold]
pub(super) fn undefined(number: i32, name: &str) -> Fault {
    Exception::Argument.because(format_args!("{number} is not a `{name}`"))
}

/// The fault for a `value` that `ty` does not have.
#[cold]
pub(super) fn too_large(value: impl Display, ty: impl Display) -> Fault {
    Exception::Overflow.because(format_args!("{value} is outside the range of `{ty}`"))
}
