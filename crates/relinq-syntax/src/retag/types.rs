//! Recognising types among the tokens of an expression, without parsing them.

use smallvec::SmallVec;

use super::Retagger;
use crate::source::Subject;
use crate::token::{Kind, Token, Tokens};

/// Pairs each `<` after a name with its `>`, if all that lies between could be type arguments.
pub(crate) fn pair_angles(tokens: &mut [Token]) {
    let mut open = SmallVec::<[usize; 8]>::new();
    let mut previous = Kind::End;
    for at in 0..tokens.len() {
        let kind = tokens[at].kind;
        if !open.is_empty() && !follows_in_type(previous, kind) {
            open.clear();
        }
        if (previous, kind) == (Kind::Name, Kind::Less) {
            open.push(at);
        } else if kind == Kind::Greater
            && let Some(opener) = open.pop()
        {
            tokens[opener].extent = (at - opener) as u32;
        }
        previous = kind;
    }
}

fn follows_in_type(previous: Kind, next: Kind) -> bool {
    use Kind::*;
    match (previous, next) {
        (Less | Comma | Dot, Name | TypeKeyword) | (Name, Less) | (Name | Greater, Dot) => true,
        (OpenBracket | Comma, Comma | CloseBracket) => true,
        (Name | TypeKeyword | Greater | CloseBracket | Question, _) => {
            matches!(next, Greater | Comma | Question | OpenBracket)
        }
        _ => false,
    }
}

/// The position after the longest type that starts at `start`.
pub(crate) fn type_end(tokens: &[Token], start: usize) -> Option<usize> {
    let mut at = match tokens.kind(start) {
        Kind::TypeKeyword => start + 1,
        Kind::Name => path_end(tokens, start),
        _ => return None,
    };
    while tokens.kind(at) == Kind::Question
        || tokens.kind(at) == Kind::OpenBracket && tokens.is_rank(at)
    {
        at = tokens.after(at);
    }
    Some(at)
}

fn path_end(tokens: &[Token], start: usize) -> usize {
    let mut at = start + 1;
    loop {
        if tokens.kind(at) == Kind::Less && tokens.closer(at) > at {
            at = tokens.after(at);
        }
        if (tokens.kind(at), tokens.kind(at + 1)) != (Kind::Dot, Kind::Name) {
            return at;
        }
        at += 2;
    }
}

impl Retagger<'_, '_> {
    /// What a token is when it is known to be part of a type.
    pub(super) fn in_type(&mut self, at: usize, kind: Kind) -> Kind {
        match kind {
            Kind::Less => Kind::TypeOpen,
            Kind::Greater => Kind::TypeClose,
            Kind::Question => Kind::Nullable,
            Kind::OpenBrace if self.source.subject == Subject::Type => Kind::AnonymousOpen,
            Kind::OpenBracket if self.tokens.is_rank(at) => self.rank(at),
            kind => kind,
        }
    }

    /// Makes one token of `[,,]`. Its extent is then the rank.
    pub(super) fn rank(&mut self, at: usize) -> Kind {
        self.merge(at, self.tokens.after(at) - at, Kind::Rank)
    }

    /// Makes one token of the type from `at` to `end`.
    pub(super) fn join_type(&mut self, at: usize, end: usize) -> Kind {
        self.tokens[at].extent = (end - 1 - at) as u32;
        Kind::JoinedType
    }

    /// Marks the type that starts at `start`, if one does.
    pub(super) fn expect_type(&mut self, start: usize) {
        self.types_until = type_end(self.tokens, start).unwrap_or(0);
    }

    /// Marks what follows the `is` or `as` at `at`. In `x is T ? a : b`, the `?` is not the type's.
    pub(super) fn expect_tested_type(&mut self, at: usize) {
        let is_negated = self.spelling(at + 1) == "not"
            && matches!(self.tokens.kind(at + 2), Kind::Name | Kind::TypeKeyword | Kind::Null);
        if is_negated {
            self.set(at + 1, Kind::Negated);
        }
        self.expect_type(at + 1 + usize::from(is_negated));
        let end = self.types_until;
        if self.tokens.kind(end.wrapping_sub(1)) == Kind::Question && self.starts_operand(end) {
            self.types_until -= 1;
        }
    }

    /// Whether an operand starts at `at`, which follows what may be a whole operand.
    pub(super) fn starts_operand(&self, at: usize) -> bool {
        self.tokens.kind(at).starts_operand()
            && self.query_keyword(at).is_none()
            && self.word_operator(at).is_none()
    }
}
