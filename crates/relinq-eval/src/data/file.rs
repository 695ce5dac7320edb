//! Data files, and how they become the members of `ctx`.

use std::path::Path;

use relinq_base::{Diagnostic, Limit, Limits, Span};

use super::encoding::decode_text;
use super::json::{Parser, Rows};
use super::sink::{Ignore, Sink, Taken};
use crate::codes;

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
        Ok(Self { text: decode_text(&name, bytes)?, name, member: None })
    }

    /// Makes the whole file the member of `ctx` with this name, whatever it holds.
    #[must_use]
    pub fn as_member(self, member: impl Into<String>) -> Self {
        Self { member: Some(member.into()), ..self }
    }

    fn is_lines(&self, limits: &Limits) -> bool {
        let extension = Path::new(&self.name).extension().unwrap_or_default();
        // An array of rows is often saved under such a name too.
        let is_array_of_rows = self
            .text
            .trim_start()
            .strip_prefix('[')
            .is_some_and(|rest| rest.trim_start().starts_with('{'));
        if ["jsonl", "ndjson"].iter().any(|it| extension.eq_ignore_ascii_case(it))
            && !is_array_of_rows
        {
            return true;
        }
        let mut first =
            Parser::new(&self.text[..self.text.floor_char_boundary(LONGEST_FIRST_LINE)], limits);
        first.value(&mut Ignore).is_ok()
            && self.text.get(first.position()..).is_some_and(|rest| {
                Parser::new(rest, limits).peek().is_some_and(|next| !b",:]}/".contains(&next))
            })
    }

    /// Sends the file's members to a sink that is inside the object `ctx`. `unknown` gives the fault
    /// for a member that the sink does not want.
    pub(super) fn send<S: Sink>(
        &self,
        sink: &mut S,
        limits: &Limits,
        progress: &mut dyn FnMut(Progress<'_>),
        unknown: impl FnOnce(&S, &str) -> Option<Diagnostic>,
    ) -> Taken {
        let mut report =
            |done| progress(Progress { file: &self.name, done, total: self.text.len() });
        let mut parser = Parser::new(&self.text, limits).reporting(&mut report);
        let is_lines = self.is_lines(limits);
        let sent = match parser.peek() {
            None if !is_lines => Err(Diagnostic::new(codes::INVALID_JSON, "the file is empty")),
            Some(b'{') if !is_lines && self.member.is_none() => parser.members(sink),
            _ => match sink.key(self.member_name()) {
                Ok(true) if is_lines => send_lines(&mut parser, sink),
                Ok(true) => parser.value(sink),
                Ok(false) => parser
                    .value(&mut Ignore)
                    .and_then(|()| unknown(sink, self.member_name()).map_or(Ok(()), Err)),
                Err(fault) => Err(fault),
            },
        };
        sent.and_then(|()| parser.finish()).map_err(|fault| {
            let span = fault.span().unwrap_or(Span::new(0, 1));
            self.with_format(fault).at(span).in_file(&self.name, &self.text)
        })
    }

    /// Names the cause where a file is not JSON, and its name says what it is.
    fn with_format(&self, fault: Diagnostic) -> Diagnostic {
        let extension = Path::new(&self.name).extension().unwrap_or_default();
        match OTHER_FORMATS.iter().find(|it| extension.eq_ignore_ascii_case(it)) {
            Some(format) if fault.code() == codes::INVALID_JSON => {
                let message = format!("the file is {format}, but data must be JSON or JSON Lines");
                Diagnostic::new(codes::INVALID_JSON, message)
                    .with_help("convert it to a JSON array with an object for each row")
            }
            _ => fault,
        }
    }

    fn member_name(&self) -> &str {
        let stem = Path::new(&self.name).file_stem().and_then(|stem| stem.to_str());
        self.member.as_deref().or(stem).unwrap_or(&self.name)
    }
}

fn send_lines(parser: &mut Parser<'_, '_>, sink: &mut impl Sink) -> Taken {
    sink.begin_array()?;
    parser.rows(sink, Rows::Lines)?;
    sink.end()
}
