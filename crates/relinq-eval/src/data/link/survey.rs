//! Which navigations the data holds itself.

use relinq_types::Types;
use relinq_types::schema::{EntityId, Navigation, Property};
use rustc_hash::{FxHashMap, FxHashSet};

use super::BySlot;
use crate::value::Value;

/// A navigation that objects keep in a slot, under the entity that declares it.
pub(super) struct Stored<'a> {
    pub(super) entity: EntityId,
    pub(super) property: &'a Property,
    pub(super) navigation: &'a Navigation,
    pub(super) slot: usize,
}

/// Every stored navigation of the model.
pub(super) fn stored_navigations(types: &Types) -> Vec<Stored<'_>> {
    let schema = types.model().schema();
    let mut found = Vec::new();
    for (entity, declared) in schema.entities() {
        for (property, navigation) in declared.navigations() {
            let is_inherited =
                declared.base.is_some_and(|base| schema[base].property(&property.name).is_some());
            if let Some(slot) = property.slot.filter(|_| !is_inherited) {
                found.push(Stored { entity, property, navigation, slot });
            }
        }
    }
    found
}

/// The navigations that no object in `context` holds, by the classes of the objects that have them.
/// Each is given by its position in `navigations`.
pub(super) fn empty_navigations(
    types: &Types,
    navigations: &[Stored<'_>],
    context: &Value,
) -> BySlot<usize> {
    let schema = types.model().schema();
    let of_class = |ty| -> Vec<_> {
        let has = |it: &Stored<'_>| types.is_subtype(ty, schema[it.entity].ty);
        navigations
            .iter()
            .zip(0..)
            .filter(|(it, _)| has(it))
            .map(|(it, position)| (it.slot, position))
            .collect()
    };
    let (mut by_class, mut held) = (FxHashMap::default(), FxHashSet::default());
    let (mut waiting, mut seen) =
        (vec![std::slice::from_ref(context).iter()], FxHashSet::default());
    while let Some(values) = waiting.last_mut().filter(|_| held.len() < navigations.len()) {
        match values.next() {
            None => drop(waiting.pop()),
            Some(value) if value.is_shared() && !seen.insert(value.address()) => {}
            Some(Value::Object(object)) => {
                for &(slot, position) in
                    &*by_class.entry(object.ty()).or_insert_with(|| of_class(object.ty()))
                {
                    let is_collection = navigations[position].navigation.is_collection;
                    if object.slots().get(slot).is_some_and(|it| !is_empty(it, is_collection)) {
                        held.insert(position);
                    }
                }
                waiting.push(object.slots().iter());
            }
            Some(Value::List(list)) => waiting.push(list.items().iter()),
            Some(Value::Table(table)) => {
                waiting.extend([table.keys().iter(), table.values().iter()])
            }
            Some(_) => {}
        }
    }
    by_class.values_mut().for_each(|slots| slots.retain(|(_, position)| !held.contains(position)));
    by_class
}

fn is_empty(value: &Value, is_collection: bool) -> bool {
    match value {
        Value::List(list) => list.items().is_empty(),
        Value::Table(table) => table.keys().is_empty(),
        // A collection class of the model keeps its elements in one of its slots.
        Value::Object(object) if is_collection => {
            object.slots().iter().all(|it| it.address().is_none() || is_empty(it, false))
        }
        _ => value.is_null() || value.is_unknown(),
    }
}
