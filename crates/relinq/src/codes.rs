//! The codes of all faults.

use relinq_base::{Code, Limit, Limits};

relinq_base::codes! {
    /// A `batch` request is not JSON, or lacks what its command needs.
    INVALID_REQUEST = Request "invalid-request";
    /// A named value has a name that a query cannot use, or has no value when it needs one.
    INVALID_NAMED_VALUE = Request "invalid-named-value";
    /// The data was read for another model than the query's.
    FOREIGN_DATA = Request "foreign-data";
    /// A result does not deserialise as the Rust type that was asked for.
    UNEXPECTED_RESULT = Request "unexpected-result";
    /// Relinq itself is at fault: see [`catch_panic`](crate::catch_panic).
    INTERNAL_ERROR = Unsupported "internal-error";
}

/// Every code that any phase can report.
pub fn every_code() -> impl Iterator<Item = Code> {
    let phases = [
        relinq_syntax::codes::ALL,
        relinq_types::codes::ALL,
        relinq_infer::codes::ALL,
        relinq_tree::codes::ALL,
        relinq_emit::codes::ALL,
        relinq_read::codes::ALL,
        relinq_eval::codes::ALL,
        relinq_sql::codes::ALL,
        relinq_db::codes::ALL,
        &[Limits::TIMEOUT],
        ALL,
    ];
    phases.into_iter().flatten().copied().chain(Limit::ALL.iter().map(|limit| limit.code()))
}
