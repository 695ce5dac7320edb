//! Values while they are compiled: their shapes, and the conversions between them.

mod coerce;
mod convert;
mod join;
mod result;
mod shape;
mod shape_of;
mod union;

pub(super) use self::join::common_number;
pub(super) use self::shape::{Absent, Entry, Kind, Range, Real, Shape, ShapeList, Shapes, Term};
