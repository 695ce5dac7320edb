//! Finding and adding the keys of a [`KeySet`], which may run the model's `Equals` and `GetHashCode`.

use super::{Cursor, Run};
use crate::fault::Outcome;
use crate::value::{Equality, Index, KeySet, Value, scalar_equals, scalar_hash};

/// A lookup in a table of more keys than this misses the processor's caches, and takes more steps.
const KEYS_IN_CACHE: usize = 1 << 14;
const STEPS_IN_CACHE: usize = 6;
const STEPS_IN_MEMORY: usize = 24;

/// Among this few keys, a scalar is found sooner without its hash.
const FEW_KEYS: usize = 8;

impl KeySet {
    /// The distinct ones of `items`.
    pub(crate) fn collect(run: &Run<'_>, equality: Equality, items: Cursor<'_>) -> Outcome<Self> {
        let mut set = Self::new(equality);
        items.each(|item| set.add(run, &item).map(drop))?;
        Ok(set)
    }

    pub(crate) fn find(&self, run: &Run<'_>, key: &Value) -> Outcome<Option<usize>> {
        self.find_hashed(run, key, self.equality.hash(run, key)?)
    }

    /// Brings the entries for some keys into the processor's cache. Gives their likely positions.
    pub(crate) fn prefetch<const N: usize>(&self, keys: [Option<&Value>; N]) -> [Option<usize>; N] {
        const LONGEST_TEXT: usize = 64;
        let Some(index) = self.index.get().filter(|_| self.keys.len() > KEYS_IN_CACHE) else {
            return [None; N];
        };
        let is_quick =
            |key: &&Value| !matches!(key, Value::String(text) if text.len() > LONGEST_TEXT);
        let hashes = keys.map(|key| key.filter(is_quick).and_then(scalar_hash));
        let entries = hashes.map(|hash| index.candidates(hash?).next());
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
        for &(other, position, ref known) in index.candidates(hash) {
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
