//! The shapes of the model's types, and making the shapes of objects and arrays.

use relinq_base::Name;
use relinq_types::{DefId, Primitive, Type, TypeKind};

use super::{Absent, Entry, Kind, Range, Real, Shape};
use crate::ecma::Lowering;

/// A class can be a list of itself, so shapes are worked out only this deep.
const DEEPEST_SHAPE: usize = 32;

impl Lowering<'_, '_> {
    /// The shape of data of type `ty`.
    pub(in crate::ecma) fn shape_of(&mut self, ty: Type) -> Shape {
        self.shape_within(ty, DEEPEST_SHAPE)
    }

    fn shape_within(&mut self, ty: Type, depth: usize) -> Shape {
        let inner = self.types.unlifted(ty);
        let kind = match inner.primitive() {
            Some(primitive) => kind_of(primitive),
            None if inner == Type::DYNAMIC => Kind::Any,
            None if self.types.as_enum(inner).is_some() => Kind::Scalar,
            None => {
                depth.checked_sub(1).map_or(Kind::Instance, |depth| self.composite(inner, depth))
            }
        };
        let absent = match kind {
            Kind::Object(_) => Absent::Hole,
            _ if self.types.admits_null(ty) => Absent::Null,
            _ => Absent::Never,
        };
        Shape { ty, kind, absent }
    }

    fn composite(&mut self, ty: Type, depth: usize) -> Kind {
        let types = self.types;
        if let Some(members) = types.as_anonymous(ty) {
            let shapes: Vec<_> =
                members.iter().map(|&(_, ty)| self.shape_within(ty, depth)).collect();
            return Kind::Object(self.shapes.add_list(&shapes));
        }
        let Some(element) = types.element_type(ty) else { return Kind::Instance };
        if let Some(&[key, value]) = types.arguments_of(element, DefId::KEY_VALUE_PAIR)
            && types.is_dictionary(ty)
        {
            let key = Shape { absent: Absent::Never, ..self.shape_within(key, 0) };
            let value = self.shape_within(value, depth);
            return Kind::Record(self.entry(key, value));
        }
        let mut element = self.shape_within(element, depth);
        if element.kind == Kind::Instance && !types.is_value_type(element.ty) {
            let is_table = types.derives_from(ty, DefId::IQUERYABLE);
            element.absent = if is_table { Absent::Never } else { Absent::Hole };
        }
        Kind::Array(self.shapes.add(element))
    }

    pub(in crate::ecma) fn entry(&mut self, key: Shape, value: Shape) -> Entry {
        Entry { key: self.shapes.add(key), value: self.shapes.add(value) }
    }

    /// `shape`, with another meaning for `null` and the type that goes with that.
    pub(in crate::ecma) fn absent_as(&self, shape: Shape, absent: Absent) -> Shape {
        let ty = match absent {
            Absent::Never => self.types.unlifted(shape.ty),
            _ => self.types.lifted(shape.ty),
        };
        Shape { ty, kind: shape.kind, absent }
    }

    pub(in crate::ecma) fn object_shape(
        &mut self,
        names: impl Iterator<Item = Name>,
        shapes: &[Shape],
    ) -> Shape {
        let members = names.zip(shapes).map(|(name, shape)| (name, shape.ty)).collect();
        let ty = self.types.intern(TypeKind::Anonymous(members));
        Shape::new(ty, Kind::Object(self.shapes.add_list(shapes)))
    }

    pub(in crate::ecma) fn tuple_shape(&mut self, shapes: &[Shape]) -> Shape {
        let names = (1..).map(|position| format!("Item{position}").into());
        Shape::new(self.object_shape(names, shapes).ty, Kind::Tuple(self.shapes.add_list(shapes)))
    }

    /// An array of `element` that is held as the generic type `def`.
    pub(in crate::ecma) fn array_shape(&mut self, def: DefId, element: Shape) -> Shape {
        Shape::new(self.types.named(def, &[element.ty]), Kind::Array(self.shapes.add(element)))
    }

    /// The shape of the elements of a collection that is held as a sequence. Those of a record are pairs.
    pub(in crate::ecma) fn element(&mut self, collection: Shape) -> Shape {
        match collection.kind {
            Kind::Array(element) | Kind::Set(element) | Kind::Group { element, .. } => {
                self.shapes.get(element)
            }
            Kind::Record(Entry { key, value }) | Kind::Map(Entry { key, value }) => {
                self.tuple_shape(&[self.shapes.get(key), self.shapes.get(value)])
            }
            _ => Shape::NEVER,
        }
    }
}

fn kind_of(primitive: Primitive) -> Kind {
    match (primitive, primitive.range()) {
        (Primitive::Object, _) => Kind::Any,
        (Primitive::String, _) => Kind::String,
        (Primitive::Bool, _) => Kind::Bool,
        (Primitive::Float, _) => Kind::Float,
        // JSON has no `NaN`.
        (Primitive::Double, _) => Kind::Double(Real::Finite),
        (Primitive::Decimal | Primitive::ULong, _) => Kind::Decimal,
        (Primitive::Long, _) => Kind::Integer(Range::LONG),
        (Primitive::Char, _) | (_, None) => Kind::Scalar,
        (_, Some(range)) => Kind::Integer(Range(*range.start() as i64, *range.end() as i64)),
    }
}
