//! The shape that can hold the values of two others: the branches of a conditional, or the elements of an array.

use relinq_base::{Name, with_stack};
use relinq_types::{DefId, Type};

use super::{Absent, Entry, Kind, Range, Real, Shape, ShapeList};
use crate::binder::Bound;
use crate::ecma::Lowering;

impl Lowering<'_, '_> {
    pub(in crate::ecma) fn join(&mut self, a: Shape, b: Shape) -> Bound<Shape> {
        for shape in [a, b] {
            self.require_data(shape)?;
        }
        if a == b {
            return Ok(a);
        }
        self.spend(1)?;
        let absent = a.absent.max(b.absent);
        let [a, b] = [a, b].map(|shape| self.absent_as(shape, Absent::Never));
        let joined = match (a.kind, b.kind) {
            (Kind::Nothing, _) => b,
            (_, Kind::Nothing) => a,
            (Kind::Any, _) | (_, Kind::Any) => Shape::new(Type::OBJECT, Kind::Any),
            _ if self.are_alike(a, b) => with_stack(|| self.join_alike(a, b))?,
            _ => self.union_of(a, b)?,
        };
        Ok(self.absent_as(joined, absent))
    }

    pub(in crate::ecma) fn join_all(
        &mut self,
        shapes: impl IntoIterator<Item = Shape>,
    ) -> Bound<Shape> {
        shapes.into_iter().try_fold(Shape::NEVER, |joined, shape| self.join(joined, shape))
    }

    /// Refuses a function or a regular expression, which exist only while compiling.
    pub(in crate::ecma) fn require_data(&mut self, shape: Shape) -> Bound<()> {
        if matches!(shape.kind, Kind::Function(_) | Kind::Regex(_)) {
            let what = format!("{} as data", self.describe(shape));
            return Err(
                self.unsupported(&what, "call it, pass it to a method, or name it with `const`")
            );
        }
        Ok(())
    }

    /// Whether one shape that is not a union can hold both.
    pub(super) fn are_alike(&self, a: Shape, b: Shape) -> bool {
        match (a.kind, b.kind) {
            (x, y) if x.is_number() => y.is_number(),
            (x, y) if x.is_text() => y.is_text(),
            (x, y) if x.is_array() => y.is_array(),
            (Kind::Bool, Kind::Bool)
            | (Kind::Date, Kind::Date)
            | (Kind::Set(_), Kind::Set(_))
            | (Kind::Map(_), Kind::Map(_))
            | (Kind::Record(_), Kind::Record(_) | Kind::Object(_))
            | (Kind::Object(_), Kind::Record(_)) => true,
            (Kind::Instance, Kind::Instance) => self.common_base(a.ty, b.ty).is_some(),
            (Kind::Object(_) | Kind::Instance, Kind::Object(_) | Kind::Instance) => {
                self.keys(a).is_some_and(|keys| Some(keys) == self.keys(b))
            }
            _ => false,
        }
    }

    fn common_base(&self, a: Type, b: Type) -> Option<Type> {
        let [a, b] = [a, b].map(|ty| self.types.unlifted(ty));
        [(a, b), (b, a)]
            .into_iter()
            .find(|&(base, other)| self.types.is_assignable(other, base))
            .map(|(base, _)| base)
    }

    fn join_alike(&mut self, a: Shape, b: Shape) -> Bound<Shape> {
        Ok(match (a.kind, b.kind) {
            _ if a == b => a,
            (kind, _) if kind.is_number() => common_number(a, b),
            (kind, _) if kind.is_text() => Shape::STRING,
            (Kind::Tuple(x), Kind::Tuple(y))
                if self.shapes.list(x).len() == self.shapes.list(y).len() =>
            {
                let shapes = self.join_each(&self.shapes.list(x), &self.shapes.list(y))?;
                self.tuple_shape(&shapes)
            }
            (kind, _) if kind.is_array() || matches!(kind, Kind::Set(_)) => {
                let (x, y) = (self.joined_element(a)?, self.joined_element(b)?);
                let element = self.join(x, y)?;
                let array = self.array_shape(DefId::IENUMERABLE, element);
                match (a.kind, b.kind) {
                    (Kind::Set(_), _) => {
                        Shape { kind: Kind::Set(self.shapes.add(element)), ..array }
                    }
                    (Kind::Array(_), Kind::Array(_)) if a.ty == b.ty && x.ty == element.ty => {
                        Shape { ty: a.ty, ..array }
                    }
                    (Kind::Tuple(_), _) if self.is_list(b.ty) => {
                        self.array_shape(DefId::LIST, element)
                    }
                    (_, Kind::Tuple(_)) if self.is_list(a.ty) => {
                        self.array_shape(DefId::LIST, element)
                    }
                    _ => array,
                }
            }
            (Kind::Record(x), Kind::Record(y)) => {
                let (key, other) = (self.shapes.get(x.key), self.shapes.get(y.key));
                let are_alike = key.ty == other.ty || key == Shape::NEVER || other == Shape::NEVER;
                let key = if are_alike { self.join(key, other)? } else { Shape::STRING };
                let value = self.join(self.shapes.get(x.value), self.shapes.get(y.value))?;
                self.pairs_shape(Kind::Record, key, value)
            }
            (Kind::Map(x), Kind::Map(y)) => {
                let key = self.join(self.shapes.get(x.key), self.shapes.get(y.key))?;
                let value = self.join(self.shapes.get(x.value), self.shapes.get(y.value))?;
                self.pairs_shape(Kind::Map, key, value)
            }
            (Kind::Record(_), Kind::Object(members)) => {
                let members = self.shapes.list(members);
                let (key, value) = (
                    if members.is_empty() { Shape::NEVER } else { Shape::STRING },
                    self.join_all(members.iter().copied())?,
                );
                let record = self.pairs_shape(Kind::Record, key, value);
                self.join(a, record)?
            }
            (Kind::Object(_), Kind::Record(_)) => self.join_alike(b, a)?,
            (Kind::Instance, Kind::Instance) => {
                Shape { ty: self.common_base(a.ty, b.ty).unwrap_or(a.ty), ..a }
            }
            _ => {
                let (x, y) = (self.member_shapes(a)?, self.member_shapes(b)?);
                let shapes = self.join_each(&x, &y)?;
                let names: Vec<Name> = self.keys(a).unwrap_or_default();
                self.object_shape(names.into_iter(), &shapes)
            }
        })
    }

