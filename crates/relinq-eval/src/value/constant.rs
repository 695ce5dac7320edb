//! Values from the constants of a tree.

use relinq_base::with_stack;
use relinq_types::{Constant, DefId, Type, Types};

use super::{List, Object, Table, TableKind, Value};

impl Value {
    /// The value of a constant of type `ty`.
    pub fn from_constant(types: &Types, ty: Type, constant: &Constant) -> Self {
        let ty = types.unlifted(ty);
        match constant {
            Constant::Bool(value) => (*value).into(),
            Constant::Integer(value) => match ty.primitive() {
                Some(primitive) => Self::integer(primitive, *value),
                None => Self::of_enum(ty, *value),
            },
            Constant::Real(value) if ty == Type::FLOAT => (*value as f32).into(),
            Constant::Real(value) => (*value).into(),
            Constant::Decimal(value) => (*value).into(),
            Constant::String(text) => Self::String(text.into()),
            Constant::DateTime(value) => (*value).into(),
            Constant::DateTimeOffset(value) => (*value).into(),
            Constant::DateOnly(value) => (*value).into(),
            Constant::TimeOnly(value) => (*value).into(),
            Constant::TimeSpan(value) => (*value).into(),
            Constant::Guid(value) => (*value).into(),
            Constant::Sequence(items) => with_stack(|| sequence(types, ty, items)),
            Constant::Object(slots) => with_stack(|| {
                let slots = types.slot_types(ty).into_iter().zip(slots.iter());
                Object::new(ty, slots.map(|(ty, slot)| Self::from_constant(types, ty, slot))).into()
            }),
            Constant::Typed(ty, value) => with_stack(|| Self::from_constant(types, *ty, value)),
            _ => Self::Null,
        }
    }

    /// `default(ty)`.
    pub(crate) fn default_of(types: &Types, ty: Type) -> Self {
        Self::from_constant(types, ty, &types.default_value(ty))
    }
}

fn sequence(types: &Types, ty: Type, items: &[Constant]) -> Value {
    if let Some((element, rank @ 2..)) = types.as_array(ty) {
        return grid(types, ty, element, rank, items);
    }
    let element = types.element_type(ty).unwrap_or(Type::OBJECT);
    let items = items.iter().map(|item| Value::from_constant(types, element, item));
    let pair = |item: Value| match &item {
        Value::Object(pair) => pair.slots().first().cloned().zip(pair.slots().get(1).cloned()),
        _ => None,
    };
    match TableKind::of(types, ty) {
        Some(TableKind::Dictionary) => {
            Table::dictionary(ty, items.filter_map(pair).collect()).into()
        }
        Some(_) => Table::set(ty, items.collect()).into(),
        None => List::new(ty, items.collect()).into(),
    }
}

fn grid(types: &Types, ty: Type, element: Type, rank: u8, rows: &[Constant]) -> Value {
    fn parts(row: &Constant) -> &[Constant] {
        if let Constant::Sequence(parts) = row { parts } else { &[] }
    }
    let mut lengths = vec![rows.len()];
    let mut level: Vec<_> = rows.iter().collect();
    for _ in 1..rank {
        lengths.push(level.first().map_or(0, |row| parts(row).len()));
        level = level.into_iter().flat_map(parts).collect();
    }
    let items = level.into_iter().map(|item| Value::from_constant(types, element, item));
    List::grid(ty, lengths, items.collect()).into()
}

impl TableKind {
    /// Whether the values of `ty` are dictionaries or sets.
    pub(crate) fn of(types: &Types, ty: Type) -> Option<Self> {
        if types.is_dictionary(ty) {
            return Some(Self::Dictionary);
        }
        types.derives_from(ty, DefId::ISET).then_some(Self::Set)
    }
}
