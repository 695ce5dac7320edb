//! Data files, and which member of `ctx` each gives.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use relinq_base::{Diagnostic, Limit, Limits};

use crate::block::{Block, Position};
use crate::csv::CsvOptions;
use crate::encoding::{decode_text, unpack};
use crate::format::{FileName, Format};
use crate::json::Parser;
use crate::sink::Result;
use crate::stream::Input;

/// A file of JSON, JSON Lines, CSV or TSV.
///
/// A JSON object gives `ctx` its members. Anything else is one member, named after the file.
#[derive(Clone, Debug)]
pub struct DataFile {
    pub(crate) name: String,
    pub(crate) member: Option<String>,
    /// The whole text, or its beginning if there is an `input` to read it from.
    pub(crate) head: Arc<Block>,
    pub(crate) input: Option<Input>,
    pub(crate) format: Format,
    pub(crate) is_optional: bool,
}

// Each pass opens the input anew, so a panic in one leaves nothing half done for the next.
impl UnwindSafe for DataFile {}
impl RefUnwindSafe for DataFile {}

/// How far a long pass over a file has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The file's name.
    pub file: &'a str,
    /// The bytes that have been read.
    pub done: usize,
    /// The bytes of the file, or 0 if that is not known.
    pub total: usize,
}

impl DataFile {
    /// Unpacks `bytes` if they are gzip, and decodes them as [`decode_text`] does. Messages call
    /// the file `name`. Its extension gives the format, or else the text does.
    pub fn new(
        name: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let (name, bytes) = (name.into(), bytes.into());
        limits.check(Limit::DataBytes, bytes.len())?;
        let text = decode_text(&name, unpack(&name, bytes, limits)?)?;
        Self::of_text(name, text, true, limits)
    }

    pub(crate) fn of_text(
        name: String,
        text: String,
        is_whole: bool,
        limits: &Limits,
    ) -> Result<Self> {
        let mut head = head(text, is_whole);
        let format = Format::of(FileName::new(&name), &mut head, limits)
            .map_err(|error| head.locate(&name, error))?;
        Ok(Self::of_head(name, head, format))
    }

    fn of_head(name: String, head: Block, format: Format) -> Self {
        Self { name, member: None, head: Arc::new(head), input: None, format, is_optional: false }
    }

    /// A text that must be JSON or JSON Lines, whatever its `name`.
    pub fn json(name: &str, text: &str, limits: &Limits) -> Result<Self, Diagnostic> {
        limits.check(Limit::DataBytes, text.len())?;
        let format = Format::of_json(FileName::new(name), text, limits);
        Ok(Self::of_head(name.into(), head(text.into(), true), format))
    }

    /// Whether the extension of `name` is that of a format that is read.
    pub fn has_known_extension(name: &str) -> bool {
        FileName::new(name).is_data()
    }

    /// Makes the whole file the member of `ctx` with this name, whatever it holds.
    #[must_use]
    pub fn as_member(self, member: impl Into<String>) -> Self {
        Self { member: Some(member.into()), ..self }
    }

    /// Reads a JSON file as JSON Lines, even if it has only one value.
    #[must_use]
    pub fn as_lines(self) -> Self {
        match self.format {
            Format::Json if self.input.is_none() => Self { format: Format::Lines, ..self },
            _ => self,
        }
    }

    /// Makes it a warning, not an error, if the model has no member for the file.
    #[must_use]
    pub fn as_optional(self) -> Self {
        Self { is_optional: true, ..self }
    }

    /// Settles what a CSV file leaves open. Other formats are not affected.
    #[must_use]
    pub fn with_csv_options(mut self, options: CsvOptions) -> Self {
        if let Format::Csv(table) = &mut self.format {
            Arc::make_mut(table).set_options(options);
        }
        self
    }

    /// Whether it was made [optional](Self::as_optional).
    pub fn is_optional(&self) -> bool {
        self.is_optional
    }

    /// The member of `ctx` that the file gives, unless it is an object whose keys are the members.
    pub fn member(&self) -> Option<&str> {
        let is_object = matches!(self.format, Format::Json) && self.first_byte() == Some(b'{');
        self.member.as_deref().or_else(|| (!is_object).then(|| FileName::new(&self.name).stem))
    }

    /// Whether it may as well be JSON Lines: one object on one line, with no extension to say.
    pub fn may_be_one_row(&self) -> bool {
        self.is_unlabelled()
            && self.first_byte() == Some(b'{')
            && !self.head.text.trim().contains('\n')
    }

    /// The warnings about CSV columns whose inferred type may not be the one meant.
    pub fn type_warnings(&self) -> Vec<Diagnostic> {
        let Format::Csv(table) = &self.format else { return Vec::new() };
        table.type_warnings(self).collect()
    }

    /// Places `diagnostic` in the file: at its span, or else at the beginning.
    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        self.head.locate(&self.name, diagnostic)
    }

    /// Whether it is an array, JSON Lines or CSV.
    pub(crate) fn has_rows(&self) -> bool {
        !matches!(self.format, Format::Json) || self.head.start > 0
    }

    pub(crate) fn is_csv(&self) -> bool {
        matches!(self.format, Format::Csv(_))
    }

    pub(crate) fn layout_warnings(&self) -> Vec<Diagnostic> {
        let Format::Csv(table) = &self.format else { return Vec::new() };
        table.layout_warnings().iter().map(|warning| self.locate(warning.clone())).collect()
    }

    /// Whether it is a named member whose file name does not tell JSON from JSON Lines.
    pub(crate) fn is_unlabelled(&self) -> bool {
        matches!(self.format, Format::Json)
            && self.member.is_some()
            && !FileName::new(&self.name).is_data()
    }

    fn first_byte(&self) -> Option<u8> {
        Parser::new(&self.head.text, &Limits::default()).peek()
    }
}

fn head(text: String, is_last: bool) -> Block {
    Block { text, position: Position::default(), start: 0, is_last, has_quoting: true }
}
