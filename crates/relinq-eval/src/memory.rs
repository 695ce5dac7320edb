//! Counting the memory that a run holds.
//!
//! Every value on the heap carries a [`Charge`], which adds to a count of its thread while it lives.
//! A run stays on one thread, so what it holds is how far that count has risen since it began.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use relinq_base::{Limit, Limits};

use crate::fault::{Fault, Outcome};

/// What an allocator rounds sizes to, and spends on each block.
const GRAIN: usize = 16;

thread_local! {
    /// The bytes that this thread may still take.
    static ROOM: Cell<i64> = const { Cell::new(UNBOUNDED) };
    /// The limit that `ROOM` began at, for the message.
    static LIMIT: Cell<u64> = const { Cell::new(u64::MAX) };
}

const UNBOUNDED: i64 = i64::MAX / 2;

/// Bounds the memory that this thread takes until it is dropped.
pub(crate) struct Allowance {
    outer_room: i64,
    outer_limit: u64,
}

impl Allowance {
    pub(crate) fn new(bytes: u64) -> Self {
        let room = i64::try_from(bytes).map_or(UNBOUNDED, |bytes| bytes.min(UNBOUNDED));
        Self { outer_room: ROOM.replace(room), outer_limit: LIMIT.replace(bytes) }
    }
}

impl Drop for Allowance {
    fn drop(&mut self) {
        ROOM.set(self.outer_room);
        LIMIT.set(self.outer_limit);
    }
}

/// Fails unless `bytes` more would fit. Call it before making anything whose size a query controls.
#[inline]
pub(crate) fn ensure_room(bytes: usize) -> Outcome<()> {
    if i64::try_from(bytes).is_ok_and(|bytes| bytes <= ROOM.get()) {
        Ok(())
    } else {
        Err(exhausted())
    }
}

#[cold]
fn exhausted() -> Fault {
    let mut limits = Limits::default();
    limits.memory = LIMIT.get();
    limits.exceeded(Limit::Memory).into()
}

/// Memory that is counted for as long as this lives.
#[derive(Debug, Default)]
pub(crate) struct Charge {
    grains: u32,
}

impl Charge {
    /// Counts a block that is small, or that there is known to be room for.
    #[inline]
    pub(crate) fn new(bytes: usize) -> Self {
        let charge = Self { grains: u32::try_from(bytes.div_ceil(GRAIN) + 1).unwrap_or(u32::MAX) };
        ROOM.set(ROOM.get().wrapping_sub(charge.bytes()));
        charge
    }

    /// Counts a block before it is taken, if it fits.
    #[inline]
    pub(crate) fn reserve(bytes: usize) -> Outcome<Self> {
        ensure_room(bytes).map(|()| Self::new(bytes))
    }

    fn bytes(&self) -> i64 {
        i64::from(self.grains) * GRAIN as i64
    }
}

impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        ROOM.set(ROOM.get().wrapping_add(self.bytes()));
    }
}

/// A vector that counts its memory before it grows.
#[derive(Debug)]
pub(crate) struct Buffer<T> {
    items: Vec<T>,
    charge: Charge,
}

impl<T> Buffer<T> {
    pub(crate) fn with_capacity(capacity: usize) -> Outcome<Self> {
        let mut buffer = Self::default();
        buffer.reserve(capacity)?;
        Ok(buffer)
    }

    /// Makes room for `more` items.
    #[inline]
    pub(crate) fn reserve(&mut self, more: usize) -> Outcome<()> {
        if more <= self.items.capacity() - self.items.len() { Ok(()) } else { self.grow(more) }
    }

    fn grow(&mut self, more: usize) -> Outcome<()> {
        let (length, capacity) = (self.items.len(), self.items.capacity());
        let wanted = length.saturating_add(more).max(capacity + capacity / 2 + 2);
        ensure_room((wanted - capacity).saturating_mul(size_of::<T>()))?;
        self.items.try_reserve_exact(wanted - length).map_err(|_| exhausted())?;
        self.charge = Charge::new(wanted * size_of::<T>());
        Ok(())
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) -> Outcome<()> {
        self.reserve(1)?;
        self.items.push(item);
        Ok(())
    }

    pub(crate) fn extend(&mut self, items: impl ExactSizeIterator<Item = T>) -> Outcome<()> {
        self.reserve(items.len())?;
        self.items.extend(items);
        Ok(())
    }

    /// The items, which are no longer counted.
    pub(crate) fn into_vec(self) -> Vec<T> {
        self.items
    }
}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Self { items: Vec::new(), charge: Charge::default() }
    }
}

impl<T> From<Vec<T>> for Buffer<T> {
    fn from(items: Vec<T>) -> Self {
        Self { charge: Charge::new(items.capacity() * size_of::<T>()), items }
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}
