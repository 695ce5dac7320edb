//! `new` for objects, anonymous objects and delegates (§12.8.17).

use relinq_base::{Name, Span, first_repeat};
use relinq_lookup::{Found, MemberList, Usage, constructors, members_of};
use relinq_syntax::ast::{Assignment, ExprId, ExprKind, Identifier, Initializer};
use relinq_types::{DefId, Member, MemberKind, MemberRef, Type, TypeKind, TypeList};

use super::Receiver;
use crate::binder::{Binder, Bound, Reported, all, all_vec};
use crate::convert::Mode;
use crate::operand::{Form, Operand, Operands};
use crate::overload::{Argument, Arguments, Call};
use crate::{BindingId, BindingKind, BindingList, codes};

impl<'a> Binder<'a> {
    /// The `new` expression `id`, as one of type `ty`.
    pub(crate) fn bind_new(&mut self, id: ExprId, ty: Type) -> Bound<BindingId> {
        let (ast, span) = (self.ast, self.ast[id].span);
        let ExprKind::New { arguments, initializer, .. } = &ast[id].kind else {
            return Err(self.cannot_create(ty, "this is not `new`", span));
        };
        let arguments = self.bind_arguments(arguments)?;
        let Some(initializer) = initializer else { return self.new_value(ty, &arguments, span) };
        let new = self.construct(ty, &arguments, span)?;
        match initializer {
            Initializer::Members(assignments) => {
                let values: Operands =
                    all(assignments.iter().map(|assignment| self.bind(assignment.value)))?;
                self.set_members(
                    new,
                    assignments
                        .iter()
                        .map(|assignment| &assignment.name)
                        .zip(values.iter().copied()),
                    span,
                )
            }
            Initializer::Elements(elements) => {
                let elements: Vec<_> =
                    all_vec(elements.iter().map(|arguments| self.bind_positional(arguments)))?;
                self.add_elements(new, &elements, span)
            }
            Initializer::Entries(entries)
                if self.types.arguments_of(ty, DefId::DICTIONARY).is_some() =>
            {
                let entries: Vec<_> = all_vec(
                    entries.iter().map(|&(key, value)| self.bind_positional(&[key, value])),
                )?;
                self.add_elements(new, &entries, span)
            }
            _ => {
                Err(self.error(codes::NO_TREE, span, "no expression tree can assign to an indexer"))
            }
        }
    }

