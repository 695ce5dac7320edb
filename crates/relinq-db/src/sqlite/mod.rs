//! SQLite, which is compiled in.

mod catalog;
mod functions;

use std::path::PathBuf;

use relinq_base::Diagnostic;
use relinq_eval::{RunOptions, WriteError};
use relinq_sql::catalog::Catalog;
use relinq_sql::{Cell, Dialect, Parameter, RowSink, exception};
use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, ErrorCode, OpenFlags};

pub use functions::register_functions;

use crate::pool::{Pool, check_interruption};
use crate::{Driver, codes};

/// How many instructions SQLite runs between looks at the timeout and the cancel token.
const INSTRUCTIONS_PER_CHECK: i32 = 20_000;

pub(crate) struct Sqlite {
    path: PathBuf,
    pool: Pool<Connection>,
}

impl Sqlite {
    pub(crate) fn new(path: &str) -> Self {
        Self { path: path.into(), pool: Pool::new() }
    }

    fn connect(&self) -> Result<Connection, Diagnostic> {
        let unavailable = |cause: &dyn std::fmt::Display| {
            let message = format!("cannot open the database `{}`: {cause}", self.path.display());
            Diagnostic::new(codes::DATABASE_UNAVAILABLE, message)
        };
        // SQLite reads some relative paths as options, such as `:memory:` and `file:…`.
        let path = self.path.canonicalize().map_err(|cause| unavailable(&cause))?;
        let open = || {
            let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
            let connection = Connection::open_with_flags(path, flags)?;
            register_functions(&connection)?;
            connection.set_prepared_statement_cache_capacity(64);
            connection
                .execute_batch("PRAGMA query_only = ON; SELECT 1 FROM sqlite_schema LIMIT 0")?;
            Ok(connection)
        };
        open().map_err(|cause: rusqlite::Error| unavailable(&cause))
    }
}

impl Driver for Sqlite {
    fn dialect(&self) -> Dialect {
        Dialect::Sqlite
    }

    fn catalog(&self, options: &RunOptions) -> Result<Catalog, Diagnostic> {
        catalog::read(self, options)
    }

    fn fetch(
        &self,
        sql: &str,
        parameters: &[Parameter],
        options: &RunOptions,
        sink: &mut RowSink<'_>,
    ) -> Result<(), WriteError> {
        let mut lease = self.pool.lease(options).map_err(WriteError::Query)?;
        let mut connection = lease
            .connection
            .take()
            .map_or_else(|| self.connect(), Ok)
            .map_err(WriteError::Query)?;
        let outcome = run(&mut connection, sql, parameters, options, sink);
        let is_lost = matches!(&outcome, Err(WriteError::Query(fault)) if fault.code() == codes::DATABASE_UNAVAILABLE);
        lease.connection = (!is_lost).then_some(connection);
        outcome
    }
}

fn run(
    connection: &mut Connection,
    sql: &str,
    parameters: &[Parameter],
    options: &RunOptions,
    sink: &mut RowSink<'_>,
) -> Result<(), WriteError> {
    let failed = |cause| WriteError::Query(fault(&cause, options));
    let watched = options.clone();
    let is_interrupted = move || check_interruption(&watched).is_err();
    connection.progress_handler(INSTRUCTIONS_PER_CHECK, Some(is_interrupted)).map_err(failed)?;

    // SQLite runs in this process, so the limit on memory bounds each value that it makes.
    let longest = i32::try_from(options.limits.memory).unwrap_or(i32::MAX);
    connection.set_limit(rusqlite::limits::Limit::SQLITE_LIMIT_LENGTH, longest).map_err(failed)?;

    let mut statement = connection.prepare_cached(sql).map_err(failed)?;
    let width = statement.column_count();
    let values = parameters.iter().map(|parameter| bound(parameter.value.clone()));
    let mut rows = statement.query(rusqlite::params_from_iter(values)).map_err(failed)?;
    while let Some(row) = rows.next().map_err(failed)? {
        let cells = (0..width).map(|position| row.get_ref(position).map_or(Cell::Null, cell));
        sink(&cells.collect::<smallvec::SmallVec<[_; 16]>>())?;
    }
    Ok(())
}

fn cell(value: ValueRef<'_>) -> Cell<'_> {
    match value {
        ValueRef::Null => Cell::Null,
        ValueRef::Integer(value) => Cell::Integer(value),
        ValueRef::Real(value) => Cell::Real(value),
        ValueRef::Text(bytes) => Cell::Text(String::from_utf8_lossy(bytes)),
        ValueRef::Blob(bytes) => Cell::Bytes(bytes),
    }
}

fn bound(value: Cell<'static>) -> Value {
    match value {
        Cell::Integer(value) => value.into(),
        Cell::Real(value) => value.into(),
        Cell::Text(text) => text.into_owned().into(),
        Cell::Typed(relinq_types::Constant::Decimal(value)) => {
            bound(relinq_sql::sqlite::decimal_cell(value))
        }
        _ => Value::Null,
    }
}

fn fault(cause: &rusqlite::Error, options: &RunOptions) -> Diagnostic {
    let message = match cause {
        rusqlite::Error::SqlInputError { msg, .. } => msg.clone(),
        _ => cause.to_string(),
    };
    let known = functions::take_fault().or_else(|| check_interruption(options).err());
    known.unwrap_or_else(|| match cause.sqlite_error_code() {
        _ if message == "integer overflow" => {
            exception("OverflowException", "the result is outside the range of its type")
        }
        Some(ErrorCode::TooBig) => options.limits.exceeded(relinq_base::Limit::Memory),
        Some(
            ErrorCode::CannotOpen
            | ErrorCode::SystemIoFailure
            | ErrorCode::DatabaseBusy
            | ErrorCode::NotADatabase,
        ) => Diagnostic::new(
            codes::DATABASE_UNAVAILABLE,
            format!("the database cannot be read: {message}"),
        ),
        _ => Diagnostic::new(codes::DATABASE_ERROR, format!("SQLite failed: {message}")),
    })
}
