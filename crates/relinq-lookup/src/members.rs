//! Member lookup (§12.5).

use relinq_types::{
    DefId, DefKind, Dispatch, Member, MemberId, MemberKind, MemberRef, Passing, Substitution, Type,
    TypeDef, TypeKind, Types,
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
    #[inline]
    pub fn allows(self, types: &Types, member: &Member) -> bool {
        let owner = &types.model()[member.owner];
        let is_for_bodies = || !owner.is_core || member.name == "GetType" || owner.name == "__Type";
        (member.is_public && owner.is_public || self == Self::Model && is_for_bodies())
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

/// The field, property or constant that `ty` itself declares as `name`, which hides all that `ty`
/// inherits. It is what [`member`] would find for [`Usage::Read`], found sooner.
#[inline]
pub fn own_value(types: &Types, ty: Type, name: &str, access: Access) -> Option<MemberRef> {
    let &[id] = types.definition(ty)?.members_named(name) else { return None };
    let member = &types.model()[id];
    (member.is_value() && is_candidate(types, member, access)).then(|| MemberRef::new(id, ty))
}

/// The member or members that `name` means on `ty`.
pub fn member(types: &Types, ty: Type, name: &str, usage: Usage, access: Access) -> Found {
    let model = types.model();
    let mut found = declared(types, ty, name, access);
    if found.is_empty() {
        return Found::Nothing;
    }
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
    members_among(types, ty, |def| &def.members, |_| true).into_vec()
}

/// An override is left out, since the member that it overrides stands for it.
#[inline]
fn is_candidate(types: &Types, member: &Member, access: Access) -> bool {
    !matches!(member.dispatch, Dispatch::Override(_)) && access.allows(types, member)
}

fn declared(types: &Types, ty: Type, name: &str, access: Access) -> MemberList {
    members_among(types, ty, |def| def.members_named(name), |it| is_candidate(types, it, access))
}

/// Those of the members `listed` for `ty` and its base types (§12.5.2) that are wanted.
#[inline]
fn members_among<'t>(
    types: &'t Types,
    ty: Type,
    listed: impl Fn(&'t TypeDef) -> &'t [MemberId],
    is_wanted: impl Fn(&Member) -> bool,
) -> MemberList {
    let (model, mut found) = (types.model(), MemberList::new());
    // A base type is constructed only if it has such a member.
    let mut search = |owners: &[Type], of_type: &[Type]| {
        for &declared in owners {
            for &id in types.definition(declared).map_or(&[][..], &listed) {
                if is_wanted(&model[id]) {
                    let owner =
                        types.substitute(declared, Substitution { of_type, of_method: &[] });
                    found.push(MemberRef::new(id, owner));
                }
            }
        }
    };
    match types.kind(ty) {
        TypeKind::Named(def, arguments) if model[*def].kind == DefKind::Interface => {
            search(&[ty], &[]);
            search(&model[*def].interfaces, arguments);
            search(&[Type::OBJECT], &[]);
        }
        TypeKind::Named(def, arguments) => {
            search(&[ty], &[]);
            search(&model[*def].base_classes, arguments);
        }
        TypeKind::Array(..) => search(&[types.named(DefId::ARRAY, &[]), Type::OBJECT], &[]),
        TypeKind::Void => {}
        _ => search(&types.supertypes(ty), &[]),
    }
    found
}
