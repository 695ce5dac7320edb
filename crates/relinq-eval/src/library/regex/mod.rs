//! `System.Text.RegularExpressions`, on the automata of the `regex` crate.
//!
//! A search takes time in proportion to the text, so what needs backtracking is refused.

mod alphabet;
mod escape;
mod gauge;
mod matches;
mod pattern;
mod replace;
mod syntax;

use std::rc::Rc;

use relinq_base::Diagnostic;

use self::matches::match_value;
use self::pattern::Pattern;
use super::arguments::{quoted, within};
use super::text::part;
use crate::codes;
use crate::fault::{Fault, Outcome};
use crate::memory::Buffer;
use crate::runtime::{Argument, Call, Natives};
use crate::value::{List, Object, Str, StrBuilder, Value};

pub(super) fn register(natives: &mut Natives) {
    natives.add("new Regex", |call: &Call, pattern: &Str, options: Option<i32>| {
        let options = options.unwrap_or(0);
        Pattern::get(call.run, pattern, options)?;
        Outcome::Ok(Object::new(
            call.site.result,
            [pattern.clone().into(), options.into()].into_iter(),
        ))
    });
    natives.add("Regex.ToString", |regex: &Value| pattern_of(regex).map(|(text, _)| text.clone()));
    natives.add("Regex.Escape", escape);
    natives.add("Regex.IsMatch", |call: &Call, it: Search| it.pattern.is_match(call.run, &it.text));
    natives.add("Regex.Match", |call: &Call, it: Search| match all_matches(call, &it, 1)?.pop() {
        Some(first) => Ok(first),
        None => match_value(call.run, &it.pattern, &it.text, &[]),
    });
    natives.add("Regex.Matches", |call: &Call, it: Search| {
        all_matches(call, &it, usize::MAX).map(|all| List::of(call.site.result, all))
    });
    natives.add("Regex.Count", |call: &Call, it: Search| {
        let mut count = 0;
        it.pattern.each_match(call.run, &it.text, usize::MAX, |_| {
            count += 1;
            Ok(())
        })?;
        Outcome::Ok(count)
    });
    natives.add(
        "Regex.Replace",
        |call: &Call, it: Search, replacement: &Value, count: Option<i32>| {
            if replacement.is_null() {
                return Err(call.null_argument(2));
            }
            // Where a static overload has its options, an instance's has its count.
            let count =
                within("count", count.filter(|_| it.is_of_instance).unwrap_or(-1), -1..=i32::MAX)?;
            replace::replace(
                call,
                &it.pattern,
                &it.text,
                replacement,
                count.try_into().unwrap_or(usize::MAX),
            )
        },
    );
    natives.add("Regex.Split", split);
    matches::register(natives);
}

/// The first two arguments: a `Regex` and the input, or the input and a pattern. In the second
/// case the last argument may be `RegexOptions`.
struct Search {
    pattern: Rc<Pattern>,
    text: Str,
    is_of_instance: bool,
}

impl Argument for Search {
    type Of<'a> = Self;

    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<Self> {
        let instance = call.arguments.first().and_then(|first| pattern_of(first));
        *position += usize::from(instance.is_some());
        let text = <&Str>::take(call, position)?.clone();
        let (pattern, options) = match (instance, call.arguments.last()) {
            (Some(parts), _) => parts,
            (_, Some(Value::Enum(_, options))) => (<&Str>::take(call, position)?, options.0 as i32),
            _ => (<&Str>::take(call, position)?, 0),
        };
        Ok(Self {
            pattern: Pattern::get(call.run, pattern, options)?,
            text,
            is_of_instance: instance.is_some(),
        })
    }
}

/// The pattern and the options of a `Regex`.
fn pattern_of(regex: &Value) -> Option<(&Str, i32)> {
    match regex {
        Value::Object(regex) if let [Value::String(text), Value::Int(options)] = regex.slots() => {
            Some((text, *options))
        }
        _ => None,
    }
}

fn all_matches(call: &Call<'_>, search: &Search, most: usize) -> Outcome<Buffer<Value>> {
    let (Search { pattern, text, .. }, mut all) = (search, Buffer::default());
    pattern.each_match(call.run, text, most, |groups| {
        all.push(match_value(call.run, pattern, text, groups)?)
    })?;
    Ok(all)
}

/// The parts between the matches, and after each part the groups of its match.
fn split(call: &Call<'_>, search: Search, count: Option<i32>) -> Outcome<List> {
    let Search { pattern, text, is_of_instance } = search;
    let count = within("count", count.filter(|_| is_of_instance).unwrap_or(0), 0..=i32::MAX)?;
    let (mut parts, mut done) = (Buffer::default(), 0);
    pattern.each_match(call.run, &text, (count as usize).wrapping_sub(1), |groups| {
        let mut groups = groups.iter().flatten().cloned();
        let whole = groups.next().unwrap_or_default();
        let before = std::mem::replace(&mut done, whole.end)..whole.start;
        std::iter::once(before)
            .chain(groups)
            .try_for_each(|range| parts.push(part(&text, range)?.into()))
    })?;
    parts.push(part(&text, done..text.len())?.into())?;
    Ok(List::of(call.site.result, parts))
}

fn escape(text: &Str) -> Outcome<Str> {
    let mut escaped = StrBuilder::default();
    for unit in text.iter() {
        match u8::try_from(unit).unwrap_or(0) {
            b'\t' => escaped.push_str(r"\t")?,
            b'\n' => escaped.push_str(r"\n")?,
            b'\x0C' => escaped.push_str(r"\f")?,
            b'\r' => escaped.push_str(r"\r")?,
            byte => {
                escaped.push_str(if br" #$()*+.?[\^{|".contains(&byte) { r"\" } else { "" })?;
                escaped.repeat(unit, 1)?;
            }
        }
    }
    escaped.finish()
}

#[cold]
fn unsupported(pattern: &Str, what: &str) -> Fault {
    let message =
        format!("the pattern {} has {what}, which is not supported", quoted(&pattern.to_str()));
    Diagnostic::new(codes::NOT_RUNNABLE, message).into()
}

#[cold]
fn too_large(pattern: &Str) -> Fault {
    let message = format!("the pattern {} is too large to compile", quoted(&pattern.to_str()));
    Diagnostic::new(codes::NOT_RUNNABLE, message)
        .with_help(r"use smaller counts, or `[a-zA-Z0-9_]` in place of `\w`")
        .into()
}
