//! Delegates. A quoted lambda is one too, whose type is an `Expression<D>`.

use std::fmt;
use std::sync::Arc;

use relinq_types::Type;
use smallvec::SmallVec;

use super::{Value, release};
use crate::code::{Code, Function, scalar_of};
use crate::fault::{Outcome, Place};
use crate::memory::Charge;
use crate::method::MethodId;
use crate::run::Run;

/// A function that [`Run::call`] can call.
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
    Method(MethodId, Place),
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

    #[inline]
    pub(crate) fn arity(&self, run: &Run<'_>) -> usize {
        if let Target::Lambda(function) = self.target() {
            return function.arity;
        }
        let invoke = run.types().as_delegate(self.ty());
        invoke.map_or(0, |invoke| run.types().model()[invoke.id].parameters.len())
    }

    #[inline]
    pub(crate) fn call(&self, run: &Run<'_>, arguments: &[&Value]) -> Outcome<Value> {
        match self.target() {
            Target::Lambda(function) => function.call(run, arguments, self.captured()),
            _ => run.nested(|| run.deeper(|| self.forward(run, arguments))),
        }
    }

    /// Calls a delegate that gives a `bool`.
    #[inline(always)]
    pub(crate) fn test(&self, run: &Run<'_>, arguments: &[&Value]) -> Outcome<bool> {
        match self.target() {
            Target::Lambda(function) => function.test(run, arguments, self.captured()),
            _ => scalar_of(&self.call(run, arguments)?),
        }
    }

    /// The result for `argument`, if the delegate only picks that or one of its stored members.
    #[inline]
    pub(crate) fn pick<'a>(&self, argument: &'a Value) -> Option<&'a Value> {
        let Target::Lambda(function) = self.target() else { return None };
        match function.code {
            Code::Field(0, slot) => slot.of(argument),
            Code::Variable(0) => Some(argument),
            _ => None,
        }
    }

    fn forward(&self, run: &Run<'_>, arguments: &[&Value]) -> Outcome<Value> {
        run.spend(1)?;
        if let Target::Method(method, place) = *self.target() {
            let all: SmallVec<[_; 4]> =
                self.captured().iter().chain(arguments.iter().copied()).collect();
            return run
                .call_method(method, &all, place)
                .map_err(|fault| fault.at(place, run.types().model()));
        }
        self.captured().iter().try_fold(Value::Null, |last, part| match part {
            Value::Delegate(part) => part.call(run, arguments),
            _ => Ok(last),
        })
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
