//! `x is T name` (§11.2.2) as `x is T`, with `((T)x)` for each use of the name.
//!
//! C# lets the name be used only where the pattern has matched, so the cast cannot fail. `x` is read
//! again each time, so it must be a name or a chain of members.

use std::collections::{HashMap, HashSet};

use crate::retag::types::{pair_angles, type_end};
use crate::source::Source;
use crate::token::{Kind, Token, Tokens};

/// Each use copies the cast, so it may have only this many tokens.
const LONGEST_CAST: usize = 64;

/// The same expression without its pattern variables, if it has any and all can be replaced.
pub(super) fn without_pattern_variables(
    source: Source<'_>,
    tokens: &[Token],
) -> Option<Vec<Token>> {
    tokens.iter().find(|token| token.kind == Kind::Is)?;
    let mut paired = tokens.to_vec();
    pair_angles(&mut paired);
    let mut pass = Replacer {
        source,
        tokens: &paired,
        kept: Vec::new(),
        places: Vec::new(),
        variables: HashMap::new(),
        in_casts: HashSet::new(),
        scopes: vec![(tokens.len(), None)],
    };
    pass.run()?;
    for (at, token) in tokens.iter().enumerate().filter(|(_, token)| token.extent > 0) {
        let (open, close) = (*pass.places.get(at)?, *pass.places.get(at + token.extent as usize)?);
        pass.kept.get_mut(open)?.extent = u32::try_from(close - open).ok()?;
    }
    (!pass.in_casts.is_empty()).then_some(pass.kept)
}

struct Replacer<'a, 't> {
    source: Source<'a>,
    tokens: &'t [Token],
    kept: Vec<Token>,
    /// Where each of the tokens so far is among those kept.
    places: Vec<usize>,
    /// The cast that each variable stands for.
    variables: HashMap<&'a str, Vec<Token>>,
    /// The names that casts begin with, which a lambda must not hide.
    in_casts: HashSet<&'a str>,
    /// The open brackets: where each ends and, after a `=>` in it, the variables declared since.
    scopes: Vec<(usize, Option<Vec<&'a str>>)>,
}

impl<'a> Replacer<'a, '_> {
    fn run(&mut self) -> Option<()> {
        let mut declaration = None;
        for (at, &token) in self.tokens.iter().enumerate() {
            self.places.push(self.kept.len());
            self.follow_scopes(at)?;
            if token.kind == Kind::Is {
                declaration = self.declaration(at);
            }
            match declaration.take_if(|(name, _)| *name == at) {
                Some((_, cast)) => self.declare(at, cast),
                None if let Some(cast) = self.cast_for(at) => self.kept.extend(cast),
                None => self.kept.push(Token { extent: 0, ..token }),
            }
        }
        Some(())
    }

    fn spelling(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |&token| self.source.spelling(token))
    }

    /// Ends the variables of a lambda with it. Fails where a name is declared that is in use.
    fn follow_scopes(&mut self, at: usize) -> Option<()> {
        let kind = self.tokens.kind(at);
        let (end, declared) = self.scopes.last_mut()?;
        if *end == at || kind == Kind::Comma {
            declared.take().into_iter().flatten().for_each(|name| _ = self.variables.remove(name));
        } else if kind == Kind::Arrow {
            declared.get_or_insert_default();
        }
        if *end == at {
            self.scopes.pop();
        }
        let after = self.tokens.after(at);
        if after > at + 1 {
            self.scopes.push((after - 1, None));
        }
        let declared = match self.spelling(at) {
            _ if self.variables.is_empty() => 0..0,
            "from" | "join" | "let" | "into" => at + 1..at + 3,
            _ if self.tokens.kind(after) == Kind::Arrow => at..after,
            _ => 0..0,
        };
        let mut names = declared.map(|at| self.spelling(at));
        names
            .all(|it| !self.variables.contains_key(it) && !self.in_casts.contains(it))
            .then_some(())
    }

    /// The place of the name that the `is` at `at` declares, and the cast that it stands for.
    fn declaration(&self, at: usize) -> Option<(usize, Vec<Token>)> {
        use Kind::*;
        let start = at + 1 + usize::from(self.spelling(at + 1) == "not");
        let name = type_end(self.tokens, start)?;
        let next = self.tokens.kind(name + 1);
        let is_declaration = self.tokens.kind(name) == Name
            && self.tokens.kind(name - 1) != Question
            && self.spelling(start) != "var"
            && !matches!(self.spelling(name), "ascending" | "descending")
            && matches!(
                next,
                AndAlso
                    | OrElse
                    | Question
                    | Colon
                    | Comma
                    | Arrow
                    | CloseParen
                    | CloseBracket
                    | CloseBrace
                    | End
            );
        let is_in_chain = |&at: &usize| matches!(self.tokens.kind(at), Name | This | Dot);
        let first = (0..at).rev().take_while(is_in_chain).last().filter(|_| is_declaration)?;
        let is_whole = (first..at).skip(1).step_by(2).all(|at| self.tokens.kind(at) == Dot)
            && matches!(
                self.tokens.kind(first.wrapping_sub(1)),
                End | AndAlso
                    | OrElse
                    | Question
                    | Colon
                    | Comma
                    | Arrow
                    | OpenParen
                    | Assign
                    | HoleOpen
            );
        let operand = self.kept.get(*self.places.get(first)?..).filter(|_| is_whole)?;
        let ty: Vec<_> = self.tokens[start..name]
            .iter()
            .map(|&it| if it.kind == Less { Token { extent: 0, ..it } } else { it })
            .collect();
        let cast = [&in_brackets(&ty, *operand.first()?), operand].concat();
        (cast.len() <= LONGEST_CAST).then_some((name, cast))
    }

    fn declare(&mut self, at: usize, cast: Vec<Token>) {
        let (name, operand) = (self.spelling(at), &cast[cast.after(0)..]);
        let root = operand.iter().find(|it| matches!(it.kind, Kind::Name | Kind::This));
        self.in_casts.extend(root.map(|&it| self.source.spelling(it)));
        self.variables.insert(name, cast);
        if let Some(declared) = self.scopes.iter_mut().rev().find_map(|it| it.1.as_mut()) {
            declared.push(name);
        }
    }

    /// What stands for the token at `at`, if that is a use of a variable.
    fn cast_for(&self, at: usize) -> Option<Vec<Token>> {
        use Kind::{Assign, Colon, Comma, Dot, Name, OpenParen};
        let cast = self.variables.get(self.spelling(at))?;
        match [at.wrapping_sub(1), at, at + 1].map(|at| self.tokens.kind(at)) {
            [Dot, ..] | [.., Assign] | [OpenParen | Comma, _, Colon] => None,
            [_, Name, _] => Some(in_brackets(cast, self.tokens[at])),
            _ => None,
        }
    }
}

/// `inner` in round brackets, which have the span of `place`.
fn in_brackets(inner: &[Token], place: Token) -> Vec<Token> {
    let open = Token { extent: inner.len() as u32 + 1, ..Token::new(Kind::OpenParen, place.span) };
    [&[open], inner, &[Token::new(Kind::CloseParen, place.span)]].concat()
}
