//! The same tables in each engine, and in the evaluator.

use std::path::Path;

use relinq::{Data, Database, Error, Language, Limits, Model, Options};
use rusqlite::Connection;
use rusqlite::types::ValueRef;
use serde_json::{Map, Value};
use tempfile::TempDir;

use crate::server::SERVER;

pub(crate) const MODEL: &str = include_str!("../../../relinq/sample/database/model.cs");
pub(crate) const TABLES: &str = include_str!("../../../relinq/sample/database/tables.sql");

/// A database in each engine. SQLite's is the first.
pub(crate) struct Engines {
    pub(crate) urls: Vec<String>,
    _folder: TempDir,
}

impl Engines {
    pub(crate) fn new(script: &str) -> Self {
        let mut engines = Self::sqlite(script);
        engines.urls.extend(SERVER.as_ref().map(|server| server.create(script)));
        engines
    }

    pub(crate) fn sqlite(script: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("test.db");
        Connection::open(&path)
            .unwrap()
            .execute_batch(&format!("BEGIN; {script}; COMMIT"))
            .unwrap();
        Self { urls: vec![path.to_str().unwrap().to_owned()], _folder: folder }
    }

    pub(crate) fn connect(&self, model: Option<&Model>) -> Vec<Data> {
        self.urls.iter().map(|url| connect(url, model)).collect()
    }

    /// The sample's rows in memory, for the evaluator.
    pub(crate) fn in_memory(&self, model: &Model) -> Data {
        let connection = Connection::open(Path::new(&self.urls[0])).unwrap();
        let tables = ["company", "employee", "project", "assignment"].map(|table| {
            let mut statement =
                connection.prepare(&format!("SELECT * FROM {table} ORDER BY 1, 2")).unwrap();
            let names: Vec<_> = statement.column_names().map(str::to_owned).collect();
            let rows = statement.query_map([], |row| {
                let cells = names
                    .iter()
                    .map(|name| (name.clone(), json_of(name, row.get_ref_unwrap(name.as_str()))));
                Ok(Value::Object(cells.collect()))
            });
            (table.to_owned(), rows.unwrap().map(Result::unwrap).collect())
        });
        model.read_json(&Value::Object(Map::from_iter(tables)).to_string()).unwrap()
    }
}

fn json_of(column: &str, value: ValueRef<'_>) -> Value {
    match (column, value) {
        ("is_remote", ValueRef::Integer(flag)) => (flag != 0).into(),
        ("founded" | "hired", _) => value.as_str().unwrap().replace(' ', "T").into(),
        (_, ValueRef::Integer(number)) => number.into(),
        (_, ValueRef::Real(number)) => number.into(),
        (_, ValueRef::Text(_)) => value.as_str().unwrap().into(),
        _ => Value::Null,
    }
}

pub(crate) fn sample_model() -> Model {
    Model::from_csharp(MODEL).unwrap()
}

pub(crate) fn connect(url: &str, model: Option<&Model>) -> Data {
    let database = Database::open(url, &Limits::default()).unwrap();
    database.data(&model.cloned().unwrap_or_else(|| database.model().unwrap())).unwrap()
}

/// The options for a query that starts with the name of its language, or else is `js`.
pub(crate) fn in_language(text: &str) -> (&str, Options) {
    match text.split_once(": ").map(|(name, rest)| (name.parse::<Language>(), rest)) {
        Some((Ok(language), rest)) => (rest, Options::new().language(language)),
        _ => (text, Options::new()),
    }
}

pub(crate) fn run(data: &Data, text: &str) -> Result<String, Error> {
    let (text, options) = in_language(text);
    data.model().compile_with(text, &options)?.run(data)
}

/// What is wrong, unless each database gives the evaluator's value or exception.
pub(crate) fn disagreement(
    reference: &Data,
    databases: &[Data],
    text: &str,
    is_ordered: bool,
) -> Option<String> {
    let answer = |data| match run(data, text) {
        Ok(json) => Ok(serde_json::from_str::<Value>(&json).unwrap()),
        Err(error) => {
            error.first().exception().map(|name| Value::from(format!("throws {name}"))).ok_or(error)
        }
    };
    let wanted = match answer(reference) {
        Ok(wanted) => wanted,
        Err(error) => return Some(format!("{text}\n  the evaluator: {error}")),
    };
    databases.iter().find_map(|data| {
        let given = match answer(data) {
            Ok(given) if is_same(&wanted, &given, is_ordered) => return None,
            Ok(given) => given.to_string(),
            Err(error) => error.first().to_string(),
        };
        let (source, options) = in_language(text);
        let sql = data
            .model()
            .compile_with(source, &options)
            .unwrap()
            .to_sql(data)
            .map(|it| it.sql().to_owned());
        Some(format!(
            "{text}\n  wanted {:.300}\n  given  {given:.300}\n  {:.1500}",
            wanted.to_string(),
            sql.unwrap_or_default()
        ))
    })
}

/// Numbers are compared to twelve digits, since doubles may be added up in another order.
fn is_same(a: &Value, b: &Value, is_ordered: bool) -> bool {
    match (a, b) {
        (Value::Array(a), Value::Array(b)) if a.len() == b.len() => {
            let mut rest: Vec<_> = b.iter().collect();
            a.iter().all(|a| {
                let candidates = if is_ordered { &rest[..1] } else { &rest };
                candidates
                    .iter()
                    .position(|b| is_same(a, b, true))
                    .map(|found| rest.remove(found))
                    .is_some()
            })
        }
        (Value::Object(a), Value::Object(b)) => {
            a.keys().eq(b.keys()) && a.iter().all(|(key, a)| is_same(a, &b[key], true))
        }
        _ => a
            .as_f64()
            .zip(b.as_f64())
            .map_or(a == b, |(a, b)| (a - b).abs() <= 1e-12 * a.abs().max(1.0)),
    }
}
