//! The values of `Index` and `Range`.

use relinq_types::Type;

use super::{Object, Value};

/// A position that is counted from the start or from the end.
///
/// As in .NET, its one slot holds the position, or for one from the end its complement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Position(pub(crate) i32);

impl Position {
    pub(crate) const START: Self = Self(0);
    pub(crate) const END: Self = Self(!0);

    pub(crate) fn of(index: &Value) -> Option<Self> {
        let Value::Object(object) = index else { return None };
        object.slots().first()?.get().map(Self)
    }

    /// The start and the end of a `Range`.
    pub(crate) fn ends_of(range: &Value) -> Option<[Self; 2]> {
        let Value::Object(object) = range else { return None };
        let [start, end] = object.slots() else { return None };
        Some([Self::of(start)?, Self::of(end)?])
    }

    pub(crate) fn is_from_end(self) -> bool {
        self.0 < 0
    }

    /// The position from the start, among `length` elements. It may lie outside them.
    pub(crate) fn offset(self, length: i64) -> i64 {
        if self.is_from_end() { length - i64::from(!self.0) } else { self.0.into() }
    }

    /// The value of the type `Index`, which is `ty`.
    pub(crate) fn to_value(self, ty: Type) -> Value {
        Object::new(ty, std::iter::once(self.0.into())).into()
    }
}

impl std::fmt::Display for Position {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.is_from_end() { write!(f, "^{}", !self.0) } else { self.0.fmt(f) }
    }
}
