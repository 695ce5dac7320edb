//! The interner behind [`Type`].

use std::hash::BuildHasher;

use hashbrown::HashTable;
use parking_lot::Mutex;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use crate::{Type, TypeKind};

/// A type's structure, with the facts that would otherwise take a walk over it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub(crate) kind: TypeKind,
    /// Whether a type parameter occurs in it.
    pub(crate) is_open: bool,
    /// Whether `dynamic` occurs in it.
    pub(crate) has_dynamic: bool,
    /// How many names it has when written out, saturating.
    pub(crate) size: u32,
}

pub(crate) fn hash(kind: &TypeKind) -> u64 {
    FxBuildHasher.hash_one(kind)
}

/// The types of a model: read without locks by every query.
#[derive(Clone, Debug, Default)]
pub(crate) struct SharedTable {
    pub(crate) entries: Vec<Entry>,
    index: HashTable<(u64, Type)>,
}

impl SharedTable {
    pub(crate) fn find(&self, hash: u64, kind: &TypeKind) -> Option<Type> {
        self.index.find(hash, |(_, ty)| self.entries[ty.index()].kind == *kind).map(|&(_, ty)| ty)
    }

    pub(crate) fn push(&mut self, entry: Entry) {
        let hash = hash(&entry.kind);
        self.index.insert_unique(hash, (hash, Type::at(self.entries.len())), |&(hash, _)| hash);
        self.entries.push(entry);
    }
}

/// The types that one query adds. Entries never move, so they can be lent out while it grows.
#[derive(Debug, Default)]
pub(crate) struct LocalTable {
    pub(crate) entries: boxcar::Vec<Entry>,
    index: Mutex<HashTable<(u64, usize)>>,
}

impl LocalTable {
    /// The position of `kind`, which `describe` turns into an entry if it is new.
    pub(crate) fn intern(
        &self,
        hash: u64,
        kind: TypeKind,
        describe: impl FnOnce(TypeKind) -> Entry,
    ) -> usize {
        const TYPICAL_QUERY: usize = 28;
        let mut index = self.index.lock();
        if let Some(&(_, position)) = index.find(hash, |&(_, at)| self.entries[at].kind == kind) {
            return position;
        }
        if index.is_empty() {
            index.reserve(TYPICAL_QUERY, |&(hash, _)| hash);
        }
        let position = self.entries.push(describe(kind));
        index.insert_unique(hash, (hash, position), |&(hash, _)| hash);
        position
    }
}
