//! Constants.

use relinq_base::Text;
use relinq_types::{Constant, Type, decimal};

use crate::BindingKind;
use crate::ecma::Lowering;
use crate::ecma::value::{Absent, Kind, Range, Real, Shape, Term};

impl Lowering<'_, '_> {
    pub(in crate::ecma) fn literal(&mut self, value: Constant, shape: Shape) -> Term {
        self.add(BindingKind::Constant(value), shape)
    }

    /// `null` or `undefined`.
    pub(in crate::ecma) fn nothing(&mut self, absent: Absent) -> Term {
        self.literal(Constant::Null, Shape { absent, ..Shape::NEVER })
    }

    pub(in crate::ecma) fn undefined(&mut self) -> Term {
        self.nothing(Absent::Undefined)
    }

    pub(in crate::ecma) fn boolean(&mut self, value: bool) -> Term {
        self.literal(Constant::Bool(value), Shape::BOOL)
    }

    pub(in crate::ecma) fn text(&mut self, value: impl Into<Text>) -> Term {
        self.literal(Constant::String(value.into()), Shape::STRING)
    }

    pub(in crate::ecma) fn integer(&mut self, value: i64) -> Term {
        let ty = if i32::try_from(value).is_ok() { Type::INT } else { Type::LONG };
        self.literal(
            Constant::Integer(value.into()),
            Shape::new(ty, Kind::Integer(Range(value, value))),
        )
    }

    /// A number, in the narrowest type that holds it.
    pub(in crate::ecma) fn number(&mut self, value: f64) -> Term {
        if value.fract() == 0.0 && value.abs() <= Range::LONG.1 as f64 {
            return self.integer(value as i64);
        }
        let is_short =
            || (1e-12..1e15).contains(&value.abs()) && format!("{value:.14e}").parse() == Ok(value);
        let real = match value.is_finite() {
            true if is_short() => Real::Literal,
            true => Real::Finite,
            false => Real::Any,
        };
        self.literal(Constant::Real(value), Shape::new(Type::DOUBLE, Kind::Double(real)))
    }

    pub(in crate::ecma) fn constant(&self, term: Term) -> Option<&Constant> {
        if let BindingKind::Constant(value) = self.binder.kind(term.id) {
            Some(value)
        } else {
            None
        }
    }

    pub(in crate::ecma) fn constant_bool(&self, term: Term) -> Option<bool> {
        self.constant(term)?.as_bool()
    }

    pub(in crate::ecma) fn constant_number(&self, term: Term) -> Option<f64> {
        match *self.constant(term).filter(|_| term.kind.is_number())? {
            Constant::Integer(value) => Some(value as f64),
            Constant::Real(value) => Some(value),
            Constant::Decimal(value) => Some(decimal::to_double(value)),
            _ => None,
        }
    }

    pub(in crate::ecma) fn constant_text(&self, term: Term) -> Option<&Text> {
        if let Constant::String(text) = self.constant(term)? { Some(text) } else { None }
    }

    /// A constant string that is well formed.
    pub(in crate::ecma) fn constant_string(&self, term: Term) -> Option<String> {
        self.constant_text(term)?.to_utf8()
    }
}
