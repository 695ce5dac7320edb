//! `Equals` and `GetHashCode` for every value, with the overrides and comparers of the model.

use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use super::refusal::unknown_state;
use super::{Run, UNITS_PER_STEP, is_core_type};
use crate::fault::Outcome;
use crate::value::{
    Delegate, Equality, HASH_KEY, MethodId, Object, Target, Value, hash_scalar, scalar_equals,
    scalar_hash_code, scalar_of, unexpected,
};

/// `object.ReferenceEquals`. Equal strings count as one object, and boxed values never do.
pub(crate) fn same_reference(run: &Run<'_>, a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Null, Value::Null) => true,
        (Value::String(a), Value::String(b)) => a == b,
        (Value::Object(object), _) if run.types().is_value_type(object.ty()) => false,
        _ => a.address().is_some() && a.address() == b.address(),
    }
}

impl Run<'_> {
    /// `object.Equals(a, b)`.
    #[inline]
    pub(crate) fn equals(&self, a: &Value, b: &Value) -> Outcome<bool> {
        self.spend_on(a)?;
        match scalar_equals(a, b) {
            Some(answer) => Ok(answer),
            None => self.deeper(|| self.compound_equals(a, b)),
        }
    }

    /// `EqualityComparer<T>.Default.Equals(a, b)`, which prefers `IEquatable<T>`.
    #[inline]
    pub(crate) fn default_equals(&self, a: &Value, b: &Value) -> Outcome<bool> {
        if let (Value::Object(first), Value::Object(second)) = (a, b)
            && let Some((method, other)) = self.engine().behaviour(first.ty()).equatable
            && (second.ty() == other || self.types().is_subtype(second.ty(), other))
        {
            return scalar_of(&self.call_implicitly(method, &[a, b])?);
        }
        self.equals(a, b)
    }

    /// Spends the steps for comparing or hashing `value` itself, not its members.
    #[inline]
    pub(crate) fn spend_on(&self, value: &Value) -> Outcome<()> {
        self.spend(if let Value::String(text) = value {
            1 + text.len() / (8 * UNITS_PER_STEP)
        } else {
            1
        })
    }

    fn compound_equals(&self, a: &Value, b: &Value) -> Outcome<bool> {
        match (a, b) {
            (_, Value::Null) => Ok(false),
            (Value::Object(object), _) => self.object_equals(object, a, b),
            (Value::Delegate(a), Value::Delegate(b)) => self.delegate_equals(a, b),
            _ => Ok(a.address() == b.address()),
        }
    }

    fn object_equals(&self, object: &Object, a: &Value, b: &Value) -> Outcome<bool> {
        let behaviour = self.engine().behaviour(object.ty());
        // A record's `Equals(object)` calls the one that takes a record.
        let of_record = behaviour.equatable.filter(|_| behaviour.is_record && a.ty() == b.ty());
        match (behaviour.equals.or(of_record.map(|(method, _)| method)), b) {
            (Some(method), _) => scalar_of(&self.call_implicitly(method, &[a, b])?),
            _ if a.address() == b.address() => Ok(true),
            (_, Value::Object(other))
                if behaviour.is_by_value && self.types().are_identical(object.ty(), other.ty()) =>
            {
                all_pairs(self.known_slots(object)?, self.known_slots(other)?, |a, b| {
                    self.default_equals(a, b)
                })
            }
            _ => Ok(false),
        }
    }

    /// The slots of an object that is compared by all of them.
    #[inline]
    fn known_slots<'o>(&self, object: &'o Object) -> Outcome<&'o [Value]> {
        let unknown = object
            .slots()
            .iter()
            .position(|it| it.is_unknown() && it.as_link().is_none())
            .and_then(|slot| {
                let &id = self.types().definition(object.ty())?.stored.get(slot)?;
                self.types().member_in(object.ty(), id)
            });
        unknown.map_or(Ok(object.slots()), |member| Err(unknown_state(self.types(), &member)))
    }

    fn delegate_equals(&self, a: &Delegate, b: &Delegate) -> Outcome<bool> {
        let is_same_target = match (a.target(), b.target()) {
            (Target::Lambda(a), Target::Lambda(b)) => Arc::ptr_eq(a, b),
            (Target::Method(a, _), Target::Method(b, _)) => a == b,
            (Target::Combination, Target::Combination) => true,
            _ => false,
        };
        let is_same = |a: &Value, b: &Value| match a {
            Value::Object(_) => Ok(a.address() == b.address()),
            _ => self.equals(a, b),
        };
        Ok(is_same_target && a.ty() == b.ty() && all_pairs(a.captured(), b.captured(), is_same)?)
    }

    /// `value.GetHashCode()`, or 0 for null.
    pub(crate) fn hash_code(&self, value: &Value) -> Outcome<i32> {
        let known = match value {
            Value::Null => Some(0),
            Value::String(_) => None,
            Value::Object(object) => match self.engine().behaviour(object.ty()).hash_code {
                Some(method) => Some(scalar_of(&self.call_implicitly(method, &[value])?)?),
                None => None,
            },
            _ => scalar_hash_code(self.types(), value),
        };
        known.map_or_else(|| self.keyed_hash(value).map(u32::cast_signed), Ok)
    }

    /// `HashCode.Combine`. As in .NET, it differs from one process to the next.
    pub(crate) fn combined_hash_code(&self, values: &[&Value]) -> Outcome<i32> {
        let mut hasher = HASH_KEY.build_hasher();
        for value in values {
            self.hash_code(value)?.hash(&mut hasher);
        }
        Ok(hasher.finish() as i32)
    }

    #[inline]
    fn keyed_hash(&self, value: &Value) -> Outcome<u32> {
        let mut hasher = HASH_KEY.build_hasher();
        self.hash_into(value, &mut hasher)?;
        Ok(hasher.finish() as u32)
    }

    #[inline]
    fn hash_into(&self, value: &Value, hasher: &mut DefaultHasher) -> Outcome<()> {
        self.spend_on(value)?;
        if hash_scalar(value, hasher) { Ok(()) } else { self.hash_compound(value, hasher) }
    }

    fn hash_compound(&self, value: &Value, hasher: &mut DefaultHasher) -> Outcome<()> {
        match value {
            Value::Object(object) => match self.engine().behaviour(object.ty()) {
                behaviour if behaviour.hash_code.is_some() => self.hash_code(value)?.hash(hasher),
                behaviour if behaviour.is_by_value => {
                    self.deeper(|| {
                        self.known_slots(object)?
                            .iter()
                            .try_for_each(|slot| self.hash_into(slot, hasher))
                    })?;
                }
                _ => object.address().hash(hasher),
            },
            Value::Delegate(delegate) => delegate.ty().hash(hasher),
            _ => value.address().hash(hasher),
        }
        Ok(())
    }
}

