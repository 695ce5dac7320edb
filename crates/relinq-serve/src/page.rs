//! The playground: its files, and the outline of the model that it shows.

use axum::Router;
use axum::extract::State;
use axum::http::{HeaderMap, header};
use axum::response::Response;
use axum::routing::get;

use crate::Service;
use crate::refusal::{Refusal, json};

const SCRIPT: &str = "text/javascript; charset=utf-8";

const FILES: [(&str, &str, &str); 9] = [
    ("/", "text/html; charset=utf-8", include_str!("../page/index.html")),
    ("/page/icon.svg", "image/svg+xml", include_str!("../page/icon.svg")),
    ("/page/style.css", "text/css; charset=utf-8", include_str!("../page/style.css")),
    ("/page/dom.js", SCRIPT, include_str!("../page/dom.js")),
    ("/page/editor.js", SCRIPT, include_str!("../page/editor.js")),
    ("/page/main.js", SCRIPT, include_str!("../page/main.js")),
    ("/page/model.js", SCRIPT, include_str!("../page/model.js")),
    ("/page/service.js", SCRIPT, include_str!("../page/service.js")),
    ("/page/views.js", SCRIPT, include_str!("../page/views.js")),
];

pub(crate) fn routes() -> Router<Service> {
    FILES.into_iter().fold(
        Router::new().route("/page/model.json", get(outline)),
        |router, (path, media_type, text)| {
            router.route(path, get(async move || ([(header::CONTENT_TYPE, media_type)], text)))
        },
    )
}

async fn outline(
    State(Service(shared)): State<Service>,
    headers: HeaderMap,
) -> Result<Response, Refusal> {
    shared.settings.authentication.check(&headers)?;
    Ok(json(serde_json::to_string(&shared.outline).unwrap_or_default(), None))
}
