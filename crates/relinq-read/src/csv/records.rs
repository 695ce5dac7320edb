//! Splitting CSV into records, and checking its quotes.

use std::ops::Range;

use csv::{Reader, ReaderBuilder, StringRecord};
use relinq_base::{Diagnostic, Span};

use crate::codes;
use crate::sink::Result;

/// How cells are set apart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    pub(super) separator: u8,
    /// Whether `"` encloses a cell. In some TSV files it is an ordinary character.
    pub(super) has_quoting: bool,
}

/// A cursor over the records of a text that have at least one cell that is not empty.
pub(super) struct Records<'t> {
    text: &'t str,
    start: usize,
    dialect: Dialect,
    reader: Reader<&'t [u8]>,
    record: StringRecord,
}

impl<'t> Records<'t> {
    pub(super) fn new(text: &'t str, start: usize, dialect: Dialect) -> Self {
        let reader = ReaderBuilder::new()
            .delimiter(dialect.separator)
            .quoting(dialect.has_quoting)
            .has_headers(false)
            .flexible(true)
            .from_reader(&text.as_bytes()[start..]);
        Self { text, start, dialect, reader, record: StringRecord::new() }
    }

    /// Moves to the next record, and says whether there is one.
    pub(super) fn advance(&mut self) -> bool {
        // The reader cannot fail: its input is UTF-8 in memory, and records may have any length.
        while self.reader.read_record(&mut self.record).unwrap_or(false) {
            if self.cells().any(|cell| !cell.is_empty()) {
                return true;
            }
        }
        false
    }

    /// The cells of the record, without the spaces around them.
    pub(super) fn cells(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.record.len()).map(|index| self.cell(index))
    }

    #[inline]
    pub(super) fn cell(&self, index: usize) -> &str {
        match self.record[index].as_bytes() {
            [b'!'..=b'~', .., b'!'..=b'~'] => &self.record[index],
            _ => self.record[index].trim(),
        }
    }

    /// How many bytes of the text have been read.
    pub(super) fn position(&self) -> usize {
        self.start + self.reader.position().byte() as usize
    }

    /// The bytes of the record, without line ends.
    pub(super) fn range(&self) -> Range<usize> {
        let start = self.start + self.record.position().map_or(0, |it| it.byte() as usize);
        let line = self.text[start..self.position()].trim_end_matches(['\r', '\n']);
        let end = start + line.len();
        end - line.trim_start_matches(['\r', '\n']).len()..end
    }

    pub(super) fn span(&self) -> Span {
        let range = self.range();
        Span::new(range.start, range.end)
    }

    /// The bytes of the cell at `index`.
    pub(super) fn cell_span(&self, index: usize) -> Span {
        let Range { mut start, end } = self.range();
        let bytes = &self.text.as_bytes()[..end];
        let end_of = |start: usize| {
            let is_quoted = self.dialect.has_quoting && bytes.get(start) == Some(&b'"');
            let from = if is_quoted { closing_quote(bytes, start).unwrap_or(end) } else { start };
            memchr::memchr(self.dialect.separator, &bytes[from..]).map_or(end, |it| from + it)
        };
        for _ in 0..index {
            start = (end_of(start) + 1).min(end);
        }
        Span::new(start, end_of(start))
    }
}

/// Prepares `text` for the `csv` crate, and says whether `"` encloses cells in it.
pub(super) fn prepare_quotes(text: &mut String, separator: u8) -> Result<bool> {
    let paddings = match check_quotes(text.as_bytes(), separator) {
        Err(_) if separator == b'\t' => return Ok(false),
        checked => checked?,
    };
    // The crate sees a quote only as the first character of a cell, so the spaces go inside.
    for padding in paddings {
        text.replace_range(padding.end..=padding.end, " ");
        text.replace_range(padding.start..=padding.start, "\"");
    }
    Ok(true)
}

/// The position after the last line end of `bytes` that is not inside quotes.
pub(super) fn last_record_end(bytes: &[u8], dialect: Dialect) -> Option<usize> {
    let mut end = bytes.len();
    loop {
        end = memchr::memrchr2(b'\n', b'\r', &bytes[..end])? + 1;
        let checked = dialect.has_quoting.then(|| check_quotes(&bytes[..end], dialect.separator));
        match checked.and_then(|it| it.err()?.span()) {
            Some(open) if closing_quote(&bytes[..end], open.start()).is_none() => {
                end = open.start()
            }
            _ => return Some(end),
        }
    }
}

/// Checks that each quoted cell is closed where it ends. The `csv` crate accepts any quotes, so a
/// stray one would swallow rows without a word.
///
/// Returns the spaces that stand before opening quotes, as in `a, "b"`.
fn check_quotes(bytes: &[u8], separator: u8) -> Result<Vec<Range<usize>>> {
    let is_boundary =
        |byte: Option<&u8>| byte.is_none_or(|&it| [separator, b'\r', b'\n'].contains(&it));
    let (mut at, mut paddings) = (0, Vec::new());
    while let Some(open) = memchr::memchr(b'"', &bytes[at..]).map(|found| at + found) {
        let cell = open - bytes[at..open].iter().rev().take_while(|&&byte| byte == b' ').count();
        at = open + 1;
        if !is_boundary(bytes[..cell].last()) {
            continue;
        }
        let close = closing_quote(bytes, open)
            .filter(|&close| is_boundary(bytes[close + 1..].iter().find(|&&byte| byte != b' ')));
        at = 1 + close.ok_or_else(|| {
            Diagnostic::new(codes::INVALID_CSV, "this quote is not closed at the end of its cell")
                .at(Span::new(open, open + 1))
                .with_help("put the whole cell in quotes, and write each `\"` in it as `\"\"`")
        })?;
        paddings.extend((cell < open).then_some(cell..open));
    }
    Ok(paddings)
}

/// The first quote after the one at `open` that is not doubled.
fn closing_quote(bytes: &[u8], open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += memchr::memchr(b'"', &bytes[at..])?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}
