//! What leaves a query: the .NET value whose JSON is that of the JavaScript value (§25.5.2).

use relinq_base::with_stack;
use relinq_types::{DefId, Type};

use super::{Absent, Kind, Shape, Term};
use crate::BindingKind;
use crate::binder::Bound;
use crate::ecma::Lowering;

impl Lowering<'_, '_> {
    pub(in crate::ecma) fn result(&mut self, value: Term) -> Bound<Term> {
        if let Some(finite) = self.without_infinity(value) {
            return Ok(finite);
        }
        self.spend(self.shapes.size(value.shape) / 4)?;
        if self.is_shown_as_held(value.shape) {
            return Ok(value);
        }
        with_stack(|| self.if_present(value, Self::present_result))
    }

    /// JSON writes the `Math.max` of nothing as `null`. Without its infinity, a `long` or a `decimal` stays exact.
    fn without_infinity(&mut self, value: Term) -> Option<Term> {
        let (number, fallback) = self.as_coalescing(value)?;
        self.constant_number(fallback).filter(|it| it.is_infinite())?;
        Some(self.unconverted(number))
    }

    fn is_shown_as_held(&self, shape: Shape) -> bool {
        let is_shown = |shape| with_stack(|| self.is_shown_as_held(shape));
        match shape.kind {
            Kind::Array(element) => is_shown(self.shapes.get(element)),
            Kind::Object(parts) | Kind::Union(parts) => {
                self.shapes.list(parts).iter().copied().all(is_shown)
            }
            Kind::Record(entry) => {
                self.types.is_dictionary(shape.ty) && is_shown(self.shapes.get(entry.value))
            }
            Kind::Group { key, element } => {
                is_shown(self.shapes.get(key)) && is_shown(self.shapes.get(element))
            }
            kind => kind.is_primitive() || matches!(kind, Kind::Instance | Kind::Any),
        }
    }

    fn present_result(&mut self, value: Term) -> Bound<Term> {
        match value.kind {
            Kind::Date => self.iso_text(value),
            Kind::Array(_) => self.project(value, Self::result),
            Kind::Tuple(_) => self.tuple_result(value),
            Kind::Object(_) => {
                let members = self
                    .members(value)?
                    .into_iter()
                    .map(|(name, member)| Ok((name, self.result(member)?)));
                let members = members.collect::<Bound<Vec<_>>>()?;
                self.object(&members)
            }
            Kind::Group { .. } => {
                let group = self.hold(value);
                let members = [
                    ("key".into(), self.group_key(group)?),
                    ("elements".into(), self.iterate(group)?),
                ];
                self.object(&members).and_then(|object| self.result(object))
            }
            Kind::Record(_) => {
                let dictionary = self.dictionary(value, Self::text_of, Self::result)?;
                Ok(dictionary.with_kind(Kind::Instance))
            }
            Kind::Union(_) => self.by_variant(value, Self::boxed_result),
            Kind::Set(_) => {
                Err(self
                    .unsupported("a `Set` as a result, since its JSON is `{}`", "write `[...set]`"))
            }
            Kind::Map(_) => Err(self.unsupported(
                "a `Map` as a result, since its JSON is `{}`",
                "write `Object.fromEntries(map)`",
            )),
            Kind::Function(_) => {
                let help = "call it, or say which type is wanted, as in `--as 'Func<Order, bool>'`";
                Err(self.unsupported("a function as a result", help))
            }
            _ => self.require_data(value.shape).map(|()| value),
        }
    }

    fn boxed_result(&mut self, value: Term) -> Bound<Term> {
        let result = self.result(value)?;
        Ok(self.cast(result, Type::OBJECT)?.with_kind(Kind::Any))
    }

    /// An array of the elements' own type if they have only one, else of `object`.
    fn tuple_result(&mut self, tuple: Term) -> Bound<Term> {
        let parts = self
            .parts(tuple)
            .into_iter()
            .map(|part| self.result(part))
            .collect::<Bound<Vec<_>>>()?;
        let first = parts.first().map_or(Type::OBJECT, |first| first.ty);
        let ty = if parts.iter().all(|part| part.ty == first) { first } else { Type::OBJECT };
        let elements =
            parts.into_iter().map(|part| Ok(self.cast(part, ty)?.id)).collect::<Bound<_>>()?;
        let element = Shape { absent: Absent::Null, ..Shape::new(ty, Kind::Instance) };
        let shape =
            Shape { ty: self.types.array_of(ty), ..self.array_shape(DefId::IENUMERABLE, element) };
        Ok(self.add(BindingKind::Array(elements), shape))
    }
}
