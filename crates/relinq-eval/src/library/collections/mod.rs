//! The members of arrays and collections.

mod list;
mod table;

use relinq_types::DefId;

use crate::fault::Outcome;
use crate::linq::DictionaryBuilder;
use crate::memory::Buffer;
use crate::runtime::{Immediate, Natives, Run};
use crate::value::{KeySet, List, Object, Table, TableKind, Value};

pub(super) fn register(natives: &mut Natives) {
    list::register(natives);
    table::register(natives);
    register_abilities(natives);
}

/// `IsReadOnly`, `IsFixedSize` and their kin.
fn register_abilities(natives: &mut Natives) {
    for signature in [
        "Array.IsReadOnly",
        "Array.IsSynchronized",
        "ICollection.IsSynchronized",
        "IDictionary.IsFixedSize",
        "IDictionary.IsReadOnly",
    ] {
        natives.add(signature, || false);
    }
    for signature in ["Array.IsFixedSize", "IList.IsFixedSize", "ICollection<T>.IsReadOnly"] {
        natives.add(signature, |run: &Run, collection: &Value| !can_grow(run, collection));
    }
    // Here, an array whose elements can be replaced is not read-only.
    natives.add("IList.IsReadOnly", |run: &Run, list: &Value| {
        !can_grow(run, list) && list.ty().is_some_and(|ty| run.types().as_array(ty).is_none())
    });
}

fn can_grow(run: &Run<'_>, collection: &Value) -> bool {
    let growing = [DefId::LIST, DefId::HASH_SET, DefId::DICTIONARY, DefId::COLLECTION];
    collection.ty().is_some_and(|ty| growing.iter().any(|&def| run.types().derives_from(ty, def)))
}

/// Registers each of `members` for each of `owners`, for all of its overloads.
fn add_shared(natives: &mut Natives, owners: &[&str], members: &[(&str, Immediate)]) {
    for owner in owners {
        members
            .iter()
            .for_each(|&(name, run)| natives.add_operator(format!("{owner}.{name}"), run));
    }
}

/// What a collection initialiser makes of `collection`. `added` holds the arguments of all its `Add`s.
pub(crate) fn with_added(run: &Run<'_>, collection: &Value, added: &[Value]) -> Outcome<Value> {
    run.spend(20)?;
    match collection {
        Value::List(list) => {
            let mut items = Buffer::with_capacity(list.items().len() + added.len())?;
            items.extend(list.items().iter().cloned())?;
            items.extend(added.iter().cloned())?;
            Ok(List::of(list.ty(), items).into())
        }
        Value::Table(set) if set.kind() == TableKind::Set => {
            let mut keys = KeySet::new(set.key_set().equality().clone());
            set.keys().iter().chain(added).try_for_each(|key| keys.add(run, key).map(drop))?;
            Ok(Table::new(set.ty(), TableKind::Set, keys.into(), Buffer::default()).into())
        }
        Value::Table(table) => {
            let mut dictionary = DictionaryBuilder::new(table.key_set().equality().clone());
            let mut pairs = table
                .keys()
                .iter()
                .zip(table.values())
                .chain(added.as_chunks().0.iter().map(|[key, value]| (key, value)));
            pairs.try_for_each(|(key, value)| dictionary.add(run, key, value.clone()))?;
            Ok(dictionary.finish(table.ty()))
        }
        Value::Object(object) if run.types().extends_collection(object.ty()) => {
            let mut slots = object.slots().to_vec();
            slots[0] = with_added(run, run.as_core(collection), added)?;
            Ok(Object::new(object.ty(), slots.into_iter()).into())
        }
        other => Err(crate::runtime::not_enumerable(run, other)),
    }
}
