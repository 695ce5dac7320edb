//! The locals of C#, and passing over the statements that have no node.

use std::ops::Range;

use relinq_base::{Name, with_stack};

use super::{Read, Reader};
use crate::ast::{Binding, LocalKind, Statement, StatementKind};
use crate::retag::types::type_end;
use crate::token::{Kind, Tokens};

impl Reader<'_, '_, '_> {
    pub(super) fn csharp_statement(
        &mut self,
        rest: Range<usize>,
        into: &mut Vec<Statement>,
    ) -> Read {
        let at = rest.start;
        if (self.word(at), self.word(at + 1)) == ("unchecked", "{") {
            // Arithmetic is unchecked already, unless it is constant.
            let (operand, end) = (self.block(at + 1)?, self.tokens.after(at + 1));
            into.push(self.statement_at(at..end, StatementKind::Block(operand)));
            return Ok(end);
        }
        if let Some(what) = self.unsupported(at) {
            let end = self.end_of_csharp(rest);
            into.push(self.statement_at(at..end, StatementKind::Unsupported(what)));
            return Ok(end);
        }
        let ty = at + usize::from(self.word(at) == "const");
        match self.declared_name(ty) {
            Some(name) => self.declarations(ty..name, rest.end, into),
            None => self.expression_statement(rest, into),
        }
    }

    /// What the statement at `at` is called, if its sort has no node.
    fn unsupported(&self, at: usize) -> Option<Name> {
        Some(Name::new(match self.word(at) {
            word @ ("for" | "foreach" | "while" | "do") => format!("a `{word}` loop"),
            word @ ("try" | "lock" | "using" | "fixed" | "unsafe" | "goto" | "continue") => {
                format!("`{word}`")
            }
            word @ ("yield" | "await") if self.tokens.kind(at + 1) != Kind::Assign => {
                format!("`{word}`")
            }
            _ if self.is_local_function(at) => "a local function".to_owned(),
            _ => return None,
        }))
    }

    /// The position of the `name` in `T name`, if that starts at `at`.
    fn declared_name(&self, at: usize) -> Option<usize> {
        type_end(self.tokens, at).filter(|&name| self.tokens.kind(name) == Kind::Name)
    }

    fn is_local_function(&self, at: usize) -> bool {
        let start = (at..).find(|&it| !matches!(self.word(it), "static" | "async")).unwrap_or(at);
        self.word(start) != "await"
            && self
                .declared_name(start)
                .is_some_and(|name| matches!(self.word(name + 1), "(" | "<"))
    }

    /// `T a = 1, b`, whose type is in `ty`.
    fn declarations(&mut self, ty: Range<usize>, limit: usize, into: &mut Vec<Statement>) -> Read {
        let (end, after) = self.ends_of_simple(ty.end..limit);
        let kind = match self.word(ty.start) {
            "var" => LocalKind::Var,
            _ => LocalKind::Typed(self.ty(ty.clone())?),
        };
        // `var` declares one name, and the commas of its `orderby` separate none.
        let is_separator = |&at: &usize| {
            matches!(kind, LocalKind::Typed(_))
                && self.word(at) == ","
                && self.tokens.kind(at + 1) == Kind::Name
                && matches!(self.word(at + 2), "=" | "," | ";")
        };
        let ends: Vec<_> =
            self.tokens.outermost(ty.end..end).filter(is_separator).chain([end]).collect();
        let (mut name, mut locals) = (ty.end, Vec::new());
        for end in ends {
            let value = match self.word(name + 1) {
                _ if name + 1 == end => None,
                "=" => Some(self.expression(name + 2..end)?),
                _ => return Err(self.expected("`=` or `;`", name + 1)),
            };
            let binding = Binding::Name(self.builder.source.identifier(self.tokens[name]));
            locals.push(self.statement_at(
                name..end,
                StatementKind::Local { kind: kind.clone(), binding, value },
            ));
            name = end + 1;
        }
        into.append(&mut locals);
        Ok(after)
    }

    /// The position after the statement that starts `rest`, found without parsing it (§13).
    pub(super) fn end_of_csharp(&self, rest: Range<usize>) -> usize {
        if rest.is_empty() {
            return rest.end;
        }
        let at = rest.start;
        let embedded = |start| with_stack(|| self.end_of_csharp(start..rest.end));
        let has_head = self.word(at + 1) == "(";
        match self.word(at) {
            "{" => self.tokens.after(at),
            "await" if matches!(self.word(at + 1), "foreach" | "using") => embedded(at + 1),
            "unsafe" | "checked" | "unchecked" if !has_head => embedded(at + 1),
            "for" | "foreach" | "while" | "lock" | "using" | "fixed" | "switch" if has_head => {
                embedded(self.tokens.after(at + 1))
            }
            "if" if has_head => {
                let end = embedded(self.tokens.after(at + 1));
                if self.word(end) == "else" { embedded(end + 1) } else { end }
            }
            "do" => embedded(embedded(at + 1)),
            "try" => {
                let mut end = embedded(at + 1);
                while matches!(self.word(end), "catch" | "finally") {
                    end = self.after_first(&["{"], end..rest.end);
                }
                end
            }
            _ if self.is_local_function(at) => {
                let end = self.after_first(&["{", "=>", ";"], rest.clone());
                if self.word(end - 1) == "=>" { self.ends_of_simple(end..rest.end).1 } else { end }
            }
            _ => self.ends_of_simple(rest).1,
        }
    }

    /// The position after the first outermost token of `rest` that is one of `words`, and after what it encloses.
    fn after_first(&self, words: &[&str], rest: Range<usize>) -> usize {
        let found = self.tokens.outermost(rest.clone()).find(|&at| words.contains(&self.word(at)));
        found.map_or(rest.end, |at| self.tokens.after(at))
    }
}
