//! `Join`: a hash join, in the order of the outer sequence.

use std::mem;

use super::group::partner;
use crate::fault::{Exception, Outcome};
use crate::memory::Buffer;
use crate::runtime::{Callback, Cursor, Item, Operands};
use crate::value::{KeySet, Value};

/// The inner elements of a join. Those with one key form a chain, so no key needs a vector of its own.
struct Chains<'a> {
    keys: KeySet,
    /// The first link of each key, and where its last one is.
    firsts: Buffer<(Link<'a>, Option<u32>)>,
    others: Buffer<Link<'a>>,
}

struct Link<'a> {
    item: Item<'a>,
    /// Where the next element with the same key is among the others.
    next: Option<u32>,
}

impl<'a> Chains<'a> {
    fn of(operands: &Operands<'a>) -> Outcome<Self> {
        let mut chains = Self {
            keys: KeySet::new(operands.equality()),
            firsts: Buffer::default(),
            others: Buffer::default(),
        };
        let (mut source, mut key_selector) = (operands.sequence(1)?, operands.function(3)?);
        while let Some(item) = chains.pull(&mut source, &key_selector)? {
            let (key, is_new) = chains.keys.add(operands.run, &*key_selector.project(&item)?)?;
            chains.link(key, is_new, Link { item, next: None })?;
        }
        Ok(chains)
    }

    fn link(&mut self, key: usize, is_new: bool, link: Link<'a>) -> Outcome<()> {
        if is_new {
            return self.firsts.push((link, None));
        }
        let added = u32::try_from(self.others.len()).map_err(|_| Exception::Overflow)?;
        let (first, last) = &mut self.firsts[key];
        last.replace(added).map_or(first, |last| &mut self.others[last as usize]).next =
            Some(added);
        self.others.push(link)
    }

    /// The next element of `source`. Now and then it prefetches the chains of those that follow.
    fn pull(
        &self,
        source: &mut Cursor<'a>,
        key_selector: &Callback<'_>,
    ) -> Outcome<Option<Item<'a>>> {
        if let Some(rows) = source.upcoming() {
            let keys = self.keys.prefetch(rows.each_ref().map(|row| key_selector.pick(row)));
            let items = keys.map(|key| self.firsts.get(key?).map(|(first, _)| &*first.item));
            items.into_iter().flatten().for_each(Value::prefetch);
        }
        source.pull()
    }
}

pub(super) fn join(operands: Operands<'_>) -> Outcome<Cursor<'_>> {
    let (run, mut outer) = (operands.run, operands.source()?);
    let Some(mut item) = outer.pull()? else { return Ok(Cursor::of_slice(run, &[])) };
    let (inner, mut key_selector, combine) =
        (Chains::of(&operands)?, operands.function(2)?, operands.function(4)?);
    if inner.firsts.is_empty() {
        return Ok(Cursor::of_slice(run, &[]));
    }
    let (mut next, mut is_looked_up) = (None, false);
    Ok(Cursor::streamed(run, move || {
        let link = loop {
            if let Some(other) = next {
                break &inner.others[other as usize];
            }
            if mem::replace(&mut is_looked_up, true) {
                let Some(following) = inner.pull(&mut outer, &key_selector)? else {
                    return Ok(None);
                };
                item = following;
            }
            if let Some(key) = partner(run, &inner.keys, &*key_selector.project(&item)?)? {
                break &inner.firsts[key].0;
            }
        };
        next = link.next;
        combine.call(&[&item, &link.item]).map(Some)
    }))
}
