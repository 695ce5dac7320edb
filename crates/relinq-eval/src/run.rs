//! One run of a program: what it may still spend.

use std::borrow::Cow;
use std::cmp::Ordering;

use relinq_types::Types;
use relinq_types::time::DateTime;

use crate::fault::{Exception, Outcome};
use crate::value::{Str, Value};

/// One run of a program.
pub(crate) struct Run<'a> {
    pub(crate) types: &'a Types,
}

impl Run<'_> {
    pub(crate) fn types(&self) -> &Types {
        self.types
    }

    /// Spends `steps`, each some ten nanoseconds of work.
    pub(crate) fn spend(&self, _steps: usize) -> Outcome<()> {
        Ok(())
    }

    /// The time in UTC, by the host's clock.
    pub(crate) fn now(&self) -> DateTime {
        DateTime::default()
    }

    /// `value.ToString()`, or `""` for null.
    pub(crate) fn text_of(&self, _value: &Value) -> Outcome<Str> {
        Err(Exception::InvalidOperation.into())
    }

    /// `object.Equals(a, b)`.
    pub(crate) fn equals(&self, _a: &Value, _b: &Value) -> Outcome<bool> {
        Err(Exception::InvalidOperation.into())
    }

    /// `value.GetHashCode()`, or 0 for null.
    pub(crate) fn hash_code(&self, _value: &Value) -> Outcome<i32> {
        Err(Exception::InvalidOperation.into())
    }

    /// `Comparer<object>.Default.Compare(a, b)`.
    pub(crate) fn compare(&self, _a: &Value, _b: &Value) -> Outcome<Ordering> {
        Err(Exception::InvalidOperation.into())
    }

    /// The elements of any sequence. Null is an `ArgumentNullException`.
    pub(crate) fn elements<'a>(
        &'a self,
        _sequence: &'a Value,
    ) -> Outcome<impl Iterator<Item = Outcome<Cow<'a, Value>>>> {
        Ok(std::iter::empty())
    }
}
