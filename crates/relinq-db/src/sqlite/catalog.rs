//! The tables of a SQLite file. A declared type is only a name there, so dates and GUIDs are sampled.

use relinq_base::Diagnostic;
use relinq_eval::RunOptions;
use relinq_sql::catalog::{Catalog, Column, ForeignKey, Table};
use relinq_sql::sqlite::form_of;
use relinq_sql::{Cell, quoted};
use relinq_types::Primitive;

use super::Sqlite;
use crate::pool::text_rows;
use crate::{Driver, codes};

/// How many rows are looked at from each end of a table.
const SAMPLE: usize = 50;

const TABLES: &str = r"
    SELECT name, type, wr FROM pragma_table_list
    WHERE schema = 'main' AND type IN ('table', 'view') AND name NOT LIKE 'sqlite\_%' ESCAPE '\'
    ORDER BY name";

pub(super) fn read(database: &Sqlite, options: &RunOptions) -> Result<Catalog, Diagnostic> {
    let mut catalog = Catalog::default();
    for [name, kind, without_rowid] in text_rows(database, TABLES, options)? {
        let mut table = match columns(database, name, options) {
            // A view may use a table that is gone, or a function of another program.
            Err(fault) if kind == "view" && fault.code() == codes::DATABASE_ERROR => continue,
            table => table?,
        };
        if kind == "table" {
            sample(database, &mut table, without_rowid == "0", options);
        }
        catalog.tables.push(table);
    }
    for position in 0..catalog.tables.len() {
        catalog.tables[position].foreign_keys =
            foreign_keys(database, &catalog, position, options)?;
    }
    Ok(catalog)
}

fn pragma(name: &str, table: &str) -> String {
    format!("pragma_{name}('{}')", table.replace('\'', "''"))
}

fn columns(database: &Sqlite, name: String, options: &RunOptions) -> Result<Table, Diagnostic> {
    let sql = format!(
        r#"SELECT name, type, "notnull", pk FROM {} ORDER BY cid"#,
        pragma("table_xinfo", &name)
    );
    let (mut table, mut key) = (Table::default(), Vec::new());
    for [name, type_name, is_required, key_position] in text_rows(database, &sql, options)? {
        let key_position = key_position.parse().unwrap_or(0_usize);
        key.extend((key_position > 0).then(|| (key_position, name.clone())));
        let mut column = Column::default();
        (column.ty, column.is_nullable) =
            (type_of(&type_name), is_required == "0" && key_position == 0);
        (column.name, column.type_name) = (name, type_name);
        table.columns.push(column);
    }
    key.sort();
    (table.name, table.is_on_search_path) = (name, true);
    table.primary_key = key.into_iter().map(|(_, name)| name).collect();
    Ok(table)
}

/// The usual meaning of a declared type. The last rows are SQLite's own rules of affinity.
fn type_of(declared: &str) -> Option<Primitive> {
    const TYPES: [(&[&str], Primitive); 11] = [
        (&["BOOL"], Primitive::Bool),
        (&["DATETIMEOFFSET", "TIMESTAMPTZ"], Primitive::DateTimeOffset),
        (&["DATETIME", "TIMESTAMP"], Primitive::DateTime),
        (&["DATE"], Primitive::DateOnly),
        (&["TIME"], Primitive::TimeOnly),
        (&["UUID", "GUID", "UNIQUEIDENTIFIER"], Primitive::Guid),
        (&["INTERVAL"], Primitive::TimeSpan),
        (&["INT"], Primitive::Long),
        (&["CHAR", "CLOB", "TEXT", "JSON", "STRING"], Primitive::String),
        (&["REAL", "FLOA", "DOUB"], Primitive::Double),
        (&["NUM", "DEC", "MONEY"], Primitive::Decimal),
    ];
    let declared = declared.to_uppercase();
    TYPES.iter().find(|(words, _)| words.iter().any(|word| declared.contains(word))).map(|it| it.1)
}

/// Notes the form of each column whose first and last values all have the same.
fn sample(database: &Sqlite, table: &mut Table, has_rowid: bool, options: &RunOptions) {
    let rows = |order: &str| {
        format!("SELECT * FROM (SELECT * FROM {} {order} LIMIT {SAMPLE})", quoted(&table.name))
    };
    let sql = if has_rowid {
        format!("{} UNION ALL {}", rows(""), rows("ORDER BY _rowid_ DESC"))
    } else {
        rows("")
    };
    let mut forms = vec![None; table.columns.len()];
    let fetched = database.fetch(&sql, &[], options, &mut |row| {
        for (seen, cell) in forms
            .iter_mut()
            .zip(row)
            .filter(|(seen, cell)| **seen != Some(None) && **cell != Cell::Null)
        {
            let form = if let Cell::Text(text) = cell { form_of(text) } else { None };
            *seen = Some(form.filter(|_| seen.is_none_or(|seen| seen == form)));
        }
        Ok(())
    });
    // A column of no known form is converted wherever it is used, which is slower but as right.
    if fetched.is_ok() {
        table.columns.iter_mut().zip(forms).for_each(|(column, form)| column.form = form.flatten());
    }
}

fn foreign_keys(
    database: &Sqlite,
    catalog: &Catalog,
    position: usize,
    options: &RunOptions,
) -> Result<Vec<ForeignKey>, Diagnostic> {
    let table = &catalog.tables[position];
    let sql = format!(
        r#"SELECT id, "table", "from", "to" FROM {} ORDER BY id DESC, seq"#,
        pragma("foreign_key_list", &table.name)
    );
    let rows: Vec<[String; 4]> = text_rows(database, &sql, options)?;
    let spelled = |table: &Table, name: &str| {
        Some(table.columns.iter().find(|it| it.name.eq_ignore_ascii_case(name))?.name.clone())
    };
    let keys = rows.chunk_by(|a, b| a[0] == b[0]).filter_map(|rows| {
        let mut key = ForeignKey::default();
        key.target =
            catalog.tables.iter().position(|it| it.name.eq_ignore_ascii_case(&rows[0][1]))?;
        key.columns = rows.iter().map(|row| spelled(table, &row[2])).collect::<Option<_>>()?;
        // A key that names no columns refers to the primary key.
        let target = &catalog.tables[key.target];
        let named: Option<_> = rows.iter().map(|row| spelled(target, &row[3])).collect();
        key.target_columns = named.unwrap_or_else(|| target.primary_key.clone());
        Some(key)
    });
    Ok(keys.collect())
}
