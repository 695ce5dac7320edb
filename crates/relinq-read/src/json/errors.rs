//! The messages for text that is not JSON.

use relinq_base::{Diagnostic, Span};

use super::Parser;
use crate::codes;
use crate::sink::references_refused;

impl Parser<'_, '_> {
    /// `ReferenceHandler.Preserve` writes a list as `{"$id": …, "$values": […]}`.
    #[cold]
    pub(super) fn with_reference_help(&self, error: Diagnostic) -> Diagnostic {
        let inside = self.rest().get(1..).unwrap_or_default().trim_start();
        if ["\"$id\"", "\"$values\"", "\"$ref\""].iter().any(|key| inside.starts_with(key)) {
            references_refused(
                error.with_note(
                    "`$id`, `$values` and `$ref` keep references, which are not followed",
                ),
            )
        } else {
            error
        }
    }

    #[cold]
    pub(super) fn unexpected(&self, wanted: &str) -> Diagnostic {
        let (rest, word) = (self.rest(), self.next_word());
        let first = rest.chars().next();
        let found = match first {
            None => "the end of the data".into(),
            Some(_) if rest.starts_with("/*") => "a comment that is not closed".into(),
            Some(_) if !word.is_empty() => format!("`{word}`"),
            Some(other) if other.is_control() || other.is_whitespace() => {
                format!("U+{:04X}", u32::from(other))
            }
            Some(other) => format!("`{other}`"),
        };
        let length = word.len().max(first.map_or(0, char::len_utf8));
        let error = invalid(&format!("expected {wanted} in JSON, found {found}"))
            .at(Span::new(self.at, self.at + length));
        match first {
            Some('\'') => error.with_help("JSON's strings are in double quotes"),
            None if self.at > 0 && self.depth > 0 => {
                error.with_note("the data may have been cut short")
            }
            _ => error,
        }
    }
}

pub(super) fn invalid(message: &str) -> Diagnostic {
    Diagnostic::new(codes::INVALID_JSON, message)
}
