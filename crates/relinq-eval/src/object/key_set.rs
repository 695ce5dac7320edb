//! Distinct values in the order of their arrival: the keys of every set, dictionary, group and join.

use std::mem;
use std::sync::OnceLock;

use hashbrown::HashTable;

use super::Equality;
use super::equality::{scalar_equals, scalar_hash};
use crate::fault::Outcome;
use crate::memory::{Buffer, Charge};
use crate::run::Run;
use crate::value::{Value, release};

/// A look into a large table misses the processor's caches.
const STEPS_PER_LOOKUP: usize = 8;

/// Distinct keys, each known by its position.
pub(crate) struct KeySet {
    keys: Buffer<Value>,
    equality: Equality,
    /// Loaded data has none until a run needs it, since hashing may run the model's code.
    index: OnceLock<Index>,
}

#[derive(Default)]
struct Index {
    /// The hash and the position of each key.
    table: HashTable<(u32, u32)>,
    charge: Charge,
}

/// The table looks at both the highest and the lowest bits of a hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Index {
    fn add(&mut self, hash: u32, position: usize) -> Outcome<()> {
        const BYTES_PER_KEY: usize = 11;
        if self.table.len() == self.table.capacity() {
            self.charge = Charge::reserve(2 * self.table.len() * BYTES_PER_KEY)?;
        }
        self.table.insert_unique(spread(hash), (hash, position as u32), |&(hash, _)| spread(hash));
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

    /// The distinct ones of `items`.
    pub(crate) fn collect(
        run: &Run<'_>,
        equality: Equality,
        items: crate::linq::Cursor<'_>,
    ) -> Outcome<Self> {
        let mut set = Self::new(equality);
        items.each(|item| set.add(run, &item).map(drop))?;
        Ok(set)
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
        self.equality.comparer()
    }

    pub(crate) fn find(&self, run: &Run<'_>, key: &Value) -> Outcome<Option<usize>> {
        self.find_hashed(run, key, self.equality.hash(run, key)?)
    }

    /// Adds `key` unless it is there. Gives its position, and whether it is new.
    pub(crate) fn add(&mut self, run: &Run<'_>, key: &Value) -> Outcome<(usize, bool)> {
        let hash = self.equality.hash(run, key)?;
        if let Some(position) = self.find_hashed(run, key, hash)? {
            return Ok((position, false));
        }
        let position = self.keys.len();
        self.keys.push(key.clone())?;
        if let Some(index) = self.index.get_mut() {
            index.add(hash, position)?;
        }
        Ok((position, true))
    }

    #[inline]
    fn find_hashed(&self, run: &Run<'_>, key: &Value, hash: u32) -> Outcome<Option<usize>> {
        run.spend(STEPS_PER_LOOKUP)?;
        let index = self.index.get().map_or_else(|| self.make_index(run), Ok)?;
        for &(other, position) in index.table.iter_hash(spread(hash)) {
            if other == hash && self.equality.equals(run, &self.keys[position as usize], key)? {
                return Ok(Some(position as usize));
            }
        }
        Ok(None)
    }

    #[cold]
    fn make_index(&self, run: &Run<'_>) -> Outcome<&Index> {
        let mut index = Index::default();
        for (position, key) in self.keys.iter().enumerate() {
            index.add(self.equality.hash(run, key)?, position)?;
        }
        Ok(self.index.get_or_init(|| index))
    }
}

impl Drop for KeySet {
    fn drop(&mut self) {
        release(&mut self.keys);
        release(&mut [mem::take(&mut self.equality).into_comparer()]);
    }
}

/// Finds repeated scalars where there is no run to compare objects with.
#[derive(Default)]
pub(crate) struct ScalarPositions {
    seen: HashTable<(u32, Value, usize)>,
    count: usize,
}

impl ScalarPositions {
    /// The position of an earlier value that equals `value`. If there is none, `value` takes the next.
    pub(crate) fn earlier(&mut self, value: &Value) -> Option<usize> {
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
