//! Reading what outlining made single tokens of: bodies, arguments and attributes.

use std::ops::Range;

use relinq_base::{Diagnostic, ErrorKind, Name};

use super::{Builder, Head};
use crate::ast::{Argument, Assignment, ExprId, ExprKind, Identifier};
use crate::declarations::{Attribute, Body, ConstructorBody, Parameter};
use crate::expression::{self, Input};
use crate::grammars::ParseError;
use crate::literal;
use crate::retag::retag;
use crate::token::{Kind, Token, Tokens};

impl Builder<'_> {
    /// The positions of the tokens that `joined` was made of.
    fn parts(&self, joined: Token) -> Range<usize> {
        let before = |offset| self.tokens.partition_point(|token| token.span.start() < offset);
        before(joined.span.start())..before(joined.span.end())
    }

    /// Splits `range` at each `separator` that is outside further brackets.
    fn split(&self, range: Range<usize>, separator: Kind) -> Vec<Range<usize>> {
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

    /// The expression that `tokens` spell, if they do. Only a limit is an error.
    fn expression(&mut self, mut tokens: Vec<Token>) -> Result<Option<ExprId>, Diagnostic> {
        retag(self.source, &mut tokens);
        match expression::parse(self.source, &tokens, &mut self.ast) {
            Ok(Input::Expression(root)) => Ok(Some(root)),
            Err(ParseError::User { error }) if error.kind() == ErrorKind::Limit => Err(error),
            _ => Ok(None),
        }
    }

    pub(crate) fn body(&mut self, code: Token) -> Result<Body, Diagnostic> {
        let tokens = match &self.tokens[self.parts(code)] {
            all if code.kind == Kind::Code => all,
            [_, Token { kind: Kind::Return, .. }, value @ .., _] => value,
            _ => return Ok(Body::Skipped(code.span)),
        };
        Ok(self.expression(tokens.to_vec())?.map_or(Body::Skipped(code.span), Body::Expression))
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

    pub(super) fn constructor_body(
        &mut self,
        code: Token,
        parameters: &[Parameter],
    ) -> Result<ConstructorBody, Diagnostic> {
        let all = self.parts(code);
        let statements = if code.kind == Kind::Block { all.start + 1..all.end - 1 } else { all };
        let mut assignments = Vec::new();
        for statement in self.split(statements, Kind::Semicolon) {
            match self.assignment(statement, parameters)? {
                Some(assignment) => assignments.push(assignment),
                None => return Ok(ConstructorBody::Skipped(code.span)),
            }
        }
        Ok(ConstructorBody::Assignments(assignments))
    }

    /// `X = value` or `this.X = value`, where `X` is not one of the `parameters`.
    fn assignment(
        &mut self,
        statement: Range<usize>,
        parameters: &[Parameter],
    ) -> Result<Option<Assignment>, Diagnostic> {
        use Kind::{Assign, Dot, This};
        let (is_qualified, rest) = match &self.tokens[statement] {
            [Token { kind: This, .. }, Token { kind: Dot, .. }, rest @ ..] => (true, rest),
            all => (false, all),
        };
        let [name @ Token { kind: Kind::Name, .. }, Token { kind: Assign, .. }, value @ ..] = rest
        else {
            return Ok(None);
        };
        let name = self.source.identifier(*name);
        if !is_qualified && parameters.iter().any(|parameter| parameter.name.text == name.text) {
            return Ok(None);
        }
        Ok(self.expression(value.to_vec())?.map(|value| Assignment { name, value }))
    }

    pub(crate) fn with_attributes(&self, mut head: Head, brackets: Token) -> Head {
        let all = self.parts(brackets);
        let has_target = self.tokens.kind(all.start + 2) == Kind::Colon;
        let list = all.start + if has_target { 3 } else { 1 }..all.end - 1;
        let attributes = self.split(list, Kind::Comma).into_iter();
        head.attributes.extend(attributes.filter_map(|range| self.attribute(&self.tokens[range])));
        head
    }

    fn attribute(&self, tokens: &[Token]) -> Option<Attribute> {
        let path = tokens.iter().take_while(|token| matches!(token.kind, Kind::Name | Kind::Dot));
        let Identifier { text, span } = self.source.identifier(*path.last()?);
        let short = text.strip_suffix("Attribute").filter(|short| !short.is_empty());
        let text = short.map_or_else(|| text.clone(), Name::new);
        let string = tokens.iter().find(|token| token.kind == Kind::String);
        let argument = string.and_then(|&token| literal::string(&self.source, token).ok());
        Some(Attribute { name: Identifier { text, span }, argument })
    }
}
