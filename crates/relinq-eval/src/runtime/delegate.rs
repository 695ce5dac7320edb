//! Calling delegates.

use smallvec::SmallVec;

use super::{Code, Run};
use crate::fault::{Exception, Outcome};
use crate::value::{Delegate, Target, Value, scalar_of};

/// Calls the first of `operands` with the rest.
pub(crate) fn invoke(run: &Run<'_>, operands: &[&Value]) -> Outcome<Value> {
    match operands {
        [Value::Delegate(delegate), arguments @ ..] => run.nested(|| delegate.call(run, arguments)),
        _ => Err(Exception::NullReference.because("the delegate is null")),
    }
}

impl Delegate {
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

    /// The result for `argument`, if the delegate only returns that or one of its stored members.
    #[inline]
    pub(crate) fn pick<'a>(&self, argument: &'a Value) -> Option<&'a Value> {
        let Target::Lambda(function) = self.target() else { return None };
        match &function.code {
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
