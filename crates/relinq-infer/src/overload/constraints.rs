//! Whether type arguments satisfy their constraints (§8.4.5).

use relinq_base::{Span, with_stack};
use relinq_lookup::{Access, constructors};
use relinq_types::{Substitution, Type, TypeKind, TypeParameterId};

use crate::binder::{Binder, Bound};
use crate::codes;

/// A constraint that an argument breaks.
#[derive(Clone, Copy)]
pub(super) enum Unmet {
    Class,
    Struct,
    Constructor,
    Bound(Type),
}

impl Binder<'_> {
    pub(super) fn unmet_constraint(
        &self,
        parameter: TypeParameterId,
        argument: Type,
        substitution: Substitution<'_>,
    ) -> Option<Unmet> {
        let (types, parameter) = (self.types, &self.model[parameter]);
        if parameter.needs_class && !types.is_reference_type(argument) {
            return Some(Unmet::Class);
        }
        if parameter.needs_struct && !types.is_plain_value_type(argument) {
            return Some(Unmet::Struct);
        }
        if parameter.needs_constructor && !self.has_default_constructor(argument) {
            return Some(Unmet::Constructor);
        }
        let mut bounds =
            parameter.bounds.iter().map(|&bound| types.substitute(bound, substitution));
        bounds
            .find(|&bound| {
                argument != bound
                    && !bound.is_top()
                    && (types.is_nullable(argument) || !types.is_subtype(argument, bound))
            })
            .map(Unmet::Bound)
    }

    fn has_default_constructor(&self, ty: Type) -> bool {
        match self.types.kind(ty) {
            _ if self.types.is_value_type(ty) || ty.is_top() => true,
            TypeKind::Parameter(id) => self.model[*id].needs_constructor,
            TypeKind::Named(def, _) if !self.model[*def].is_abstract => {
                constructors(self.types, ty, Access::Query)
                    .iter()
                    .any(|found| self.model[found.id].parameters.is_empty())
            }
            _ => false,
        }
    }

    /// Why `argument` cannot stand for `parameter`, if it cannot.
    pub(super) fn word_constraint(
        &self,
        parameter: TypeParameterId,
        argument: Type,
        substitution: Substitution<'_>,
    ) -> Option<String> {
        let demand = match self.unmet_constraint(parameter, argument, substitution)? {
            Unmet::Class => "be a reference type".to_owned(),
            Unmet::Struct => "be a value type that is never null".to_owned(),
            Unmet::Constructor => "have a public constructor without parameters".to_owned(),
            Unmet::Bound(bound) => format!("derive from {}", self.show(bound)),
        };
        Some(format!(
            "`{}` is {}, but must {demand}",
            self.model[parameter].name,
            self.show(argument)
        ))
    }

    /// `ty`, which the source spells, if every type argument in it is allowed.
    pub(crate) fn checked_type(&mut self, ty: Type, span: Span) -> Bound<Type> {
        match self.broken_constraint_in(ty) {
            Some(message) => Err(self.error(codes::UNMET_CONSTRAINT, span, message)),
            None => Ok(ty),
        }
    }

    fn broken_constraint_in(&self, ty: Type) -> Option<String> {
        let within = |part: Type| with_stack(|| self.broken_constraint_in(part));
        match self.types.kind(ty) {
            TypeKind::Named(def, arguments) => {
                let substitution = Substitution { of_type: arguments, of_method: &[] };
                let mut pairs = self.model[*def].type_parameters.iter().zip(arguments);
                pairs.find_map(|(&parameter, &argument)| {
                    let own = self.word_constraint(parameter, argument, substitution);
                    own.map(|broken| format!("in {}, {broken}", self.show(ty)))
                        .or_else(|| within(argument))
                })
            }
            TypeKind::Array(element, _) => within(*element),
            TypeKind::Anonymous(members) => members.iter().find_map(|&(_, member)| within(member)),
            _ => None,
        }
    }
}
