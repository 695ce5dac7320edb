//! The equality and order of strings, by code units.

use super::{Case, part};
use crate::fault::{Exception, Outcome};
use crate::library::arguments::up_to;
use crate::library::scalar::compare_to;
use crate::runtime::{Argument, Call, Natives, Run};
use crate::value::{Str, Value};

pub(super) fn register(natives: &mut Natives) {
    natives.add("string.op_Equality", |a: Option<&Str>, b: Option<&Str>| a == b);
    natives.add("string.op_Inequality", |a: Option<&Str>, b: Option<&Str>| a != b);
    natives.add("string.Equals", |run: &Run, a: &Value, b: &Value, case: Option<Case>| {
        equals(run, case.unwrap_or_default(), a, b)
    });
    natives.add("string.GetHashCode", |run: &Run, text: &Value, case: Option<Case>| {
        hash_code(run, case.unwrap_or_default(), text)
    });
    for signature in ["string.Compare", "string.CompareTo", "string.CompareOrdinal"] {
        natives.add(signature, |run: &Run, a: &Value, b: &Value, case: Option<Case>| {
            compare(run, case.unwrap_or_default(), a, b)
        });
    }
    let parts = "string, int, string, int, int";
    natives.add(format!("string.Compare({parts})"), compare_checked_parts);
    natives.add(format!("string.Compare({parts}, bool)"), compare_checked_parts);
    natives.add(format!("string.Compare({parts}, StringComparison)"), compare_parts);
    natives.add(format!("string.CompareOrdinal({parts})"), compare_parts);
}

pub(super) fn equals(run: &Run<'_>, case: Case, a: &Value, b: &Value) -> Outcome<bool> {
    match (a, b) {
        (Value::String(a), Value::String(b)) => {
            Ok(a.len() == b.len() && case.fold(run, a)? == case.fold(run, b)?)
        }
        _ => run.equals(a, b),
    }
}

pub(super) fn hash_code(run: &Run<'_>, case: Case, value: &Value) -> Outcome<i32> {
    match value {
        Value::Null => Err(Exception::ArgumentNull.into()),
        Value::String(text) => run.hash_code(&case.fold(run, text)?.into()),
        _ => run.hash_code(value),
    }
}

/// The difference between the first code units that differ, or else between the lengths.
pub(super) fn compare(run: &Run<'_>, case: Case, a: &Value, b: &Value) -> Outcome<i32> {
    let (Value::String(a), Value::String(b)) = (a, b) else { return compare_to(run, a, b) };
    let (a, b) = (case.fold(run, a)?, case.fold(run, b)?);
    let mut differences = a.iter().zip(b.iter()).map(|(a, b)| i32::from(a) - i32::from(b));
    Ok(differences.find(|&it| it != 0).unwrap_or((a.len() as i32).wrapping_sub(b.len() as i32)))
}

/// The arguments `string, int`: a string that may be null, and where a part of it starts.
struct Part(Option<Str>, i32);

impl Argument for Part {
    type Of<'a> = Self;

    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<Self> {
        let text = <Option<&Str> as Argument>::take(call, position)?;
        Ok(Self(text.cloned(), i32::take(call, position)?))
    }
}

impl Part {
    /// At most `length` code units. A null string has only the start 0.
    fn cut(self, length: i32) -> Outcome<Value> {
        let available = self.0.as_ref().map_or(0, Str::len);
        let start = up_to("index", self.1, available)?;
        let end = available.min(start + up_to("length", length, usize::MAX)?);
        self.0.map(|text| part(&text, start..end)).transpose().map(Value::from)
    }
}

/// Null comes first, whatever the other arguments are.
fn compare_parts(run: &Run<'_>, a: Part, b: Part, length: i32, case: Option<Case>) -> Outcome<i32> {
    match (a.0.is_some(), b.0.is_some()) {
        (true, true) => compare_checked_parts(run, a, b, length, case),
        (has_a, has_b) => Ok(has_a.cmp(&has_b) as i32),
    }
}

fn compare_checked_parts(
    run: &Run<'_>,
    a: Part,
    b: Part,
    length: i32,
    case: Option<Case>,
) -> Outcome<i32> {
    compare(run, case.unwrap_or_default(), &a.cut(length)?, &b.cut(length)?)
}
