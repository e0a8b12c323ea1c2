//! What every request must pass, and what every response carries.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderName, HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::{MAX_REQUEST_BYTES, Site};

const HEADERS: [(&str, &str); 6] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub async fn guard(State(site): State<Arc<Site>>, request: Request, next: Next) -> Response {
    let mut response = match admit(&request) {
        Err(refusal) => refusal.into_response(),
        Ok(()) => tokio::time::timeout(site.timeout, next.run(request)).await.unwrap_or_else(|_| {
            let seconds = site.timeout.as_secs_f64();
            let message = format!("this took more than {seconds} s; `--timeout` raises the limit");
            (StatusCode::SERVICE_UNAVAILABLE, message).into_response()
        }),
    };
    for (name, value) in HEADERS {
        response.headers_mut().insert(HeaderName::from_static(name), HeaderValue::from_static(value));
    }
    response
}

fn admit(request: &Request) -> Result<(), (StatusCode, &'static str)> {
    let values = |name| request.headers().get_all(name).iter().map(|value| value.to_str().unwrap_or_default());
    // Another site can point its own name at this computer, but cannot make a browser send ours.
    let host = match values(header::HOST).collect::<Vec<_>>()[..] {
        [host] if is_loopback(host) && request.uri().authority().is_none_or(|named| named == host) => host,
        _ => return Err((StatusCode::FORBIDDEN, "the Host must be 127.0.0.1 or localhost")),
    };
    let is_own = |origin: &str| origin.strip_prefix("http://").is_some_and(|named| named.eq_ignore_ascii_case(host));
    if !values(header::ORIGIN).all(is_own) {
        return Err((StatusCode::FORBIDDEN, "a request from another Origin is refused"));
    }
    if values(header::CONTENT_LENGTH).any(|length| length.parse::<u64>().is_ok_and(|n| n > MAX_REQUEST_BYTES as u64)) {
        return Err((StatusCode::PAYLOAD_TOO_LARGE, "a request is at most 1 MiB"));
    }
    // No other site can send this type without first asking, which is never granted.
    let is_json = |kind: &str| kind.split(';').next().is_some_and(|kind| kind.trim() == "application/json");
    if request.method() == Method::POST && !values(header::CONTENT_TYPE).any(is_json) {
        return Err((StatusCode::UNSUPPORTED_MEDIA_TYPE, "the Content-Type must be application/json"));
    }
    Ok(())
}

/// Any port will do: a tunnel or a container may have changed it.
fn is_loopback(host: &str) -> bool {
    let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    ["127.0.0.1", "localhost", "[::1]"].iter().any(|known| known.eq_ignore_ascii_case(name))
}
