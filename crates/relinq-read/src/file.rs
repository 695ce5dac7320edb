//! Data files, and which member of `ctx` each gives.

use relinq_base::{Diagnostic, Limit, Limits, Span};

use crate::codes;
use crate::csv::CsvOptions;
use crate::encoding::{decode_text, unpack};
use crate::format::{FileName, Format};
use crate::json::Parser;
use crate::sink::{Ignore, Result, Sink, Wanted};

/// How many bytes pass between reports of progress.
const REPORT_INTERVAL: usize = 4 << 20;

/// The text of a file of JSON, JSON Lines, CSV or TSV.
///
/// A JSON object gives `ctx` its members. Anything else is one member, named after the file.
#[derive(Clone, Debug)]
pub struct DataFile {
    name: String,
    member: Option<String>,
    text: String,
    format: Format,
    is_optional: bool,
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
    /// Unpacks `bytes` if they are gzip, and decodes them as [`decode_text`] does. Messages call
    /// the file `name`. Its extension gives the format, or else the text does.
    pub fn new(
        name: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let (name, bytes) = (name.into(), bytes.into());
        limits.check(Limit::DataBytes, bytes.len())?;
        let mut text = decode_text(&name, unpack(&name, bytes, limits)?)?;
        let format = Format::of(FileName::new(&name), &mut text, limits)
            .map_err(|error| locate(error, &name, &text))?;
        Ok(Self { name, member: None, text, format, is_optional: false })
    }

    /// A text that must be JSON or JSON Lines, whatever its `name`.
    pub fn json(name: &str, text: &str, limits: &Limits) -> Result<Self, Diagnostic> {
        limits.check(Limit::DataBytes, text.len())?;
        let format = Format::of_json(FileName::new(name), text, limits);
        Ok(Self { name: name.into(), member: None, text: text.into(), format, is_optional: false })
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
            Format::Json => Self { format: Format::Lines, ..self },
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
            table.set_options(options);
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
        self.is_unlabelled() && self.first_byte() == Some(b'{') && !self.text.trim().contains('\n')
    }

    /// Sends the value of its [`member`](Self::member). If it has none, sends the keys and values
    /// of its object, without a beginning or an end. Returns any warnings.
    pub fn send(
        &self,
        sink: &mut impl Sink,
        limits: &Limits,
        progress: &mut dyn FnMut(Progress<'_>),
    ) -> Result<Vec<Diagnostic>> {
        let mut report =
            |done| progress(Progress { file: &self.name, done, total: self.text.len() });
        let mut meter = Meter { next: REPORT_INTERVAL, report: Some(&mut report) };
        let sent = match &self.format {
            Format::Csv(table) => table.send(&self.text, sink, limits, &mut meter),
            _ => self.send_json(Parser::new(&self.text, limits).reporting(meter), sink),
        };
        let warnings = sent.map_err(|it| self.locate(FileName::new(&self.name).explain(it)))?;
        Ok(warnings.into_iter().map(|warning| self.locate(warning)).collect())
    }

    /// Checks the syntax of a file whose value is not wanted.
    pub fn check(&self, limits: &Limits) -> Result {
        self.send(&mut Ignore, limits, &mut |_| {}).map(drop)
    }

    /// The warnings about CSV columns whose inferred type may not be the one meant.
    pub fn type_warnings(&self) -> Vec<Diagnostic> {
        let Format::Csv(table) = &self.format else { return Vec::new() };
        table.type_warnings(&self.text).map(|warning| self.locate(warning)).collect()
    }

    /// Places `diagnostic` in the file: at its span, or else at the beginning.
    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        locate(diagnostic, &self.name, &self.text)
    }

    fn send_json(
        &self,
        mut parser: Parser<'_, '_>,
        sink: &mut impl Sink,
    ) -> Result<Vec<Diagnostic>> {
        match (parser.peek(), sink.wants()) {
            _ if matches!(self.format, Format::Lines) => parser.lines(sink),
            (None, Wanted::Array | Wanted::Anything) if self.is_unlabelled() => parser.lines(sink),
            (_, Wanted::Array) if self.may_be_one_row() => parser.lines(sink),
            (None, _) => Err(Diagnostic::new(codes::INVALID_JSON, "the file is empty")),
            _ if self.member().is_none() => parser.members(sink),
            _ => parser.value(sink),
        }?;
        parser.finish().map(|()| Vec::new())
    }

    /// Whether it is a named member whose file name does not tell JSON from JSON Lines.
    fn is_unlabelled(&self) -> bool {
        matches!(self.format, Format::Json)
            && self.member.is_some()
            && !FileName::new(&self.name).is_data()
    }

    fn first_byte(&self) -> Option<u8> {
        Parser::new(&self.text, &Limits::default()).peek()
    }
}

fn locate(diagnostic: Diagnostic, name: &str, text: &str) -> Diagnostic {
    let span = diagnostic.span().unwrap_or(Span::new(0, 1));
    diagnostic.at(span).in_file(name, text)
}

/// Reports progress, and checks the time, every few megabytes.
pub(crate) struct Meter<'p> {
    next: usize,
    report: Option<&'p mut dyn FnMut(usize)>,
}

impl Meter<'_> {
    pub(crate) fn silent() -> Self {
        Self { next: REPORT_INTERVAL, report: None }
    }

    #[inline]
    pub(crate) fn advance(&mut self, done: usize, limits: &Limits) -> Result {
        if done < self.next { Ok(()) } else { self.tick(done, limits) }
    }

    #[cold]
    fn tick(&mut self, done: usize, limits: &Limits) -> Result {
        self.next = done + REPORT_INTERVAL;
        if let Some(report) = &mut self.report {
            report(done);
        }
        limits.check_time()
    }
}
