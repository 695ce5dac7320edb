//! The faults of translating a query and of reading its rows.

relinq_base::codes! {
    /// A part of the query has no translation to SQL.
    NOT_TRANSLATABLE = Unsupported "not-translatable";
    /// The query would make a statement that is too large.
    STATEMENT_TOO_LARGE = Limit "statement-too-large";
    /// The model names a table or column that the database lacks, or has with another type.
    SCHEMA_MISMATCH = Model "schema-mismatch";
}
