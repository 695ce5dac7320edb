//! Member lookup (§12.5).

use relinq_types::{
    DefId, DefKind, Dispatch, Member, MemberId, MemberKind, MemberRef, Passing, Substitution, Type,
    TypeKind, Types,
};
use smallvec::SmallVec;

/// A short list of members.
pub type MemberList = SmallVec<[MemberRef; 2]>;

/// Who is looking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// A query, which sees public members.
    Query,
    /// A body in the model, which sees all of the model's.
    Model,
}

impl Access {
    /// Whether `member` can be used. No expression tree can pass a `ref` or `out` argument.
    pub fn allows(self, types: &Types, member: &Member) -> bool {
        let owner = &types.model()[member.owner];
        (member.is_public && owner.is_public || self == Self::Model && !owner.is_core)
            && member.parameters.iter().all(|parameter| parameter.passing != Passing::Reference)
    }
}

/// What is done with a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Usage {
    /// It is read.
    Read,
    /// It is called, so that fields and properties count only if they hold a delegate.
    Call,
}

/// What a name means on a type.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Found {
    /// Nothing.
    Nothing,
    /// A field, property or constant.
    Value(MemberRef),
    /// Methods, those of the most derived type first.
    Methods(MemberList),
    /// Fields or properties of two interfaces, of which neither hides the other.
    Ambiguous(MemberRef, MemberRef),
}

/// The member or members that `name` means on `ty`.
pub fn member(types: &Types, ty: Type, name: &str, usage: Usage, access: Access) -> Found {
    let model = types.model();
    let mut found = declared(types, ty, name, access);
    found.retain(|member| match model[member.id].kind {
        MemberKind::Method => true,
        _ if !model[member.id].is_value() => false,
        _ => usage == Usage::Read || is_callable(types, types.result_type(member)),
    });
    let is_value = |member: &MemberRef| model[member.id].is_value();
    if found.len() > 1 && found.iter().any(is_value) {
        // Methods hide one another only once they are known to be applicable (§12.8.10.2).
        let all = found.clone();
        let is_hidden_by = |member: &MemberRef, other: &MemberRef| {
            let is_explicit_twin = other.owner == member.owner
                && model[other.id].is_public
                && !model[member.id].is_public;
            (is_value(member) || is_value(other))
                && (is_explicit_twin || hides(types, other.owner, member.owner))
        };
        found.retain(|member| !all.iter().any(|other| is_hidden_by(member, other)));
    }
    match &found[..] {
        [] => Found::Nothing,
        [only] if is_value(only) => Found::Value(only.clone()),
        [first, second, ..] if found.iter().all(is_value) => {
            Found::Ambiguous(first.clone(), second.clone())
        }
        _ => {
            found.retain(|member| !is_value(member));
            Found::Methods(found)
        }
    }
}

fn is_callable(types: &Types, ty: Type) -> bool {
    ty == Type::DYNAMIC || types.as_delegate(ty).is_some()
}

/// Whether the members of `derived` hide those of `base`.
pub fn hides(types: &Types, derived: Type, base: Type) -> bool {
    let inherits = |(def, _)| types.constructions(derived, def).contains(&base);
    derived != base && (base == Type::OBJECT || types.as_named(base).is_some_and(inherits))
}

/// The indexers of `ty`, those of the most derived type first.
pub fn indexers(types: &Types, ty: Type, access: Access) -> MemberList {
    declared(types, ty, Member::INDEXER, access)
}

/// The constructors of `ty`.
pub fn constructors(types: &Types, ty: Type, access: Access) -> MemberList {
    let declared =
        types.definition(ty).map_or(&[][..], |def| def.members_named(Member::CONSTRUCTOR));
    let allowed = declared.iter().filter(|&&id| access.allows(types, &types.model()[id]));
    allowed.map(|&id| MemberRef::new(id, ty)).collect()
}

/// Every member that `ty` declares or inherits, whether or not it is accessible or hidden.
pub fn members_of(types: &Types, ty: Type) -> Vec<MemberRef> {
    let mut found = Vec::new();
    for_each_owner(types, ty, |def, owner| {
        let owner = owner();
        found.extend(types.model()[def].members.iter().map(|&id| MemberRef::new(id, owner)));
    });
    found
}

fn declared(types: &Types, ty: Type, name: &str, access: Access) -> MemberList {
    let model = types.model();
    let counts = |&&id: &&MemberId| {
        !matches!(model[id].dispatch, Dispatch::Override(_)) && access.allows(types, &model[id])
    };
    let mut found = MemberList::new();
    for_each_owner(types, ty, |def, owner| {
        for &id in model[def].members_named(name).iter().filter(counts) {
            found.push(MemberRef::new(id, owner()));
        }
    });
    found
}

/// Visits `ty` and its base types (§12.5.2). Each is constructed only on demand.
fn for_each_owner(types: &Types, ty: Type, mut visit: impl FnMut(DefId, &dyn Fn() -> Type)) {
    let mut visit_all = |owners: &[Type], of_type: &[Type]| {
        for &owner in owners {
            if let Some((def, _)) = types.as_named(owner) {
                let substitution = Substitution { of_type, of_method: &[] };
                visit(def, &|| {
                    if of_type.is_empty() { owner } else { types.substitute(owner, substitution) }
                });
            }
        }
    };
    match types.kind(ty) {
        TypeKind::Named(def, arguments) => {
            let def = &types.model()[*def];
            visit_all(&[ty], &[]);
            if def.kind == DefKind::Interface {
                visit_all(&def.interfaces, arguments);
                visit_all(&[Type::OBJECT], &[]);
            } else {
                visit_all(&def.base_classes, arguments);
            }
        }
        TypeKind::Array(..) => visit_all(&[types.named(DefId::ARRAY, &[]), Type::OBJECT], &[]),
        TypeKind::Void => {}
        _ => visit_all(&types.supertypes(ty), &[]),
    }
}
