//! Where in a file a diagnostic points, in a form that outlives the file's text.

use std::ops::Range;

use crate::Span;

/// How many bytes of a long line, or of a long span, an excerpt keeps.
const CONTEXT: usize = 160;

/// A place in a named text, with enough of the text to show it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file's name, as the user gave it.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// The lines around the place, clipped where they are long.
    pub excerpt: String,
    /// The bytes of `excerpt` to mark.
    pub marked: Range<usize>,
}

impl Location {
    /// Finds `span` in `text`. A span that reaches outside the text is cut to fit.
    pub fn new(file: &str, text: &str, span: Span) -> Self {
        let start = text.floor_char_boundary(span.start());
        let end = text.floor_char_boundary(span.end().clamp(start, start + 2 * CONTEXT));
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end = text[end..].find(['\r', '\n']).map_or(text.len(), |length| end + length);
        let from = text.floor_char_boundary(line_start.max(start.saturating_sub(CONTEXT)));
        let to = text.floor_char_boundary(line_end.min(end + CONTEXT));
        Self {
            file: file.to_owned(),
            line: text[..start].bytes().filter(|&byte| byte == b'\n').count() + 1,
            column: text[line_start..start].chars().count() + 1,
            excerpt: text[from..to].to_owned(),
            marked: start - from..end - from,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters() {
        let place = Location::new("q", "a\r\né + x\r\nb", Span::new(8, 9));
        assert_eq!((place.line, place.column), (2, 5));
        assert_eq!((place.excerpt.as_str(), &place.excerpt[place.marked.clone()]), ("é + x", "x"));
    }

    #[test]
    fn long_lines_and_wild_spans_are_clipped() {
        let text = "é".repeat(10_000);
        assert!(
            Location::new("q", &text, Span::new(5001, 15_000)).excerpt.len() <= 4 * CONTEXT + 2
        );
        assert_eq!(Location::new("q", "ab", Span::new(7, 3)).marked, 2..2);
    }
}
