//! Registering the functions that Relinq's statements call.

use std::cell::RefCell;

use relinq_base::Diagnostic;
use relinq_sql::Cell;
use relinq_sql::sqlite::{AGGREGATES, Outcome, SCALARS, Step};
use rusqlite::functions::{Aggregate, Context, FunctionFlags};
use rusqlite::types::Value;
use rusqlite::{Connection, Error, Result};

use super::{bound, cell};

thread_local! {
    /// The fault that ended this thread's statement. SQLite itself passes on only its text.
    static FAULT: RefCell<Option<Diagnostic>> = const { RefCell::new(None) };
}

pub(super) fn take_fault() -> Option<Diagnostic> {
    FAULT.take()
}

fn raise(outcome: Outcome) -> Result<Cell<'static>> {
    outcome.map_err(|fault| {
        FAULT.set(Some(fault.clone()));
        Error::UserFunctionError(fault.into())
    })
}

/// Lets a connection of your own run Relinq's statements.
pub fn register_functions(connection: &Connection) -> Result<()> {
    let flags = FunctionFlags::SQLITE_UTF8
        | FunctionFlags::SQLITE_DETERMINISTIC
        | FunctionFlags::SQLITE_INNOCUOUS;
    for &(name, count, function) in SCALARS {
        connection.create_scalar_function(name, count as i32, flags, move |call| {
            let arguments: smallvec::SmallVec<[_; 3]> =
                (0..count).map(|it| cell(call.get_raw(it))).collect();
            if arguments.contains(&Cell::Null) {
                Ok(bound(Cell::Null))
            } else {
                raise(function(&arguments)).map(bound)
            }
        })?;
    }
    AGGREGATES.iter().try_for_each(|&(name, step)| {
        connection.create_aggregate_function(name, 1, flags, Fold(step))
    })
}

struct Fold(Step);

impl Aggregate<Option<Cell<'static>>, Value> for Fold {
    fn init(&self, _: &mut Context<'_>) -> Result<Option<Cell<'static>>> {
        Ok(None)
    }

    fn step(&self, call: &mut Context<'_>, so_far: &mut Option<Cell<'static>>) -> Result<()> {
        let next = cell(call.get_raw(0));
        if next != Cell::Null {
            *so_far = Some(raise(self.0(so_far.as_ref(), &next))?);
        }
        Ok(())
    }

    fn finalize(&self, _: &mut Context<'_>, value: Option<Option<Cell<'static>>>) -> Result<Value> {
        Ok(bound(value.flatten().unwrap_or(Cell::Null)))
    }
}
