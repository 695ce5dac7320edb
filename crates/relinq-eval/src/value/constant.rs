//! Values from the constants of a tree, and back.

use relinq_base::{Diagnostic, with_stack};
use relinq_tree::Shape;
use relinq_types::{Constant, DefId, Primitive, Type, Types};
use rustc_hash::FxHashSet;

use super::{List, Object, Table, TableKind, Value};
use crate::fault::Outcome;
use crate::run::Run;

/// How many code units of a string count as one part of a constant.
const UNITS_PER_PART: usize = 16;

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

impl Run<'_> {
    /// A constant of type `ty` that does all that `value` does, and has at most `parts` parts.
    ///
    /// There is none for a delegate, a group, a sequence that `ThenBy` could follow, a collection with
    /// a comparer, or a value in which one object occurs twice. A lazy sequence is read.
    pub fn to_constant(
        &self,
        value: &Value,
        ty: Type,
        parts: usize,
    ) -> Result<Option<Constant>, Diagnostic> {
        self.enter(|| {
            Freezer { run: self, parts, seen: FxHashSet::default(), kept: Vec::new() }
                .constant(value, ty)
        })
    }
}

struct Freezer<'a> {
    run: &'a Run<'a>,
    /// How many more parts the constant may have.
    parts: usize,
    /// The addresses of the objects met so far, and those objects, so that no address is used again.
    seen: FxHashSet<usize>,
    kept: Vec<Value>,
}

impl Freezer<'_> {
    fn constant(&mut self, value: &Value, ty: Type) -> Outcome<Option<Constant>> {
        let run = self.run;
        let size =
            if let Value::String(text) = value { 1 + text.len() / UNITS_PER_PART } else { 1 };
        let Some(parts) = self.parts.checked_sub(size) else { return Ok(None) };
        self.parts = parts;
        let Some(actual) = value.ty() else { return Ok(Some(Constant::Null)) };
        let constant = match value.address() {
            None => scalar(run.types(), value),
            Some(address) if !run.types().is_value_type(actual) && !self.seen.insert(address) => {
                None
            }
            Some(_) => {
                self.kept.push(value.clone());
                run.deeper(|| self.compound(value, actual))?
            }
        };
        let is_as_declared = run.types().are_identical(actual, run.types().unlifted(ty));
        Ok(constant.map(|constant| {
            if is_as_declared { constant } else { Constant::Typed(actual, constant.into()) }
        }))
    }

    fn compound(&mut self, value: &Value, ty: Type) -> Outcome<Option<Constant>> {
        let (run, types) = (self.run, self.run.types());
        match value {
            _ if Shape::of(types, ty) == Shape::Opaque => return Ok(None),
            Value::Object(object) => {
                let slots = object
                    .slots()
                    .iter()
                    .zip(types.slot_types(ty))
                    .map(|(slot, ty)| self.constant(slot, ty));
                return Ok(slots.collect::<Outcome<Option<_>>>()?.map(Constant::Object));
            }
            Value::List(list) if list.key().is_none() => {}
            Value::Table(table)
                if TableKind::of(types, ty) == Some(table.kind())
                    && table.key_set().comparer().is_null() => {}
            Value::Lazy(lazy) if !lazy.call().operator.is_sort() => {}
            _ => return Ok(None),
        }
        let element =
            types.as_array(ty).map(|(element, _)| element).or_else(|| types.element_type(ty));
        let items = run
            .elements(value)?
            .map(|item| self.constant(&*item?, element.unwrap_or(Type::OBJECT)));
        let Some(mut items) = items.collect::<Outcome<Option<Vec<_>>>>()? else { return Ok(None) };
        if let Value::List(list) = value
            && let Some([_, inner @ ..]) = list.lengths()
        {
            if items.is_empty() {
                return Ok(None);
            }
            for &length in inner.iter().rev() {
                items =
                    items.chunks(length.max(1)).map(|row| Constant::Sequence(row.into())).collect();
            }
        }
        Ok(Some(Constant::Sequence(items.into())))
    }
}

fn scalar(types: &Types, value: &Value) -> Option<Constant> {
    Some(match types.representation(value.ty()?)? {
        Primitive::Bool => Constant::Bool(value.get()?),
        Primitive::Float => Constant::Real(value.get::<f32>()?.into()),
        Primitive::Double => Constant::Real(value.get()?),
        Primitive::Decimal => Constant::Decimal(value.get()?),
        Primitive::DateTime => Constant::DateTime(value.get()?),
        Primitive::DateTimeOffset => Constant::DateTimeOffset(value.get()?),
        Primitive::DateOnly => Constant::DateOnly(value.get()?),
        Primitive::TimeOnly => Constant::TimeOnly(value.get()?),
        Primitive::TimeSpan => Constant::TimeSpan(value.get()?),
        Primitive::Guid => Constant::Guid(value.get()?),
        _ => match value {
            Value::String(text) => Constant::String(text.iter().collect()),
            _ => Constant::Integer(value.as_integer(types)?),
        },
    })
}
