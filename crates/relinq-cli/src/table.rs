//! A JSON result as a table for people.

use std::io::{self, Write};

use indexmap::{IndexMap, IndexSet};
use relinq::{Limit, Limits};
use serde_json::value::RawValue;
use unicode_width::UnicodeWidthStr;

use crate::failure::Outcome;

/// The heading of what is not a member of an object.
const PLAIN: &str = "Value";
const GAP: &str = "  ";

type Row<'a> = IndexMap<String, &'a RawValue>;

/// Writes `json` with a row for each element, and a column for each member that any of them has.
pub(crate) fn write(json: &[u8], limits: &Limits, out: &mut impl Write) -> Outcome {
    let whole: &RawValue = serde_json::from_slice(json).map_err(io::Error::from)?;
    let elements = match whole.get().as_bytes().first() {
        Some(b'[') => serde_json::from_str(whole.get()).map_err(io::Error::from)?,
        Some(b'{') => vec![whole],
        _ => return Ok(writeln!(out, "{}", Cell::of(whole).text)?),
    };
    let rows: Vec<_> = elements.into_iter().map(row).collect();
    let names: IndexSet<_> = rows.iter().flat_map(IndexMap::keys).collect();
    // Padding and empty cells can make a table far longer than its JSON.
    let check = |width: usize| limits.check(Limit::ResultBytes, width.saturating_mul(rows.len()));
    check(names.len() * GAP.len())?;
    let columns: Vec<_> = names.into_iter().map(|name| Column::new(name, &rows)).collect();
    check(columns.iter().map(|column| column.width + GAP.len()).sum())?;
    if !columns.is_empty() {
        write_line(out, &columns, |column| printable(column.name))?;
        write_line(out, &columns, |column| "-".repeat(column.width))?;
    }
    for row in &rows {
        write_line(out, &columns, |column| Cell::at(row, column.name).text)?;
    }
    Ok(())
}

fn row(element: &RawValue) -> Row<'_> {
    serde_json::from_str(element.get()).unwrap_or_else(|_| Row::from([(PLAIN.to_owned(), element)]))
}

struct Column<'a> {
    name: &'a str,
    width: usize,
    is_numeric: bool,
}

impl<'a> Column<'a> {
    fn new(name: &'a str, rows: &[Row<'_>]) -> Self {
        let mut column = Self { name, width: printable(name).width(), is_numeric: true };
        for cell in rows.iter().map(|row| Cell::at(row, name)) {
            column.width = column.width.max(cell.text.width());
            column.is_numeric &= cell.may_be_number;
        }
        column
    }
}

struct Cell {
    text: String,
    may_be_number: bool,
}

impl Cell {
    fn at(row: &Row<'_>, name: &str) -> Self {
        row.get(name)
            .map_or(Self { text: String::new(), may_be_number: true }, |value| Self::of(value))
    }

    fn of(value: &RawValue) -> Self {
        let json = value.get();
        let text = printable(&serde_json::from_str(json).unwrap_or_else(|_| json.to_owned()));
        Self { text, may_be_number: !json.starts_with(['"', '[', '{', 't', 'f']) }
    }
}

/// Escapes control characters, which would break the row or command the terminal.
fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown
}

fn write_line(
    out: &mut impl Write,
    columns: &[Column<'_>],
    text: impl Fn(&Column<'_>) -> String,
) -> io::Result<()> {
    let mut line = String::new();
    for column in columns {
        let text = text(column);
        let padding = " ".repeat(column.width.saturating_sub(text.width()));
        line.extend(if column.is_numeric {
            [&padding, &text, GAP]
        } else {
            [&text, &padding, GAP]
        });
    }
    writeln!(out, "{}", line.trim_end())
}
