//! Dropping values of any depth on a small stack.

use std::cell::{Cell, RefCell};
use std::mem;

use super::{Value, prefetch_after};

/// Values deeper than this wait until the drops above them have returned.
const DEEPEST_DROP: u32 = 32;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
    static HAS_WAITING: Cell<bool> = const { Cell::new(false) };
    static WAITING: RefCell<Vec<Value>> = const { RefCell::new(Vec::new()) };
}

/// Drops those of `parts` that hold other values. Whatever holds values calls it when it is dropped.
#[inline]
pub(crate) fn release(parts: &mut [Value]) {
    for index in 0..parts.len() {
        if parts[index].has_parts() {
            prefetch_after(parts, index);
            release_part(mem::take(&mut parts[index]));
        }
    }
}

fn release_part(part: Value) {
    let depth = DEPTH.get();
    if depth >= DEEPEST_DROP {
        HAS_WAITING.set(true);
        // While the thread ends there is no list, and the part is dropped here.
        let _ = WAITING.try_with(|waiting| waiting.borrow_mut().push(part));
        return;
    }
    DEPTH.set(depth + 1);
    drop(part);
    if depth == 0 && HAS_WAITING.get() {
        while let Ok(Some(part)) = WAITING.try_with(|waiting| waiting.borrow_mut().pop()) {
            drop(part);
        }
        HAS_WAITING.set(false);
    }
    DEPTH.set(depth);
}

impl Value {
    #[inline]
    fn has_parts(&self) -> bool {
        matches!(
            self,
            Self::Object(_) | Self::List(_) | Self::Table(_) | Self::Lazy(_) | Self::Delegate(_)
        )
    }
}