    fn join_each(&mut self, a: &[Shape], b: &[Shape]) -> Bound<Vec<Shape>> {
        a.iter().zip(b).map(|(&a, &b)| self.join(a, b)).collect()
    }

    fn joined_element(&mut self, array: Shape) -> Bound<Shape> {
        match array.kind {
            Kind::Tuple(parts) => self.join_all(self.shapes.list(parts).iter().copied()),
            _ => Ok(self.element(array)),
        }
    }

    /// A record or a map that is held as a sequence of pairs.
    pub(in crate::ecma) fn pairs_shape(
        &mut self,
        kind: fn(Entry) -> Kind,
        key: Shape,
        value: Shape,
    ) -> Shape {
        let pair = self.tuple_shape(&[key, value]);
        Shape::new(self.types.named(DefId::IENUMERABLE, &[pair.ty]), kind(self.entry(key, value)))
    }

    fn union_of(&mut self, a: Shape, b: Shape) -> Bound<Shape> {
        let variants_of = |shape: Shape| match shape.kind {
            Kind::Union(variants) => self.shapes.list(variants).to_vec(),
            _ => vec![shape],
        };
        let (mut variants, added) = (variants_of(a), variants_of(b));
        for shape in added {
            self.spend(variants.len())?;
            match variants.iter().position(|&known| self.are_alike(known, shape)) {
                Some(position) => variants[position] = self.join(variants[position], shape)?,
                None => variants.push(shape),
            }
        }
        let variants = self.shapes.add_list(&variants);
        self.require_distinct_types(variants)?;
        Ok(Shape::new(Type::OBJECT, Kind::Union(variants)))
    }

    /// A union's variants are told apart by their .NET types.
    fn require_distinct_types(&mut self, variants: ShapeList) -> Bound<()> {
        let variants = self.shapes.list(variants);
        for (position, &a) in variants.iter().enumerate() {
            if let Some(&b) =
                variants[..position].iter().find(|b| self.common_base(a.ty, b.ty).is_some())
            {
                let what =
                    format!("a value that may be {} or {}", self.describe(b), self.describe(a));
                return Err(self.unsupported(&what, "convert one to the type of the other"));
            }
        }
        Ok(())
    }
}

/// The kind of number in which two others can be compared or added without loss, if there is one, else `double`.
pub(in crate::ecma) fn common_number(a: Shape, b: Shape) -> Shape {
    let real = |shape: Shape| match shape.kind {
        Kind::Double(real) => real,
        Kind::Integer(range) if Range::INT.contains(range) => Real::Literal,
        _ => Real::Finite,
    };
    let is_exact = |shape: Shape| {
        matches!(shape.kind, Kind::Integer(_) | Kind::Decimal | Kind::Double(Real::Literal))
    };
    match (a.kind, b.kind) {
        (Kind::Integer(x), Kind::Integer(y)) => {
            let range = x.union(y);
            Shape::new(
                if Range::INT.contains(range) { Type::INT } else { Type::LONG },
                Kind::Integer(range),
            )
        }
        (Kind::Float, Kind::Float) => Shape::new(Type::FLOAT, Kind::Float),
        (Kind::Decimal, _) | (_, Kind::Decimal) if is_exact(a) && is_exact(b) => {
            Shape::new(Type::DECIMAL, Kind::Decimal)
        }
        _ => Shape::new(Type::DOUBLE, Kind::Double(real(a).max(real(b)))),
    }
}
