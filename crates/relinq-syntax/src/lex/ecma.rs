//! The tokens of ECMAScript that patterns cannot find: regular expressions, and names with escapes.

use relinq_base::Diagnostic;
use unicode_ident::{is_xid_continue, is_xid_start};

use super::{Lexer, line_length, word_length};
use crate::codes;
use crate::token::Kind;

impl Lexer<'_> {
    /// What a `/`, or a symbol that the other languages refuse, is in `ecma`.
    pub(super) fn ecma_symbol(&mut self) -> Result<Kind, Diagnostic> {
        let follows_operand = self.previous().ends_operand() || self.previous() == Kind::Increment;
        Ok(match self.patterns.slice() {
            "/" | "/=" if !follows_operand => self.regular_expression()?,
            "/" => Kind::Slash,
            "..." => Kind::Ellipsis,
            "++" | "--" => Kind::Increment,
            _ => Kind::CompoundAssign,
        })
    }

    /// Takes the rest of `/pattern/flags` (ECMA-262 §12.9.5).
    fn regular_expression(&mut self) -> Result<Kind, Diagnostic> {
        let rest = self.patterns.remainder();
        let length = pattern_length(rest).ok_or_else(|| {
            let message = "this regular expression is never closed";
            Diagnostic::new(codes::UNMATCHED_DELIMITER, message).at(self.span())
        })?;
        self.patterns.bump(length + word_length(&rest[length..], &['$']));
        Ok(Kind::Regex)
    }

    /// Takes the rest of a name that has a `\`.
    pub(super) fn escaped_name(&mut self) -> Kind {
        let taken = self.patterns.slice().len();
        let (_, length) = unescaped_name(&self.source.text[self.span().start()..]);
        self.patterns.bump(length.saturating_sub(taken));
        if length < taken { Kind::Refused } else { Kind::Name }
    }
}

/// The length of a pattern and the `/` that ends it.
fn pattern_length(rest: &str) -> Option<usize> {
    let (mut is_in_class, mut is_escaped) = (false, false);
    let end = rest.find(|c| {
        match c {
            _ if std::mem::take(&mut is_escaped) => {}
            '\\' => is_escaped = true,
            '[' | ']' => is_in_class = c == '[',
            '/' => return !is_in_class,
            _ => {}
        }
        false
    })?;
    (line_length(&rest[..end]) == end).then_some(end + 1)
}

/// The name that `text` starts with, with its `\u` escapes resolved, and its length in `text` (ECMA-262 §12.7).
pub(crate) fn unescaped_name(text: &str) -> (String, usize) {
    let (mut name, mut rest) = (String::new(), text);
    while let Some((c, after)) = first_character(rest)
        && (matches!(c, '$' | '_') || is_xid_start(c) || !name.is_empty() && is_xid_continue(c))
    {
        name.push(c);
        rest = after;
    }
    (name, text.len() - rest.len())
}

fn first_character(text: &str) -> Option<(char, &str)> {
    let Some(escape) = text.strip_prefix("\\u") else {
        let mut chars = text.chars();
        return Some((chars.next()?, chars.as_str()));
    };
    let (digits, rest) = match escape.strip_prefix('{') {
        Some(braced) => {
            let (digits, rest) = braced.split_at(braced.find(|c: char| !c.is_ascii_hexdigit())?);
            (digits, rest.strip_prefix('}')?)
        }
        None => escape.split_at_checked(4).filter(|(digits, _)| !digits.starts_with('+'))?,
    };
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
}
