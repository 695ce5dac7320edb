//! Joining shapes, and deciding which objects are dictionaries.

use super::stats::{Stats, kind};
use super::{Shape, Shapes};

/// Objects with more different keys than this are dictionaries.
pub(super) const MOST_KEYS: usize = 1000;

/// So are objects with more than this, if a key is on average in fewer than a tenth of them.
const MOST_SPARSE_KEYS: usize = 100;

/// What the values of a shape are to the value that holds them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Root,
    Row,
    Member,
}

/// Whether objects keyed by name are looked for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keyed {
    Never,
    Outside,
    /// They are, and the shape is a part of one.
    Inside,
}

impl Shapes {
    /// Makes the objects of `shape` dictionaries, and returns the shape of their values.
    pub(super) fn make_dictionary(&mut self, shape: Shape) -> Shape {
        let entry = self.at(shape).entry.unwrap_or_else(|| self.add());
        self.at_mut(shape).entry = Some(entry);
        for field in std::mem::take(&mut self.at_mut(shape).fields).into_values() {
            self.merge(entry, field);
        }
        entry
    }

    /// Adds what was seen at `other` to `shape`.
    pub(super) fn merge(&mut self, shape: Shape, other: Shape) {
        let other = std::mem::take(self.at_mut(other));
        let stats = self.at_mut(shape);
        stats.add_counts(&other);
        match (stats.element, other.element) {
            (Some(ours), Some(theirs)) => self.merge(ours, theirs),
            (ours, theirs) => stats.element = ours.or(theirs),
        }
        for (key, theirs) in other.fields {
            let ours = *self.at_mut(shape).fields.entry(key).or_insert(theirs);
            if ours != theirs {
                self.merge(ours, theirs);
            }
        }
        let stats = self.at(shape);
        if stats.entry.or(other.entry).is_some() || stats.fields.len() > MOST_KEYS {
            let entry = self.make_dictionary(shape);
            other.entry.into_iter().for_each(|theirs| self.merge(entry, theirs));
        }
    }

    /// Once all has been seen, decides which objects are dictionaries, and counts a missing key as null.
    pub(super) fn settle(&mut self, shape: Shape, role: Role, keyed: Keyed) {
        let Stats { objects, ref fields, .. } = *self.at(shape);
        let given: usize = fields.values().map(|&field| self.at(field).values).sum();
        let is_sparse = role != Role::Root
            && fields.len() > MOST_SPARSE_KEYS
            && given < (fields.len() / 10).saturating_mul(objects);
        let is_keyed = role == Role::Member && keyed != Keyed::Never && self.is_keyed(shape);
        // Inside a keyed object, sparseness comes from merging, and must not cost any member.
        let has_members = if is_sparse { keyed == Keyed::Inside } else { is_keyed };
        if has_members {
            let lacks_keys = given < fields.len().saturating_mul(objects);
            self.at_mut(shape).named_keys = fields.keys().cloned().collect();
            let entry = self.make_dictionary(shape);
            self.at_mut(entry).kinds |= if lacks_keys { kind::NULL } else { 0 };
        } else if is_sparse {
            self.make_dictionary(shape);
        }
        let keyed = if has_members { Keyed::Inside } else { keyed };
        let Stats { element, entry, ref fields, .. } = *self.at(shape);
        for field in fields.values().copied().collect::<Vec<_>>() {
            if self.at(field).values < objects {
                self.at_mut(field).kinds |= kind::NULL;
            }
            self.settle(field, Role::Member, keyed);
        }
        element.into_iter().for_each(|row| self.settle(row, Role::Row, keyed));
        entry.into_iter().for_each(|value| self.settle(value, Role::Member, keyed));
    }
}
