//! Replacing type parameters by type arguments.

use relinq_base::with_stack;

use crate::{MemberRef, Type, TypeKind, TypeList, Types};

/// Type arguments for the type parameters of one type and of one of its methods.
///
/// A parameter beyond the end of its list stays as it is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Substitution<'a> {
    /// The arguments of the type.
    pub of_type: &'a [Type],
    /// The arguments of the method.
    pub of_method: &'a [Type],
}

impl Types {
    /// `ty` with its type parameters replaced.
    #[inline]
    pub fn substitute(&self, ty: Type, substitution: Substitution<'_>) -> Type {
        if self.is_open(ty) { self.substitute_open(ty, substitution) } else { ty }
    }

    fn substitute_open(&self, ty: Type, substitution: Substitution<'_>) -> Type {
        let apply = |part: Type| self.substitute(part, substitution);
        let kind = match self.kind(ty) {
            TypeKind::Parameter(id) => {
                let parameter = &self.model[*id];
                let arguments = if parameter.is_of_method {
                    substitution.of_method
                } else {
                    substitution.of_type
                };
                return arguments.get(parameter.position).copied().unwrap_or(ty);
            }
            TypeKind::Named(def, arguments) => {
                TypeKind::Named(*def, with_stack(|| arguments.iter().copied().map(apply).collect()))
            }
            TypeKind::Array(element, rank) => {
                TypeKind::Array(with_stack(|| apply(*element)), *rank)
            }
            TypeKind::Anonymous(members) => TypeKind::Anonymous(with_stack(|| {
                members.iter().map(|(name, ty)| (name.clone(), apply(*ty))).collect()
            })),
            TypeKind::Void | TypeKind::Dynamic => return ty,
        };
        self.intern(kind)
    }

    /// The type arguments of `member` and of its owner.
    #[inline]
    pub fn substitution_of<'a>(&'a self, member: &'a MemberRef) -> Substitution<'a> {
        let of_type = self.as_named(member.owner).map_or(&[][..], |(_, arguments)| arguments);
        Substitution { of_type, of_method: &member.type_arguments }
    }

    /// The type of the value or result of `member`.
    pub fn result_type(&self, member: &MemberRef) -> Type {
        self.substitute(self.model[member.id].ty, self.substitution_of(member))
    }

    /// The types of the parameters of `member`.
    pub fn parameter_types(&self, member: &MemberRef) -> TypeList {
        let substitution = self.substitution_of(member);
        let parameters = &self.model[member.id].parameters;
        parameters.iter().map(|parameter| self.substitute(parameter.ty, substitution)).collect()
    }

    /// `member` with the type parameters in its type arguments replaced.
    pub fn substitute_member(
        &self,
        member: &MemberRef,
        substitution: Substitution<'_>,
    ) -> MemberRef {
        let apply = |&ty: &Type| self.substitute(ty, substitution);
        MemberRef {
            id: member.id,
            owner: apply(&member.owner),
            type_arguments: member.type_arguments.iter().map(apply).collect(),
        }
    }
}
