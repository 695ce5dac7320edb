//! The faults of running a query and of loading data.

relinq_base::codes! {
    /// Running the query raised a .NET exception.
    EXCEPTION = Runtime "exception";
    /// The query uses a member whose body cannot be run.
    NOT_RUNNABLE = Unsupported "not-runnable";
    /// The result holds something that JSON cannot, such as a delegate.
    NOT_DATA = Unsupported "not-data";
    /// The host cancelled the run.
    CANCELLED = Limit "cancelled";
    /// A file is neither UTF-8 nor UTF-16.
    INVALID_ENCODING = Data "invalid-encoding";
    /// Data is not JSON.
    INVALID_JSON = Data "invalid-json";
    /// A value of the data does not fit its type, or has no place in the model.
    DATA_MISMATCH = Data "data-mismatch";
    /// Data gives one member or key twice.
    DUPLICATE_KEY = Data "duplicate-key";
}
