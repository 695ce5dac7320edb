//! The operators that gather elements under keys: groups, joins, lookups and dictionaries.

use std::borrow::Cow;
use std::mem;

use relinq_types::{DefId, Type};

use super::operands::{Callback, key_of};
use super::{Cursor, Item, Operands};
use crate::fault::{Exception, Outcome};
use crate::memory::Buffer;
use crate::native::Role;
use crate::object::{Equality, KeySet};
use crate::run::Run;
use crate::value::{List, Table, TableKind, Value};

/// What it costs to make a group and to free it.
const STEPS_PER_GROUP: usize = 20;

/// The elements under each key.
struct Groups {
    keys: KeySet,
    elements: Buffer<Buffer<Value>>,
}

impl Groups {
    fn of<'a>(
        operands: &Operands<'a>,
        source: Cursor<'a>,
        mut key_selector: Callback<'a>,
    ) -> Outcome<Self> {
        let (run, mut element_selector) = (operands.run, operands.optional(Role::ElementSelector)?);
        let (mut keys, mut elements) =
            (KeySet::new(operands.equality()?), Buffer::<Buffer<Value>>::default());
        source.each(|item| {
            let (position, is_new) = keys.add(run, &*key_selector.project(&item)?)?;
            if is_new {
                run.spend(STEPS_PER_GROUP)?;
                elements.push(Buffer::default())?;
            }
            let element = if element_selector.is_some() {
                key_of(&mut element_selector, &item)?.into_owned()
            } else {
                item.into_owned()
            };
            elements[position].push(element)
        })?;
        Ok(Self { keys, elements })
    }

    /// Takes the group at `position` out, as a value of type `ty`.
    fn take(&mut self, ty: Type, position: usize) -> Value {
        List::group(ty, self.keys.keys()[position].clone(), mem::take(&mut self.elements[position]))
            .into()
    }

    fn into_lookup(mut self, group: Type) -> Outcome<(KeySet, Buffer<Value>)> {
        let mut groups = Buffer::with_capacity(self.elements.len())?;
        (0..self.elements.len())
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
    Ok((
        Groups::of(operands, operands.source()?, operands.function(1)?)?,
        group_type(operands, [1, element]),
    ))
}

pub(super) fn group_by(operands: Operands<'_>) -> Outcome<Cursor<'_>> {
    let ((mut groups, ty), combine) =
        (groups_of_source(&operands)?, operands.optional(Role::ResultSelector)?);
    let mut positions = 0..groups.elements.len();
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
fn partner(run: &Run<'_>, keys: &KeySet, key: &Value) -> Outcome<Option<usize>> {
    if key.is_null() { Ok(None) } else { keys.find(run, key) }
}

pub(super) fn group_join(operands: Operands<'_>) -> Outcome<Cursor<'_>> {
    let (run, mut outer) = (operands.run, operands.source()?);
    let Some(first) = outer.pull()? else { return Ok(Cursor::of_slice(run, &[])) };
    let ty = group_type(&operands, [2, 1]);
    let (keys, groups) =
        Groups::of(&operands, operands.sequence(1)?, operands.function(3)?)?.into_lookup(ty)?;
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

/// The inner elements of a join. Those with one key form a chain, so no key needs a vector of its own.
struct Chains<'a> {
    keys: KeySet,
    /// The first and the last link of each key.
    ends: Buffer<[u32; 2]>,
    /// An element, and the next link with its key. The first link is never a next one, so 0 is the end.
    links: Buffer<(Item<'a>, u32)>,
}

impl<'a> Chains<'a> {
    fn of(operands: &Operands<'a>) -> Outcome<Self> {
        let mut chains = Self {
            keys: KeySet::new(operands.equality()?),
            ends: Buffer::default(),
            links: Buffer::default(),
        };
        let mut key_selector = operands.function(3)?;
        operands.sequence(1)?.each(|item| {
            let link = u32::try_from(chains.links.len()).map_err(|_| Exception::Overflow)?;
            match chains.keys.add(operands.run, &*key_selector.project(&item)?)? {
                (_, true) => chains.ends.push([link, link])?,
                (key, false) => {
                    chains.links[mem::replace(&mut chains.ends[key][1], link) as usize].1 = link
                }
            }
            chains.links.push((item, 0))
        })?;
        Ok(chains)
    }
}

pub(super) fn join(operands: Operands<'_>) -> Outcome<Cursor<'_>> {
    let (run, mut outer) = (operands.run, operands.source()?);
    let Some(mut item) = outer.pull()? else { return Ok(Cursor::of_slice(run, &[])) };
    let (inner, mut key_selector, combine) =
        (Chains::of(&operands)?, operands.function(2)?, operands.function(4)?);
    if inner.links.is_empty() {
        return Ok(Cursor::of_slice(run, &[]));
    }
    let mut first_link = move |inner: &Chains<'_>, item: &Value| -> Outcome<_> {
        Ok(partner(run, &inner.keys, &*key_selector.project(item)?)?.map(|key| inner.ends[key][0]))
    };
    let mut next = first_link(&inner, &item)?;
    Ok(Cursor::streamed(run, move || {
        loop {
            if let Some(link) = next {
                let (partner, after) = &inner.links[link as usize];
                next = Some(*after).filter(|&after| after != 0);
                return combine.call(&[&item, partner]).map(Some);
            }
            let Some(following) = outer.pull()? else { return Ok(None) };
            next = first_link(&inner, &following)?;
            item = following;
        }
    }))
}

/// A dictionary that is being filled.
pub(crate) struct DictionaryBuilder {
    keys: KeySet,
    values: Buffer<Value>,
}

impl DictionaryBuilder {
    pub(crate) fn new(equality: Equality) -> Self {
        Self { keys: KeySet::new(equality), values: Buffer::default() }
    }

    pub(crate) fn add(&mut self, run: &Run<'_>, key: &Value, value: Value) -> Outcome<()> {
        if key.is_null() {
            return Err(Exception::ArgumentNull.because("the key is null"));
        }
        if !self.keys.add(run, key)?.1 {
            return Err(Exception::Argument.because(format_args!(
                "the key {} is already in the dictionary",
                run.quoted(key)
            )));
        }
        self.values.push(value)
    }

    pub(crate) fn finish(self, ty: Type) -> Value {
        Table::new(ty, TableKind::Dictionary, self.keys.into(), self.values).into()
    }
}

pub(super) fn to_dictionary(operands: &Operands<'_>) -> Outcome<Value> {
    let (mut key_selector, mut element_selector) =
        (operands.function(1)?, operands.optional(Role::ElementSelector)?);
    let mut dictionary = DictionaryBuilder::new(operands.equality()?);
    operands.source()?.each(|item| {
        let key = key_selector.project(&item)?;
        dictionary.add(operands.run, &key, key_of(&mut element_selector, &item)?.into_owned())
    })?;
    Ok(dictionary.finish(operands.site.result))
}
