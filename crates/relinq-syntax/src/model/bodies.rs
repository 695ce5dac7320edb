//! Reading what outlining made single tokens of: bodies and arguments.

use std::ops::Range;

use relinq_base::{Diagnostic, ErrorKind, Span};

use super::Builder;
use super::pattern_variables::without_pattern_variables;
use crate::ast::{Argument, ExprId, ExprKind};
use crate::declarations::Body;
use crate::expression::{self, Input};
use crate::grammars::ParseError;
use crate::retag::retag;
use crate::token::{Kind, Token, Tokens};

impl Builder<'_> {
    /// The positions of the tokens that `joined` was made of.
    pub(super) fn parts(&self, joined: Token) -> Range<usize> {
        let before = |offset| self.tokens.partition_point(|token| token.span.start() < offset);
        before(joined.span.start())..before(joined.span.end())
    }

    /// Splits `range` at each `separator` that is outside further brackets.
    pub(super) fn split(&self, range: Range<usize>, separator: Kind) -> Vec<Range<usize>> {
        let (mut pieces, mut start, mut at) = (Vec::new(), range.start, range.start);
        while at < range.end {
            if self.tokens.kind(at) == separator {
                pieces.push(start..at);
                start = at + 1;
            }
            at = self.tokens.after(at);
        }
        pieces.push(start..range.end);
        pieces.retain(|piece| !piece.is_empty());
        pieces
    }

    /// The statements of a block, or the one after `=>`.
    pub(super) fn statements(&self, code: Token) -> Vec<Range<usize>> {
        let all = self.parts(code);
        let inner = if code.kind == Kind::Block { all.start + 1..all.end - 1 } else { all };
        self.split(inner, Kind::Semicolon)
    }

    /// The expression that `tokens` spell, or the token at fault. Only a limit is an error.
    fn parse(&mut self, tokens: Vec<Token>) -> Result<Result<ExprId, Option<Span>>, Diagnostic> {
        let mut tokens = without_pattern_variables(self.source, &tokens).unwrap_or(tokens);
        retag(self.source, &mut tokens);
        Ok(match expression::parse(self.source, &tokens, &mut self.ast) {
            Ok(Input::Expression(root)) => Ok(root),
            Err(ParseError::User { error }) if error.kind() == ErrorKind::Limit => {
                return Err(error);
            }
            Err(ParseError::User { error }) => Err(error.span()),
            Err(ParseError::UnrecognizedToken { token, .. }) => Err(Some(token.1.span)),
            _ => Err(None),
        })
    }

    pub(super) fn expression(&mut self, tokens: Vec<Token>) -> Result<Option<ExprId>, Diagnostic> {
        Ok(self.parse(tokens)?.ok())
    }

    pub(crate) fn body(&mut self, code: Token) -> Result<Body, Diagnostic> {
        let tokens = match &self.tokens[self.parts(code)] {
            all if code.kind == Kind::Code => all,
            [_, Token { kind: Kind::Return, .. }, value @ .., _] => value,
            _ => return Ok(Body::Skipped(code.span)),
        };
        let tokens = match tokens {
            [value @ .., Token { kind: Kind::Semicolon, .. }] => value,
            all => all,
        };
        let end = tokens.last().map_or(code.span, |last| last.span);
        let tokens = self.without_caching(tokens).unwrap_or_else(|| tokens.to_vec());
        Ok(match self.parse(tokens)? {
            Ok(root) => Body::Expression(root),
            Err(_) if self.statements(code).len() > 1 => Body::Skipped(code.span),
            Err(stop) => Body::Unsupported(stop.map_or(code.span, |stop| stop.to(end))),
        })
    }

    /// `x ?? (value)` for `x ??= value` and `x ?? (x = value)`, since no object changes.
    fn without_caching(&self, tokens: &[Token]) -> Option<Vec<Token>> {
        let [field, operator, rest @ ..] = tokens else { return None };
        let spelling = |token: &Token| self.source.spelling(*token);
        let value = match (spelling(operator), rest) {
            ("??=", value) => value,
            ("??", [open, target, Token { kind: Kind::Assign, .. }, value @ .., _])
                if open.kind == Kind::OpenParen
                    && rest.after(0) == rest.len()
                    && spelling(target) == spelling(field) =>
            {
                value
            }
            _ => return None,
        };
        let extent = u32::try_from(value.len() + 1).ok()?;
        let open = Token { extent, ..Token::new(Kind::OpenParen, value.first()?.span) };
        let close = Token::new(Kind::CloseParen, value.last()?.span);
        Some([&[*field, Token::new(Kind::Coalesce, operator.span), open], value, &[close]].concat())
    }

    /// The `x` of a setter that is nothing but `x = value`.
    pub(super) fn receiver_of_value(&self, code: Token) -> Option<Span> {
        let [statement] = &self.statements(code)[..] else { return None };
        match split_assignment(&self.tokens[statement.clone()])? {
            (name, &[value]) if self.source.spelling(value) == "value" => Some(name.span),
            _ => None,
        }
    }

    /// The arguments in the brackets of `base(…)`, if they can be parsed.
    pub(super) fn arguments(
        &mut self,
        brackets: Token,
    ) -> Result<Option<Vec<Argument>>, Diagnostic> {
        let mut call = vec![Token::new(Kind::This, brackets.span)];
        call.extend_from_slice(&self.tokens[self.parts(brackets)]);
        Ok(match self.expression(call)?.map(|call| &self.ast[call].kind) {
            Some(ExprKind::Call { arguments, .. }) => Some(arguments.clone()),
            _ => None,
        })
    }
}

/// The name and the value of `X = value` or `this.X = value`.
pub(super) fn split_assignment(statement: &[Token]) -> Option<(Token, &[Token])> {
    use Kind::{Assign, Dot, Name, This};
    let unqualified = match statement {
        [Token { kind: This, .. }, Token { kind: Dot, .. }, rest @ ..] => rest,
        all => all,
    };
    match unqualified {
        [name @ Token { kind: Name, .. }, Token { kind: Assign, .. }, value @ ..] => {
            Some((*name, value))
        }
        _ => None,
    }
}
