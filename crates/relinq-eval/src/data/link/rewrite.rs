//! Copying data with some of its objects changed or removed. What does not change is shared.

use std::sync::{Arc, OnceLock};

use relinq_base::{Diagnostic, with_stack};
use rustc_hash::FxHashMap;

use crate::value::{KeySet, List, Object, Table, Value};

/// What becomes of an object.
pub(super) enum Edit<'a> {
    /// It stays, with these slots replaced.
    Keep(&'a [(usize, Value)]),
    Remove,
}

pub(super) trait Editor {
    fn edit(&mut self, object: &Object) -> Result<Edit<'_>, Diagnostic>;
}

/// `root` with every object in it edited. It is null if `root` itself is removed.
pub(super) fn rewrite(root: &Value, editor: &mut dyn Editor) -> Result<Value, Diagnostic> {
    Ok(Rewriter { editor, shared: FxHashMap::default() }
        .value(root)?
        .apply(root)
        .unwrap_or_default())
}

#[derive(Clone)]
enum Change {
    None,
    To(Value),
    Removed,
}

impl Change {
    fn apply(self, old: &Value) -> Option<Value> {
        match self {
            Self::None => Some(old.clone()),
            Self::To(new) => Some(new),
            Self::Removed => None,
        }
    }
}

struct Rewriter<'a> {
    editor: &'a mut dyn Editor,
    /// What became of the values that several others hold. Each is visited once, and stays one value.
    shared: FxHashMap<usize, Change>,
}

/// The parts of a value after a change, with `None` for each that is removed.
type Parts = Vec<Option<Value>>;

impl Rewriter<'_> {
    fn value(&mut self, value: &Value) -> Result<Change, Diagnostic> {
        let Some(address) = value.address().filter(|_| !value.is_unknown()) else {
            return Ok(Change::None);
        };
        let is_shared = value.is_shared();
        if let Some(known) = is_shared.then(|| self.shared.get(&address)).flatten() {
            return Ok(known.clone());
        }
        let change = with_stack(|| match value {
            Value::Object(object) => self.object(object),
            Value::List(list) => self.list(list),
            Value::Table(table) => self.table(table),
            _ => Ok(Change::None),
        })?;
        if is_shared {
            self.shared.insert(address, change.clone());
        }
        Ok(change)
    }

    /// Gives nothing if no part changes.
    fn parts(&mut self, parts: &[Value]) -> Result<Option<Parts>, Diagnostic> {
        let mut changed: Option<Parts> = None;
        for (position, part) in parts.iter().enumerate() {
            match self.value(part)? {
                Change::None => {}
                change => {
                    changed.get_or_insert_with(|| unchanged(parts))[position] = change.apply(part)
                }
            }
        }
        Ok(changed)
    }

    fn object(&mut self, object: &Object) -> Result<Change, Diagnostic> {
        let Edit::Keep(replaced) = self.editor.edit(object)? else { return Ok(Change::Removed) };
        let replaced: smallvec::SmallVec<[_; 4]> = replaced.into();
        let mut slots = match self.parts(object.slots())? {
            None if replaced.is_empty() => return Ok(Change::None),
            changed => changed.unwrap_or_else(|| unchanged(object.slots())),
        };
        replaced.into_iter().for_each(|(slot, value)| slots[slot] = Some(value));
        Ok(Change::To(
            Object::new(object.ty(), slots.into_iter().map(Option::unwrap_or_default)).into(),
        ))
    }

    fn list(&mut self, list: &List) -> Result<Change, Diagnostic> {
        let Some(items) = self.parts(list.items())? else { return Ok(Change::None) };
        let items = items.into_iter();
        Ok(Change::To(Value::List(match list.lengths() {
            Some(lengths) => List::grid(
                list.ty(),
                lengths.into(),
                items.map(Option::unwrap_or_default).collect(),
            ),
            None => List::new(list.ty(), items.flatten().collect()),
        })))
    }

    /// An entry goes if its key or its value does.
    fn table(&mut self, table: &Table) -> Result<Change, Diagnostic> {
        let (keys, values) = match (self.parts(table.keys())?, self.parts(table.values())?) {
            (None, None) => return Ok(Change::None),
            (keys, values) => (
                keys.unwrap_or_else(|| unchanged(table.keys())),
                values.unwrap_or_else(|| unchanged(table.values())),
            ),
        };
        let stays = |&position: &usize| {
            keys[position].is_some() && values.get(position).is_none_or(Option::is_some)
        };
        let kept = |parts: &Parts| -> Vec<Value> {
            (0..keys.len())
                .filter(stays)
                .filter_map(|position| parts.get(position)?.clone())
                .collect()
        };
        let equality = table.key_set().equality().clone();
        let key_set = KeySet { keys: kept(&keys).into(), equality, index: OnceLock::new() };
        Ok(Change::To(
            Table::new(table.ty(), table.kind(), Arc::new(key_set), kept(&values).into()).into(),
        ))
    }
}

fn unchanged(parts: &[Value]) -> Parts {
    parts.iter().cloned().map(Some).collect()
}
