//! `string.Split`.

use std::ops::Range;

use relinq_types::Type;

use super::{CharSet, part, search};
use crate::fault::Outcome;
use crate::library::arguments::{undefined, up_to};
use crate::memory::Buffer;
use crate::runtime::{Call, Natives, Run, UNITS_PER_STEP};
use crate::value::{List, Str, Value};

const REMOVE_EMPTY_ENTRIES: i32 = 1;
const TRIM_ENTRIES: i32 = 2;

pub(super) fn register(natives: &mut Natives) {
    natives.add("string.Split", split);
    for separator in ["char", "char[]", "string", "string[]"] {
        natives.add(
            format!("string.Split({separator}, StringSplitOptions)"),
            |call: &Call, text: &Str, separator: &Value, options: Option<i32>| {
                split(call, text, separator, None, options)
            },
        );
    }
}

enum Separator<'a> {
    Chars(CharSet<'a>),
    One(&'a Str),
    Any(&'a [Value]),
}

impl<'a> Separator<'a> {
    fn of(call: &Call<'_>, text: &Str, separator: &'a Value) -> Outcome<Self> {
        let ty = call.site.parameters.first().copied();
        let is_strings = |ty| call.run.types().as_array(ty) == Some((Type::STRING, 1));
        Ok(match separator {
            Value::String(separator) if !separator.is_empty() => Self::One(separator),
            _ if ty == Some(Type::STRING) => Self::Any(&[]),
            Value::List(list) if !list.items().is_empty() && ty.is_some_and(is_strings) => {
                Self::Any(list.items())
            }
            _ => Self::Chars(CharSet::of(call.run, text, separator)?),
        })
    }

    /// Its first occurrence in `text` from `start` on.
    fn find(&self, run: &Run<'_>, text: &Str, start: usize) -> Outcome<Option<Range<usize>>> {
        let mut rest = start..text.len();
        match *self {
            Self::Chars(chars) => Ok(rest.find(|&at| chars.is_at(text, at)).map(|at| at..at + 1)),
            Self::One(wanted) => {
                Ok(search::find(run, text, wanted, rest)?.map(|at| at..at + wanted.len()))
            }
            Self::Any(separators) => {
                for at in rest {
                    for separator in separators {
                        let wanted = if let Value::String(wanted) = separator {
                            wanted
                        } else {
                            &Str::EMPTY
                        };
                        run.spend(1 + wanted.len() / UNITS_PER_STEP)?;
                        if !wanted.is_empty() && search::is_at(text, wanted, at) {
                            return Ok(Some(at..at + wanted.len()));
                        }
                    }
                }
                Ok(None)
            }
        }
    }
}

fn split(
    call: &Call<'_>,
    text: &Str,
    separator: &Value,
    count: Option<i32>,
    options: Option<i32>,
) -> Outcome<List> {
    let count = count.map_or(Ok(usize::MAX), |count| up_to("count", count, usize::MAX))?;
    let options = options.unwrap_or(0);
    if options & !(REMOVE_EMPTY_ENTRIES | TRIM_ENTRIES) != 0 {
        return Err(undefined(options, "StringSplitOptions"));
    }
    let trimmed = |range| {
        if options & TRIM_ENTRIES == 0 { range } else { CharSet::WhiteSpace.trim(text, range) }
    };
    let is_kept = |entry: &Range<usize>| options & REMOVE_EMPTY_ENTRIES == 0 || !entry.is_empty();
    let separator = Separator::of(call, text, separator)?;
    let (mut entries, mut start) = (Buffer::default(), 0);
    while count > 1
        && let Some(found) = separator.find(call.run, text, start)?
    {
        call.run.spend(2)?;
        let entry = trimmed(start..found.start);
        if is_kept(&entry) {
            if entries.len() + 1 == count {
                break;
            }
            entries.push(part(text, entry)?.into())?;
        }
        start = found.end;
    }
    let rest = trimmed(start..text.len());
    if count > 0 && is_kept(&rest) {
        entries.push(part(text, rest)?.into())?;
    }
    Ok(List::of(call.site.result, entries))
}
