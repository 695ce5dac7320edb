//! The statements that only `ecma` has, and its automatic semicolons.

use std::ops::Range;

use relinq_base::Diagnostic;

use super::{Read, Reader};
use crate::ast::{Binding, BindingElement, LocalKind, Statement, StatementKind};
use crate::refusals::{not_in_queries, refuse};
use crate::token::{Kind, Tokens};
use crate::unexpected::misplaced;

impl Reader<'_, '_, '_> {
    pub(super) fn ecma_statement(&mut self, rest: Range<usize>, into: &mut Vec<Statement>) -> Read {
        let at = rest.start;
        let next = self.tokens.kind(at + 1);
        let declares = matches!(next, Kind::Name | Kind::OpenBracket | Kind::OpenBrace);
        let (form, help) = match self.word(at) {
            "const" => return self.declaration(LocalKind::Const, rest, into),
            "var" => return self.declaration(LocalKind::Var, rest, into),
            "let" if declares => return self.declaration(LocalKind::Let, rest, into),
            "function" if next == Kind::Name => return self.function_declaration(at, into),
            "for" | "while" | "do" | "continue" => ("loops", "use `map`, `filter` or `reduce`"),
            "try" => ("`try`", "test the value first, with `if` or `?.`"),
            "else" => return Err(self.expected("a statement", at)),
            _ if next == Kind::Colon && self.tokens.kind(at.wrapping_sub(2)) == Kind::Arrow => {
                let fault =
                    refuse("these braces are the body of the function", self.span(at - 1..at));
                return Err(fault.with_help("to give an object, put it in brackets: `x => ({…})`"));
            }
            _ if next == Kind::Colon => ("labels", "to give an object, write `return {…}`"),
            _ => return self.expression_statement(rest, into),
        };
        Err(not_in_queries(form, help, self.span(at..at)))
    }

    fn declaration(
        &mut self,
        kind: LocalKind,
        rest: Range<usize>,
        into: &mut Vec<Statement>,
    ) -> Read {
        let (end, after) = self.ends_of_simple(rest.start + 1..rest.end);
        for BindingElement { binding, default: value } in self.locals(rest.start + 1..end)? {
            let needs_value =
                matches!(kind, LocalKind::Const) || !matches!(binding, Binding::Name(_));
            if needs_value && value.is_none() {
                return Err(misplaced("this declaration needs `=` and a value", binding.span()));
            }
            let span =
                value.map_or(binding.span(), |value| binding.span().to(self.builder.span(value)));
            into.push(Statement {
                kind: StatementKind::Local { kind: kind.clone(), binding, value },
                span,
            });
        }
        Ok(after)
    }

    /// `function name(…) { … }`.
    fn function_declaration(&mut self, at: usize, into: &mut Vec<Statement>) -> Read {
        let (parameters, body) = (at + 2, self.tokens.after(at + 2));
        for (opener, wanted) in [(parameters, "("), (body, "{")] {
            if self.word(opener) != wanted {
                return Err(self.expected(&format!("`{wanted}`"), opener));
            }
        }
        let end = self.tokens.after(body);
        let value = Some(self.expression(at..end)?);
        let binding = Binding::Name(self.builder.source.identifier(self.tokens[at + 1]));
        let kind = StatementKind::Local { kind: LocalKind::Function, binding, value };
        into.push(self.statement_at(at..end, kind));
        Ok(end)
    }

    pub(super) fn starts_line(&self, at: usize) -> bool {
        matches!(self.tokens.get(at.wrapping_sub(1)..), Some(&[before, token, ..])
            if self.builder.source.has_line_break(before, token))
    }

    /// JavaScript would end a `return` at the line break before `operand`, and give `undefined`.
    pub(super) fn refuse_line_break(&self, operand: usize) -> Result<(), Diagnostic> {
        if matches!(self.word(operand), ";" | "}" | "case" | "default" | "else") {
            return Ok(());
        }
        let keyword = self.word(operand - 1);
        let message = format!("a line break ends this `{keyword}` before its value");
        let fault = refuse(message, self.span(operand - 1..operand));
        Err(fault.with_help(format!("start the value on the same line, or write `{keyword};`")))
    }

    /// Whether the token at `at` is the name after `let` or `var`.
    fn is_declared_name(&self, at: usize) -> bool {
        self.tokens.kind(at) == Kind::Name
            && matches!(self.word(at.wrapping_sub(1)), "let" | "var")
            && self.tokens.kind(at.wrapping_sub(2)) != Kind::Dot
    }

    /// Whether a statement ends between the token or brackets at `previous` and the token at `at` (ECMA-262 §12.10).
    pub(super) fn has_automatic_semicolon(&self, previous: usize, at: usize) -> bool {
        use Kind::*;
        let [before, last, next] =
            [previous.wrapping_sub(1), at - 1, at].map(|it| self.tokens.kind(it));
        let is_postfix = last == Increment && before.ends_operand() && !self.starts_line(at - 1);
        if !self.starts_line(at) || !(last.ends_operand() || is_postfix) {
            return false;
        }
        match next {
            _ if (before, last) == (Arrow, CloseBrace) => !matches!(next, Comma | Colon),
            _ if self.is_declared_name(previous) => !matches!(next, Assign | Comma),
            OpenBrace => {
                let has_head =
                    |keyword| self.tokens.kind(previous.wrapping_sub(keyword)) == Function;
                last != CloseParen || !has_head(1) && !has_head(2)
            }
            OpenParen | OpenBracket | TemplateOpen | Plus | Minus => {
                last == Increment && next != Plus && next != Minus
            }
            Return | Void | Increment | Refused => true,
            _ => next.starts_operand(),
        }
    }
}