fn all_pairs(
    a: &[Value],
    b: &[Value],
    holds: impl Fn(&Value, &Value) -> Outcome<bool>,
) -> Outcome<bool> {
    let first_failure =
        a.iter().zip(b).map(|(a, b)| holds(a, b)).find(|held| !matches!(held, Ok(true)));
    first_failure.unwrap_or(Ok(a.len() == b.len()))
}

impl Equality {
    /// The default comparer, if `comparer` is null.
    pub(crate) fn new(run: &Run<'_>, comparer: &Value) -> Self {
        let is_default =
            comparer.ty().is_none_or(|ty| is_core_type(run.types(), ty, "EqualityComparer"));
        if is_default { Self::default() } else { Self { comparer: comparer.clone() } }
    }

    /// Its `Equals` and `GetHashCode`.
    fn methods(&self, run: &Run<'_>) -> Outcome<(MethodId, MethodId)> {
        let methods = self.comparer.ty().and_then(|ty| run.engine().behaviour(ty).comparer);
        Ok(methods.ok_or(unexpected(&self.comparer))?)
    }

    #[inline]
    pub(crate) fn equals(&self, run: &Run<'_>, a: &Value, b: &Value) -> Outcome<bool> {
        if self.comparer.is_null() {
            return run.default_equals(a, b);
        }
        run.spend(1)?;
        scalar_of(&run.call_implicitly(self.methods(run)?.0, &[&self.comparer, a, b])?)
    }

    #[inline]
    pub(crate) fn hash(&self, run: &Run<'_>, value: &Value) -> Outcome<u32> {
        if self.comparer.is_null() || value.is_null() {
            return run.keyed_hash(value);
        }
        run.keyed_hash(&run.call_implicitly(self.methods(run)?.1, &[&self.comparer, value])?)
    }
}
