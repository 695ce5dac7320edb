//! A bounded cache of compiled queries, by the text of their requests.

use quick_cache::Weighter;
use quick_cache::sync::Cache;

use crate::{Error, Model, Query};

/// About how much memory the cached queries may hold.
const CACHE_BYTES: u64 = 8 << 20;
const BYTES_OF_QUERY: usize = 4096;
const BYTES_OF_NODE: usize = 256;
/// A named value takes more room than its JSON.
const BYTES_FOR_REQUEST_BYTE: usize = 64;

/// A request's text, and whether ignored members were hidden from it.
type Key = (String, bool);

#[derive(Clone)]
pub(super) struct Footprint;

impl Weighter<Key, Query> for Footprint {
    fn weight(&self, (request, _): &Key, query: &Query) -> u64 {
        (BYTES_OF_QUERY
            + query.tree.nodes().count() * BYTES_OF_NODE
            + request.len() * BYTES_FOR_REQUEST_BYTE) as u64
    }
}

pub(super) struct QueryCache(Cache<Key, Query, Footprint>);

impl QueryCache {
    pub(super) fn new() -> Self {
        Self(Cache::with_weighter(CACHE_BYTES as usize / BYTES_OF_QUERY, CACHE_BYTES, Footprint))
    }

    /// The query of `request`, under the limits and the filters of `model`.
    pub(super) fn get_or_compile(
        &self,
        request: &str,
        model: &Model,
        compile: impl FnOnce() -> Result<Query, Error>,
    ) -> Result<Query, Error> {
        let key = (request.to_owned(), model.limits.hide_ignored_members);
        if let Some(query) = self.0.get(&key) {
            return Ok(Query { model: model.clone(), ..query });
        }
        let query = compile()?;
        // A folded constant may be of any size, and the filters are one caller's.
        if query.rules.is_none() {
            self.0.insert(
                key,
                Query { model: Model { filters: Vec::new(), ..model.clone() }, ..query.clone() },
            );
        }
        Ok(query)
    }
}

impl std::fmt::Debug for QueryCache {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("QueryCache").field("len", &self.0.len()).finish()
    }
}
