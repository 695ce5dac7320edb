//! The errors and warnings of reading data.

relinq_base::codes! {
    /// A file is neither UTF-8 nor UTF-16.
    INVALID_ENCODING = Data "invalid-encoding";
    /// A file cannot be read to its end, or is damaged gzip.
    UNREADABLE_FILE = Data "unreadable-file";
    /// Data is not JSON.
    INVALID_JSON = Data "invalid-json";
    /// Data is not a table of CSV.
    INVALID_CSV = Data "invalid-csv";
    /// A cell can be read as two different numbers or dates.
    AMBIGUOUS_VALUE = Data "ambiguous-value";
    /// A warning: a part of the data may not be read as it was meant.
    DOUBTFUL_DATA = Data "doubtful-data";
    /// A warning: the query reads a member that the data never gives.
    MISSING_DATA = Data "missing-data";
    /// A value of the data does not fit its type, or has no place in the model.
    DATA_MISMATCH = Data "data-mismatch";
    /// Data gives one member or key twice.
    DUPLICATE_KEY = Data "duplicate-key";
}
