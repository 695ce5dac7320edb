//! Values as the constants of a tree.

use relinq_base::Diagnostic;
use relinq_tree::Shape;
use relinq_types::{Constant, Primitive, Type, Types};
use rustc_hash::FxHashSet;

use super::Run;
use crate::fault::Outcome;
use crate::value::{TableKind, Value};

/// How many code units of a string count as one part of a constant.
const UNITS_PER_PART: usize = 16;

impl Run<'_> {
    /// A constant of type `ty` that behaves exactly as `value` does, and has at most `parts` parts.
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
            ConstantBuilder { run: self, parts, seen: FxHashSet::default(), kept: Vec::new() }
                .constant(value, ty)
        })
    }
}

struct ConstantBuilder<'a> {
    run: &'a Run<'a>,
    /// How many more parts the constant may have.
    parts: usize,
    /// The addresses of the objects met so far, and those objects, so that no address is used again.
    seen: FxHashSet<usize>,
    kept: Vec<Value>,
}

impl ConstantBuilder<'_> {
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
            Value::Lazy(lazy)
                if lazy.call().is_some_and(|call| !run.engine().site(call.method).is_sort()) => {}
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
