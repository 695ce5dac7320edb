//! `string.Concat` and `string.Join`.

use std::borrow::Borrow;

use crate::fault::Outcome;
use crate::library::arguments::span;
use crate::runtime::{Call, Natives, Run};
use crate::value::{Str, StrBuilder, Value};

pub(super) fn register(natives: &mut Natives) {
    natives.add("string.Concat", |call: &Call| {
        join(call.run, &Value::Null, call.arguments.iter().copied().map(Ok))
    });
    for sequence in ["(object[])", "(string[])", "(IEnumerable<string>)", "<T>(IEnumerable<T>)"] {
        natives.add(format!("string.Concat{sequence}"), |run: &Run, values: &Value| {
            join(run, &Value::Null, run.elements(values)?)
        });
    }
    natives.add("string.Join", |run: &Run, separator: &Value, values: &Value| {
        join(run, separator, run.elements(values)?)
    });
    for separator in ["char", "string"] {
        natives.add(format!("string.Join({separator}, string[], int, int)"), join_part);
    }
}

fn join_part(
    run: &Run<'_>,
    separator: &Value,
    values: &[Value],
    start: i32,
    count: i32,
) -> Outcome<Str> {
    join(run, separator, values[span(values.len(), start, Some(count))?].iter().map(Ok))
}

fn join(
    run: &Run<'_>,
    separator: &Value,
    values: impl Iterator<Item = Outcome<impl Borrow<Value>>>,
) -> Outcome<Str> {
    let (separator, mut result) = (run.text_of(separator)?, StrBuilder::default());
    for (position, value) in values.enumerate() {
        run.spend(2)?;
        if position > 0 {
            result.push(&separator)?;
        }
        result.push(&run.text_of(value?.borrow())?)?;
    }
    result.finish()
}
