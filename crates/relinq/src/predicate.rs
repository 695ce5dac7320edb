//! Filtering a caller's own values.

use relinq_eval::Value;
use relinq_types::Type;
use serde::Serialize;

use crate::{Error, Model, Options, Query, RunOptions};

/// A compiled lambda that tests Rust values, each as if it were its JSON.
///
/// ```
/// #[derive(serde::Serialize)]
/// struct Order { id: u32, total: f64 }
///
/// let model = relinq::Model::from_csharp("public record Order(int Id, decimal Total);")?;
/// let is_large = model.predicate("Order", "o => o.Total >= 100")?;
/// let large = is_large.filter([Order { id: 1, total: 19.9 }, Order { id: 2, total: 250.0 }])?;
/// assert_eq!(large.iter().map(|order| order.id).collect::<Vec<_>>(), [2]);
/// assert!(!is_large.matches(&Order { id: 3, total: 5.0 })?);
/// # Ok::<(), relinq::Error>(())
/// ```
#[derive(Debug)]
pub struct Predicate {
    lambda: Query,
    row: Type,
}

impl Model {
    /// Compiles a JavaScript lambda from the model's type `row_type` to `bool`. It cannot use `ctx`.
    pub fn predicate(&self, row_type: &str, text: &str) -> Result<Predicate, Error> {
        self.predicate_with(row_type, text, &Options::new())
    }

    /// The same, with named values or in another language.
    pub fn predicate_with(
        &self,
        row_type: &str,
        text: &str,
        options: &Options,
    ) -> Result<Predicate, Error> {
        let lambda = self.compile_with(
            text,
            &options.clone().wanted_type(format!("System.Predicate<{row_type}>")),
        )?;
        let row =
            lambda.types.as_named(lambda.ty).and_then(|(_, arguments)| arguments.first().copied());
        Ok(Predicate { row: row.unwrap_or(Type::OBJECT), lambda })
    }
}

impl Predicate {
    /// Whether it holds for `row`. For many rows, [`filter`](Self::filter) is faster.
    pub fn matches<T: Serialize + ?Sized>(&self, row: &T) -> Result<bool, Error> {
        Ok(!self.filter([row])?.is_empty())
    }

    /// The rows for which it holds. They all share one run's limits.
    pub fn filter<T: Serialize>(&self, rows: impl IntoIterator<Item = T>) -> Result<Vec<T>, Error> {
        self.filter_with(rows, &RunOptions::default())
    }

    /// The same, with a clock or a way to cancel.
    pub fn filter_with<T: Serialize>(
        &self,
        rows: impl IntoIterator<Item = T>,
        options: &RunOptions,
    ) -> Result<Vec<T>, Error> {
        let mut reader = self.lambda.model.reader(&self.lambda.types);
        let run = self.lambda.start(options);
        let function =
            self.lambda.evaluate_on(&run, None).map_err(|fault| self.lambda.locate(fault))?;
        let mut kept = Vec::new();
        for row in rows {
            let verdict = run.call(&function, &[&reader.serialized(&row, self.row)?]);
            if let Value::Bool(true) = verdict.map_err(|fault| self.lambda.locate(fault))? {
                kept.push(row);
            }
        }
        Ok(kept)
    }
}
