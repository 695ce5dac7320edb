//! `flat`, `flatMap` and `concat` (§23.1.3).

use crate::binder::Bound;
use crate::ecma::Lowering;
use crate::ecma::lower::Argument;
use crate::ecma::value::{Kind, Shape, Term};

impl Lowering<'_, '_> {
    pub(super) fn may_be_array(&self, shape: Shape) -> bool {
        match shape.kind {
            Kind::Union(variants) => {
                self.shapes.list(variants).iter().any(|variant| variant.kind.is_array())
            }
            kind => kind.is_array() || kind == Kind::Any,
        }
    }

    /// The elements of `value` if it is an array, else the value itself (§23.1.3.13.1).
    pub(super) fn spread_if_array(&mut self, value: Term) -> Bound<Term> {
        match value.kind {
            _ if !self.may_be_array(value.shape) => {
                self.tuple(&[value]).and_then(|alone| self.iterate(alone))
            }
            kind if kind.is_mixed() => self.by_variant(value, Self::spread_if_array),
            _ if value.is_undefined() => {
                let undefined = self.undefined();
                self.tuple(&[undefined])
                    .and_then(|alone| self.or_else(value, alone))
                    .and_then(|it| self.iterate(it))
            }
            _ => self.iterate(value),
        }
    }

    pub(super) fn flatten(&mut self, array: Term) -> Bound<Term> {
        let element = self.element(array.shape);
        if !self.may_be_array(element) {
            return Ok(array);
        }
        let rows = self.rows(array);
        let inner = self.scoped(|this| this.spread_if_array(rows.element))?;
        let element = self.element(inner.shape);
        let id = self.operator(
            "SelectMany",
            rows.source,
            &[element.ty],
            &[Argument::Lambda(&rows.lambda(inner))],
        )?;
        Ok(self.array(id, element))
    }

    pub(super) fn flat(&mut self, array: Term, depth: Option<Term>) -> Bound<Term> {
        const DEEPEST: i64 = 16;
        let is_unbounded = depth
            .is_some_and(|depth| self.constant_number(depth).is_some_and(|it| it > DEEPEST as f64));
        let depth = match depth {
            Some(_) if is_unbounded => DEEPEST,
            Some(depth) => self.required_integer(depth, 0..=DEEPEST, "a depth")?,
            None => 1,
        };
        let array = self.iterate(array)?;
        let flat = (0..depth).try_fold(array, |array, _| self.flatten(array))?;
        let element = self.element(flat.shape);
        if is_unbounded && self.may_be_array(element) {
            return Err(self.unsupported(
                "`flat(Infinity)` on data of unknown depth",
                "give the depth as a number",
            ));
        }
        Ok(flat)
    }

    pub(super) fn concat(&mut self, array: Term, arguments: Term) -> Bound<Term> {
        let mut segments = vec![array];
        if let Kind::Tuple(_) = arguments.kind {
            for argument in self.parts(arguments) {
                segments.push(self.spread_if_array(argument)?);
            }
        } else {
            segments.push(self.flatten(arguments)?);
        }
        self.concatenation(segments)
    }

    /// The elements of all the `segments`, in one shape.
    pub(in crate::ecma) fn concatenation(&mut self, segments: Vec<Term>) -> Bound<Term> {
        let mut arrays = Vec::new();
        for segment in segments {
            let array = self.iterate(segment)?;
            arrays.extend((self.element(array.shape) != Shape::NEVER).then_some(array));
        }
        let elements: Vec<_> = arrays.iter().map(|array| self.element(array.shape)).collect();
        let element = self.join_all(elements)?;
        let mut whole = None;
        for array in arrays {
            let array = self.coerce_elements(array, element)?;
            whole = Some(whole.map_or(Ok(array), |whole| {
                self.chain("Concat", whole, &[Argument::Value(array)])
            })?);
        }
        whole.map_or_else(|| self.new_array(&[], element), Ok)
    }
}
