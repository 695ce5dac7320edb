//! Recognising the LINQ operators.

use relinq_types::{DefId, MemberRef, Types};

/// The name of `method`, if it is one of `Enumerable` or `Queryable`.
pub(crate) fn operator<'a>(types: &'a Types, method: &MemberRef) -> Option<&'a str> {
    let declared = &types.model()[method.id];
    matches!(declared.owner, DefId::ENUMERABLE | DefId::QUERYABLE).then_some(&declared.name)
}

/// Whether `method` may return the very sequence that it is given.
pub(crate) fn passes_through(types: &Types, method: &MemberRef) -> bool {
    matches!(operator(types, method), Some("AsEnumerable" | "AsQueryable" | "Cast"))
}
