//! A JSON result as a table for people.

use std::io::{self, Write};

use relinq::{Limit, Limits};
use unicode_width::UnicodeWidthStr;

use super::grid::{self, Row};
use crate::failure::Outcome;

const GAP: &str = "  ";

/// Writes `json` with a row for each element, and a column for each member that any of them has.
pub(super) fn write(json: &str, limits: &Limits, out: &mut impl Write) -> Outcome {
    let Some(rows) = grid::rows(json)? else {
        return Ok(writeln!(out, "{}", Cell::of(json).text)?);
    };
    let names = grid::column_names(&rows);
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
        row.get(name).map_or(Self { text: String::new(), may_be_number: true }, |value| {
            Self::of(value.get())
        })
    }

    fn of(json: &str) -> Self {
        let text = printable(&grid::unquoted(json));
        Self { text, may_be_number: !json.starts_with(['"', '[', '{', 't', 'f']) }
    }
}

/// Escapes control characters, which would break the row or command the terminal.
fn printable(text: &str) -> String {
    relinq::printable(text).replace('\n', "\\n").replace('\r', "\\r").replace('\t', "\\t")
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
