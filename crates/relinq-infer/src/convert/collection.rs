//! Collection expressions (§12.8.25), as arrays and the operators of LINQ.

use relinq_base::{Name, Span};
use relinq_lookup::{Source, implicit};
use relinq_syntax::ast::{CollectionElement, ExprId, ExprKind};
use relinq_types::{DefId, Type};

use super::adapt::Collection;
use super::{Fit, Mode};
use crate::binder::{Binder, Bound, all};
use crate::operand::{Form, Operand, Operands, Parts};
use crate::template::Template;
use crate::{BindingId, BindingKind};

static CONCAT: Template = Template::new(&["xs", "ys"], "System.Linq.Enumerable.Concat(xs, ys)");
static SELECT: Template = Template::new(&["xs", "f"], "System.Linq.Enumerable.Select(xs, f)");
static TO_ARRAY: Template = Template::new(&["xs"], "System.Linq.Enumerable.ToArray(xs)");
static TO_LIST: Template = Template::new(&["xs"], "System.Linq.Enumerable.ToList(xs)");
static TO_SET: Template = Template::new(&["xs"], "System.Linq.Enumerable.ToHashSet(xs)");

impl<'a> Binder<'a> {
    pub(crate) fn bind_collection(&mut self, id: ExprId, span: Span) -> Bound<Operand> {
        let parts: Operands =
            all(self.elements_of(id).iter().map(|element| self.bind(element.value)))?;
        Ok(Operand::untyped(Form::Collection(id, self.add_parts(&parts)), span))
    }

    fn elements_of(&self, id: ExprId) -> &'a [CollectionElement] {
        let ast = self.ast;
        if let ExprKind::Collection(elements) = &ast[id].kind { elements } else { &[] }
    }

    /// Each operand of a collection expression, and whether it is spread.
    pub(crate) fn collection_parts(
        &self,
        id: ExprId,
        parts: Parts,
    ) -> impl Iterator<Item = (Operand, bool)> + use<'a> {
        self.parts(parts).into_iter().zip(self.elements_of(id).iter().map(|it| it.is_spread))
    }

    /// The type of the elements of `target`, if a collection expression with elements can make one.
    pub(crate) fn collected_type(&self, target: Type) -> Option<Type> {
        match self.collection(target)? {
            Collection::Array(element) | Collection::Elements(_, element) => Some(element),
            Collection::Pairs(..) => None,
        }
    }

    pub(super) fn collection_fit(
        &mut self,
        id: ExprId,
        parts: Parts,
        target: Type,
    ) -> Bound<Option<Fit>> {
        let Some(element) = self.collected_type(target) else {
            let is_empty = self.elements_of(id).is_empty() && self.collection(target).is_some();
            return Ok(is_empty.then_some(Fit::Direct));
        };
        for (part, is_spread) in self.collection_parts(id, parts) {
            let fits = match is_spread {
                true => self
                    .spread_type(part)
                    .is_some_and(|ty| implicit(self.types, Source::Value(ty), element).is_some()),
                false => self.fits(part, element, Mode::Strict)?,
            };
            if !fits {
                return Ok(None);
            }
        }
        Ok(Some(Fit::Direct))
    }

    pub(super) fn apply_collection(
        &mut self,
        id: ExprId,
        parts: Parts,
        target: Type,
        span: Span,
    ) -> Bound<BindingId> {
        let all: Vec<_> = self.collection_parts(id, parts).collect();
        let collection = match self.collected_type(target) {
            Some(element) if all.iter().any(|&(_, is_spread)| is_spread) => {
                let collect = match self.collection(target) {
                    Some(Collection::Elements(ty, _))
                        if self.types.derives_from(ty, DefId::LIST) =>
                    {
                        &TO_LIST
                    }
                    Some(Collection::Elements(..)) => &TO_SET,
                    _ => &TO_ARRAY,
                };
                let sequence = self.concatenation(&all, element, span)?;
                Some(self.expand(collect, &[sequence], span)?)
            }
            _ => self.adapt_array(&self.parts(parts), target, span)?,
        };
        match collection {
            Some(collection) => self.apply(self.operand(collection), target, Mode::Strict),
            None => Err(self.mismatch(Operand::untyped(Form::Collection(id, parts), span), target)),
        }
    }

    fn spread_type(&self, spread: Operand) -> Option<Type> {
        self.types.element_type(self.type_of(spread)?)
    }

    /// The sequence `spread`, with each of its elements converted to `element`.
    fn spread_as(&mut self, spread: Operand, element: Type) -> Bound<Operand> {
        let Some(own) = self.spread_type(spread).filter(|&own| own != element) else {
            return Ok(spread);
        };
        let (sequence, span) = (self.value(spread)?, spread.span);
        let (parameter, read) = self.add_variable(Name::new_static("x"), own, span);
        let body = self.apply(self.operand(read), element, Mode::Strict)?;
        let lambda = BindingKind::Lambda { parameters: [parameter].into_iter().collect(), body };
        let lambda = self.add(lambda, self.types.named(DefId::FUNC_1, &[own, element]), span);
        self.expand(&SELECT, &[sequence, lambda], span).map(|converted| self.operand(converted))
    }

    /// The spreads, and arrays of the elements between them, one after the other.
    fn concatenation(
        &mut self,
        parts: &[(Operand, bool)],
        element: Type,
        span: Span,
    ) -> Bound<BindingId> {
        let (sequence, mut whole) = (self.types.named(DefId::IENUMERABLE, &[element]), None);
        for run in parts.chunk_by(|first, second| !first.1 && !second.1) {
            let next = match *run {
                [(spread, true)] => self.spread_as(spread, element)?,
                _ => {
                    let elements: Operands = run.iter().map(|&(part, _)| part).collect();
                    let array = self.array_of(element, &elements, Mode::Strict, span)?;
                    self.operand(array)
                }
            };
            let next = self.apply(next, sequence, Mode::Strict)?;
            whole =
                Some(whole.map_or(Ok(next), |whole| self.expand(&CONCAT, &[whole, next], span))?);
        }
        whole.map_or_else(|| self.array_of(element, &[], Mode::Strict, span), Ok)
    }
}
