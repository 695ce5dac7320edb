//! Telling the format of a file from its name and its text.

use std::path::Path;
use std::sync::Arc;

use relinq_base::{Diagnostic, Limits};

use crate::block::Block;
use crate::codes;
use crate::csv::{self, Table};
use crate::json::Parser;
use crate::sink::{Ignore, Result};

/// A file that is not named as JSON Lines is taken for it if its first value ends within this many
/// bytes and another follows.
const LONGEST_FIRST_LINE: usize = 1 << 20;

const LINES: [&str; 2] = ["jsonl", "ndjson"];
const TABLES: [&str; 3] = ["csv", "tsv", "tab"];

/// The extensions of formats that are not read.
const OTHERS: [&str; 4] = ["XML", "YAML", "YML", "TOML"];

#[derive(Clone, Debug)]
pub(crate) enum Format {
    Json,
    Lines,
    Csv(Arc<Table>),
}

/// A file's name without its folders and `.gz`.
#[derive(Clone, Copy)]
pub(crate) struct FileName<'a> {
    pub(crate) stem: &'a str,
    extension: &'a str,
}

impl<'a> FileName<'a> {
    pub(crate) fn new(path: &'a str) -> Self {
        let split = |name: &'a str| match name.rsplit_once('.') {
            Some((stem, extension)) if !stem.is_empty() => Self { stem, extension },
            _ => Self { stem: name, extension: "" },
        };
        let name = split(Path::new(path).file_name().and_then(|it| it.to_str()).unwrap_or(path));
        if name.is_any(&["gz"]) { split(name.stem) } else { name }
    }

    fn is_any(self, extensions: &[&str]) -> bool {
        extensions.iter().any(|it| self.extension.eq_ignore_ascii_case(it))
    }

    /// Whether its extension names a format that is read.
    pub(crate) fn is_data(self) -> bool {
        self.is_any(&["json"]) || self.is_any(&LINES) || self.is_any(&TABLES)
    }

    /// Names the cause where a file is not JSON, and its extension says what it is.
    pub(crate) fn explain(self, error: Diagnostic) -> Diagnostic {
        if error.code() != codes::INVALID_JSON || !self.is_any(&OTHERS) {
            return error;
        }
        let format = self.extension.to_uppercase();
        let message = format!("the file is {format}, but data must be JSON, JSON Lines or CSV");
        Diagnostic::new(codes::INVALID_JSON, message)
            .with_help("convert it to a JSON array with an object for each row")
    }
}

impl Format {
    /// `head` is the whole file, or else its beginning. It learns where its rows start.
    pub(crate) fn of(name: FileName<'_>, head: &mut Block, limits: &Limits) -> Result<Self> {
        let says_nothing = !name.is_data() && !name.is_any(&OTHERS);
        if name.is_any(&TABLES) || says_nothing && looks_like_csv(&head.text, limits) {
            return Ok(Self::Csv(Arc::new(Table::new(head)?)));
        }
        let (format, mut parser) =
            (Self::of_json(name, &head.text, limits), Parser::new(&head.text, limits));
        if matches!(format, Self::Json) && parser.peek() == Some(b'[') {
            head.start = parser.position() + 1;
        }
        Ok(format)
    }

    pub(crate) fn of_json(name: FileName<'_>, text: &str, limits: &Limits) -> Self {
        // An array of rows is often saved as `.jsonl` too.
        let inside = text.trim_start().strip_prefix('[');
        let is_array_of_rows = inside.is_some_and(|rest| rest.trim_start().starts_with('{'));
        let has_second_value = || matches!(after_first_value(text, limits), Some(Some(next)) if !b",:]}/".contains(&next));
        if name.is_any(&LINES) && !is_array_of_rows || has_second_value() {
            Self::Lines
        } else {
            Self::Json
        }
    }
}

/// If `text` begins with a JSON value, the next byte after it that is not white space.
fn after_first_value(text: &str, limits: &Limits) -> Option<Option<u8>> {
    let mut first = Parser::new(&text[..text.floor_char_boundary(LONGEST_FIRST_LINE)], limits);
    first.value(&mut Ignore).ok()?;
    Some(Parser::new(text.get(first.position()..)?, limits).peek())
}

/// Whether `text` has columns and is not meant as JSON, XML or HTML.
fn looks_like_csv(text: &str, limits: &Limits) -> bool {
    let start = Parser::new(text, limits).peek();
    let is_other = matches!(start, None | Some(b'{' | b'[' | b'<'));
    !is_other && text.contains(['\r', '\n']) && csv::separator(text).is_some()
}
