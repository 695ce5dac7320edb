//! Element access (§12.8.12).

use relinq_base::{Diagnostic, Name, Span};
use relinq_lookup::{Usage, indexers, members_of};
use relinq_syntax::ast::{self, ExprId, ExprKind, Identifier};
use relinq_tree::DynamicOperation;
use relinq_types::{Constant, Type, TypeList};

use super::Receiver;
use crate::binder::{Binder, Bound, all};
use crate::convert::Mode;
use crate::operand::{Form, Operand};
use crate::overload::{Argument, Call};
use crate::{BindingId, BindingKind, codes};

impl<'a> Binder<'a> {
    pub(super) fn bind_index(
        &mut self,
        target: ExprId,
        arguments: &'a [ast::Argument],
        span: Span,
    ) -> Bound<BindingId> {
        if let [only] = arguments {
            match self.ast[only.value].kind {
                ExprKind::FromEnd(_) => {
                    return self.bind_element_from_end(target, only.value, span);
                }
                ExprKind::IndexRange { start, end } => {
                    return self.bind_subrange(target, [start, end], span);
                }
                _ => {}
            }
        }
        let (target, arguments) = (self.bind_value(target), self.bind_arguments(arguments));
        self.index(target?, &arguments?, span)
    }

    pub(crate) fn index(
        &mut self,
        target: BindingId,
        arguments: &[Argument<'a>],
        span: Span,
    ) -> Bound<BindingId> {
        let ty = self.ty(target);
        let indexers = indexers(self.types, ty, self.access());
        if ty == Type::DYNAMIC || !indexers.is_empty() && self.is_late_bound(arguments) {
            return self.dynamic_access(DynamicOperation::GetIndex, Some(target), arguments, span);
        }
        let names_member = |binder: &Self| {
            binder.key_of(arguments).is_some_and(|key| binder.stored_under(ty, &key.text).is_some())
        };
        if let Some((element, rank)) = self.types.as_array(ty).filter(|_| !names_member(self)) {
            return self.array_element(target, element, rank, arguments, span);
        }
        let receiver = Some(Receiver::Value(self.operand(target)));
        let resolution =
            self.resolve_among(&indexers, Call { receiver, ..Call::new(arguments, span) })?;
        if indexers.is_empty() || !resolution.has_applicable() && names_member(self) {
            return self.index_in_last_resort(target, arguments, span);
        }
        self.call_winner(&resolution, Some(target), span)
    }

    fn array_element(
        &mut self,
        array: BindingId,
        element: Type,
        rank: u8,
        arguments: &[Argument<'a>],
        span: Span,
    ) -> Bound<BindingId> {
        if arguments.len() != usize::from(rank)
            || arguments.iter().any(|argument| argument.name.is_some())
        {
            let wanted = if rank == 1 { "one index".to_owned() } else { format!("{rank} indices") };
            let message = format!("{} takes {wanted}, without names", self.show(self.ty(array)));
            return Err(self.error(codes::NOT_INDEXABLE, span, message));
        }
        let indices = all(arguments.iter().map(|argument| self.array_index(argument.value)))?;
        Ok(self.add(BindingKind::ArrayElement { array, indices }, element, span))
    }

    /// An index or a size of an array (§12.8.12.2).
    pub(crate) fn array_index(&mut self, operand: Operand) -> Bound<BindingId> {
        for ty in [Type::INT, Type::UINT, Type::LONG, Type::ULONG] {
            if self.fits(operand, ty, Mode::Strict)? {
                return self.apply(operand, ty, Mode::Strict);
            }
        }
        Err(self.mismatch(operand, Type::INT))
    }

    /// JavaScript's `x['a b']` for a member, and `xs[i]` for `ElementAt`.
    fn index_in_last_resort(
        &mut self,
        target: BindingId,
        arguments: &[Argument<'a>],
        span: Span,
    ) -> Bound<BindingId> {
        let (ty, receiver) = (self.ty(target), Receiver::Value(self.operand(target)));
        let is_sequence = self.types.element_type(ty).is_some();
        if let Some(key) = self.key_of(arguments) {
            let name = Identifier {
                text: self.stored_under(ty, &key.text).unwrap_or(key.text),
                span: key.span,
            };
            let meaning = self.member_of(receiver, &name, TypeList::new(), Usage::Read, span)?;
            return self.meaning_as_value(meaning, span);
        }
        if is_sequence && self.language().is_javascript() {
            return self.call_named(receiver, Name::new_static("ElementAt"), arguments, span);
        }
        let error =
            Diagnostic::new(codes::NOT_INDEXABLE, format!("{} has no indexer", self.show(ty)))
                .at(span);
        Err(self.report_with(error, is_sequence.then(|| "write `.ElementAt(…)`".to_owned())))
    }

    /// The one argument, if it is a JavaScript string.
    fn key_of(&self, arguments: &[Argument<'a>]) -> Option<Identifier> {
        let [
            Argument {
                name: None,
                value: Operand { value: Some(value), form: Form::Literal, span },
            },
        ] = *arguments
        else {
            return None;
        };
        let Constant::String(text) = self.constant(value)? else { return None };
        Some(Identifier { text: text.to_string().into(), span })
    }

    /// The name of the member of `ty` whose key in JSON, or else whose own name, is `key`.
    pub(crate) fn stored_under(&self, ty: Type, key: &str) -> Option<Name> {
        let members = members_of(self.types, ty);
        let values = members
            .iter()
            .map(|member| &self.model[member.id])
            .filter(|member| member.is_value() && member.is_public);
        let renamed = values.clone().find(|member| member.json_name.as_deref() == Some(key));
        renamed
            .or_else(|| values.clone().find(|member| member.name == key))
            .map(|member| member.name.clone())
    }
}
