//! `OrderBy(…).Take(n)` on a sequence of unknown length, which keeps only the best `n` so far.

use std::mem;

use super::sort::{Level, order_by_levels};
use crate::fault::{Fault, Outcome};
use crate::memory::Buffer;
use crate::runtime::{Cursor, Item, Operands, Role, Run, key_of};
use crate::value::Value;

/// For more than this, sorting the survivors again and again costs more than it saves.
pub(super) const MOST_WANTED: usize = 1 << 14;

/// How many elements at least are added to the survivors between two sorts.
const BATCH: usize = 1 << 12;

/// The first `wanted` of `source` in the order of `calls`, which begin with the last `ThenBy`.
pub(super) fn least<'a>(
    run: &'a Run<'a>,
    calls: &[(Operands<'a>, bool)],
    mut source: Cursor<'a>,
    wanted: usize,
) -> Outcome<Cursor<'a>> {
    let selectors = calls.iter().rev().map(|(call, _)| call.optional(Role::KeySelector));
    let mut selectors = selectors.collect::<Outcome<Vec<_>>>()?;
    let mut keys: Vec<Buffer<Value>> = calls.iter().map(|_| Buffer::default()).collect();
    let mut items = Buffer::<Item<'a>>::default();
    // .NET reads the whole source, then computes each key for all elements, then compares. To raise
    // the same exception, one waits here while the steps before its own go on.
    let mut fault: Option<Fault> = None;
    let mut has_more = true;
    while has_more {
        let next = source.pull()?;
        has_more = next.is_some();
        if let Some(item) = next {
            for level in 0..selectors.len() {
                run.spend(2)?;
                match key_of(&mut selectors[level], &item) {
                    Ok(key) if fault.is_none() => keys[level].push(key.into_owned())?,
                    Ok(_) => {}
                    Err(raised) => {
                        fault = Some(raised);
                        selectors.truncate(level);
                        break;
                    }
                }
            }
            if fault.is_none() {
                items.push(item)?;
            }
        }
        if fault.is_none() && (!has_more || items.len() >= BATCH + 4 * wanted) {
            fault = prune(run, calls, &mut items, &mut keys, wanted).err();
        }
    }
    fault.map_or(Ok(()), Err)?;
    Ok(Cursor::indexed(run, items.len(), move |index| mem::take(&mut items[index])))
}

/// Keeps the first `wanted` of `items` and of their `keys`, in order. Later ones lose ties to them.
fn prune(
    run: &Run<'_>,
    calls: &[(Operands<'_>, bool)],
    items: &mut Buffer<Item<'_>>,
    keys: &mut [Buffer<Value>],
    wanted: usize,
) -> Outcome<()> {
    let levels = (calls.iter().rev().zip(&mut *keys))
        .map(|((call, is_descending), keys)| Level::of_keys(call, *is_descending, mem::take(keys)));
    let mut levels = levels.collect::<Outcome<Vec<_>>>()?;
    let order = order_by_levels(run, &levels, items.len(), wanted)?;
    for (kept, level) in keys.iter_mut().zip(&mut levels) {
        kept.extend(order.iter().map(|&at| mem::take(&mut level.keys[at as usize])))?;
    }
    let mut all = mem::take(items);
    items.extend(order.iter().map(|&at| mem::take(&mut all[at as usize])))
}
