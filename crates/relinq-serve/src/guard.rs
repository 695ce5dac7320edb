//! What is done around every request: the checks of `Host` and `Origin`, the security headers, and the log.

use std::io::Write;
use std::time::Instant;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderName, HeaderValue, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use relinq::printable;

use crate::refusal::{Logged, Refusal};
use crate::{Service, Shared, codes};

const HEADERS: [(HeaderName, &str); 4] = [
    (header::CACHE_CONTROL, "no-store"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::REFERRER_POLICY, "same-origin"),
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; \
         form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
    ),
];

pub(crate) async fn around(
    State(Service(shared)): State<Service>,
    request: Request,
    next: Next,
) -> Response {
    let (start, method, uri) = (Instant::now(), request.method().clone(), request.uri().clone());
    let mut response = match shared.check_sender(request.headers()) {
        Ok(()) => next.run(request).await,
        Err(refusal) => refusal.into_response(),
    };
    response
        .headers_mut()
        .extend(HEADERS.map(|(name, value)| (name, HeaderValue::from_static(value))));
    if shared.settings.log {
        // Neither the query nor its values are logged: either may hold personal data.
        let failure = response
            .extensions()
            .get::<Logged>()
            .map_or_else(String::new, |it| format!(" {}", it.0));
        let (status, milliseconds) =
            (response.status().as_u16(), start.elapsed().as_secs_f64() * 1000.0);
        let line =
            format!("{method:.16} {:.200} {status} {milliseconds:.1} ms{failure}", uri.path());
        // The service goes on even if nothing reads its log.
        std::io::stderr()
            .write_all(format!("{}\n", printable(&line).replace('\n', " ")).as_bytes())
            .ok();
    }
    response
}

impl Shared {
    fn check_sender(&self, headers: &HeaderMap) -> Result<(), Refusal> {
        let host =
            headers.get(header::HOST).and_then(|host| host.to_str().ok()).unwrap_or_default();
        let is_among = |names: &[String]| {
            host.parse::<Authority>()
                .is_ok_and(|it| names.iter().any(|name| name.eq_ignore_ascii_case(it.host())))
        };
        if !self.settings.hosts.as_deref().is_none_or(is_among) {
            let refusal =
                Refusal::new(codes::FORBIDDEN, "the service does not answer to this host name");
            return Err(Refusal(
                refusal.0.with_help("its owner can allow the name with `--allow-host`"),
            ));
        }
        // Without CORS a page cannot read an answer, but it could still send a query and time it.
        let is_own = |origin: &HeaderValue| {
            origin.to_str().is_ok_and(|it| it.split_once("://").is_some_and(|(_, own)| own == host))
        };
        if !headers
            .get(header::ORIGIN)
            .is_none_or(|origin| is_own(origin) || self.origins.contains(origin))
        {
            let refusal =
                Refusal::new(codes::FORBIDDEN, "the service does not answer pages of this origin");
            return Err(Refusal(
                refusal.0.with_help("its owner can allow the origin with `--cors`"),
            ));
        }
        Ok(())
    }
}
