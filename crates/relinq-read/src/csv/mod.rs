//! Reading CSV and TSV as an array with an object for each row.
//!
//! A cell is only text, so it is read as the sink [wants](Sink::wants) it. If the sink takes
//! anything, or a cell such as `03/04/2024` is ambiguous, the column's other cells decide.

mod cells;
mod columns;
mod layout;
mod records;

use std::sync::OnceLock;

use relinq_base::{Diagnostic, Limits};

use crate::codes;
use crate::dates::DateOrder;
use crate::file::Meter;
use crate::number::Number;
use crate::sink::{Result, Sink, Token, Wanted, clipped};
pub use cells::DecimalMark;
use cells::{Convention, Reading};
use columns::Column;
use layout::Layout;
pub(crate) use layout::separator;
use records::Records;

/// What a spreadsheet's last row is called if it sums up the others.
const TOTALS: [&str; 4] = ["total", "totals", "grand total", "sum"];

/// What a CSV file may leave open. By default its own cells must settle it.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct CsvOptions {
    /// How to read `1,234` and `1.234`.
    pub decimal_mark: Option<DecimalMark>,
    /// How to read `03/04/2024`.
    pub date_order: Option<DateOrder>,
}

/// What is known of a CSV file. Its text is kept by the file.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    layout: Layout,
    options: CsvOptions,
    /// Finding them takes a pass over the file, which a model mostly makes needless.
    columns: OnceLock<Result<Vec<Column>>>,
}

impl Table {
    pub(crate) fn new(text: &mut String) -> Result<Self> {
        let layout = Layout::detect(text)?;
        Ok(Self { layout, options: CsvOptions::default(), columns: OnceLock::new() })
    }

    pub(crate) fn set_options(&mut self, options: CsvOptions) {
        (self.options, self.columns) = (options, OnceLock::new());
    }

