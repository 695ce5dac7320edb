//! Scalars as JSON.

use relinq_scalar::time::Date;

use crate::fault::Outcome;
use crate::runtime::{ResultStyle, Run};
use crate::value::{Str, Value};

/// The JSON of a scalar.
pub(super) enum Literal {
    /// A number, or `null`.
    Bare(Str),
    /// The contents of a string.
    Quoted(Str),
}

pub(super) fn literal(run: &Run<'_>, value: &Value) -> Outcome<Literal> {
    let real = match *value {
        Value::Float(real) => Some(real.into()),
        _ => value.get::<f64>(),
    };
    match real.filter(|_| run.options().style == ResultStyle::Client) {
        Some(real) if !real.is_finite() => return Ok(Literal::Bare("null".into())),
        Some(0.0) => return Ok(Literal::Bare("0".into())),
        _ => {}
    }
    let text = text(run, value)?;
    let is_number = match value {
        Value::Float(_) | Value::Double(_) => real.is_some_and(f64::is_finite),
        // A value that has no name is written as its number.
        Value::Enum(..) => text.get(0).is_some_and(|first| first <= u16::from(b'9')),
        Value::Char(_) => false,
        _ => matches!(value, Value::Decimal(..)) || value.low_bits().is_some(),
    };
    Ok(if is_number { Literal::Bare(text) } else { Literal::Quoted(text) })
}

/// The key of a dictionary. For a client it is spelled as the same value would be.
pub(super) fn key(run: &Run<'_>, key: &Value) -> Outcome<Str> {
    match (run.options().style, key) {
        (ResultStyle::Declared, _) => run.text_of(key),
        (ResultStyle::Client, Value::Bool(truth)) => Ok(truth.to_string().into()),
        (ResultStyle::Client, _) => text(run, key),
    }
}

/// `value.ToString()`, except that dates and times are in ISO 8601.
fn text(run: &Run<'_>, value: &Value) -> Outcome<Str> {
    let keeps_zone = run.options().keep_utc || run.options().style == ResultStyle::Client;
    let iso = match (value, value.as_date()) {
        (_, Some(Date::Time(date))) if keeps_zone => format!("{date:#}"),
        (_, Some(Date::Time(date))) => date.to_string(),
        (_, Some(Date::Offset(date))) => date.to_string(),
        (_, Some(Date::Only(date))) => date.to_string(),
        (Value::TimeOnly(time), _) => time.to_string(),
        _ => return run.text_of(value),
    };
    Ok(iso.into())
}
