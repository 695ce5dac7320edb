//! The operators that treat sequences as sets. Those whose names end in `By` compare keys.

use super::concat;
use crate::fault::Outcome;
use crate::memory::Buffer;
use crate::runtime::{Cursor, Operands, Role, key_of};
use crate::value::{KeySet, Table, TableKind, Value};

/// The elements of `source` whose keys are not among those `seen`, nor those of earlier elements.
fn unseen<'a>(
    operands: &Operands<'a>,
    source: Cursor<'a>,
    mut seen: KeySet,
) -> Outcome<Cursor<'a>> {
    let (run, mut selector) = (operands.run, operands.optional(Role::KeySelector)?);
    Ok(source.retain(move |item| Ok(seen.add(run, &*key_of(&mut selector, item)?)?.1)))
}

fn second_as_set(operands: &Operands<'_>) -> Outcome<KeySet> {
    KeySet::collect(operands.run, operands.equality(), operands.sequence(1)?)
}

pub(super) fn distinct(operands: Operands<'_>) -> Outcome<Cursor<'_>> {
    unseen(&operands, operands.source()?, KeySet::new(operands.equality()))
}

pub(super) fn union(operands: Operands<'_>) -> Outcome<Cursor<'_>> {
    unseen(&operands, concat::concatenated(&operands)?, KeySet::new(operands.equality()))
}

pub(super) fn except(operands: Operands<'_>) -> Outcome<Cursor<'_>> {
    let excluded = second_as_set(&operands)?;
    unseen(&operands, operands.source()?, excluded)
}

pub(super) fn intersect(operands: Operands<'_>) -> Outcome<Cursor<'_>> {
    let (run, wanted, mut selector) =
        (operands.run, second_as_set(&operands)?, operands.optional(Role::KeySelector)?);
    let mut is_given = Buffer::from(vec![false; wanted.keys().len()]);
    Ok(operands.source()?.retain(move |item| {
        let position = wanted.find(run, &*key_of(&mut selector, item)?)?;
        Ok(position.is_some_and(|position| !std::mem::replace(&mut is_given[position], true)))
    }))
}

pub(super) fn to_hash_set(operands: &Operands<'_>) -> Outcome<Value> {
    let keys = KeySet::collect(operands.run, operands.equality(), operands.source()?)?;
    Ok(Table::new(operands.site.result, TableKind::Set, keys.into(), Buffer::default()).into())
}
