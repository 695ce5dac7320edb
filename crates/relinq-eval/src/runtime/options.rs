//! What the host decides about a run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::SystemTime;

use relinq_base::Limits;

/// Lets another thread stop the runs that were given it.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// Stops the runs, now and from now on.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// What the host decides about a run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// What the run may cost. Its timeout counts from the start of the run, unless it has been
    /// [started](Limits::started) earlier.
    pub limits: Limits,
    /// A way to stop it early.
    pub cancel: Option<CancelToken>,
    /// The time that `DateTime.UtcNow` and its kin give, instead of the system's.
    pub now: Option<SystemTime>,
    /// How results are spelled.
    pub style: ResultStyle,
    /// Whether a `DateTime` in a result keeps its kind, as `Z` or `+00:00`. For a client it always does.
    pub keep_utc: bool,
}

/// How [`Run::write_json`](crate::Run::write_json) spells a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ResultStyle {
    /// With the names that the model declares. A group is `{"Key": …, "Elements": […]}`, and `NaN`
    /// and the infinities are strings.
    #[default]
    Declared,
    /// As a web API shows it to JavaScript. The members of a class have their
    /// [client names](relinq_types::Model::client_name), a group is `{"key": …, "elements": […]}`,
    /// `NaN` and the infinities are `null`, `-0` is `0`, and a time in UTC keeps its `Z`.
    Client,
}
