//! The operators that gather elements under keys: groups and lookups.

use std::borrow::Cow;
use std::mem;

use relinq_types::{DefId, Type};

use crate::fault::{Exception, Outcome};
use crate::memory::Buffer;
use crate::runtime::{Callback, Cursor, Operands, Role, Run, key_of};
use crate::value::{KeySet, List, Table, TableKind, Value};

/// What it costs to make a group and to free it.
const STEPS_PER_GROUP: usize = 20;

/// Elements, and the positions of those under each key.
struct Groups {
    keys: KeySet,
    elements: List,
    positions: Buffer<Buffer<u32>>,
}

impl Groups {
    /// The groups of the argument at `source`. A list's elements are not copied.
    fn of<'a>(
        operands: &Operands<'a>,
        source: usize,
        mut key_selector: Callback<'a>,
    ) -> Outcome<Self> {
        let (run, mut element_selector) = (operands.run, operands.optional(Role::ElementSelector)?);
        let shared = match &*operands.get(source) {
            Value::List(list) if element_selector.is_none() && list.key().is_none() => {
                Some(list.clone())
            }
            _ => None,
        };
        let (mut keys, mut positions) =
            (KeySet::new(operands.equality()), Buffer::<Buffer<u32>>::default());
        let (mut copied, mut count) = (Buffer::default(), 0_u32);
        operands.sequence(source)?.each(|item| {
            let (group, is_new) = keys.add(run, &*key_selector.project(&item)?)?;
            if is_new {
                run.spend(STEPS_PER_GROUP)?;
                positions.push(Buffer::default())?;
            }
            if shared.is_none() {
                copied.push(key_of(&mut element_selector, &item)?.into_owned())?;
            }
            count = count.checked_add(1).ok_or(Exception::Overflow)?;
            positions[group].push(count - 1)
        })?;
        Ok(Self {
            keys,
            elements: shared.unwrap_or_else(|| List::of(Type::OBJECT, copied)),
            positions,
        })
    }

    /// Takes the group at `position` out, as a value of type `ty`.
    fn take(&mut self, ty: Type, position: usize) -> Value {
        let key = self.keys.keys()[position].clone();
        List::group(ty, key, self.elements.clone(), mem::take(&mut self.positions[position])).into()
    }

    fn into_lookup(mut self, group: Type) -> Outcome<(KeySet, Buffer<Value>)> {
        let mut groups = Buffer::with_capacity(self.positions.len())?;
        (0..self.positions.len())
            .try_for_each(|position| groups.push(self.take(group, position)))?;
        Ok((self.keys, groups))
    }
}

/// `IGrouping<TKey, TElement>`, from the type arguments of the operator at these positions.
fn group_type(operands: &Operands<'_>, positions: [usize; 2]) -> Type {
    let arguments = &operands.site.member.type_arguments;
    operands.run.types().named(
        DefId::IGROUPING,
        &positions.map(|position| arguments.get(position).copied().unwrap_or(Type::OBJECT)),
    )
}

/// The groups of `GroupBy` or `ToLookup`, and their type.
fn groups_of_source(operands: &Operands<'_>) -> Outcome<(Groups, Type)> {
    let element = if operands.site.position(Role::ElementSelector).is_some() { 2 } else { 0 };
    operands.run.spend(STEPS_PER_GROUP)?;
    Ok((Groups::of(operands, 0, operands.function(1)?)?, group_type(operands, [1, element])))
}

pub(super) fn group_by(operands: Operands<'_>) -> Outcome<Cursor<'_>> {
    let ((mut groups, ty), combine) =
        (groups_of_source(&operands)?, operands.optional(Role::ResultSelector)?);
    let mut positions = 0..groups.positions.len();
    Ok(Cursor::streamed(operands.run, move || {
        let Some(position) = positions.next() else { return Ok(None) };
        let group = groups.take(ty, position);
        match &combine {
            Some(combine) => combine.call(&[&groups.keys.keys()[position], &group]).map(Some),
            None => Ok(Some(Cow::Owned(group))),
        }
    }))
}

pub(super) fn to_lookup(operands: &Operands<'_>) -> Outcome<Value> {
    let (groups, ty) = groups_of_source(operands)?;
    let (keys, groups) = groups.into_lookup(ty)?;
    Ok(Table::new(operands.site.result, TableKind::Lookup, keys.into(), groups).into())
}

/// The position of `key` among the keys of a join, where null matches nothing.
pub(super) fn partner(run: &Run<'_>, keys: &KeySet, key: &Value) -> Outcome<Option<usize>> {
    if key.is_null() { Ok(None) } else { keys.find(run, key) }
}

pub(super) fn group_join(operands: Operands<'_>) -> Outcome<Cursor<'_>> {
    let (run, mut outer) = (operands.run, operands.source()?);
    let Some(first) = outer.pull()? else { return Ok(Cursor::of_slice(run, &[])) };
    let ty = group_type(&operands, [2, 1]);
    let (keys, groups) = Groups::of(&operands, 1, operands.function(3)?)?.into_lookup(ty)?;
    let nothing = Value::from(List::new(
        run.types()
            .array_of(operands.site.member.type_arguments.get(1).copied().unwrap_or(Type::OBJECT)),
        Vec::new(),
    ));
    let (mut first, mut key_selector, combine) =
        (Some(first), operands.function(2)?, operands.function(4)?);
    Ok(Cursor::streamed(run, move || {
        let Some(item) = first.take().map_or_else(|| outer.pull(), |first| Ok(Some(first)))? else {
            return Ok(None);
        };
        let group = partner(run, &keys, &*key_selector.project(&item)?)?
            .map_or(&nothing, |position| &groups[position]);
        combine.call(&[&item, group]).map(Some)
    }))
}
