//! `Nullable<T>`, whose values are a `T` or null.

use super::scalar::compare_to;
use crate::fault::Exception;
use crate::runtime::{Call, Natives, Run};
use crate::value::Value;

pub(super) fn register(natives: &mut Natives) {
    natives.add("new T?(T)", |value: &Value| value.clone());
    natives.add("T?.HasValue", |value: &Value| !value.is_null());
    natives.add("T?.Value", |value: Option<&Value>| {
        value.cloned().ok_or_else(|| Exception::InvalidOperation.because("the value is null"))
    });
    natives.add("T?.GetValueOrDefault(T)", |value: Option<&Value>, fallback: &Value| {
        value.unwrap_or(fallback).clone()
    });
    natives.add("T?.GetValueOrDefault()", |call: &Call, value: Option<&Value>| {
        value.cloned().unwrap_or_else(|| Value::default_of(call.run.types(), call.site.result))
    });
    natives.add("T?.ToString()", |run: &Run, value: &Value| run.text_of(value));
    natives.add("T?.GetHashCode()", |run: &Run, value: &Value| run.hash_code(value));
    for signature in ["T?.Equals(object)", "Nullable.Equals<T>(T?, T?)"] {
        natives.add(signature, |run: &Run, a: &Value, b: &Value| run.equals(a, b));
    }
    natives.add("Nullable.Compare<T>(T?, T?)", compare_to);
}
