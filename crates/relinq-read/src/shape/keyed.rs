//! Recognising values of one shape: in an object keyed by name, and in several files.

use super::stats::{Stats, kind};
use super::{Shape, Shapes};

/// With this many keys of one kind of value, an object is keyed whatever its keys look like.
const MANY_KEYS: usize = 20;

/// Kinds that one type can hold together.
const FAMILIES: [u16; 7] = {
    use kind::*;
    let numbers = INT | LONG | HUGE_LONG | DOUBLE | DECIMAL;
    [BOOL, numbers, DATE | TIME, ZONED_TIME, TEXT, ARRAY, OBJECT]
};

impl Shapes {
    /// Whether the keys of the objects at `shape` are data, such as the names of packages.
    ///
    /// A wrong yes costs little, since such an object keeps a member for each key too.
    pub(super) fn is_keyed(&self, shape: Shape) -> bool {
        let Stats { kinds, objects, ref fields, may_be_row, .. } = *self.at(shape);
        let values = || fields.values().map(|&field| self.at(field));
        let all_kinds = values().fold(0, |kinds, value| kinds | value.kinds) & !kind::NULL;
        if kinds & !kind::NULL != kind::OBJECT
            || all_kinds == 0
            || !is_one_family(all_kinds)
            || may_be_row && all_kinds != kind::OBJECT
            || fields.contains_key("$ref")
        {
            return false;
        }
        if 2 * fields.keys().filter(|key| !is_name(key)).count() > fields.len() {
            return true;
        }
        // Objects that mostly repeat their keys are records.
        let given: usize = values().map(|value| value.values).sum();
        if fields.len() < 2 || objects > 1 && 2 * given > fields.len().saturating_mul(objects) {
            return false;
        }
        let widest = values().max_by_key(|value| value.fields.len());
        fields.len() >= MANY_KEYS
            || widest.is_some_and(|widest| values().all(|value| self.fits(value, widest)))
    }

    /// Whether `value` has the type of `widest`, apart from members that it lacks.
    fn fits(&self, value: &Stats, widest: &Stats) -> bool {
        if let (Some(ours), Some(theirs)) = (value.element, widest.element) {
            return self.have_one_type(ours, theirs);
        }
        let has_field = |(key, &ours): (_, &Shape)| {
            widest.fields.get(key).is_some_and(|&theirs| self.are_compatible(ours, theirs))
        };
        value.kinds == widest.kinds
            && 2 * value.fields.len() >= widest.fields.len()
            && value.fields.iter().all(has_field)
    }

    fn are_compatible(&self, a: Shape, b: Shape) -> bool {
        let [a, b] = [a, b].map(|shape| self.at(shape).kinds & !kind::NULL);
        a == b || a == 0 || b == 0 || is_one_family(a | b)
    }

    /// Whether one type suits both: each key that only one has is optional there.
    fn have_one_type(&self, a: Shape, b: Shape) -> bool {
        let covers = |ours: &Stats, theirs: &Stats| {
            ours.fields.iter().all(|(key, &field)| match theirs.fields.get(key) {
                Some(&other) => self.are_compatible(field, other),
                None => self.at(field).values < ours.objects || theirs.values == 0,
            })
        };
        let (ours, theirs) = (self.at(a), self.at(b));
        self.are_compatible(a, b) && covers(ours, theirs) && covers(theirs, ours)
    }

    /// Gives the arrays among `files` whose rows have one shape the same row type.
    pub(super) fn share_row_types(&mut self, files: &[Shape]) {
        let mut distinct: Vec<Shape> = Vec::new();
        for &file in files {
            let row = self.at(file).element.filter(|&row| !self.at(row).fields.is_empty());
            let Some(row) = row else { continue };
            let has_common_key = |other: Shape| {
                self.at(row).fields.keys().any(|it| self.at(other).fields.contains_key(it))
            };
            match distinct.iter().find(|&&it| has_common_key(it) && self.have_one_type(it, row)) {
                Some(&first) if first != row => {
                    self.merge(first, row);
                    self.at_mut(file).element = Some(first);
                }
                _ => distinct.push(row),
            }
        }
    }
}

fn is_one_family(kinds: u16) -> bool {
    FAMILIES.iter().any(|family| kinds & !family == 0)
}

/// Whether `key` looks like the name of a member, rather than a path, a date or a number.
fn is_name(key: &str) -> bool {
    let rest = key.strip_prefix(['$', '@']).unwrap_or(key);
    !rest.starts_with(|c: char| c.is_ascii_digit())
        && rest.chars().all(|c| c.is_alphanumeric() || "_- ".contains(c))
}