    pub(crate) fn bind_positional(&mut self, arguments: &[ExprId]) -> Bound<Arguments<'a>> {
        all(arguments.iter().map(|&argument| self.bind(argument).map(Argument::from)))
    }

    /// `new ty(arguments)`, where no initialiser follows.
    pub(crate) fn new_value(
        &mut self,
        ty: Type,
        arguments: &[Argument<'a>],
        span: Span,
    ) -> Bound<BindingId> {
        match arguments {
            [] if self.has_constants(ty) && ty != Type::STRING => Ok(self.add_default(ty, span)),
            [function] if self.types.as_delegate(ty).is_some() => {
                self.new_delegate(function.value, ty, span)
            }
            _ => self.construct(ty, arguments, span),
        }
    }

    /// §12.8.17.2.
    pub(crate) fn construct(
        &mut self,
        ty: Type,
        arguments: &[Argument<'a>],
        span: Span,
    ) -> Bound<BindingId> {
        let constructors = constructors(self.types, ty, self.access());
        let is_blank = match self.types.kind(ty) {
            TypeKind::Parameter(id) => {
                self.model[*id].needs_constructor || self.model[*id].needs_struct
            }
            _ => {
                self.types.is_value_type(ty)
                    && constructors.iter().all(|found| !self.model[found.id].parameters.is_empty())
            }
        };
        if is_blank && arguments.is_empty() {
            return Ok(self.add(BindingKind::Blank, ty, span));
        }
        if self.types.definition(ty).is_some_and(|def| def.is_abstract) {
            return Err(self.cannot_create(ty, "it is abstract", span));
        }
        if constructors.is_empty() {
            return Err(self.cannot_create(
                ty,
                "it has no public constructor that takes these arguments",
                span,
            ));
        }
        let resolution = self.resolve_among(&constructors, Call::new(arguments, span))?;
        self.call_winner(&resolution, None, span)
    }

    /// §12.8.17.6.
    fn new_delegate(&mut self, function: Operand, ty: Type, span: Span) -> Bound<BindingId> {
        if self.type_of(function).is_none_or(|ty| self.types.as_delegate(ty).is_none()) {
            return if function.is_function() {
                self.convert(function, ty)
            } else {
                Err(self.mismatch(function, ty))
            };
        }
        let invoke = Identifier { text: Name::new_static("Invoke"), span };
        let meaning =
            self.member_of(Receiver::Value(function), &invoke, TypeList::new(), Usage::Read, span)?;
        let group = self.meaning_as_operand(meaning, span)?;
        self.convert(group, ty)
    }

    /// An object initialiser (§12.8.17.3).
    pub(crate) fn set_members<'n>(
        &mut self,
        new: BindingId,
        values: impl Iterator<Item = (&'n Identifier, Operand)> + Clone,
        span: Span,
    ) -> Bound<BindingId> {
        let ty = self.ty(new);
        self.check_distinct(values.clone().map(|(name, _)| name))?;
        let assignments = all_vec(values.map(|(name, value)| {
            let member = self.initialized_member(ty, name)?;
            if !self.model[member.id].is_settable {
                return Err(self.cannot_create(
                    ty,
                    &format!("`{}` cannot be set", name.text),
                    name.span,
                ));
            }
            let value = self.convert(value, self.types.result_type(&member))?;
            Ok((member, value))
        }))?;
        Ok(self.add(BindingKind::SetMembers { new, assignments }, ty, span))
    }

    /// The instance field or property that an initialiser or a constructor assigns to.
    pub(crate) fn initialized_member(&mut self, ty: Type, name: &Identifier) -> Bound<MemberRef> {
        match relinq_lookup::member(self.types, ty, &name.text, Usage::Read, self.access()) {
            Found::Value(member) if self.model[member.id].is_static => {
                Err(self.static_mismatch(&member, name.span))
            }
            Found::Value(member) => Ok(member),
            _ => {
                let receiver = Receiver::Value(self.placeholder(ty, name.span));
                Err(self.unknown_member(receiver, ty, name, Usage::Read))
            }
        }
    }

    /// A collection initialiser (§12.8.17.4).
    pub(crate) fn add_elements(
        &mut self,
        new: BindingId,
        elements: &[Arguments<'a>],
        span: Span,
    ) -> Bound<BindingId> {
        let ty = self.ty(new);
        let is_adder = |member: &Member| {
            member.kind == MemberKind::Adder
                || member.name == "Add" && member.is_public && !member.is_static
        };
        let adders: MemberList = members_of(self.types, ty)
            .into_iter()
            .filter(|found| is_adder(&self.model[found.id]))
            .collect();
        if adders.is_empty() || !self.types.derives_from(ty, DefId::UNTYPED_SEQUENCE) {
            return Err(self.cannot_create(
                ty,
                "it is not a collection with an `Add` method",
                span,
            ));
        }
        if let BindingKind::Member { member, .. } = self.kind(new)
            && self.types.makes_view(member.id)
        {
            let reason = "its initialiser would change the list that it is given";
            return Err(self.cannot_create(ty, reason, span));
        }
        let calls = all_vec(elements.iter().map(|arguments| {
            let place = arguments
                .iter()
                .map(|argument| argument.value.span)
                .reduce(Span::to)
                .unwrap_or(span);
            let resolution = self.resolve_among(&adders, Call::new(arguments, place))?;
            self.winning_call(&resolution)
        }))?;
        Ok(self.add(BindingKind::AddElements { new, calls }, ty, span))
    }

    /// An anonymous object (§12.8.17.7). In JavaScript it may yet become a model's type.
    pub(super) fn bind_object(
        &mut self,
        id: ExprId,
        members: &[Assignment],
        span: Span,
    ) -> Bound<Operand> {
        let parts: Operands = all(members.iter().map(|member| self.bind(member.value)))?;
        let is_javascript = self.language().is_javascript();
        let form =
            if is_javascript { Form::Object(id, self.add_parts(&parts)) } else { Form::Plain };
        if is_javascript && parts.iter().any(|&part| self.type_in(part, Mode::LastResort).is_none())
        {
            return Ok(Operand::untyped(form, span));
        }
        let values: BindingList = all(parts.iter().map(|&part| self.value(part)))?;
        let shape = members
            .iter()
            .zip(&values)
            .map(|(member, &value)| (member.name.text.clone(), self.ty(value)));
        let ty = self.types.intern(TypeKind::Anonymous(shape.collect()));
        Ok(Operand { value: Some(self.add(BindingKind::Anonymous(values), ty, span)), form, span })
    }

    pub(crate) fn check_distinct<'n>(
        &mut self,
        names: impl Iterator<Item = &'n Identifier> + Clone,
    ) -> Bound<()> {
        match first_repeat(names, |name| &name.text) {
            Some(name) => Err(self.error(
                codes::DUPLICATE_NAME,
                name.span,
                format!("`{}` is named twice", name.text),
            )),
            None => Ok(()),
        }
    }

    pub(super) fn cannot_create(&mut self, ty: Type, reason: &str, span: Span) -> Reported {
        self.error(
            codes::CANNOT_CREATE,
            span,
            format!("{} cannot be made like this: {reason}", self.show(ty)),
        )
    }
}
