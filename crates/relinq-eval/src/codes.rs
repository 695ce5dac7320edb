//! The faults of running a query and of loading data.

pub use relinq_read::codes::{DATA_MISMATCH, DUPLICATE_KEY, INVALID_ENCODING, INVALID_JSON};

relinq_base::codes! {
    /// Running the query raised a .NET exception.
    EXCEPTION = Runtime "exception";
    /// The query uses a member whose body cannot be run.
    NOT_RUNNABLE = Unsupported "not-runnable";
    /// The result holds something that JSON cannot, such as a delegate.
    NOT_DATA = Unsupported "not-data";
    /// The host cancelled the run.
    CANCELLED = Limit "cancelled";
}
