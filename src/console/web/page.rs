//! The page's files, built into the binary.

use super::response::{Body, Refusal, Response};

macro_rules! embedded {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../page/", $name)))),*] };
}

const FILES: &[(&str, &str)] = embedded![
    "api.js",
    "dom.js",
    "filing.js",
    "form.js",
    "format.js",
    "gestures.js",
    "icon.svg",
    "index.html",
    "main.js",
    "state.js",
    "thumbnails.js",
    "widgets.js",
    "screens/cameras.js",
    "screens/gaps.js",
    "screens/history.js",
    "screens/home.js",
    "screens/journal.js",
    "screens/live.js",
    "screens/profile-form.js",
    "screens/sessions.js",
    "screens/settings.js",
    "screens/stage.js",
    "screens/strip.js",
    "screens/user-form.js",
    "screens/users.js",
    "styles/base.css",
    "styles/forms.css",
    "styles/live.css",
    "styles/screens.css",
    "styles/shell.css",
];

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
