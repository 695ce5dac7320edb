//! A JSON result as rows and columns.

use std::io;

use indexmap::{IndexMap, IndexSet};
use serde_json::value::RawValue;

/// The heading of what is not a member of an object.
const PLAIN: &str = "Value";

pub(super) type Row<'a> = IndexMap<String, &'a RawValue>;

/// A row for each element of an array, or one for an object. Any other value has no rows.
pub(super) fn rows(json: &str) -> io::Result<Option<Vec<Row<'_>>>> {
    let elements: Vec<&RawValue> = match json.as_bytes().first() {
        Some(b'[') => serde_json::from_str(json)?,
        Some(b'{') => vec![serde_json::from_str(json)?],
        _ => return Ok(None),
    };
    Ok(Some(elements.into_iter().map(row).collect()))
}

fn row(element: &RawValue) -> Row<'_> {
    serde_json::from_str(element.get()).unwrap_or_else(|_| Row::from([(PLAIN.to_owned(), element)]))
}

/// Each member that any of `rows` has.
pub(super) fn column_names<'a>(rows: &'a [Row<'_>]) -> IndexSet<&'a str> {
    rows.iter().flat_map(IndexMap::keys).map(String::as_str).collect()
}

/// The text of a JSON string, or the JSON of any other value.
pub(super) fn unquoted(json: &str) -> String {
    serde_json::from_str(json).unwrap_or_else(|_| json.to_owned())
}
