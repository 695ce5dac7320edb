//! Members, calls, and the elements of arrays.

use relinq_tree::{LinqOperator, NodeId, NodeKind};
use relinq_types::{DefId, MemberRef};

use super::Compiler;
use crate::fault::{Exception, SourceSpan};
use crate::runtime::{Code, Provenance, Receiver, Register, Slot, needs_dispatch, with_values};
use crate::value::{Value, scalar_of};

/// What a call of a method costs beside its arguments and its body.
pub(super) const STEPS_PER_CALL: usize = 5;

impl Compiler<'_> {
    pub(super) fn member(
        &mut self,
        place: SourceSpan,
        target: Option<NodeId>,
        member: &MemberRef,
    ) -> Code {
        match (target, self.plain_slot(member)) {
            (Some(target), Some(slot)) => self.slot(place, target, slot),
            _ => self.call(place, target, member, &[]),
        }
    }

    /// The slot of `member`, if reading it needs no dispatch and no check of the value.
    pub(super) fn plain_slot(&self, member: &MemberRef) -> Option<usize> {
        let declared = &self.types.model()[member.id];
        declared.slot().filter(|_| {
            !declared.is_hidden_state()
                && !declared.may_be_unknown
                && !declared.may_be_linked
                && !needs_dispatch(self.types, member)
        })
    }

    pub(super) fn slot(&mut self, place: SourceSpan, target: NodeId, index: usize) -> Code {
        let slot = Slot { index, owner: Box::new(self.receiver(place, target)) };
        match self.node(target) {
            Code::Variable(variable) => Code::Field(variable, slot),
            Code::Field(variable, first) => Code::Path(variable, vec![first, slot]),
            Code::Path(variable, mut slots) => {
                slots.push(slot);
                Code::Path(variable, slots)
            }
            owner => Code::new(move |frame| slot.read(frame, &*owner.borrow(frame)?).cloned()),
        }
    }

    pub(super) fn call(
        &mut self,
        place: SourceSpan,
        target: Option<NodeId>,
        member: &MemberRef,
        arguments: &[NodeId],
    ) -> Code {
        let method = self.engine.method_for(member);
        let guard = self
            .null_guard(member, target, arguments)
            .map(|(id, it)| (self.receiver(place, id), it));
        let arguments = self.arguments(member, target, arguments);
        let code = Code::new(move |frame| {
            with_values(&arguments, frame, |values| match values {
                [Value::Null, ..] if let Some((receiver, exception)) = &guard => {
                    Err(receiver.null(frame.run, *exception))
                }
                _ => frame.at(place, frame.run.call_method(method, values, place)),
            })
        });
        self.costing(STEPS_PER_CALL, code)
    }

    /// The first operand of a call, and the exception if that is null, unless it may be.
    fn null_guard(
        &self,
        member: &MemberRef,
        target: Option<NodeId>,
        arguments: &[NodeId],
    ) -> Option<(NodeId, Exception)> {
        let Some(target) = target else {
            LinqOperator::of(self.types, member)
                .filter(|&it| it.has_source() && it != LinqOperator::AsEnumerable)?;
            return Some((*arguments.first()?, Exception::ArgumentNull));
        };
        if !self.types.is_nullable(self.ty(target)) {
            return Some((target, Exception::NullReference));
        }
        (self.types.model()[member.id].name == "Value")
            .then_some((target, Exception::InvalidOperation))
    }

    /// What an error says of `operand` if the node at `place` finds it null.
    pub(super) fn receiver(&self, place: SourceSpan, mut operand: NodeId) -> Receiver {
        while let NodeKind::Unary { operand: inner, method: None, .. } = self.tree[operand].kind
            && self.tree[inner].span == self.tree[operand].span
        {
            operand = inner;
        }
        let provenance = match &self.tree[operand].kind {
            NodeKind::MemberAccess { member, .. } | NodeKind::Call { method: member, .. } => {
                Provenance::Member(member.id)
            }
            NodeKind::Parameter(parameter) => Provenance::Name(self.tree[*parameter].name.clone()),
            NodeKind::AnonymousMember { target, index } => {
                let member =
                    self.types.as_anonymous(self.ty(*target)).and_then(|all| all.get(*index));
                member.map_or(Provenance::Other, |(name, _)| Provenance::Name(name.clone()))
            }
            _ => Provenance::Other,
        };
        Receiver { provenance, place }
    }

    /// The receiver and the arguments of a call. An array literal that the core library takes as a
    /// sequence can be shared between calls, unless the member may return that very array.
    fn arguments(
        &mut self,
        member: &MemberRef,
        target: Option<NodeId>,
        arguments: &[NodeId],
    ) -> Vec<Code> {
        let (types, declared) = (self.types, &self.types.model()[member.id]);
        let only_reads = types.model()[declared.owner].is_core
            && !LinqOperator::of(types, member).is_some_and(LinqOperator::may_return_source);
        let wanted = target
            .map(|_| member.owner)
            .into_iter()
            .chain(declared.parameters.iter().map(|it| it.ty));
        let operands = target.into_iter().chain(arguments.iter().copied()).zip(wanted);
        let codes: Vec<_> = operands
            .map(|(id, ty)| {
                let is_literal = matches!(self.tree[id].kind, NodeKind::NewArrayInit(_));
                if is_literal && only_reads && types.derives_from(ty, DefId::UNTYPED_SEQUENCE) {
                    self.only_read(id)
                } else {
                    self.node(id)
                }
            })
            .collect();
        self.cost += codes.len();
        codes
    }

    pub(super) fn array_length(&mut self, place: SourceSpan, array: NodeId) -> Code {
        let (receiver, array) = (self.receiver(place, array), self.only_read(array));
        i32::code(move |frame| match &*array.borrow(frame)? {
            Value::List(list) => Ok(list.items().len() as i32),
            other => Err(receiver.unusable(frame.run, other)),
        })
    }

    pub(super) fn array_index(
        &mut self,
        place: SourceSpan,
        array: NodeId,
        indices: &[NodeId],
    ) -> Code {
        let (receiver, mut operands) = (self.receiver(place, array), vec![self.only_read(array)]);
        operands.extend(self.nodes(indices.iter().copied()));
        Code::new(move |frame| {
            with_values(&operands, frame, |values| {
                let element = match values {
                    [Value::List(list), indices @ ..] => {
                        list.element_at(indices.iter().map(|index| scalar_of(index)))
                    }
                    _ => Err(receiver.null(frame.run, Exception::NullReference)),
                };
                frame.at(place, element.cloned())
            })
        })
    }
}
