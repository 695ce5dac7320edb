//! Facts about a member that are worked out once, and not at each call.

use relinq_tree::LinqOperator;
use relinq_types::{MemberKind, MemberRef, Type, TypeKind, TypeList, Types};

use crate::value::MethodId;

/// A use of a member in a tree, with its type arguments applied.
pub(crate) struct Site {
    pub(crate) method: MethodId,
    pub(crate) member: MemberRef,
    pub(crate) operator: Option<LinqOperator>,
    pub(crate) parameters: TypeList,
    pub(crate) result: Type,
    /// The role of each argument, the receiver included.
    roles: smallvec::SmallVec<[Role; 8]>,
    /// A bit for each argument that is a sequence or a function, and so must not be null.
    pub(crate) required: u32,
    /// Whether the function that follows the source also takes the position of an element.
    pub(crate) passes_index: bool,
}

/// What a parameter is for. One function serves the overloads of a member by asking for these.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Collection,
    Comparer,
    Count,
    DefaultValue,
    ElementSelector,
    Item,
    KeySelector,
    Predicate,
    ResultSelector,
    SeedSelector,
    Selector,
    Start,
    Other,
}

impl Role {
    fn of(parameter: &str) -> Self {
        match parameter {
            "collection" | "dictionary" => Self::Collection,
            "comparer" | "keyComparer" => Self::Comparer,
            "count" | "length" => Self::Count,
            "defaultValue" => Self::DefaultValue,
            "elementSelector" => Self::ElementSelector,
            "item" | "value" => Self::Item,
            "keySelector" => Self::KeySelector,
            "predicate" | "match" => Self::Predicate,
            "resultSelector" => Self::ResultSelector,
            "seedSelector" => Self::SeedSelector,
            "selector" | "collectionSelector" => Self::Selector,
            "index" | "start" | "startIndex" => Self::Start,
            _ => Self::Other,
        }
    }
}

impl Site {
    pub(crate) fn new(types: &Types, method: MethodId, member: &MemberRef) -> Self {
        let declared = &types.model()[member.id];
        let parameters = types.parameter_types(member);
        let has_receiver = !declared.is_static && declared.kind != MemberKind::Constructor;
        let mut roles: smallvec::SmallVec<_> =
            has_receiver.then_some(Role::Other).into_iter().collect();
        let (mut required, mut passes_index) = (0, false);
        for parameter in &declared.parameters {
            let role = Role::of(&parameter.name);
            let is_element = parameter.ty == Type::OBJECT
                || matches!(types.kind(parameter.ty), TypeKind::Parameter(_));
            if !is_element && role != Role::Comparer && types.is_reference_type(parameter.ty) {
                required |= 1_u32.checked_shl(roles.len() as u32).unwrap_or(0);
            }
            if matches!(role, Role::Predicate | Role::Selector) {
                let invoke =
                    types.as_delegate(types.as_quoted(parameter.ty).unwrap_or(parameter.ty));
                passes_index =
                    invoke.is_some_and(|invoke| types.model()[invoke.id].parameters.len() == 2);
            }
            roles.push(role);
        }
        Self {
            method,
            member: member.clone(),
            operator: LinqOperator::of(types, member),
            parameters,
            result: types.result_type(member),
            roles,
            required,
            passes_index,
        }
    }

    /// Whether it returns a sorted sequence, which `ThenBy` can refine.
    #[inline]
    pub(crate) fn is_sort(&self) -> bool {
        use LinqOperator::*;
        matches!(
            self.operator,
            Some(Order | OrderBy | OrderByDescending | OrderDescending | ThenBy | ThenByDescending)
        )
    }

    /// Which argument has `role`, if this overload has one.
    #[inline]
    pub(crate) fn position(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|&found| found == role)
    }
}
