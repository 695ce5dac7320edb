//! The faults that this crate reports.

relinq_base::codes! {
    /// A name is not that of a type of the model or the core library.
    UNKNOWN_TYPE = Type "unknown-type";
    /// A simple name fits types of several namespaces.
    AMBIGUOUS_TYPE = Type "ambiguous-type";
    /// A type is well spelt but cannot exist, such as `int??` or `void[]`.
    INVALID_TYPE = Type "invalid-type";
}
