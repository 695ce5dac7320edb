//! Reading a sequence, one element at a time.

use std::borrow::Cow;
use std::ops::{Deref, Range};

use relinq_base::with_stack;

use super::operands::Callback;
use super::{Operands, Run, not_enumerable};
use crate::fault::{Exception, Outcome, SourceSpan};
use crate::memory::{Buffer, Charge};
use crate::runtime::columnar::{BATCH, Mask};
use crate::value::{Object, Table, TableKind, Value, prefetch_after, prefetch_selected_after};

/// An element, which is not copied if it lies in a collection that outlives the cursor.
pub(crate) type Item<'a> = Cow<'a, Value>;

/// What it costs to set up the closure of a cursor.
const STEPS_PER_CURSOR: usize = 8;

/// The elements of a sequence that have not been read yet.
pub(crate) struct Cursor<'a> {
    run: &'a Run<'a>,
    reader: Reader<'a>,
    /// The call of the operator, for errors to point at.
    place: SourceSpan,
}

enum Reader<'a> {
    Slice(std::slice::Iter<'a, Value>),
    /// As with .NET's lists and what is selected from them, an element that is skipped is never computed.
    Indexed {
        positions: Range<usize>,
        at: Stage<dyn FnMut(usize) -> Outcome<Item<'a>> + 'a>,
        is_pure: bool,
    },
    Streamed(Stage<dyn FnMut() -> Outcome<Option<Item<'a>>> + 'a>),
}

/// A closure that owns the cursors before it, and so must be dropped with care for the stack.
struct Stage<F: ?Sized> {
    closure: Option<Box<F>>,
    _charge: Charge,
}

impl<F: ?Sized> Stage<F> {
    fn new(closure: Box<F>) -> Self {
        let charge = Charge::new(size_of_val(&*closure));
        Self { closure: Some(closure), _charge: charge }
    }
}

impl<F: ?Sized> Drop for Stage<F> {
    fn drop(&mut self) {
        with_stack(|| self.closure = None);
    }
}

impl Run<'_> {
    /// The elements of any sequence. Null is an `ArgumentNullException`.
    pub(crate) fn elements<'a>(&'a self, sequence: &'a Value) -> Outcome<Cursor<'a>> {
        match sequence {
            Value::Null => Err(Exception::ArgumentNull.because("the sequence is null")),
            _ => Cursor::over(self, sequence),
        }
    }
}

impl<'a> Cursor<'a> {
    pub(crate) fn over(run: &'a Run<'a>, sequence: &'a Value) -> Outcome<Self> {
        Self::open(run, Cow::Borrowed(sequence))
    }

    #[inline]
    pub(crate) fn open(run: &'a Run<'a>, sequence: Item<'a>) -> Outcome<Self> {
        match sequence {
            Cow::Borrowed(Value::List(list)) => Ok(match list.selection() {
                Some((all, positions)) => Self::of_selection(run, all, positions),
                None => Self::of_slice(run, list.items()),
            }),
            _ => Self::open_other(run, sequence),
        }
    }

    fn open_other(run: &'a Run<'a>, sequence: Item<'a>) -> Outcome<Self> {
        run.spend(STEPS_PER_CURSOR)?;
        match Operands::of_lazy(run, sequence) {
            Ok(operands) => {
                let place = operands.place;
                let cursor = run
                    .deeper(|| (run.engine().natives.open)(operands))
                    .map_err(|fault| fault.at(place, run.types().model()))?;
                Ok(Self {
                    place: if cursor.place.is_nowhere() { place } else { cursor.place },
                    ..cursor
                })
            }
            Err(collection) => Self::of_collection(run, collection.into_owned()),
        }
    }

    fn of_collection(run: &'a Run<'a>, collection: Value) -> Outcome<Self> {
        Ok(match collection {
            Value::List(list) => {
                Self::generated(run, list.items().len(), move |index| list.items()[index].clone())
            }
            Value::Table(table) => {
                run.spend(2 * STEPS_PER_CURSOR).map(|()| Self::of_table(run, table))?
            }
            Value::String(text) => {
                let mut positions = 0..;
                Self::streamed(run, move || {
                    Ok(positions
                        .next()
                        .and_then(|index| text.get(index))
                        .map(|unit| Cow::Owned(Value::Char(unit))))
                })
            }
            Value::Null => return Err(Exception::NullReference.because("the sequence is null")),
            other => {
                let contents = run.contents(&other)?.ok_or_else(|| not_enumerable(run, &other))?;
                run.nested(|| run.deeper(|| Self::open(run, Cow::Owned(contents))))?
            }
        })
    }

