//! Prefetching objects into the processor's cache.
//!
//! Work that uses one object after another would otherwise wait for each to come from memory.

use branches::prefetch_read_data;

use super::Value;

/// How many elements ahead to ask: enough to cover the wait, and few enough to stay in the cache.
pub(crate) const AHEAD: usize = 32;

/// The cache to fetch into. The first level lets far fewer requests be under way at once.
const SECOND_LEVEL: i32 = 1;

impl Value {
    /// Asks for the first few members of an object.
    #[inline]
    pub(crate) fn prefetch(&self) {
        if let Self::Object(object) = self {
            for offset in [0, 48, 96] {
                prefetch_read_data::<_, SECOND_LEVEL>(object.block().wrapping_add(offset));
            }
        }
    }
}

/// Prepares for the elements that follow the one at `index`.
#[inline]
pub(crate) fn prefetch_after(values: &[Value], index: usize) {
    if let Some(value) = values.get(index + AHEAD) {
        value.prefetch();
    }
}

/// The same for the elements of `all` at `positions`, whose values must be fetched too.
#[inline]
pub(crate) fn prefetch_selected_after(all: &[Value], positions: &[u32], index: usize) {
    let at = |index: usize| all.get(*positions.get(index)? as usize);
    if let Some(value) = at(index + 2 * AHEAD) {
        prefetch_read_data::<_, SECOND_LEVEL>(value);
    }
    if let Some(value) = at(index + AHEAD) {
        value.prefetch();
    }
}
