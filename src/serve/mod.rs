//! The local web page: its files, and the routes through which it calls the libraries.
//!
//! The server keeps no user's work and, once started, opens no file and starts no program.

mod api;
mod assignment;
mod examples;
mod guard;
mod languages;

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, State};
use axum::http::{StatusCode, Uri, header};
use axum::middleware::from_fn_with_state;
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, get, post};
use bigstep_semantics::TermLimits;
use serde::de::DeserializeOwned;
use tokio::sync::Semaphore;

use api::Answer;
pub use assignment::Assignment;
use languages::Languages;

const MAX_REQUEST_BYTES: usize = 1 << 20;
/// How many requests are worked on at once. One that has run out of time keeps its place until it ends.
const WORKERS: usize = 4;
/// As much as the command line has.
const STACK_BYTES: usize = 8 << 20;

/// What the server offers, and its limits.
pub struct Site {
    pub languages: Languages,
    pub assignment: Option<Assignment>,
    limits: TermLimits,
    fuel: u64,
    timeout: Duration,
    workers: Arc<Semaphore>,
}

impl Site {
    pub fn new(limits: TermLimits, fuel: u64, timeout: Duration) -> Site {
        Site {
            languages: Languages::built_in(),
            assignment: None,
            limits,
            fuel,
            timeout,
            workers: Arc::new(Semaphore::new(WORKERS)),
        }
    }
}

/// Serves until the process is stopped.
pub fn run(site: Site, listener: std::net::TcpListener) -> std::io::Result<()> {
    let site = Arc::new(site);
    let router = Router::new()
        .route("/api/start", route(api::start))
        .route("/api/derive", route(api::derive))
        .route("/api/check", route(api::check))
        .route("/api/build", route(api::build))
        .route("/api/exercise", route(api::exercise))
        .route("/api/language", route(api::language))
        .route("/api/grammar", route(api::grammar))
        .fallback(get(file))
        .layer(DefaultBodyLimit::max(MAX_REQUEST_BYTES))
        .layer(from_fn_with_state(site.clone(), guard::guard))
        .with_state(site);
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().thread_stack_size(STACK_BYTES).build()?;
    runtime.block_on(async { axum::serve(tokio::net::TcpListener::from_std(listener)?, router).await })
}

/// A route that answers JSON with JSON, on a thread of its own so that the server stays responsive.
fn route<Request: DeserializeOwned + 'static>(answer: fn(&Site, Request) -> Answer) -> MethodRouter<Arc<Site>> {
    post(move |State(site): State<Arc<Site>>, body: Bytes| async move {
        let place = site.workers.clone().acquire_owned().await;
        let work = tokio::task::spawn_blocking(move || {
            let _place = place;
            let request = serde_json::from_slice(&body)?;
            serde_json::to_string(&answer(&site, request).unwrap_or_else(|refusal| *refusal))
        });
        match work.await {
            Ok(Ok(json)) => ([(header::CONTENT_TYPE, "application/json")], json).into_response(),
            Ok(Err(error)) => (StatusCode::BAD_REQUEST, format!("the request cannot be read: {error}")).into_response(),
            Err(_) => (StatusCode::INTERNAL_SERVER_ERROR, "this input has met a fault in bigstep").into_response(),
        }
    })
}

#[derive(rust_embed::Embed)]
#[folder = "src/serve/page"]
struct Page;

/// One of the files that are built into the binary.
async fn file(uri: Uri) -> Response {
    let name = if uri.path() == "/" { "index.html" } else { uri.path().strip_prefix('/').unwrap_or_default() };
    let content = match name {
        "figure.css" => Some(bigstep_reports::STYLE.as_bytes().into()),
        "workbench.css" => Some(bigstep_reports::grammar::STYLE.as_bytes().into()),
        "figure.js" => Some(bigstep_reports::SCRIPT.as_bytes().into()),
        _ => Page::get(name).map(|file| file.data),
    };
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    };
    match content {
        Some(content) => ([(header::CONTENT_TYPE, kind)], content).into_response(),
        None => (StatusCode::NOT_FOUND, "there is no such page").into_response(),
    }
}
