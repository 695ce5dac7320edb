//! The faults of running a query and of loading data.

pub use relinq_read::codes::{DATA_MISMATCH, DUPLICATE_KEY, INVALID_ENCODING, INVALID_JSON};

relinq_base::codes! {
    /// Running the query raised a .NET exception.
    EXCEPTION = Runtime "exception";
    /// The query uses a member whose body cannot be run.
    NOT_RUNNABLE = Unsupported "not-runnable";
    /// The result holds something that JSON cannot, such as a delegate.
    NOT_DATA = Unsupported "not-data";
    /// A warning: the query reads a navigation that no row holds, and that cannot be linked.
    UNLINKED_NAVIGATION = Data "unlinked-navigation";
    /// The host cancelled the run.
    CANCELLED = Limit "cancelled";
}
