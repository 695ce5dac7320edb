//! Casts and type tests by the run-time type of a value.

use relinq_types::{Type, Types};

use super::{NumberConversion, Run};
use crate::cache::Cache;
use crate::fault::{Exception, Outcome};
use crate::value::Value;

/// A cast from `object`, or a test of whether one would succeed.
pub(crate) struct Cast {
    /// The type wanted, without its `?`.
    target: Type,
    admits_null: bool,
    /// Whether each run-time type met so far is a `target`.
    verdicts: Cache<Type, bool>,
}

impl Cast {
    pub(crate) fn new(types: &Types, target: Type) -> Self {
        Self {
            target: types.unlifted(target),
            admits_null: types.admits_null(target),
            verdicts: Cache::default(),
        }
    }

    /// `value is T`.
    pub(crate) fn matches(&self, types: &Types, value: &Value) -> bool {
        value.ty().is_some_and(|ty| {
            ty == self.target || self.verdicts.get(&ty, || types.is_subtype(ty, self.target))
        })
    }

    /// `(T)value`. An enum and its underlying type unbox as each other, unless `T` is nullable.
    pub(crate) fn apply(&self, run: &Run<'_>, value: Value) -> Outcome<Value> {
        let types = run.types();
        let Some(ty) = value.ty() else {
            return if self.admits_null { Ok(value) } else { Err(Exception::NullReference.into()) };
        };
        if self.matches(types, &value) {
            return Ok(value);
        }
        match NumberConversion::between(types, ty, self.target, false) {
            Some(number)
                if !self.admits_null
                    && types.representation(ty) == types.representation(self.target) =>
            {
                Ok(number.apply(types, &value)?)
            }
            _ => Err(Exception::InvalidCast.because(format_args!(
                "a value of type `{}` cannot be cast to `{}`",
                types.brief(ty),
                types.brief(self.target)
            ))),
        }
    }
}
