//! Tuples (§12.8.6), as instances of `ValueTuple`.
//!
//! As in .NET, the names of the elements are no part of the type. They are remembered for the whole
//! query instead, and a name that two tuples of one type use for different elements is refused.

use relinq_base::{Diagnostic, Name, Span};
use relinq_syntax::ast::{Argument, BinaryOperator, ExprId, ExprKind, Identifier, UnaryOperator};
use relinq_types::{DefId, Type, TypeList};

use crate::binder::{Binder, Bound, all};
use crate::convert::{Fit, Mode};
use crate::operand::{Form, Operand, Operands, Parts};
use crate::overload::Arguments;
use crate::{BindingId, BindingKind, BindingList, codes};

/// The names that .NET gives the elements of the tuples of `Zip` and `Index`.
const LIBRARY_NAMES: &[(&str, usize)] =
    &[("First", 0), ("Second", 1), ("Third", 2), ("Index", 0), ("Item", 1)];

/// A name that the query gives to an element of some tuple.
#[derive(PartialEq)]
pub(crate) struct TupleName {
    tuple: Type,
    name: Name,
    index: usize,
}

impl<'a> Binder<'a> {
    fn tuple_definition(&self, length: usize) -> Option<DefId> {
        let mut namesakes = self.model.definitions_named("ValueTuple").iter().copied();
        namesakes
            .find(|&def| self.model[def].is_core && self.model[def].type_parameters.len() == length)
    }

    /// How many elements `ty` has, if it is a tuple.
    pub(super) fn tuple_length(&self, ty: Type) -> Option<usize> {
        let (def, elements) = self.types.as_named(ty)?;
        (self.tuple_definition(elements.len()) == Some(def)).then_some(elements.len())
    }

    /// A tuple has a type of its own if all its elements have.
    pub(super) fn bind_tuple(&mut self, id: ExprId, span: Span) -> Bound<Operand> {
        let elements = self.tuple_syntax(id);
        self.check_distinct(elements.iter().filter_map(|element| element.name.as_ref()))?;
        let parts: Operands = all(elements.iter().map(|element| self.bind(element.value)))?;
        let Some(def) = self.tuple_definition(parts.len()) else {
            let error = Diagnostic::new(
                codes::NO_TREE,
                format!("there is no tuple of {} elements", parts.len()),
            );
            return Err(self.report(error.at(span).with_help("write `new { A = a, B = b }`")));
        };
        let types: Option<TypeList> =
            parts.iter().map(|&it| self.type_of(it).filter(|&ty| ty != Type::VOID)).collect();
        let parts = self.add_parts(&parts);
        let value = types
            .map(|types| self.apply_tuple(id, parts, self.types.named(def, &types), span))
            .transpose()?;
        Ok(Operand { value, form: Form::Tuple(id, parts), span })
    }

