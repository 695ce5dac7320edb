//! Sequences whose elements are all there.

use std::fmt;
use std::sync::Arc;

use relinq_types::Type;

use super::{Value, release};
use crate::memory::{Buffer, Charge};

/// An array, a `List<T>`, a group, or any other sequence whose elements are all there.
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
    /// The key of a group.
    Group(Value),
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

    pub(crate) fn of(ty: Type, items: Buffer<Value>) -> Self {
        Self::shaped(ty, items, Shape::Flat)
    }

    pub(crate) fn rectangular(ty: Type, lengths: &[usize], items: Buffer<Value>) -> Self {
        Self::shaped(ty, items, Shape::Grid(lengths.into()))
    }

    pub(crate) fn group(ty: Type, key: Value, items: Buffer<Value>) -> Self {
        Self::shaped(ty, items, Shape::Group(key))
    }

    fn shaped(ty: Type, items: Buffer<Value>, shape: Shape) -> Self {
        Self(Arc::new(Elements {
            ty,
            items,
            shape,
            _charge: Charge::new(size_of::<(Elements, [usize; 2])>()),
        }))
    }

    /// Its run-time type.
    #[inline]
    pub fn ty(&self) -> Type {
        self.0.ty
    }

    /// Its elements.
    #[inline]
    pub fn items(&self) -> &[Value] {
        &self.0.items
    }

    /// The length of each dimension, if it is a rectangular array.
    pub(crate) fn lengths(&self) -> Option<&[usize]> {
        if let Shape::Grid(lengths) = &self.0.shape { Some(lengths) } else { None }
    }

    /// The key, if it is a group.
    pub(crate) fn key(&self) -> Option<&Value> {
        if let Shape::Group(key) = &self.0.shape { Some(key) } else { None }
    }

    /// Its identity, for as long as it lives.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Drop for Elements {
    fn drop(&mut self) {
        release(&mut self.items);
        if let Shape::Group(key) = &mut self.shape {
            release(std::slice::from_mut(key));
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
