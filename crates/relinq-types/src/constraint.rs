//! Whether type arguments satisfy their constraints (§8.4.5).

use rustc_hash::FxHashSet;

use crate::{Member, Substitution, Type, TypeKind, TypeParameterId, Types};

/// A constraint that an argument breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unmet {
    /// `class`.
    Class,
    /// `struct`.
    Struct,
    /// `new()`.
    Constructor,
    /// A type that it must derive from.
    Bound(Type),
}

impl Types {
    /// The first constraint of `parameter` that `argument` breaks.
    pub fn unmet_constraint(
        &self,
        parameter: TypeParameterId,
        argument: Type,
        substitution: Substitution<'_>,
    ) -> Option<Unmet> {
        let parameter = &self.model[parameter];
        if parameter.needs_class && !self.is_reference_type(argument) {
            return Some(Unmet::Class);
        }
        if parameter.needs_struct && !self.is_plain_value_type(argument) {
            return Some(Unmet::Struct);
        }
        if parameter.needs_constructor && !self.has_default_constructor(argument) {
            return Some(Unmet::Constructor);
        }
        let is_broken = |&bound: &Type| {
            argument != bound
                && !bound.is_top()
                && (self.is_nullable(argument) || !self.is_subtype(argument, bound))
        };
        parameter
            .bounds
            .iter()
            .map(|&bound| self.substitute(bound, substitution))
            .find(is_broken)
            .map(Unmet::Bound)
    }

    /// The bounds of `parameter`, then those of the type parameters among them, each once.
    pub(crate) fn all_bounds(&self, parameter: TypeParameterId) -> Vec<Type> {
        let mut all = self.model[parameter].bounds.clone();
        let (mut seen, mut next) = (all.iter().copied().collect::<FxHashSet<_>>(), 0);
        while let Some(&bound) = all.get(next) {
            if let TypeKind::Parameter(id) = self.kind(bound) {
                all.extend(self.model[*id].bounds.iter().filter(|&&it| seen.insert(it)));
            }
            next += 1;
        }
        all
    }

    fn has_default_constructor(&self, ty: Type) -> bool {
        match self.kind(ty) {
            _ if self.is_value_type(ty) || ty.is_top() => true,
            TypeKind::Parameter(id) => self.model[*id].needs_constructor,
            TypeKind::Named(def, _) if !self.model[*def].is_abstract => {
                let mut constructors = self.model[*def].members_named(Member::CONSTRUCTOR).iter();
                constructors
                    .any(|&id| self.model[id].is_public && self.model[id].parameters.is_empty())
            }
            _ => false,
        }
    }
}
