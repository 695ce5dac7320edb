//! The faults of reaching a database.

relinq_base::codes! {
    /// The text does not name a database that this build can open.
    INVALID_DATABASE_URL = Request "invalid-database-url";
    /// The database cannot be reached, or the connection to it was lost.
    DATABASE_UNAVAILABLE = Runtime "database-unavailable";
    /// The database refused a statement, or failed while it ran one.
    DATABASE_ERROR = Runtime "database-error";
}
