//! Replacing type parameters by type arguments.

use relinq_base::with_stack;

use crate::table::Entry;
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
    #[inline(always)]
    pub fn substitute(&self, ty: Type, substitution: Substitution<'_>) -> Type {
        match self.entry(ty) {
            Entry { is_open: false, .. } => ty,
            Entry { kind: TypeKind::Parameter(id), .. } => {
                let parameter = &self.model[*id];
                let Substitution { of_type, of_method } = substitution;
                let arguments = if parameter.is_of_method { of_method } else { of_type };
                arguments.get(parameter.position).copied().unwrap_or(ty)
            }
            entry => self.substitute_within(entry, substitution),
        }
    }

    fn substitute_within(&self, entry: &Entry, substitution: Substitution<'_>) -> Type {
        /// The stack always has room for a type of this size.
        const SMALL: u32 = 16;
        let substitute = || self.intern(self.substitute_parts(&entry.kind, substitution));
        if entry.size <= SMALL { substitute() } else { with_stack(substitute) }
    }

    #[inline]
    fn substitute_parts(&self, kind: &TypeKind, substitution: Substitution<'_>) -> TypeKind {
        let apply = |part: Type| self.substitute(part, substitution);
        match kind {
            TypeKind::Named(def, arguments) => {
                TypeKind::Named(*def, self.substitute_all(arguments, substitution))
            }
            TypeKind::Array(element, rank) => TypeKind::Array(apply(*element), *rank),
            TypeKind::Anonymous(members) => TypeKind::Anonymous(
                members.iter().map(|(name, ty)| (name.clone(), apply(*ty))).collect(),
            ),
            TypeKind::Void | TypeKind::Dynamic | TypeKind::Parameter(_) => kind.clone(),
        }
    }

    /// Each of `types` with its type parameters replaced.
    #[inline]
    pub fn substitute_all(&self, types: &[Type], substitution: Substitution<'_>) -> TypeList {
        let mut list = TypeList::new();
        // For such short lists, pushing is several times faster than collecting.
        types.iter().for_each(|&ty| list.push(self.substitute(ty, substitution)));
        list
    }

    /// The type arguments of `member` and of its owner.
    #[inline]
    pub fn substitution_of<'a>(&'a self, member: &'a MemberRef) -> Substitution<'a> {
        let of_type = self.as_named(member.owner).map_or(&[][..], |(_, arguments)| arguments);
        Substitution { of_type, of_method: &member.type_arguments }
    }

    /// The type of the value or result of `member`.
    #[inline]
    pub fn result_type(&self, member: &MemberRef) -> Type {
        self.substitute(self.model[member.id].ty, self.substitution_of(member))
    }

    /// The types of the parameters of `member`.
    pub fn parameter_types(&self, member: &MemberRef) -> TypeList {
        let substitution = self.substitution_of(member);
        let mut types = TypeList::new();
        for parameter in &self.model[member.id].parameters {
            types.push(self.substitute(parameter.ty, substitution));
        }
        types
    }

    /// `member` with the type parameters in its type arguments replaced.
    pub fn substitute_member(
        &self,
        member: &MemberRef,
        substitution: Substitution<'_>,
    ) -> MemberRef {
        MemberRef {
            id: member.id,
            owner: self.substitute(member.owner, substitution),
            type_arguments: self.substitute_all(&member.type_arguments, substitution),
        }
    }
}
