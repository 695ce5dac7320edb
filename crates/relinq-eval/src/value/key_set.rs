//! Distinct values in insertion order: the keys of every set, dictionary, group and join.

use std::mem;
use std::sync::OnceLock;

use hashbrown::HashTable;

use super::{Value, release, scalar_equals, scalar_hash};
use crate::fault::Outcome;
use crate::memory::{Buffer, Charge, ensure_room};

/// An `IEqualityComparer<T>`. It refers to no program, because many programs share a table of the data.
#[derive(Clone, Default)]
pub(crate) struct Equality {
    /// Null for the default one.
    pub(crate) comparer: Value,
}

/// Distinct keys, each known by its position.
pub(crate) struct KeySet {
    pub(crate) keys: Buffer<Value>,
    pub(crate) equality: Equality,
    /// Loaded data has none until a run needs it, since hashing may run the model's code.
    pub(crate) index: OnceLock<Index>,
}

#[derive(Default)]
pub(crate) struct Index {
    /// The hash and the position of each key, and a copy of the key, which saves a cache miss.
    table: HashTable<(u32, u32, Value)>,
    charge: Charge,
}

/// The table looks at both the highest and the lowest bits of a hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Index {
    fn reserve(&mut self, more: usize) -> Outcome<()> {
        const BYTES_PER_KEY: usize = 30;
        let wanted = self.table.len().saturating_add(more);
        if wanted > self.table.capacity() {
            // A table's size is a power of two, and it is still there while the next one is filled.
            ensure_room(wanted.saturating_mul(2 * BYTES_PER_KEY))?;
            self.table.reserve(more, |&(hash, ..)| spread(hash));
            self.charge = Charge::new(self.table.allocation_size());
        }
        Ok(())
    }

    /// The entries whose hashes may be `hash`.
    #[inline]
    pub(crate) fn candidates(&self, hash: u32) -> impl Iterator<Item = &(u32, u32, Value)> {
        self.table.iter_hash(spread(hash))
    }

    pub(crate) fn add(&mut self, hash: u32, position: usize, key: &Value) -> Outcome<()> {
        self.reserve(1)?;
        self.table.insert_unique(
            spread(hash),
            (hash, position as u32, key.clone()),
            |&(hash, ..)| spread(hash),
        );
        Ok(())
    }
}

impl KeySet {
    pub(crate) fn new(equality: Equality) -> Self {
        Self { keys: Buffer::default(), equality, index: Index::default().into() }
    }

    pub(crate) fn of_distinct(keys: Vec<Value>) -> Self {
        Self { keys: keys.into(), equality: Equality::default(), index: OnceLock::new() }
    }

    #[inline]
    pub(crate) fn keys(&self) -> &[Value] {
        &self.keys
    }

    pub(crate) fn equality(&self) -> &Equality {
        &self.equality
    }

    /// The comparer, or null for the default one.
    pub(crate) fn comparer(&self) -> &Value {
        &self.equality.comparer
    }
}

impl Drop for KeySet {
    fn drop(&mut self) {
        self.index.take();
        release(&mut self.keys);
        release(&mut [mem::take(&mut self.equality.comparer)]);
    }
}

/// Finds repeated scalars where there is no run to compare objects with.
#[derive(Default)]
pub(super) struct ScalarPositions {
    seen: HashTable<(u32, Value, usize)>,
    count: usize,
}

impl ScalarPositions {
    /// The position of an earlier value that equals `value`. If there is none, `value` takes the next.
    pub(super) fn earlier(&mut self, value: &Value) -> Option<usize> {
        if let Some(hash) = scalar_hash(value) {
            if let Some(&(.., position)) = self
                .seen
                .find(spread(hash), |(_, seen, _)| scalar_equals(seen, value) == Some(true))
            {
                return Some(position);
            }
            self.seen.insert_unique(
                spread(hash),
                (hash, value.clone(), self.count),
                |&(hash, ..)| spread(hash),
            );
        }
        self.count += 1;
        None
    }
}
