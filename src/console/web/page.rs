//! The page's files, built into the binary.

use super::response::{Body, Refusal, Response};

macro_rules! embedded {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../page/", $name)))),*] };
}

const FILES: &[(&str, &str)] = embedded!["index.html"];

pub(super) fn file(method: &str, path: &str) -> Result<Response, Refusal> {
    let wanted = if path == "/" { Some("index.html") } else { path.strip_prefix('/') };
    let found = FILES.iter().find(|(name, _)| Some(*name) == wanted);
    let (name, text) = found.ok_or_else(|| Refusal::new(404, "there is no such page"))?;
    if method != "GET" {
        return Err(Refusal::wrong_method("GET".to_owned()));
    }
    let media_type = match name.rsplit('.').next() {
        Some("js") => "text/javascript",
        Some("css") => "text/css",
        Some("svg") => "image/svg+xml",
        _ => "text/html",
    };
    Ok(Response::new(&format!("{media_type}; charset=utf-8"), Body::Bytes(text.as_bytes().into())))
}
