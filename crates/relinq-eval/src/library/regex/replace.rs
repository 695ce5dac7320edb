//! `Regex.Replace`, with the substitutions `$1`, `${name}`, `$&`, `` $` ``, `$'`, `$+`, `$_` and `$$`.

use std::ops::Range;

use super::matches::match_value;
use super::pattern::Pattern;
use crate::fault::{Exception, Outcome};
use crate::library::text::{part, push_part};
use crate::memory::Buffer;
use crate::runtime::{Call, UNITS_PER_STEP, invoke};
use crate::value::{Str, StrBuilder, Value};

enum Piece {
    /// A part of the replacement.
    Literal(Range<usize>),
    Group(usize),
    Before,
    After,
    Input,
}

/// `text` with its first `count` matches replaced. `replacement` is a string or a `MatchEvaluator`.
pub(super) fn replace(
    call: &Call<'_>,
    pattern: &Pattern,
    text: &Str,
    replacement: &Value,
    count: usize,
) -> Outcome<Str> {
    let run = call.run;
    let template = if let Value::String(template) = replacement { template } else { &Str::EMPTY };
    run.spend(template.len().saturating_mul(pattern.groups.len()) / UNITS_PER_STEP)?;
    let pieces = pieces(pattern, template)?;
    let (mut result, mut done) = (StrBuilder::default(), 0);
    pattern.each_match(run, text, count, |groups| {
        let whole = groups.first().cloned().flatten().unwrap_or_default();
        push_part(&mut result, text, done..whole.start)?;
        done = whole.end;
        if let Value::Delegate(_) = replacement {
            let found = match_value(run, pattern, text, groups)?;
            return run.append(&mut result, &invoke(run, &[replacement, &found])?);
        }
        pieces.iter().try_for_each(|piece| {
            let (source, range) = match *piece {
                Piece::Literal(ref range) => (template, range.clone()),
                Piece::Group(number) => (text, groups[number].clone().unwrap_or_default()),
                Piece::Before => (text, 0..whole.start),
                Piece::After => (text, whole.end..text.len()),
                Piece::Input => (text, 0..text.len()),
            };
            run.spend(2)?;
            push_part(&mut result, source, range)
        })
    })?;
    push_part(&mut result, text, done..text.len())?;
    result.finish()
}

fn pieces(pattern: &Pattern, template: &Str) -> Outcome<Buffer<Piece>> {
    let (mut pieces, mut literal_start, mut position) = (Buffer::default(), 0, 0);
    while position < template.len() {
        let is_dollar = template.get(position) == Some(b'$'.into());
        match is_dollar
            .then(|| substitution(pattern, template, position + 1))
            .transpose()?
            .flatten()
        {
            Some((piece, end)) => {
                pieces.extend([Piece::Literal(literal_start..position), piece].into_iter())?;
                (literal_start, position) = (end, end);
            }
            None => position += 1,
        }
    }
    pieces.push(Piece::Literal(literal_start..position))?;
    Ok(pieces)
}

/// What the `$` before `start` stands for, and where that ends. One that names no group is a literal.
fn substitution(
    pattern: &Pattern,
    template: &Str,
    start: usize,
) -> Outcome<Option<(Piece, usize)>> {
    let at = |index: usize| char::from_u32(template.get(index)?.into());
    let end_of = |from: usize, accepts: fn(char) -> bool| {
        from + (from..).take_while(|&index| at(index).is_some_and(accepts)).count()
    };
    let group = |range: Range<usize>| {
        let name = part(template, range)?;
        if name.is_empty() || !name.iter().all(|unit| (0x30..=0x39).contains(&unit)) {
            return Ok(pattern.groups.iter().position(|(known, _)| *known == name));
        }
        let too_large = |_| Exception::RegexParse.because("the number of a group is too large");
        let number = name.to_str().parse::<i32>().map_err(too_large)? as usize;
        Outcome::Ok(Some(number).filter(|&number| number < pattern.groups.len()))
    };
    let piece = match at(start) {
        Some('$') => Piece::Literal(start..start + 1),
        Some('&') => Piece::Group(0),
        Some('+') => Piece::Group(pattern.groups.len() - 1),
        Some('`') => Piece::Before,
        Some('\'') => Piece::After,
        Some('_') => Piece::Input,
        Some('0'..='9') => {
            let end = end_of(start, |it| it.is_ascii_digit());
            return Ok(group(start..end)?.map(|number| (Piece::Group(number), end)));
        }
        Some('{') => {
            let end = end_of(start + 1, |it| it.is_alphanumeric() || it == '_');
            let number = group(start + 1..end)?.filter(|_| at(end) == Some('}'));
            return Ok(number.map(|number| (Piece::Group(number), end + 1)));
        }
        _ => return Ok(None),
    };
    Ok(Some((piece, start + 1)))
}
