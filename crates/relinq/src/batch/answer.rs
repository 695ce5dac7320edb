//! Writing an answer.

use relinq_base::{Diagnostic, ErrorKind, Span};
use serde::Serialize;

use crate::Error;

/// A JSON object that is written member by member.
#[derive(Default)]
pub(super) struct Answer(String);

impl Answer {
    /// Adds a member whose value is JSON already.
    pub(super) fn add_json(&mut self, key: &str, json: &str) {
        self.0.reserve(key.len() + json.len() + r#","":}"#.len());
        self.0.extend([if self.0.is_empty() { "{\"" } else { ",\"" }, key, "\":", json]);
    }

    pub(super) fn add(&mut self, key: &str, value: &impl Serialize) {
        self.add_json(key, serde_json::to_string(value).as_deref().unwrap_or("null"));
    }

    pub(super) fn add_error(&mut self, error: &Error) {
        self.add("error", &DiagnosticJson::from(error.first()));
        if error.diagnostics().count() > 1 {
            self.add_diagnostics("errors", error.diagnostics());
        }
    }

    /// Adds a list of diagnostics, unless it is empty.
    pub(super) fn add_diagnostics<'a>(
        &mut self,
        key: &str,
        diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
    ) {
        let list: Vec<_> = diagnostics.into_iter().map(DiagnosticJson::from).collect();
        if !list.is_empty() {
            self.add(key, &list);
        }
    }

    pub(super) fn finish(self) -> String {
        if self.0.is_empty() { "{}".to_owned() } else { self.0 + "}" }
    }
}

#[derive(Serialize)]
struct DiagnosticJson<'a> {
    kind: &'static str,
    code: &'static str,
    message: &'a str,
    span: Span,
    #[serde(skip_serializing_if = "Option::is_none")]
    exception: Option<&'static str>,
    #[serde(flatten)]
    location: Option<LocationJson<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
}

#[derive(Serialize)]
struct LocationJson<'a> {
    file: &'a str,
    line: usize,
    column: usize,
}

impl<'a> From<&'a Diagnostic> for DiagnosticJson<'a> {
    fn from(diagnostic: &'a Diagnostic) -> Self {
        let kind = match diagnostic.kind() {
            // The only data that a request can get wrong are its named values.
            ErrorKind::Data if !diagnostic.is_warning() => ErrorKind::Request,
            kind => kind,
        };
        Self {
            kind: kind.name(),
            code: diagnostic.code().name(),
            message: diagnostic.message(),
            span: diagnostic.span().unwrap_or_default(),
            exception: diagnostic.exception(),
            location: diagnostic.location().map(|location| LocationJson {
                file: &location.file,
                line: location.line,
                column: location.column,
            }),
            notes: diagnostic.notes(),
            help: diagnostic.help(),
        }
    }
}
