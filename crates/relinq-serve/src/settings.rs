//! What the owner of a service decides.

use relinq::{Error, Language, Model, Options};

use crate::{Authentication, Claims};

/// Gives the model that one caller sees, mostly through [`Model::with_filters`].
pub type Restriction = Box<dyn Fn(&Model, &Claims) -> Result<Model, Error> + Send + Sync>;

/// The settings of a [`Service`](crate::Service). The default suits one on loopback, without a playground.
#[non_exhaustive]
pub struct Settings {
    /// What a request leaves unsaid. Its language is `ecma`.
    pub options: Options,
    /// Who may ask.
    pub authentication: Authentication,
    /// Which rows each caller may see. If it fails, the request is forbidden.
    pub restriction: Option<Restriction>,
    /// The names that a request's `Host` may have, with any port; `None` for all. On loopback, this
    /// keeps out a web page whose own name has been pointed there.
    pub hosts: Option<Vec<String>>,
    /// The other origins whose pages may call the service.
    pub origins: Vec<String>,
    /// The most elements of a result that is an array.
    pub max_rows: usize,
    /// The most queries that run at once. Another waits for half a second, and is then refused.
    pub concurrent_runs: usize,
    /// Whether to serve the playground, and the commands other than `run` that show a query's phases.
    pub playground: bool,
    /// Whether to write a line for each request to standard error.
    pub log: bool,
}

impl Default for Settings {
    fn default() -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            options: Options::new().language(Language::Ecma).keep_utc(true),
            authentication: Authentication::none(),
            restriction: None,
            hosts: Some(["localhost", "127.0.0.1", "[::1]"].map(String::from).into()),
            origins: Vec::new(),
            max_rows: 10_000,
            concurrent_runs: (2 * cores).max(4),
            playground: false,
            log: false,
        }
    }
}
