//! Bringing scattered objects into the processor's cache a few at a time.
//!
//! Work that uses one object after another waits for each in turn. A tight loop that only touches
//! them waits for all at once.

use std::hint::black_box;

use super::Value;

/// Enough loads to keep a processor busy, and few enough to stay in its nearest cache.
pub(crate) const WARM_BATCH: usize = 64;

#[inline(never)]
pub(crate) fn warm<'v>(values: impl Iterator<Item = &'v Value>) {
    let ends_in_null = |value: &&Value| matches!(value, Value::Object(object) if object.slots().last().is_some_and(Value::is_null));
    black_box(values.take(WARM_BATCH).filter(ends_in_null).count());
}

/// As [`warm`], for values that are in no order themselves. A value leads to its object, and the
/// object's length to its end, so each of these loads has a loop of its own.
#[inline(never)]
pub(crate) fn warm_shuffled<'v>(values: impl Iterator<Item = &'v Value> + Clone) {
    let objects = values
        .clone()
        .take(WARM_BATCH)
        .filter_map(|value| if let Value::Object(object) = value { Some(object) } else { None });
    black_box(objects.clone().count());
    black_box(objects.map(|object| object.slots().len()).sum::<usize>());
    warm(values);
}

/// Whether objects lie so far apart that the processor will not fetch them ahead by itself.
pub(crate) fn is_scattered(values: &[Value]) -> bool {
    const NEAR: usize = 16 << 10;
    match values {
        [Value::Object(first), .., Value::Object(last)] => {
            last.address().wrapping_sub(first.address()) > NEAR
        }
        _ => false,
    }
}
