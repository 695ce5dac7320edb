//! The equality and order of strings, and `StringComparer`.

use super::{Case, part};
use crate::fault::{Exception, Outcome};
use crate::library::arguments::up_to;
use crate::library::scalar::compare_to;
use crate::native::{Argument, Call, Natives};
use crate::run::Run;
use crate::value::{Object, Str, Value};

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
    for (name, more) in [
        ("CompareOrdinal", ""),
        ("Compare", ""),
        ("Compare", ", bool"),
        ("Compare", ", StringComparison"),
    ] {
        natives.add(format!("string.{name}(string, int, string, int, int{more})"), compare_parts);
    }

    for culture in ["CurrentCulture", "InvariantCulture", "Ordinal"] {
        natives
            .add(format!("StringComparer.{culture}"), |call: &Call| comparer(call, Case::Matters));
        natives.add(format!("StringComparer.{culture}IgnoreCase"), |call: &Call| {
            comparer(call, Case::Ignored)
        });
    }
    natives.add("StringComparer.FromComparison", comparer);
    natives.add("StringComparer.Compare", |run: &Run, it: Comparer, a: &Value, b: &Value| {
        compare(run, it.0, a, b)
    });
    natives.add("StringComparer.Equals", |run: &Run, it: Comparer, a: &Value, b: &Value| {
        equals(run, it.0, a, b)
    });
    natives.add("StringComparer.GetHashCode", |run: &Run, it: Comparer, value: &Value| {
        hash_code(run, it.0, value)
    });
}

fn comparer(call: &Call<'_>, case: Case) -> Object {
    Object::new(call.site.result, std::iter::once((case == Case::Ignored).into()))
}

/// A `StringComparer`, whose one field tells whether it ignores case.
struct Comparer(Case);

impl Argument for Comparer {
    type Of<'a> = Self;

    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<Self> {
        match <&Value>::take(call, position)? {
            Value::Object(object) => {
                Ok(Self(Case::ignored_if(matches!(object.slots(), [Value::Bool(true)]))))
            }
            _ => Err(Exception::InvalidCast.into()),
        }
    }
}

fn equals(run: &Run<'_>, case: Case, a: &Value, b: &Value) -> Outcome<bool> {
    match (a, b) {
        (Value::String(a), Value::String(b)) => {
            Ok(a.len() == b.len() && case.fold(run, a)? == case.fold(run, b)?)
        }
        _ => run.equals(a, b),
    }
}

fn hash_code(run: &Run<'_>, case: Case, value: &Value) -> Outcome<i32> {
    match value {
        Value::Null => Err(Exception::ArgumentNull.into()),
        Value::String(text) => run.hash_code(&case.fold(run, text)?.into()),
        _ => run.hash_code(value),
    }
}

/// The difference between the first code units that differ, or else between the lengths.
fn compare(run: &Run<'_>, case: Case, a: &Value, b: &Value) -> Outcome<i32> {
    let (Value::String(a), Value::String(b)) = (a, b) else { return compare_to(run, a, b) };
    let (a, b) = (case.fold(run, a)?, case.fold(run, b)?);
    let mut differences = a.iter().zip(b.iter()).map(|(a, b)| i32::from(a) - i32::from(b));
    Ok(differences.find(|&it| it != 0).unwrap_or((a.len() as i32).wrapping_sub(b.len() as i32)))
}

fn compare_parts(
    run: &Run<'_>,
    a: Option<&Str>,
    a_start: i32,
    b: Option<&Str>,
    b_start: i32,
    length: i32,
    case: Option<Case>,
) -> Outcome<i32> {
    let (Some(a), Some(b)) = (a, b) else { return Ok(a.is_some().cmp(&b.is_some()) as i32) };
    let length = up_to("length", length, usize::MAX)?;
    let piece = |text: &Str, start| {
        let start = up_to("index", start, text.len())?;
        part(text, start..text.len().min(start + length)).map(Value::from)
    };
    compare(run, case.unwrap_or_default(), &piece(a, a_start)?, &piece(b, b_start)?)
}
