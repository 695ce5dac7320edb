//! The parsers that lalrpop generates from the grammars in this folder.

#![allow(clippy::all, clippy::panic, clippy::unreachable, clippy::unwrap_used)]
#![allow(unreachable_pub, unused_imports)]

use lalrpop_util::lalrpop_mod;

lalrpop_mod!(pub(crate) declarations);
lalrpop_mod!(pub(crate) ecma);
lalrpop_mod!(pub(crate) expressions);
lalrpop_mod!(pub(crate) sympl);

/// Why a parser stopped. Tokens carry their spans, so there are no locations.
pub(crate) type ParseError =
    lalrpop_util::ParseError<(), crate::token::Token, relinq_base::Diagnostic>;

/// `list` with `item` at its end.
fn append<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}
