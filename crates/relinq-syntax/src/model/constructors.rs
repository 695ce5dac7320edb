//! Telling the plain assignments of a constructor from its other statements.

use std::collections::HashSet;
use std::ops::Range;

use relinq_base::Diagnostic;

use super::Builder;
use super::bodies::split_assignment;
use crate::ast::Assignment;
use crate::declarations::{ConstructorBody, Parameter};
use crate::token::{Kind, Token, Tokens};

impl<'a> Builder<'a> {
    pub(super) fn constructor_body(
        &mut self,
        code: Token,
        parameters: &[Parameter],
    ) -> Result<ConstructorBody, Diagnostic> {
        let parameters: HashSet<_> = parameters.iter().map(|it| it.name.text.as_str()).collect();
        let (mut assignments, mut others) = (Vec::new(), Vec::new());
        let (mut changed, mut may_have_left) = (HashSet::new(), false);
        let statements =
            self.statements(code).into_iter().flat_map(|it| self.split_after_block(it));
        for statement in statements.collect::<Vec<_>>() {
            let tokens = &self.tokens[statement.clone()];
            let is_affected = may_have_left
                || !changed.is_empty()
                    && tokens.iter().any(|&it| changed.contains(self.source.spelling(it)));
            if !is_affected
                && let Some(assignment) = self.assignment(statement.clone(), &parameters)?
            {
                assignments.push(assignment);
                continue;
            }
            let tokens = &self.tokens[statement];
            may_have_left |=
                tokens.iter().any(|&it| matches!(self.source.spelling(it), "return" | "goto"));
            changed.extend(tokens.windows(2).filter_map(|pair| self.changed_by(pair[0], pair[1])));
            others.extend(
                tokens.first().zip(tokens.last()).map(|(first, last)| first.span.to(last.span)),
            );
        }
        Ok(if others.is_empty() {
            ConstructorBody::Assignments(assignments)
        } else {
            ConstructorBody::Skipped { assignments, others }
        })
    }

    /// No `;` parts `if (…) { … }` from an assignment that follows it.
    fn split_after_block(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let mut at = range.start;
        while at < range.end {
            let is_block = self.tokens.kind(at) == Kind::OpenBrace;
            at = self.tokens.after(at);
            if is_block && self.tokens.get(at..range.end).and_then(split_assignment).is_some() {
                break;
            }
        }
        let middle = at.min(range.end);
        [range.start..middle, middle..range.end].into_iter().filter(|it| !it.is_empty())
    }

    /// The `x` of `x =`, `x +=`, `x++`, `++x`, `ref x` or `out x`.
    fn changed_by(&self, first: Token, second: Token) -> Option<&'a str> {
        let [left, right] = [first, second].map(|it| self.source.spelling(it));
        match (first.kind, second.kind) {
            (Kind::Name, Kind::Assign | Kind::Refused) => Some(left),
            (_, Kind::Name) if matches!(left, "++" | "--" | "ref" | "out") => Some(right),
            _ => None,
        }
    }

    /// `X = value` or `this.X = value`, where `X` is not one of the `parameters`.
    fn assignment(
        &mut self,
        statement: Range<usize>,
        parameters: &HashSet<&str>,
    ) -> Result<Option<Assignment>, Diagnostic> {
        let tokens = &self.tokens[statement];
        let Some((name, value)) = split_assignment(tokens) else { return Ok(None) };
        let (name, is_qualified) = (self.source.identifier(name), tokens.kind(0) == Kind::This);
        if !is_qualified && parameters.contains(name.text.as_str()) {
            return Ok(None);
        }
        Ok(self.expression(value.to_vec())?.map(|value| Assignment { name, value }))
    }
}