    fn tuple_syntax(&self, id: ExprId) -> &'a [Argument] {
        let ast = self.ast;
        if let ExprKind::Tuple(elements) = &ast[id].kind { elements } else { &[] }
    }

    /// Whether each element converts to its own in `target` (§10.2.13).
    pub(crate) fn tuple_fit(&mut self, parts: Parts, target: Type) -> Bound<Option<Fit>> {
        let (parts, target) = (self.parts(parts), self.types.unlifted(target));
        let Some((_, wanted)) =
            self.types.as_named(target).filter(|_| self.tuple_length(target) == Some(parts.len()))
        else {
            return Ok(None);
        };
        for (part, &ty) in parts.into_iter().zip(wanted) {
            if !self.fits(part, ty, Mode::Strict)? {
                return Ok(None);
            }
        }
        Ok(Some(Fit::Direct))
    }

    /// The tuple `id` as a `target`, which it fits.
    pub(crate) fn apply_tuple(
        &mut self,
        id: ExprId,
        parts: Parts,
        target: Type,
        span: Span,
    ) -> Bound<BindingId> {
        let tuple = self.types.unlifted(target);
        for (index, element) in self.tuple_syntax(id).iter().enumerate() {
            let name = self.element_name(element).map(|name| TupleName { tuple, name, index });
            self.spend(self.tuple_names.len() / 8, span)?;
            self.tuple_names.extend(name.filter(|name| !self.tuple_names.contains(name)));
        }
        let arguments: Arguments<'_> = self.parts(parts).into_iter().map(Into::into).collect();
        let value = self.construct(tuple, &arguments, span)?;
        self.apply(self.operand(value), target, Mode::Strict)
    }

    /// The name that is written, or else that of the variable or member that is read.
    fn element_name(&self, element: &Argument) -> Option<Name> {
        let mut last = element.value;
        while let ExprKind::NullConditional { access, .. } = self.ast[last].kind {
            last = access;
        }
        match (&element.name, &self.ast[last].kind) {
            (Some(name), _) => Some(name.text.clone()),
            (None, ExprKind::Name(name) | ExprKind::Member { name, .. }) => {
                Some(name.identifier.text.clone())
            }
            _ => None,
        }
    }

    pub(super) fn tuple_element(
        &mut self,
        tuple: BindingId,
        index: usize,
        span: Span,
    ) -> Bound<BindingId> {
        self.member_value(tuple, &Identifier { text: format!("Item{}", index + 1).into(), span })
    }

    /// The element of `tuple` that is called `name`, if it is a tuple and one is.
    pub(super) fn named_element(
        &mut self,
        tuple: BindingId,
        name: &Identifier,
        span: Span,
    ) -> Option<Bound<BindingId>> {
        let ty = self.ty(tuple);
        let length = self.tuple_length(ty)?;
        if let Err(reported) = self.spend(self.bindings.len() / 16, span) {
            return Some(Err(reported));
        }
        let written = self.tuple_names.iter().filter(|it| it.tuple == ty && it.name == name.text);
        let of_library = LIBRARY_NAMES.iter().filter(|&&(known, index)| {
            name.text == known && index < length && self.gives_named_tuple(ty, known)
        });
        let mut places = written.map(|it| it.index).chain(of_library.map(|&(_, index)| index));
        let index = places.next()?;
        if places.all(|other| other == index) {
            return Some(self.tuple_element(tuple, index, span));
        }
        let message =
            format!("`{}` names different elements of tuples of type {}", name.text, self.show(ty));
        let error = Diagnostic::new(codes::AMBIGUOUS_MEMBER, message).at(name.span);
        Some(Err(
            self.report(error.with_help("rename one of them, or write `Item1`, `Item2` and so on"))
        ))
    }

    /// Whether the query has called an operator of LINQ that gives tuples of type `ty` with an element called `name`.
    fn gives_named_tuple(&self, ty: Type, name: &str) -> bool {
        let operator = if matches!(name, "Index" | "Item") { "Index" } else { "Zip" };
        self.bindings.iter().any(|binding| {
            matches!(&binding.kind, BindingKind::Member { member, .. } if self.model[member.id].name == operator)
                && self.types.element_type(binding.ty) == Some(ty)
        })
    }

    /// `==` or `!=` element by element (§12.12.11), if both operands are tuples of one length.
    pub(super) fn tuple_equality(
        &mut self,
        operator: BinaryOperator,
        [left, right]: [Operand; 2],
        span: Span,
    ) -> Option<Bound<BindingId>> {
        let (left, right) = (left.value?, right.value?);
        let length = self.tuple_length(self.ty(left))?;
        let is_equality = matches!(operator, BinaryOperator::Equal | BinaryOperator::NotEqual);
        if !is_equality || self.tuple_length(self.ty(right)) != Some(length) {
            return None;
        }
        let compare = |binder: &mut Self, left, right| {
            let tests: BindingList = all((0..length).map(|index| {
                let pair = [
                    binder.tuple_element(left, index, span)?,
                    binder.tuple_element(right, index, span)?,
                ];
                binder.combine(BinaryOperator::Equal, pair, span)
            }))?;
            let are_equal = binder.all_hold(&tests, span)?;
            match operator {
                BinaryOperator::Equal => Ok(are_equal),
                _ => binder.unary(UnaryOperator::Not, binder.operand(are_equal), span),
            }
        };
        Some(self.sharing(left, |binder, left| {
            binder.sharing(right, |binder, right| compare(binder, left, right))
        }))
    }
}
