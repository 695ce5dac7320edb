//! The tables of a PostgreSQL database.

use relinq_base::Diagnostic;
use relinq_eval::RunOptions;
use relinq_sql::catalog::{Catalog, Column, ForeignKey, Table};
use relinq_types::Primitive;

use super::Postgres;
use crate::pool::text_rows;

/// Those on the search path come first, and so get the plain names in a model.
const COLUMNS: &str = r"
    SELECT c.oid::int8, n.nspname, c.relname, pg_table_is_visible(c.oid), a.attname, t.typname, a.attnotnull,
        (SELECT json_agg(enumlabel ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = t.oid)
    FROM pg_class c
    JOIN pg_namespace n ON n.oid = c.relnamespace
    JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
    JOIN pg_type d ON d.oid = a.atttypid
    JOIN pg_type t ON t.oid = coalesce(nullif(d.typbasetype, 0), d.oid)
    WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT c.relispartition
        AND n.nspname <> 'information_schema' AND n.nspname NOT LIKE 'pg\_%'
        AND has_schema_privilege(n.oid, 'USAGE') AND has_column_privilege(c.oid, a.attnum, 'SELECT')
    ORDER BY 4 DESC, 2, 3, a.attnum";

const KEYS: &str = "
    SELECT k.conrelid::int8, k.confrelid::int8,
        json_agg(own.attname ORDER BY part.position), json_agg(other.attname ORDER BY part.position)
    FROM pg_constraint k
    CROSS JOIN unnest(k.conkey, k.confkey) WITH ORDINALITY AS part(own, other, position)
    JOIN pg_attribute own ON own.attrelid = k.conrelid AND own.attnum = part.own
    LEFT JOIN pg_attribute other ON other.attrelid = k.confrelid AND other.attnum = part.other
    WHERE k.contype IN ('p', 'f')
    GROUP BY k.oid, k.conrelid, k.confrelid, k.conkey
    ORDER BY k.conkey";

const UNICODE_COLLATION: &str = "
    SELECT collname FROM pg_collation
    WHERE upper('é') <> 'É' AND collname IN ('pg_c_utf8', 'C.utf8', 'C.UTF-8', 'und-x-icu')
        AND collencoding IN (-1, pg_char_to_encoding(getdatabaseencoding()))
    ORDER BY collprovider = 'i'";

pub(super) fn read(database: &Postgres, options: &RunOptions) -> Result<Catalog, Diagnostic> {
    let (mut catalog, mut oids) = (Catalog::default(), Vec::new());
    let names = |json: &str| serde_json::from_str::<Vec<String>>(json).unwrap_or_default();
    for rows in text_rows::<8>(database, COLUMNS, options)?.chunk_by(|a, b| a[0] == b[0]) {
        let mut table = Table::default();
        for [_, schema, table_name, is_visible, name, type_name, is_required, labels] in rows {
            (table.schema, table.name, table.is_on_search_path) =
                (schema.clone(), table_name.clone(), is_visible == "1");
            let mut column = Column::default();
            (column.name, column.type_name, column.ty) =
                (name.clone(), type_name.clone(), type_of(type_name));
            (column.labels, column.is_nullable) = (names(labels), is_required == "0");
            table.columns.push(column);
        }
        oids.push(rows[0][0].clone());
        catalog.tables.push(table);
    }
    for [table, target, columns, target_columns] in text_rows(database, KEYS, options)? {
        let position = |oid: &String| oids.iter().position(|it| it == oid);
        match (position(&table), position(&target)) {
            (Some(table), _) if target == "0" => {
                catalog.tables[table].primary_key = names(&columns)
            }
            (Some(table), Some(target)) => {
                let mut key = ForeignKey::default();
                (key.columns, key.target, key.target_columns) =
                    (names(&columns), target, names(&target_columns));
                catalog.tables[table].foreign_keys.push(key);
            }
            _ => {}
        }
    }
    catalog.unicode_collation =
        text_rows(database, UNICODE_COLLATION, options)?.into_iter().next().map(|[name]| name);
    Ok(catalog)
}

fn type_of(name: &str) -> Option<Primitive> {
    Some(match name {
        "bool" => Primitive::Bool,
        "int2" => Primitive::Short,
        "int4" => Primitive::Int,
        "int8" => Primitive::Long,
        "float4" => Primitive::Float,
        "float8" => Primitive::Double,
        "numeric" => Primitive::Decimal,
        "text" | "varchar" | "bpchar" | "name" | "citext" => Primitive::String,
        "timestamp" => Primitive::DateTime,
        "timestamptz" => Primitive::DateTimeOffset,
        "date" => Primitive::DateOnly,
        "time" => Primitive::TimeOnly,
        "interval" => Primitive::TimeSpan,
        "uuid" => Primitive::Guid,
        _ => return None,
    })
}
