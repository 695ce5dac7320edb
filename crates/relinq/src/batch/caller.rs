//! A server's say in a request, and what it learns of the answer.

use crate::{CancelToken, Error, Limits, Model};

/// What the host decides about the sender of one request to [`Batch::reply`](crate::Batch::reply).
#[derive(Default)]
#[non_exhaustive]
pub struct Caller<'a> {
    /// The limits, if not those of the model. [Start](Limits::started) them to count the time that the request has waited.
    pub limits: Option<Limits>,
    /// A way for another thread to stop the run.
    pub cancel: Option<CancelToken>,
    /// Gives the model that this caller sees, mostly through [`Model::with_filters`].
    pub restrict: Option<&'a dyn Fn(Model) -> Result<Model, Error>>,
    /// Whether to refuse every command but `run`. The others show the model's insides.
    pub only_runs: bool,
}

/// The answer to a request.
#[derive(Debug)]
#[non_exhaustive]
pub struct Reply {
    /// One line of JSON.
    pub json: String,
    /// The failure that it reports, if it does.
    pub error: Option<Error>,
}
