//! Finding elements (§23.1.3).

use relinq_syntax::ast::BinaryOperator as Op;

use crate::BindingKind;
use crate::binder::Bound;
use crate::ecma::Lowering;
use crate::ecma::lower::{Argument, Lambda};
use crate::ecma::operators::has_one_text;
use crate::ecma::value::{Absent, Kind, Range, Shape, Term};

impl Lowering<'_, '_> {
    pub(super) fn some(&mut self, array: Term, callback: Term) -> Bound<Term> {
        let (array, predicate) = self.predicate(array, callback)?;
        self.any(array, &predicate)
    }

    fn any(&mut self, array: Term, predicate: &Lambda) -> Bound<Term> {
        if predicate.parameters.len() == 1 {
            return self.aggregate("Any", array, &[Argument::Lambda(predicate)]);
        }
        self.chain("Where", array, &[Argument::Lambda(predicate)])
            .and_then(|found| self.aggregate("Any", found, &[]))
    }

    pub(super) fn every(&mut self, array: Term, callback: Term) -> Bound<Term> {
        let (array, predicate) = self.predicate(array, callback)?;
        if predicate.parameters.len() == 1 {
            return self.aggregate("All", array, &[Argument::Lambda(&predicate)]);
        }
        let fails = Lambda { body: self.not(predicate.body)?, ..predicate };
        self.any(array, &fails).and_then(|any| self.not(any))
    }