    fn of_table(run: &'a Run<'a>, table: Table) -> Self {
        let count = table.keys().len();
        match table.kind() {
            TableKind::Set => Self::generated(run, count, move |index| table.keys()[index].clone()),
            TableKind::Lookup => {
                Self::generated(run, count, move |index| table.values()[index].clone())
            }
            TableKind::Dictionary => {
                let pair =
                    run.types().element_type(table.ty()).unwrap_or(relinq_types::Type::OBJECT);
                Self::generated(run, count, move |index| {
                    Object::new(
                        pair,
                        [table.keys()[index].clone(), table.values()[index].clone()].into_iter(),
                    )
                    .into()
                })
            }
        }
    }

    fn new(run: &'a Run<'a>, reader: Reader<'a>) -> Self {
        Self { run, reader, place: SourceSpan::NOWHERE }
    }

    pub(crate) fn of_slice(run: &'a Run<'a>, items: &'a [Value]) -> Self {
        Self::new(run, Reader::Slice(items.iter()))
    }

    /// The elements of `all` at `positions`.
    pub(crate) fn of_selection(
        run: &'a Run<'a>,
        all: &'a [Value],
        positions: impl Deref<Target = [u32]> + 'a,
    ) -> Self {
        Self::indexed(run, positions.len(), move |index| {
            prefetch_selected_after(all, &positions, index);
            Cow::Borrowed(&all[positions[index] as usize])
        })
    }

    /// `count` elements that cost little and cannot fail.
    pub(crate) fn generated(
        run: &'a Run<'a>,
        count: usize,
        mut at: impl FnMut(usize) -> Value + 'a,
    ) -> Self {
        Self::indexed(run, count, move |index| Cow::Owned(at(index)))
    }

    /// Each of `count` elements is asked for at most once.
    pub(crate) fn indexed(
        run: &'a Run<'a>,
        count: usize,
        mut at: impl FnMut(usize) -> Item<'a> + 'a,
    ) -> Self {
        Self::new(
            run,
            Reader::Indexed {
                positions: 0..count,
                at: Stage::new(Box::new(move |index| Ok(at(index)))),
                is_pure: true,
            },
        )
    }

    pub(crate) fn streamed(
        run: &'a Run<'a>,
        next: impl FnMut() -> Outcome<Option<Item<'a>>> + 'a,
    ) -> Self {
        Self::new(run, Reader::Streamed(Stage::new(Box::new(next))))
    }

