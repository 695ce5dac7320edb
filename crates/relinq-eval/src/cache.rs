//! Caches that the threads running one program share.

use std::hash::Hash;
use std::ops::Index;
use std::sync::OnceLock;

use parking_lot::{Mutex, RwLock};
use rustc_hash::FxHashMap;

/// A concurrent map for few keys. The first four are read without a lock.
pub(crate) struct Cache<K, V> {
    first: [OnceLock<(K, V)>; 4],
    rest: RwLock<FxHashMap<K, V>>,
}

impl<K: Clone + Eq + Hash, V: Copy> Cache<K, V> {
    #[inline]
    pub(crate) fn find(&self, key: &K) -> Option<V> {
        for entry in &self.first {
            let (known, answer) = entry.get()?;
            if known == key {
                return Some(*answer);
            }
        }
        self.rest.read().get(key).copied()
    }

    #[cold]
    pub(crate) fn remember(&self, key: &K, answer: V) -> V {
        if self.first.iter().all(|entry| entry.set((key.clone(), answer)).is_err()) {
            self.rest.write().insert(key.clone(), answer);
        }
        answer
    }

    #[inline]
    pub(crate) fn get(&self, key: &K, compute: impl FnOnce() -> V) -> V {
        self.find(key).unwrap_or_else(|| self.remember(key, compute()))
    }
}

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self { first: Default::default(), rest: RwLock::default() }
    }
}

/// One item for each different key, read by position without a lock.
pub(crate) struct Interner<K, T> {
    items: boxcar::Vec<T>,
    positions: Mutex<FxHashMap<K, usize>>,
}

impl<K: Clone + Eq + Hash, T> Interner<K, T> {
    /// The position of the item for `key`. `make` is told that position, and must not intern.
    pub(crate) fn intern(&self, key: &K, make: impl FnOnce(usize) -> T) -> usize {
        let mut positions = self.positions.lock();
        positions.get(key).copied().unwrap_or_else(|| {
            let position = self.items.push(make(positions.len()));
            positions.insert(key.clone(), position);
            position
        })
    }
}

impl<K, T> Index<usize> for Interner<K, T> {
    type Output = T;

    #[inline]
    fn index(&self, position: usize) -> &T {
        &self.items[position]
    }
}

impl<K, T> Default for Interner<K, T> {
    fn default() -> Self {
        Self { items: boxcar::Vec::new(), positions: Mutex::default() }
    }
}
