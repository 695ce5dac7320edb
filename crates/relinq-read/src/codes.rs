//! The errors and warnings of reading data.

relinq_base::codes! {
    /// A file is neither UTF-8 nor UTF-16.
    INVALID_ENCODING = Data "invalid-encoding";
    /// Data is not JSON.
    INVALID_JSON = Data "invalid-json";
    /// A value of the data does not fit its type, or has no place in the model.
    DATA_MISMATCH = Data "data-mismatch";
    /// Data gives one member or key twice.
    DUPLICATE_KEY = Data "duplicate-key";
}
