//! Failures as HTTP answers.

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use relinq::{Batch, Code, Diagnostic, ErrorKind, Limits};

use crate::codes;

/// A failure that the service words itself.
pub(crate) struct Refusal(pub(crate) Diagnostic);

/// What the log says of a failure. It travels with the response, but is not sent.
#[derive(Clone)]
pub(crate) struct Logged(pub(crate) String);

impl Refusal {
    pub(crate) fn new(code: Code, message: impl Into<String>) -> Self {
        Self(Diagnostic::new(code, message))
    }

    pub(crate) fn no_route() -> Self {
        Self(
            Diagnostic::new(codes::NOT_FOUND, "there is nothing here")
                .with_help("send queries to `POST /query`"),
        )
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let code = self.0.code();
        json(Batch::refusal(&self.0.into()), Some(code))
    }
}

pub(crate) fn status_of(code: Code) -> StatusCode {
    match (code.name(), code.kind()) {
        _ if code == codes::UNAUTHENTICATED => StatusCode::UNAUTHORIZED,
        _ if code == codes::FORBIDDEN => StatusCode::FORBIDDEN,
        _ if code == codes::NOT_FOUND => StatusCode::NOT_FOUND,
        _ if code == codes::REQUEST_TOO_LARGE => StatusCode::PAYLOAD_TOO_LARGE,
        _ if code == Limits::TIMEOUT => StatusCode::GATEWAY_TIMEOUT,
        ("busy" | "database-unavailable", _) => StatusCode::SERVICE_UNAVAILABLE,
        ("database-error" | "internal-error", _) | (_, ErrorKind::Model) => {
            StatusCode::INTERNAL_SERVER_ERROR
        }
        _ => StatusCode::BAD_REQUEST,
    }
}

/// An answer of the protocol, with the status and the headers that go with its `failure`.
pub(crate) fn json(answer: String, failure: Option<Code>) -> Response {
    let status = failure.map_or(StatusCode::OK, status_of);
    let mut response =
        (status, [(header::CONTENT_TYPE, "application/json")], answer).into_response();
    match status {
        StatusCode::UNAUTHORIZED => response
            .headers_mut()
            .insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer")),
        StatusCode::SERVICE_UNAVAILABLE => {
            response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from_static("1"))
        }
        _ => None,
    };
    if let Some(code) = failure {
        response.extensions_mut().insert(Logged(code.name().to_owned()));
    }
    response
}
