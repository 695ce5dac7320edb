//! Materialised sequences.

use std::fmt;
use std::sync::{Arc, OnceLock};

use relinq_types::Type;

use super::{Value, release};
use crate::fault::{Exception, Outcome};
use crate::memory::{Buffer, Charge};

/// An array, a `List<T>`, a group, or any other materialised sequence.
#[derive(Clone)]
pub struct List(Arc<Elements>);

struct Elements {
    ty: Type,
    items: Buffer<Value>,
    shape: Shape,
    _charge: Charge,
}

enum Shape {
    Flat,
    /// The length of each dimension of a rectangular array.
    Grid(Box<[usize]>),
    Group(Box<Group>),
}

/// A group holds positions in its source list and no copies, since most groups are only aggregated.
struct Group {
    key: Value,
    source: Value,
    positions: Buffer<u32>,
    /// A contiguous copy of its elements, made when one is first needed.
    copied: OnceLock<Buffer<Value>>,
    _charge: Charge,
}

impl Group {
    fn all(&self) -> &[Value] {
        if let Value::List(list) = &self.source { list.items() } else { &[] }
    }

    #[inline(never)]
    fn items(&self) -> &[Value] {
        let copy = || self.positions.iter().map(|&position| self.all()[position as usize].clone());
        self.copied.get_or_init(|| copy().collect::<Vec<_>>().into())
    }
}

impl List {
    /// A sequence whose run-time type is `ty`: `T[]`, `List<T>`, `IQueryable<T>` and so on.
    pub fn new(ty: Type, items: Vec<Value>) -> Self {
        Self::of(ty, items.into())
    }

    /// A rectangular array, from the length of each dimension and its elements, row by row.
    pub fn grid(ty: Type, lengths: Vec<usize>, items: Vec<Value>) -> Self {
        Self::shaped(ty, items.into(), Shape::Grid(lengths.into()))
    }

    /// An `IGrouping<TKey, TElement>`, which is `ty`, from its key and its elements.
    pub fn grouping(ty: Type, key: Value, items: Vec<Value>) -> Self {
        let positions: Vec<_> = (0..=u32::MAX).take(items.len()).collect();
        Self::group(ty, key, Self::new(Type::OBJECT, items), positions.into())
    }

    pub(crate) fn of(ty: Type, items: Buffer<Value>) -> Self {
        Self::shaped(ty, items, Shape::Flat)
    }

    pub(crate) fn rectangular(ty: Type, lengths: &[usize], items: Buffer<Value>) -> Self {
        Self::shaped(ty, items, Shape::Grid(lengths.into()))
    }

    /// The elements of `source` at `positions`, under `key`.
    pub(crate) fn group(ty: Type, key: Value, source: Self, positions: Buffer<u32>) -> Self {
        let group = Group {
            key,
            source: source.into(),
            positions,
            copied: OnceLock::new(),
            _charge: Charge::new(size_of::<Group>()),
        };
        Self::shaped(ty, Buffer::default(), Shape::Group(Box::new(group)))
    }

    fn shaped(ty: Type, items: Buffer<Value>, shape: Shape) -> Self {
        Self(Arc::new(Elements { ty, items, shape, _charge: Charge::of_shared::<Elements>(0) }))
    }

    /// Its run-time type.
    #[inline]
    pub fn ty(&self) -> Type {
        self.0.ty
    }

    /// Its elements.
    #[inline]
    pub fn items(&self) -> &[Value] {
        if let Shape::Group(group) = &self.0.shape { group.items() } else { &self.0.items }
    }

    /// The elements that a group was drawn from, and the positions of its own among them.
    #[inline]
    pub(crate) fn selection(&self) -> Option<(&[Value], &[u32])> {
        if let Shape::Group(group) = &self.0.shape {
            Some((group.all(), &group.positions))
        } else {
            None
        }
    }

    /// The length of each dimension, if it is a rectangular array.
    pub(crate) fn lengths(&self) -> Option<&[usize]> {
        if let Shape::Grid(lengths) = &self.0.shape { Some(lengths) } else { None }
    }

    /// The element of an array at one index for each of its dimensions.
    pub(crate) fn element_at(
        &self,
        indices: impl Iterator<Item = Outcome<i32>>,
    ) -> Outcome<&Value> {
        let flat = [self.items().len()];
        let mut position = 0_usize;
        for (index, &length) in indices.zip(self.lengths().unwrap_or(&flat)) {
            let index = index?;
            let within =
                usize::try_from(index).ok().filter(|&index| index < length).ok_or_else(|| {
                    Exception::IndexOutOfRange
                        .because(format_args!("the index is {index}, but the length is {length}"))
                })?;
            position = position.saturating_mul(length).saturating_add(within);
        }
        Ok(self.items().get(position).ok_or(Exception::IndexOutOfRange)?)
    }

    /// The key, if it is a group.
    pub(crate) fn key(&self) -> Option<&Value> {
        if let Shape::Group(group) = &self.0.shape { Some(&group.key) } else { None }
    }

    pub(super) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// Its identity, for as long as it lives.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Drop for Elements {
    fn drop(&mut self) {
        release(&mut self.items);
        if let Shape::Group(group) = &mut self.shape {
            group.copied.take();
            release(&mut [std::mem::take(&mut group.key), std::mem::take(&mut group.source)]);
        }
    }
}

impl fmt::Debug for List {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("List").field("ty", &self.ty()).finish_non_exhaustive()
    }
}

impl From<List> for Value {
    fn from(list: List) -> Self {
        Self::List(list)
    }
}
