//! Distinct values in the order of their arrival: the keys of every set, dictionary, group and join.

use std::mem;
use std::sync::OnceLock;

use hashbrown::HashTable;

use super::Equality;
use super::equality::{scalar_equals, scalar_hash};
use crate::fault::Outcome;
use crate::memory::{Buffer, Charge, ensure_room};
use crate::run::Run;
use crate::value::{Value, release};

/// A look into a table of more keys than this misses the processor's caches, and takes more steps.
const KEYS_IN_CACHE: usize = 1 << 14;
const STEPS_IN_CACHE: usize = 6;
const STEPS_IN_MEMORY: usize = 24;

/// Among this few keys, a scalar is found sooner without its hash.
const FEW_KEYS: usize = 8;

/// Distinct keys, each known by its position.
pub(crate) struct KeySet {
    keys: Buffer<Value>,
    equality: Equality,
    /// Loaded data has none until a run needs it, since hashing may run the model's code.
    index: OnceLock<Index>,
}

#[derive(Default)]
struct Index {
    /// The hash and the position of each key, and the key again, to spare a look elsewhere.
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

    fn add(&mut self, hash: u32, position: usize, key: &Value) -> Outcome<()> {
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

    /// Brings the places of some keys into the processor's cache. Gives their likely positions.
    pub(crate) fn prefetch<const N: usize>(&self, keys: [Option<&Value>; N]) -> [Option<usize>; N] {
        const LONGEST_TEXT: usize = 64;
        let Some(index) = self.index.get().filter(|_| self.keys.len() > KEYS_IN_CACHE) else {
            return [None; N];
        };
        let is_quick =
            |key: &&Value| !matches!(key, Value::String(text) if text.len() > LONGEST_TEXT);
        let hashes = keys.map(|key| key.filter(is_quick).and_then(scalar_hash));
        let entries = hashes.map(|hash| index.table.iter_hash(spread(hash?)).next());
        std::hint::black_box(entries.map(|entry| entry.map(|&(_, position, _)| position as usize)))
    }

    /// Adds `key` unless it is there. Gives its position, and whether it is new.
    #[inline]
    pub(crate) fn add(&mut self, run: &Run<'_>, key: &Value) -> Outcome<(usize, bool)> {
        if self.keys.len() <= FEW_KEYS && self.comparer().is_null() {
            run.spend_on(key)?;
            // Stopping at the match would be a branch that cannot be predicted.
            let is_match = |known| usize::from(scalar_equals(key, known) == Some(true));
            let matches = self.keys.iter().rfold(0, |bits, known| bits << 1 | is_match(known));
            if matches != 0 {
                return Ok((matches.trailing_zeros() as usize, false));
            }
        }
        self.add_hashed(run, key)
    }

    fn add_hashed(&mut self, run: &Run<'_>, key: &Value) -> Outcome<(usize, bool)> {
        let hash = self.equality.hash(run, key)?;
        if let Some(position) = self.find_hashed(run, key, hash)? {
            return Ok((position, false));
        }
        let position = self.keys.len();
        run.spend(STEPS_IN_CACHE)?;
        self.keys.push(key.clone())?;
        if let Some(index) = self.index.get_mut() {
            index.add(hash, position, key)?;
        }
        Ok((position, true))
    }

    #[inline]
    fn find_hashed(&self, run: &Run<'_>, key: &Value, hash: u32) -> Outcome<Option<usize>> {
        run.spend(if self.keys.len() > KEYS_IN_CACHE { STEPS_IN_MEMORY } else { STEPS_IN_CACHE })?;
        let index = self.index.get().map_or_else(|| self.make_index(run), Ok)?;
        for &(other, position, ref known) in index.table.iter_hash(spread(hash)) {
            if other == hash && self.equality.equals(run, known, key)? {
                return Ok(Some(position as usize));
            }
        }
        Ok(None)
    }

    #[cold]
    fn make_index(&self, run: &Run<'_>) -> Outcome<&Index> {
        let mut index = Index::default();
        for (position, key) in self.keys.iter().enumerate() {
            index.add(self.equality.hash(run, key)?, position, key)?;
        }
        Ok(self.index.get_or_init(|| index))
    }
}

impl Drop for KeySet {
    fn drop(&mut self) {
        self.index.take();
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
