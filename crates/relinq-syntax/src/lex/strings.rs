//! Finding where strings end, and where templates and interpolated strings have holes.

use relinq_base::{Diagnostic, Span};

use super::Lexer;
use crate::codes;
use crate::token::Kind;

#[cold]
pub(crate) fn open_string(quote: Span) -> Diagnostic {
    Diagnostic::new(codes::UNMATCHED_DELIMITER, "this string is never closed").at(quote)
}

/// The length of the rest of a one-line string, its closing `quote` included.
pub(crate) fn quoted_length(rest: &str, quote: u8) -> Option<usize> {
    let mut at = 0;
    loop {
        at += match rest.as_bytes().get(at..)? {
            [] | [b'\n' | b'\r', ..] => return None,
            [b'\\', b'\r', b'\n', ..] => 3,
            [b'\\', ..] => 2,
            [byte, ..] if *byte == quote => return Some(at + 1),
            _ => 1,
        };
    }
}

/// The same for a verbatim string, in which `""` is a quote.
fn verbatim_length(rest: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += rest[at..].find('"')? + 1;
        if !rest[at..].starts_with('"') {
            return Some(at);
        }
        at += 1;
    }
}

/// The same for a raw string, which ends with as many quotes as it starts with.
fn raw_length(rest: &str) -> Option<usize> {
    let more = rest.len() - rest.trim_start_matches('"').len();
    let length = rest[more..].find(&"\"".repeat(more + 1))?;
    Some(more + length + more + 1)
}

/// The length of the text of a template, and the kind and length of the token that ends it.
fn template_text(rest: &str, opener: &str) -> Option<(usize, Kind, usize)> {
    let (is_csharp, is_verbatim) = (opener != "`", opener.contains('@'));
    let mut at = 0;
    loop {
        at += match rest.as_bytes().get(at..)? {
            [] => return None,
            [b'\\', ..] if !is_verbatim => 2,
            [b'`', ..] if !is_csharp => return Some((at, Kind::TemplateClose, 1)),
            [b'$', b'{', ..] if !is_csharp => return Some((at, Kind::HoleOpen, 2)),
            _ if !is_csharp => 1,
            [b'"', b'"', ..] if is_verbatim => 2,
            [b'{', b'{', ..] | [b'}', b'}', ..] => 2,
            [b'"', ..] => return Some((at, Kind::TemplateClose, 1)),
            [b'{', ..] => return Some((at, Kind::HoleOpen, 1)),
            [b'}', ..] => return Some((at, Kind::HoleClose, 1)),
            [b'\n' | b'\r', ..] if !is_verbatim => return None,
            _ => 1,
        };
    }
}

impl Lexer<'_> {
    pub(super) fn string(&mut self) -> Result<Kind, Diagnostic> {
        let (is_csharp, rest) = (self.source.is_csharp(), self.patterns.remainder());
        let (length, is_allowed) = match self.patterns.slice() {
            "'" => (quoted_length(rest, b'\''), true),
            "@\"" => (verbatim_length(rest), is_csharp),
            opener if is_csharp && rest.starts_with("\"\"") => (raw_length(rest), opener == "\""),
            opener => (quoted_length(rest, b'"'), opener == "\""),
        };
        self.patterns.bump(length.ok_or_else(|| open_string(self.span()))?);
        Ok(if is_allowed { Kind::String } else { Kind::Refused })
    }

    pub(super) fn template(&mut self) -> Result<(), Diagnostic> {
        let opener = self.patterns.slice();
        let is_raw = opener == "$\"" && self.patterns.remainder().starts_with("\"\"");
        match (self.source.is_csharp(), opener == "`") {
            (true, true) => self.push(Kind::Refused),
            (is_csharp, false) if is_raw || !is_csharp => {
                let refused = self.string()?;
                self.push(refused)
            }
            _ => {
                self.push(Kind::TemplateOpen)?;
                self.resume_template()
            }
        }
    }

    pub(super) fn is_in_hole(&self) -> bool {
        self.tokens.innermost().is_some_and(|opener| opener.kind == Kind::HoleOpen)
    }

    /// Takes the `:F2` of `$"{price:F2}"`.
    pub(super) fn hole_format(&mut self) -> Kind {
        let rest = self.patterns.remainder();
        self.patterns.bump(rest.find(['}', '"']).unwrap_or(0));
        Kind::HoleFormat
    }

    pub(super) fn close_hole(&mut self) -> Result<(), Diagnostic> {
        self.push(Kind::HoleClose)?;
        self.resume_template()
    }

    /// Takes the text of the innermost template up to its next hole, or to its end.
    fn resume_template(&mut self) -> Result<(), Diagnostic> {
        let Some(opener) = self.tokens.innermost() else { return Ok(()) };
        let (length, kind, delimiter) =
            template_text(self.patterns.remainder(), self.source.spelling(opener))
                .ok_or_else(|| open_string(opener.span))?;
        let start = self.span().end();
        let end = Span::new(start + length, start + length + delimiter);
        if kind == Kind::HoleClose {
            let fault = Diagnostic::new(codes::UNMATCHED_DELIMITER, "this `}` closes nothing");
            return Err(fault.at(end).with_help("write `}}` for a brace"));
        }
        if length > 0 {
            self.tokens.push(Kind::TemplateText, Span::new(start, end.start()))?;
        }
        self.patterns.bump(length + delimiter);
        self.tokens.push(kind, end)
    }
}
