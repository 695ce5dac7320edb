//! Instances of classes, structs and anonymous types.

use std::fmt;

use relinq_types::Type;
use triomphe::{Arc, ThinArc};

use super::{Value, release};
use crate::memory::Charge;

/// An instance with its stored members, all in one block.
#[derive(Clone)]
pub struct Object(ThinArc<(Type, Charge), Value>);

impl Object {
    /// An instance of `ty` from the values of its stored members, by slot.
    #[inline]
    pub fn new(ty: Type, slots: impl ExactSizeIterator<Item = Value>) -> Self {
        let charge = Charge::new(size_of::<[usize; 3]>() + slots.len() * size_of::<Value>());
        Self(ThinArc::from_header_and_iter((ty, charge), slots))
    }

    /// Its run-time type.
    #[inline]
    pub fn ty(&self) -> Type {
        self.0.header.header.0
    }

    /// The values of its stored members, by slot.
    #[inline]
    pub fn slots(&self) -> &[Value] {
        &self.0.slice
    }

    pub(super) fn is_shared(&self) -> bool {
        ThinArc::strong_count(&self.0) > 1
    }

    /// Its identity, for as long as it lives.
    pub(crate) fn address(&self) -> usize {
        self.block().addr()
    }

    #[inline]
    pub(super) fn block(&self) -> *const u8 {
        self.0.heap_ptr().cast()
    }
}

impl Drop for Object {
    #[inline]
    fn drop(&mut self) {
        self.0.with_arc_mut(|block| {
            if let Some(block) = Arc::get_mut(block) {
                release(block.slice_mut());
            }
        });
    }
}

/// The members are left out, since they may be of any depth.
impl fmt::Debug for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Object").field("ty", &self.ty()).finish_non_exhaustive()
    }
}

impl From<Object> for Value {
    #[inline]
    fn from(object: Object) -> Self {
        Self::Object(object)
    }
}
