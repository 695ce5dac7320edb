//! Turning a cell into the token that a sink wants.

use relinq_base::Diagnostic;

use super::Table;
use super::cells::{self, Convention, DecimalMark, Reading};
use crate::codes;
use crate::file::DataFile;
use crate::number::Number;
use crate::sink::{Result, Sink, Token, Wanted, clipped};

impl Table {
    /// Sends a cell as the sink wants it, or else as a string for the sink to refuse.
    pub(super) fn send_cell(
        &self,
        file: &DataFile,
        index: usize,
        cell: &str,
        sink: &mut impl Sink,
    ) -> Result {
        let column = || self.columns(file).map(|columns| &columns[index]);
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