    /// Sends the rows, and returns the warnings about the file's layout.
    pub(crate) fn send(
        &self,
        text: &str,
        sink: &mut impl Sink,
        limits: &Limits,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Diagnostic>> {
        let mut totals = None;
        sink.begin_array()?;
        self.each_row(text, |row| {
            meter.advance(row.position(), limits)?;
            let first = row.cells().find(|cell| !cell.is_empty()).unwrap_or_default();
            let is_totals =
                TOTALS.iter().any(|it| first.trim_end_matches(':').eq_ignore_ascii_case(it));
            totals = is_totals.then(|| row.span());
            self.send_row(text, row, sink)
                .map_err(|error| if error.span().is_some() { error } else { error.at(row.span()) })
        })?;
        sink.end()?;
        let totals = totals.map(|span| {
            Diagnostic::warning(
                codes::DOUBTFUL_DATA,
                "the last row looks like a total, but is read as data",
            )
            .at(span)
            .with_help("delete the row, or leave it out with `SkipLast(1)`")
        });
        Ok(self.layout.warnings.iter().cloned().chain(totals).collect())
    }

    /// The warnings about columns that are text only because of a few cells.
    pub(crate) fn type_warnings(&self, text: &str) -> impl Iterator<Item = Diagnostic> {
        self.columns(text).unwrap_or_default().iter().filter_map(|column| column.warning.clone())
    }

    /// Visits the rows, but not comments or copies of the header, which joining files leaves.
    fn each_row(&self, text: &str, mut visit: impl FnMut(&Records<'_>) -> Result) -> Result {
        let Layout { dialect, header, body, .. } = &self.layout;
        let named = header.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let mut row = Records::new(text, *body, *dialect);
        while row.advance() {
            let length = row.cells().len();
            if length < named || row.cells().skip(header.len()).any(|cell| !cell.is_empty()) {
                if !text[row.range()].starts_with('#') {
                    return Err(wrong_length(length, header.len()).at(row.span()));
                }
            } else if named == 1 || !row.cells().eq(header) {
                visit(&row)?;
            }
        }
        Ok(())
    }

    fn send_row(&self, text: &str, row: &Records<'_>, sink: &mut impl Sink) -> Result {
        let Layout { header, keys, .. } = &self.layout;
        let wants_type_first = sink.begin_object()?;
        let first = keys.iter().position(|key| wants_type_first && sink.names_type(key));
        let first = first.and_then(|index| row.cells().enumerate().nth(index));
        for (index, cell) in first.into_iter().chain(row.cells().enumerate().take(keys.len())) {
            // A separator at the end of each line makes a column without a name or values.
            if cell.is_empty() && header[index].is_empty() {
                continue;
            }
            let sent = match sink.key(&keys[index]) {
                Ok(true) => self.send_cell(text, index, cell, sink),
                other => other.map(drop),
            };
            sent.map_err(|error| match error.span() {
                Some(_) => error,
                None => error.at(row.cell_span(index)),
            })?;
        }
        sink.end()
    }

    /// Sends a cell as the sink wants it, or else as a string for the sink to refuse.
    fn send_cell(&self, text: &str, index: usize, cell: &str, sink: &mut impl Sink) -> Result {
        let column = || self.columns(text).map(|columns| &columns[index]);
        let wanted = match sink.wants() {
            _ if cells::is_null(cell) => return sink.token(Token::Null),
            Wanted::Anything => column()?.kind,
            wanted => wanted,
        };
        let cell = cells::without_formula(cell);
        let (key, mark) =
            (&self.layout.keys[index], || Ok(column()?.decimal_mark.or(self.usual_mark(cell))));
        let respelled;
        let token = match (wanted, Number::plain(cell).filter(|_| wanted == Wanted::Number)) {
            // Three digits after a point may be thousands.
            (_, Some(number)) if !matches!(number, Number::Fraction(_, 3)) => {
                Some(Token::Number(number))
            }
            (_, Some(number)) if mark()? == Some(DecimalMark::Point) => Some(Token::Number(number)),
            (Wanted::Number, _) => {
                respelled = respell(key, cell, mark)?;
                respelled.as_deref().and_then(number).map(Token::Number)
            }
            (Wanted::Date, _) if !cells::is_iso_date(cell) => {
                respelled = respell(key, cell, || Ok(column()?.date_order))?;
                respelled.as_deref().map(Token::String)
            }
            (Wanted::Bool, _) => cells::declared_boolean(cell).map(Token::Bool),
            _ => Some(Token::String(cell)),
        };
        let unread = || if cells::is_missing(cell) { Token::Null } else { Token::String(cell) };
        sink.token(token.unwrap_or_else(unread))
    }

    /// The decimal mark that the separator suggests for an ambiguous `cell`. Spreadsheets that write
    /// decimal commas save with `;` or tabs.
    fn usual_mark(&self, cell: &str) -> Option<DecimalMark> {
        let separator = self.layout.dialect.separator;
        (separator == b',' || separator != b';' && cell.contains('.')).then_some(DecimalMark::Point)
    }

    fn columns(&self, text: &str) -> Result<&[Column]> {
        self.columns.get_or_init(|| columns::profile(self, text)).as_deref().map_err(Clone::clone)
    }
}

/// `cell` in JSON's or ISO's spelling. `form` is asked for only if the cell is ambiguous.
fn respell<C: Convention>(
    key: &str,
    cell: &str,
    form: impl FnOnce() -> Result<Option<C>>,
) -> Result<Option<String>> {
    let [first, second] = match C::guess(cell) {
        Some(Reading::Ambiguous(values)) => values,
        Some(Reading::Same(value) | Reading::Only(_, value)) => return Ok(Some(value)),
        None => return Ok(None),
    };
    match form()? {
        Some(form) => Ok(Some(if form == C::BOTH[0] { first } else { second })),
        None => {
            let message = format!(
                "`{}` in the column `{key}` is ambiguous: it may be {first} or {second}",
                clipped(cell)
            );
            Err(Diagnostic::new(codes::AMBIGUOUS_VALUE, message)
                .with_note("no other cell of the file shows which it is")
                .with_help(C::HELP))
        }
    }
}

/// The number that `text` spells in JSON's syntax.
fn number(text: &str) -> Option<Number<'_>> {
    let integer = || text.parse().ok().map(Number::Integer);
    Number::plain(text).or_else(integer).or_else(|| Number::quoted(text))
}

#[cold]
fn wrong_length(length: usize, expected: usize) -> Diagnostic {
    let cells = if length == 1 { "cell" } else { "cells" };
    let message = format!("this row has {length} {cells}, but the header has {expected}");
    Diagnostic::new(codes::INVALID_CSV, message).with_help(if length > expected {
        "a cell that holds the separator must be in double quotes"
    } else {
        "add the missing separators, or delete the line if it is not data"
    })
}
