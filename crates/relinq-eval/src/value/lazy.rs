//! Sequences that are computed each time they are read.

use std::fmt;
use std::sync::Arc;

use relinq_types::Type;
use smallvec::SmallVec;

use super::{Value, release};
use crate::fault::SourceSpan;
use crate::memory::Charge;

/// The position of a method among those of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MethodId(pub(crate) usize);

/// A call of a LINQ operator that has not been read yet. [`Run::iterate`](crate::Run::iterate) reads it.
#[derive(Clone)]
pub struct Lazy(Arc<Deferred>);

pub(crate) struct Deferred {
    ty: Type,
    pub(crate) method: MethodId,
    pub(crate) place: SourceSpan,
    pub(crate) arguments: SmallVec<[Value; 2]>,
    _charge: Charge,
}

impl Lazy {
    pub(crate) fn new(ty: Type, method: MethodId, place: SourceSpan, arguments: &[&Value]) -> Self {
        Self(Arc::new(Deferred {
            ty,
            method,
            place,
            arguments: arguments.iter().copied().cloned().collect(),
            _charge: Charge::of_shared::<Deferred>(arguments.len() * size_of::<Value>()),
        }))
    }

    /// Its run-time type, which is the interface that its operator returns.
    pub fn ty(&self) -> Type {
        self.0.ty
    }

    #[inline]
    pub(crate) fn call(&self) -> &Deferred {
        &self.0
    }

    /// Its identity, for as long as it lives.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Drop for Deferred {
    fn drop(&mut self) {
        release(&mut self.arguments);
    }
}

impl fmt::Debug for Lazy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lazy").field("ty", &self.ty()).finish_non_exhaustive()
    }
}
