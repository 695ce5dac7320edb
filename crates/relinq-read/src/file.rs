//! Data files: which format each has, and which member of `ctx` it gives.

use std::path::Path;

use relinq_base::{Diagnostic, Limit, Limits, Span};

use crate::codes;
use crate::encoding::decode_text;
use crate::json::Parser;
use crate::sink::{Ignore, Result, Sink};

/// A file that is not named as JSON Lines is taken for it if its first value ends within this many
/// bytes and another follows.
const LONGEST_FIRST_LINE: usize = 1 << 20;

/// The extensions of other formats that data often comes in.
const OTHER_FORMATS: [&str; 6] = ["CSV", "TSV", "XML", "YAML", "YML", "TOML"];

/// The text of a file of JSON or JSON Lines.
///
/// An object gives `ctx` its members. Anything else is one member, named after the file.
#[derive(Clone, Debug)]
pub struct DataFile {
    name: String,
    member: Option<String>,
    text: String,
    is_lines: bool,
}

/// How far a long pass over a file has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The file's name.
    pub file: &'a str,
    /// The bytes that have been read.
    pub done: usize,
    /// The bytes of the file.
    pub total: usize,
}

impl DataFile {
    /// Decodes `bytes` as [`decode_text`] does. Messages call the file `name`.
    pub fn new(
        name: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let (name, bytes) = (name.into(), bytes.into());
        limits.check(Limit::DataBytes, bytes.len())?;
        let text = decode_text(&name, bytes)?;
        Ok(Self { is_lines: is_lines(&name, &text, limits), text, name, member: None })
    }

    /// Makes the whole file the member of `ctx` with this name, whatever it holds.
    #[must_use]
    pub fn as_member(self, member: impl Into<String>) -> Self {
        Self { member: Some(member.into()), ..self }
    }

    /// The member of `ctx` that the file gives, unless it is an object whose keys are the members.
    pub fn member(&self) -> Option<&str> {
        let is_object = Parser::new(&self.text, &Limits::default()).peek() == Some(b'{');
        let stem = Path::new(&self.name).file_stem().and_then(|stem| stem.to_str());
        let own = (self.is_lines || !is_object).then(|| stem.unwrap_or(&self.name));
        self.member.as_deref().or(own)
    }

    /// Sends the value of its [`member`](Self::member). If it has none, sends the keys and values
    /// of its object, without a beginning or an end.
    pub fn send(
        &self,
        sink: &mut impl Sink,
        limits: &Limits,
        progress: &mut dyn FnMut(Progress<'_>),
    ) -> Result {
        let mut report =
            |done| progress(Progress { file: &self.name, done, total: self.text.len() });
        let mut parser = Parser::new(&self.text, limits).reporting(&mut report);
        let sent = match parser.peek() {
            _ if self.is_lines => parser.lines(sink),
            None => Err(Diagnostic::new(codes::INVALID_JSON, "the file is empty")),
            Some(_) if self.member().is_none() => parser.members(sink),
            Some(_) => parser.value(sink),
        };
        sent.and_then(|()| parser.finish()).map_err(|error| self.locate(self.with_format(error)))
    }

    /// Checks the syntax of a file whose value is not wanted.
    pub fn check(&self, limits: &Limits) -> Result {
        self.send(&mut Ignore, limits, &mut |_| {})
    }

    /// Places `diagnostic` in the file: at its span, or else at the beginning.
    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        let span = diagnostic.span().unwrap_or(Span::new(0, 1));
        diagnostic.at(span).in_file(&self.name, &self.text)
    }

    /// Names the cause where a file is not JSON, and its name says what it is.
    fn with_format(&self, error: Diagnostic) -> Diagnostic {
        let extension = Path::new(&self.name).extension().unwrap_or_default();
        match OTHER_FORMATS.iter().find(|it| extension.eq_ignore_ascii_case(it)) {
            Some(format) if error.code() == codes::INVALID_JSON => {
                let message = format!("the file is {format}, but data must be JSON or JSON Lines");
                Diagnostic::new(codes::INVALID_JSON, message)
                    .with_help("convert it to a JSON array with an object for each row")
            }
            _ => error,
        }
    }
}

fn is_lines(name: &str, text: &str, limits: &Limits) -> bool {
    let extension = Path::new(name).extension().unwrap_or_default();
    // An array of rows is often saved under such a name too.
    let is_array_of_rows =
        text.trim_start().strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('{'));
    if ["jsonl", "ndjson"].iter().any(|it| extension.eq_ignore_ascii_case(it)) && !is_array_of_rows
    {
        return true;
    }
    let mut first = Parser::new(&text[..text.floor_char_boundary(LONGEST_FIRST_LINE)], limits);
    first.value(&mut Ignore).is_ok()
        && text.get(first.position()..).is_some_and(|rest| {
            Parser::new(rest, limits).peek().is_some_and(|next| !b",:]}/".contains(&next))
        })
}
