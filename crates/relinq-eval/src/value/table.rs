//! Sets, dictionaries and lookups.

use std::fmt;
use std::sync::Arc;

use relinq_types::Type;

use super::key_set::ScalarPositions;
use super::{KeySet, Value, release};
use crate::memory::{Buffer, Charge};

/// A set, a dictionary or a lookup.
#[derive(Clone)]
pub struct Table(Arc<Entries>);

struct Entries {
    ty: Type,
    kind: TableKind,
    /// A dictionary shares these with its `Keys`.
    keys: Arc<KeySet>,
    values: Buffer<Value>,
    _charge: Charge,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TableKind {
    /// It has no values, and its elements are its keys.
    Set,
    /// Its elements are pairs of a key and a value.
    Dictionary,
    /// Its elements are its values, which are groups.
    Lookup,
}

impl Table {
    /// A set whose run-time type is `ty`. A scalar that is repeated is kept once.
    pub fn set(ty: Type, mut items: Vec<Value>) -> Self {
        let mut seen = ScalarPositions::default();
        items.retain(|item| seen.earlier(item).is_none());
        Self::new(ty, TableKind::Set, KeySet::of_distinct(items).into(), Buffer::default())
    }

    /// A dictionary whose run-time type is `ty`. A key that is repeated keeps its last value.
    pub fn dictionary(ty: Type, pairs: Vec<(Value, Value)>) -> Self {
        let mut seen = ScalarPositions::default();
        let (mut keys, mut values) =
            (Vec::with_capacity(pairs.len()), Vec::with_capacity(pairs.len()));
        for (key, value) in pairs {
            match seen.earlier(&key) {
                Some(position) => values[position] = value,
                None => {
                    keys.push(key);
                    values.push(value);
                }
            }
        }
        Self::new(ty, TableKind::Dictionary, KeySet::of_distinct(keys).into(), values.into())
    }

    pub(crate) fn new(ty: Type, kind: TableKind, keys: Arc<KeySet>, values: Buffer<Value>) -> Self {
        Self(Arc::new(Entries {
            ty,
            kind,
            keys,
            values,
            _charge: Charge::of_shared::<Entries>(size_of::<(KeySet, [usize; 4])>()),
        }))
    }

    /// Its run-time type.
    pub fn ty(&self) -> Type {
        self.0.ty
    }

    /// Its keys, in the order in which they were added.
    pub fn keys(&self) -> &[Value] {
        self.0.keys.keys()
    }

    /// The value of each key. A set has none.
    pub fn values(&self) -> &[Value] {
        &self.0.values
    }

    pub(crate) fn kind(&self) -> TableKind {
        self.0.kind
    }

    pub(crate) fn key_set(&self) -> &Arc<KeySet> {
        &self.0.keys
    }

    pub(super) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// Its identity, for as long as it lives.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Drop for Entries {
    fn drop(&mut self) {
        release(&mut self.values);
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table").field("ty", &self.ty()).finish_non_exhaustive()
    }
}

impl From<Table> for Value {
    fn from(table: Table) -> Self {
        Self::Table(table)
    }
}
