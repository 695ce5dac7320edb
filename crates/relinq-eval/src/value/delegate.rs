//! Delegates. A quoted lambda is one too, whose type is an `Expression<D>`.

use std::fmt;
use std::sync::Arc;

use relinq_types::Type;
use smallvec::SmallVec;

use super::{MethodId, Value, release};
use crate::fault::SourceSpan;
use crate::memory::Charge;
use crate::runtime::Function;

/// A function that [`Run::call`](crate::Run::call) can call.
#[derive(Clone)]
pub struct Delegate(Arc<Closure>);

struct Closure {
    ty: Type,
    target: Target,
    /// The variables of a lambda, the receiver of a method, or the parts of a combination.
    captured: SmallVec<[Value; 2]>,
    _charge: Charge,
}

#[derive(Clone)]
pub(crate) enum Target {
    Lambda(Arc<Function>),
    Method(MethodId, SourceSpan),
    /// Calls several delegates, none of them a combination, and gives the last one's result.
    Combination,
}

impl Delegate {
    pub(crate) fn new(ty: Type, target: Target, captured: impl Iterator<Item = Value>) -> Self {
        let captured: SmallVec<_> = captured.collect();
        let charge = Charge::of_shared::<Closure>(size_of_val::<[Value]>(&captured));
        Self(Arc::new(Closure { ty, target, captured, _charge: charge }))
    }

    /// Its run-time type.
    pub fn ty(&self) -> Type {
        self.0.ty
    }

    #[inline]
    pub(crate) fn target(&self) -> &Target {
        &self.0.target
    }

    #[inline]
    pub(crate) fn captured(&self) -> &[Value] {
        &self.0.captured
    }

    /// Its identity, for as long as it lives.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        release(&mut self.captured);
    }
}

impl fmt::Debug for Delegate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Delegate").field("ty", &self.ty()).finish_non_exhaustive()
    }
}

impl From<Delegate> for Value {
    fn from(delegate: Delegate) -> Self {
        Self::Delegate(delegate)
    }
}