    /// The next element. It must not be called again once there is none.
    #[inline(always)]
    pub(crate) fn pull(&mut self) -> Outcome<Option<Item<'a>>> {
        self.run.spend(1)?;
        match &mut self.reader {
            Reader::Slice(items) => {
                prefetch_after(items.as_slice(), 0);
                Ok(items.next().map(Cow::Borrowed))
            }
            _ => self.compute(),
        }
    }

    fn compute(&mut self) -> Outcome<Option<Item<'a>>> {
        let run = self.run;
        let next = run.deeper(|| match &mut self.reader {
            Reader::Indexed { positions, at: Stage { closure: Some(at), .. }, .. } => {
                positions.next().map(at).transpose()
            }
            Reader::Streamed(Stage { closure: Some(next), .. }) => next(),
            _ => Ok(None),
        });
        next.map_err(|fault| fault.at(self.place, run.types().model()))
    }

    #[inline]
    pub(crate) fn each(mut self, mut visit: impl FnMut(Item<'a>) -> Outcome<()>) -> Outcome<()> {
        if let Reader::Slice(items) = &self.reader {
            return items.clone().enumerate().try_for_each(|(index, item)| {
                self.run.spend(1)?;
                prefetch_after(items.as_slice(), index);
                visit(Cow::Borrowed(item))
            });
        }
        if let Reader::Indexed { positions, at: Stage { closure: Some(at), .. }, is_pure: true } =
            &mut self.reader
        {
            return positions
                .try_for_each(|index| self.run.spend(1).and_then(|()| visit(at(index)?)));
        }
        while let Some(item) = self.pull()? {
            visit(item)?;
        }
        Ok(())
    }

    /// The next element that `accepts` takes.
    #[inline]
    pub(crate) fn seek(
        &mut self,
        mut accepts: impl FnMut(&Value) -> Outcome<bool>,
    ) -> Outcome<Option<Item<'a>>> {
        while let Some(item) = self.pull()? {
            if accepts(&item)? {
                return Ok(Some(item));
            }
        }
        Ok(None)
    }

    /// All that is left, as `keep` makes it.
    pub(crate) fn gather<T>(self, mut keep: impl FnMut(Item<'a>) -> T) -> Outcome<Buffer<T>> {
        let mut items = Buffer::with_capacity(self.remaining().unwrap_or(0))?;
        match self.reader {
            Reader::Slice(all) => self
                .run
                .spend(all.len())
                .and_then(|()| items.extend(all.map(|item| keep(Cow::Borrowed(item)))))?,
            _ => self.each(|item| items.push(keep(item)))?,
        }
        Ok(items)
    }

    /// The elements that are left, if they lie side by side.
    pub(crate) fn as_slice(&self) -> Option<&'a [Value]> {
        if let Reader::Slice(items) = &self.reader { Some(items.as_slice()) } else { None }
    }

    /// The next few elements, if they are already there and a batch of them begins here.
    #[inline]
    pub(crate) fn upcoming(&self) -> Option<&'a [Value; BATCH]> {
        self.as_slice().filter(|items| items.len() % BATCH == 0)?.first_chunk()
    }

    /// How many elements are left, if they can be skipped at no cost.
    pub(crate) fn remaining(&self) -> Option<usize> {
        match &self.reader {
            Reader::Slice(items) => Some(items.len()),
            Reader::Indexed { positions, .. } => Some(positions.len()),
            Reader::Streamed(_) => None,
        }
    }

    /// How many elements are left, if reading them would run nothing.
    pub(crate) fn known_count(&self) -> Option<usize> {
        self.remaining().filter(|_| !matches!(self.reader, Reader::Indexed { is_pure: false, .. }))
    }

    /// Keeps only the remaining elements whose positions are in `range`.
    pub(crate) fn narrow(mut self, range: Range<usize>) -> Self {
        let end = range.end.min(self.remaining().unwrap_or(usize::MAX));
        let start = range.start.min(end);
        match &mut self.reader {
            Reader::Slice(items) => *items = items.as_slice()[start..end].iter(),
            Reader::Indexed { positions, .. } => {
                *positions = positions.start + start..positions.start + end
            }
            Reader::Streamed(_) => {
                let (run, mut position) = (self.run, 0);
                return Self::streamed(run, move || {
                    while position < end {
                        position += 1;
                        match self.pull()? {
                            Some(_) if position <= start => {}
                            next => return Ok(next),
                        }
                    }
                    Ok(None)
                });
            }
        }
        self
    }

    /// What `convert` makes of each element that is read.
    pub(crate) fn select(
        self,
        mut convert: impl FnMut(Item<'a>) -> Outcome<Item<'a>> + 'a,
    ) -> Self {
        let run = self.run;
        let (positions, at): (_, Box<dyn FnMut(usize) -> Outcome<Item<'a>> + 'a>) =
            match self.reader {
                Reader::Slice(items) => (
                    0..items.len(),
                    Box::new(move |index| {
                        prefetch_after(items.as_slice(), index);
                        convert(Cow::Borrowed(&items.as_slice()[index]))
                    }),
                ),
                Reader::Indexed { positions, mut at, .. } => {
                    let at = move |index| convert(at.call(run, index)?);
                    (positions, Box::new(at))
                }
                Reader::Streamed(_) => return self.select_in_order(convert),
            };
        Self::new(run, Reader::Indexed { positions, at: Stage::new(at), is_pure: false })
    }

    /// What `convert` makes of every element, skipped or not.
    pub(crate) fn select_in_order(
        mut self,
        mut convert: impl FnMut(Item<'a>) -> Outcome<Item<'a>> + 'a,
    ) -> Self {
        Self::streamed(self.run, move || self.pull()?.map(&mut convert).transpose())
    }

    /// Reads a whole batch of elements if `predicate` can test them at once. Gives them, and those that pass.
    pub(crate) fn filter_batch(
        &mut self,
        predicate: &Callback<'_>,
    ) -> Outcome<Option<(&'a [Value], Mask)>> {
        let Reader::Slice(items) = &mut self.reader else { return Ok(None) };
        let rows = items.as_slice();
        let Some(passed) = predicate.filter_batch(rows)? else { return Ok(None) };
        *items = rows[BATCH..].iter();
        Ok(Some((rows, passed)))
    }

    /// The elements that `accepts` takes.
    pub(crate) fn retain(mut self, mut accepts: impl FnMut(&Value) -> Outcome<bool> + 'a) -> Self {
        Self::streamed(self.run, move || self.seek(&mut accepts))
    }
}

impl<'a> Stage<dyn FnMut(usize) -> Outcome<Item<'a>> + 'a> {
    #[inline]
    fn call(&mut self, run: &Run<'_>, index: usize) -> Outcome<Item<'a>> {
        run.spend(1)?;
        run.deeper(|| self.closure.as_mut().map_or(Ok(Cow::Borrowed(&Value::Null)), |at| at(index)))
    }
}

impl<'a> Iterator for Cursor<'a> {
    type Item = Outcome<Item<'a>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.pull().transpose()
    }
}