    /// Calls an operator that gives one of the elements.
    pub(in crate::ecma) fn pick(
        &mut self,
        operator: &str,
        array: Term,
        arguments: &[Argument<'_>],
    ) -> Bound<Term> {
        Ok(Term {
            id: self.operator(operator, array, &[], arguments)?,
            shape: self.element(array.shape),
        })
    }

    /// Calls an operator whose name ends in `OrDefault`, on elements whose default is `null`.
    pub(in crate::ecma) fn pick_or_undefined(
        &mut self,
        operator: &str,
        array: Term,
        arguments: &[Argument<'_>],
    ) -> Bound<Term> {
        let element = self.element(array.shape);
        let optional = self.absent_as(element, element.absent.max(Absent::Undefined));
        self.coerce_elements(array, optional)
            .and_then(|array| self.pick(operator, array, arguments))
    }

    pub(super) fn find(&mut self, operator: &str, array: Term, callback: Term) -> Bound<Term> {
        let (array, predicate) = self.predicate(array, callback)?;
        let (element, predicate_argument) =
            (self.element(array.shape), [Argument::Lambda(&predicate)]);
        if predicate.parameters.len() == 1 && self.types.admits_null(element.ty) {
            return self.pick_or_undefined(operator, array, &predicate_argument);
        }
        self.chain("Where", array, &predicate_argument)
            .and_then(|found| self.pick_or_undefined(operator, found, &[]))
    }

    pub(super) fn find_index(
        &mut self,
        operator: &str,
        array: Term,
        callback: Term,
    ) -> Bound<Term> {
        let (array, predicate) = self.predicate(array, callback)?;
        self.position(operator, array, predicate)
    }

    pub(super) fn index_of(&mut self, operator: &str, array: Term, item: Term) -> Bound<Term> {
        let (array, item) = (self.iterate(array)?, self.hold(item));
        let predicate =
            self.each(array, |this, element| this.equality(Op::Equal, element, item))?;
        self.position(operator, array, predicate)
    }

    /// The index of the first or the last element that passes, or else -1.
    fn position(&mut self, operator: &str, array: Term, mut predicate: Lambda) -> Bound<Term> {
        if predicate.parameters.len() == 1 {
            predicate.parameters.push(self.parameter("i".into(), Shape::INDEX).0);
        }
        let index = self.add(BindingKind::Variable(predicate.parameters[1]), Shape::INDEX);
        let optional = self.absent_as(Shape::INDEX, Absent::Undefined);
        let (undefined, none) = (self.undefined(), self.integer(-1));
        let body = self
            .choose(predicate.body, index, undefined)
            .and_then(|it| self.coerce(it, optional))?;
        let indexes = self.select(array, &Lambda { body, ..predicate })?;
        let is_found = self.each(indexes, Self::is_present)?;
        let found = self.pick(operator, indexes, &[Argument::Lambda(&is_found)])?;
        Ok(self.or_else(found, none)?.within(Range(-1, Range::LENGTH.1)))
    }

    /// §23.1.3.16. It is `Contains` wherever that compares as JavaScript does, since a database makes that `IN`.
    pub(in crate::ecma) fn includes(&mut self, array: Term, item: Term) -> Bound<Term> {
        let mut array = self.iterate(array)?;
        self.binder.want_elements_alike(
            array.id,
            "Contains",
            &[self.binder.operand(item.id).into()],
            true,
        );
        if let Some(scalars) = self.as_scalars(array, item.shape)? {
            array = scalars;
        }
        let element = self.element(array.shape);
        if element == Shape::NEVER {
            return Ok(self.boolean(false));
        }
        let common = self.join(element, item.shape)?;
        let is_literal = self.literal_elements(array).is_some();
        if !common.kind.is_mixed()
            && has_one_text(self.types.unlifted(common.ty))
            && (is_literal || common.ty == element.ty)
        {
            self.require_identity(common)?;
            let (array, item) = (self.coerce_elements(array, common)?, self.coerce(item, common)?);
            return self.aggregate("Contains", array, &[Argument::Value(item)]);
        }
        let item = self.hold(item);
        let is_it = self.each(array, |this, element| this.equality(Op::Equal, element, item))?;
        self.any(array, &is_it)
    }

    /// A list of constant strings as the enum members, GUIDs or dates that they spell.
    fn as_scalars(&mut self, array: Term, item: Shape) -> Bound<Option<Term>> {
        let ty = self.types.unlifted(item.ty);
        let Some(elements) =
            self.literal_elements(array).filter(|_| item.kind == Kind::Scalar && has_one_text(ty))
        else {
            return Ok(None);
        };
        let Some(texts) =
            elements.iter().map(|&it| self.constant_string(it)).collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let mut scalars = Vec::new();
        for text in texts {
            match self.scalar_spelled(ty, &text) {
                Some(constant) => {
                    scalars.push(self.literal(constant, Shape::new(ty, Kind::Scalar)))
                }
                None => self.warn_never_equal(ty, &text),
            }
        }
        self.new_array(&scalars, item).map(Some)
    }

    /// `array[position]`, which is `undefined` outside the array.
    pub(in crate::ecma) fn element_at(&mut self, array: Term, position: Term) -> Bound<Term> {
        let constant = self.constant_number(position);
        if let (Kind::Tuple(_), Some(position)) = (array.kind, constant) {
            let part = usize::try_from(position as i64)
                .ok()
                .and_then(|position| self.part(array, position));
            return Ok(part.unwrap_or_else(|| self.undefined()));
        }
        let array = self.iterate(array)?;
        if constant == Some(0.0) {
            return self.pick_or_undefined("FirstOrDefault", array, &[]);
        }
        let element = self.element(array.shape);
        // Making each element nullable would take as long as the array.
        if self.is_list(array.ty)
            && self.is_repeatable(array.id)
            && self.as_operator(array.id, "ToList").is_none()
            && !self.types.admits_null(element.ty)
        {
            let position = self.hold(position);
            let is_inside =
                csharp!(self, "position >= 0 && position < array.Count", array, position)?;
            return self.branch(
                is_inside,
                |this| {
                    Ok(Term {
                        shape: element,
                        ..csharp!(this, "array[position]", array, position)?
                    })
                },
                |this| Ok(this.undefined()),
            );
        }
        self.pick_or_undefined("ElementAtOrDefault", array, &[Argument::Value(position)])
    }

    /// §23.1.3.1.
    pub(super) fn array_at(&mut self, array: Term, position: Term) -> Bound<Term> {
        let position = self.integer_of(position)?;
        let (position, zero) = (self.hold(position), self.integer(0));
        let is_negative = self.compare_numbers(Op::Less, position, zero)?;
        let array = if self.constant(is_negative).is_some() { array } else { self.hold(array) };
        let from_end = |this: &mut Self| {
            let array = this.iterate(array)?;
            if this.constant_number(position) == Some(-1.0) {
                return this.pick_or_undefined("LastOrDefault", array, &[]);
            }
            let (reversed, distance) =
                (this.chain("Reverse", array, &[])?, csharp!(this, "-1 - position", position)?);
            this.element_at(reversed, distance)
        };
        self.branch(is_negative, from_end, |this| this.element_at(array, position))
    }
}
