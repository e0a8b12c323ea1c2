//! `/api/start`: what this server offers.

use serde::Deserialize;
use serde_json::json;

use super::drawing::{DRAWN, WRITTEN};
use super::{Answer, Reply, Tone, grammar};
use crate::serve::examples::EXAMPLES;
use crate::serve::{MAX_REQUEST_BYTES, Site};

#[derive(Deserialize)]
pub struct Request {}

pub fn start(site: &Site, _: Request) -> Answer {
    Ok(Reply::new(Tone::Right, "bigstep", env!("CARGO_PKG_VERSION"))
        .with("languages", site.languages.names().collect::<Vec<_>>())
        .with(
            "formats",
            json!({"derive": ([&DRAWN[..], &WRITTEN].concat()), "check": DRAWN, "language": DRAWN, "grammar": grammar::DOWNLOADS.map(|(download, _)| download)}),
        )
        .with("assignment", &site.assignment)
        .with("grammars", &EXAMPLES.grammars)
        .with("max_request_bytes", MAX_REQUEST_BYTES))
}
