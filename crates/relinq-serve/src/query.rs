//! `POST /query`.

use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::extract::State;
use axum::http::HeaderMap;
use axum::response::{IntoResponse, Response};
use relinq::{Caller, CancelToken, Diagnostic, Error, Limits, Model};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::refusal::{Logged, Refusal, json, status_of};
use crate::{Claims, Service, Shared, codes};

/// How long a request waits for its turn to run.
const LONGEST_WAIT: Duration = Duration::from_millis(500);

/// Cancels a run when the future of its request is dropped, which is when the client has gone.
struct CancelOnDrop(CancelToken);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

pub(crate) async fn answer(
    State(Service(shared)): State<Service>,
    headers: HeaderMap,
    body: Body,
) -> Result<Response, Refusal> {
    let (limits, claims) =
        (shared.limits.started(), shared.settings.authentication.check(&headers)?);
    let busy = || {
        Refusal::new(
            codes::BUSY,
            "the service is running as many queries as it may; try again soon",
        )
    };
    let _admitted = shared.admitted.try_acquire().map_err(|_| busy())?;
    let request = read(body, &limits).await?;
    let wait = LONGEST_WAIT.min(limits.time_left().unwrap_or(LONGEST_WAIT) / 2);
    let turn = tokio::time::timeout(wait, Arc::clone(&shared.running).acquire_owned()).await;
    let turn = turn.ok().and_then(Result::ok).ok_or_else(busy)?;

    let cancel = CancelOnDrop(CancelToken::default());
    let (runner, token) = (Arc::clone(&shared), cancel.0.clone());
    let run = tokio::task::spawn_blocking(move || {
        // The turn is held until the run has really ended, even if no one waits for it any more.
        let _turn = turn;
        runner.run(&request, &claims, limits, token)
    });
    run.await.map_err(|_| {
        Refusal::new(relinq::codes::INTERNAL_ERROR, "the run ended without an answer")
    })?
}

async fn read(body: Body, limits: &Limits) -> Result<Bytes, Refusal> {
    let reading =
        axum::body::to_bytes(body, usize::try_from(limits.tree_bytes).unwrap_or(usize::MAX));
    let bytes = match limits.time_left() {
        Some(left) => {
            tokio::time::timeout(left, reading).await.map_err(|_| Refusal(limits.timed_out()))?
        }
        None => reading.await,
    };
    bytes.map_err(|_| {
        let message = format!(
            "the request is longer than {} bytes; raise the limit with `--max-tree-bytes`",
            limits.tree_bytes
        );
        Refusal::new(codes::REQUEST_TOO_LARGE, message)
    })
}

impl Shared {
    fn run(
        &self,
        request: &[u8],
        claims: &Claims,
        limits: Limits,
        cancel: CancelToken,
    ) -> Result<Response, Refusal> {
        let request = str::from_utf8(request).map_err(|_| {
            Refusal::new(relinq::codes::INVALID_REQUEST, "the request is not text in UTF-8")
        })?;
        let restrict = |model: Model| match &self.settings.restriction {
            Some(restriction) => restriction(&model, claims).map_err(forbidden),
            None => Ok(model),
        };
        let mut caller = Caller::default();
        (caller.limits, caller.cancel) = (Some(limits), Some(cancel));
        caller.restrict = Some(&restrict);
        caller.only_runs = !self.settings.playground;
        let reply = self.batch.reply(request, &caller);
        match &reply.error {
            Some(error) => Ok(redacted(error.first())
                .unwrap_or_else(|| json(reply.json, Some(error.first().code())))),
            None => self.check_rows(&reply.json).map(|()| json(reply.json, None)),
        }
    }

    fn check_rows(&self, answer: &str) -> Result<(), Refusal> {
        #[derive(Deserialize)]
        struct Rows {
            value: Vec<IgnoredAny>,
        }
        let most = self.settings.max_rows;
        // A row and its comma take at least two bytes.
        if answer.len() / 2 > most
            && serde_json::from_str::<Rows>(answer).is_ok_and(|rows| rows.value.len() > most)
        {
            let refusal = Refusal::new(
                codes::MAX_ROWS,
                format!("the result has more than {most} rows; raise the limit with `--max-rows`"),
            );
            return Err(Refusal(
                refusal.0.with_help(format!("ask for a page, as in `.slice(0, {most})`")),
            ));
        }
        Ok(())
    }
}

/// A restriction mostly fails for want of a claim. Its cause is a note, for the log alone.
fn forbidden(cause: Error) -> Error {
    Diagnostic::new(codes::FORBIDDEN, "the token's claims do not suit the service's filters")
        .with_note(cause.first().message())
        .into()
}

/// The answer to a fault that may quote what is not the client's: the database, the model's files, or a filter.
fn redacted(fault: &Diagnostic) -> Option<Response> {
    let (code, file) = (fault.code(), fault.location().map(|location| location.file.as_str()));
    let is_of_server = status_of(code).is_server_error() && code != Limits::TIMEOUT;
    let (shown, cause) = match file {
        _ if code == codes::FORBIDDEN => {
            (Diagnostic::new(code, fault.message()), fault.notes().first().map(String::as_str))
        }
        _ if is_of_server => (
            Diagnostic::new(code, "the service could not run the query; its log says why"),
            Some(fault.message()),
        ),
        _ if fault.kind() == relinq::ErrorKind::Limit => {
            (Diagnostic::new(code, fault.message()), None)
        }
        Some(file) if file.starts_with("the filter") => (
            Diagnostic::new(
                relinq::codes::INTERNAL_ERROR,
                "a filter of the service failed; its log says why",
            ),
            Some(fault.message()),
        ),
        Some(file) if file.ends_with(".cs") => (message_only(fault), None),
        // The note of an exception quotes the member of the model that threw it.
        _ if fault.kind() == relinq::ErrorKind::Runtime && !fault.notes().is_empty() => {
            let shown = fault.span().into_iter().fold(message_only(fault), Diagnostic::at);
            let shown =
                fault.location().cloned().into_iter().fold(shown, Diagnostic::with_location);
            (fault.help().into_iter().fold(shown, Diagnostic::with_help), None)
        }
        _ => return None,
    };
    let mut response = Refusal(shown).into_response();
    if let Some(cause) = cause {
        response.extensions_mut().insert(Logged(format!("{}: {cause}", code.name())));
    }
    Some(response)
}

fn message_only(fault: &Diagnostic) -> Diagnostic {
    let plain = Diagnostic::new(fault.code(), fault.message());
    fault.exception().into_iter().fold(plain, Diagnostic::with_exception)
}
