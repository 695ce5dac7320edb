//! The faults that the service reports.

relinq_base::codes! {
    /// A setting of the service makes no sense.
    INVALID_SETTING = Request "invalid-setting";
    /// The request has no bearer token, or not a valid one.
    UNAUTHENTICATED = Request "unauthenticated";
    /// The request's host, origin or claims are not allowed.
    FORBIDDEN = Request "forbidden";
    /// There is no such route.
    NOT_FOUND = Request "not-found";
    /// The request's body is too long.
    REQUEST_TOO_LARGE = Limit "request-too-large";
    /// As many queries are running as may.
    BUSY = Limit "busy";
    /// The result has too many rows.
    MAX_ROWS = Limit "max-rows";
}
