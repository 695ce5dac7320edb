//! The names and signatures of members in a tree's text, its JSON and the `$` forms.

use relinq_types::{Member, MemberId, MemberRef, Type, Types};

/// The name of `member` in .NET's reflection.
pub(crate) fn reflected_name<'a>(types: &'a Types, member: &MemberRef) -> &'a str {
    match types.model()[member.id].name.as_str() {
        Member::INDEXER if member.owner == Type::STRING => "get_Chars",
        name => name,
    }
}

/// What tells a member from the others of its type: `Total`, `Put(T)`, `op_Explicit(decimal): int`.
pub fn signature(types: &Types, id: MemberId) -> String {
    let declared = &types.model()[id];
    if declared.is_value() {
        return declared.name.to_string();
    }
    let parameters: Vec<_> =
        declared.parameters.iter().map(|it| types.spelling(it.ty).to_string()).collect();
    let call = format!("{}({})", declared.name, parameters.join(", "));
    if declared.is_conversion() { format!("{call}: {}", types.spelling(declared.ty)) } else { call }
}
