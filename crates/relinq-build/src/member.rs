//! Members, method groups and every form of `new`.

use relinq_infer::{BindingId, BindingKind};
use relinq_tree::{ElementInit, MemberBinding, NodeKind, NodeList, UnaryOp};
use relinq_types::{DefId, Member, MemberKind, MemberRef, Primitive, Type};

use crate::builder::{Builder, Built};

impl Builder<'_> {
    pub(crate) fn build_creation(&mut self, kind: &BindingKind, declared: Type) -> Built<NodeKind> {
        Ok(match kind {
            BindingKind::Blank => NodeKind::New {
                constructor: self.constructor_for_parameter(declared),
                arguments: NodeList::new(),
            },
            BindingKind::SetMembers { new, assignments } => {
                let new = self.build(*new)?;
                let bind = |(member, value): &(MemberRef, BindingId)| {
                    Ok(MemberBinding { member: self.member(member), value: self.build(*value)? })
                };
                NodeKind::MemberInit {
                    new,
                    bindings: assignments.iter().map(bind).collect::<Built<_>>()?,
                }
            }
            BindingKind::AddElements { new, calls } => {
                let new = self.build(*new)?;
                let elements = calls.iter().map(|(method, arguments)| {
                    Ok(ElementInit {
                        method: self.member(method),
                        arguments: self.build_all(arguments)?,
                    })
                });
                NodeKind::ListInit { new, elements: elements.collect::<Built<_>>()? }
            }
            BindingKind::Anonymous(members) => NodeKind::NewAnonymous(self.build_all(members)?),
            BindingKind::Array(elements) => NodeKind::NewArrayInit(self.build_all(elements)?),
            BindingKind::SizedArray(sizes) => NodeKind::NewArrayBounds(self.build_all(sizes)?),
            _ => NodeKind::Constant(self.types.default_value(self.ty(declared))),
        })
    }

    /// For `new T()`, the constructor of the type that `T` stands for.
    fn constructor_for_parameter(&self, declared: Type) -> Option<MemberRef> {
        let (ty, model) = (self.ty(declared), self.types.model());
        let constructors = self
            .types
            .definition(ty)
            .filter(|_| self.types.definition(declared).is_none())?
            .members_named(Member::CONSTRUCTOR);
        constructors
            .iter()
            .find(|&&id| model[id].parameters.is_empty())
            .map(|&id| MemberRef::new(id, ty))
    }

    pub(crate) fn build_member(
        &mut self,
        target: Option<BindingId>,
        member: &MemberRef,
        arguments: &[BindingId],
    ) -> Built<NodeKind> {
        let declared = &self.types.model()[member.id];
        let receiver = target.map(|target| self.type_of(target));
        let target = target.map(|target| self.build(target)).transpose()?;
        let is_of_vector =
            || receiver.and_then(|ty| self.types.as_array(ty)).is_some_and(|(_, rank)| rank == 1);
        Ok(match (&declared.kind, target) {
            (MemberKind::Property, Some(array))
                if declared.owner == DefId::ARRAY
                    && declared.name == "Length"
                    && is_of_vector() =>
            {
                NodeKind::ArrayLength(array)
            }
            (MemberKind::Field | MemberKind::Property, _) => {
                NodeKind::MemberAccess { target, member: self.member(member) }
            }
            (MemberKind::Constructor, _) => NodeKind::New {
                constructor: Some(self.member(member)),
                arguments: self.build_all(arguments)?,
            },
            _ => NodeKind::Call {
                target,
                method: self.method_on(receiver, member),
                arguments: self.build_all(arguments)?,
            },
        })
    }

    /// Roslyn quirk: a tree names the method that an override overrides, except on the simple types
    /// and `DateTime`.
    fn method_on(&self, receiver: Option<Type>, method: &MemberRef) -> MemberRef {
        let method = self.member(method);
        let is_special = |ty: &Type| {
            ty.primitive().is_some_and(|ty| (Primitive::Bool..=Primitive::DateTime).contains(&ty))
        };
        match receiver.filter(is_special) {
            Some(receiver) if !self.types.is_interface(method.owner) => {
                self.types.implementation_for(receiver, &method)
            }
            _ => method,
        }
    }

    pub(crate) fn build_method_group(
        &mut self,
        target: Option<BindingId>,
        method: &MemberRef,
    ) -> Built<NodeKind> {
        let receiver = target.map(|target| self.type_of(target));
        let mut target = target.map(|target| self.build(target)).transpose()?;
        if receiver.is_some_and(|ty| self.types.is_value_type(ty)) {
            target = target.map(|value| self.add_convert(value, Type::OBJECT, UnaryOp::Convert));
        }
        Ok(NodeKind::MethodGroup { target, method: self.method_on(receiver, method) })
    }
}
