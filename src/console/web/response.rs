//! Replies, and the headers that every one of them has.

use crate::limits::CONSOLE_HEARTBEAT_TIME;
use crate::{Error, ErrorKind, Subscription, WaitError};
use serde::Serialize;
use serde_json::json;
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufReader, Write};
use std::sync::Arc;
use time::UtcDateTime;

/// The policy lets the page run only its own files, talk only to us, and never turn text into markup.
const COMMON_HEADERS: &str = "\
Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; \
media-src blob:; connect-src 'self'; base-uri 'none'; form-action 'none'; \
frame-ancestors 'none'; require-trusted-types-for 'script'\r\n\
X-Content-Type-Options: nosniff\r\n\
Cross-Origin-Resource-Policy: same-origin\r\n\
Referrer-Policy: no-referrer\r\n\
Cache-Control: no-store\r\n\
Connection: close\r\n";

const FILE_CHUNK_BYTES: usize = 64 << 10;

pub(super) const STATUS_OF_KIND: [(ErrorKind, u16); 6] = [
    (ErrorKind::Invalid, 400),
    (ErrorKind::NotFound, 404),
    (ErrorKind::AlreadyExists, 409),
    (ErrorKind::AddressInUse, 409),
    (ErrorKind::Io, 500),
    (ErrorKind::Unsupported, 501),
];

pub(super) enum Body {
    Bytes(Cow<'static, [u8]>),
    File(io::Take<File>),
    Events(Arc<Subscription>),
}

pub(super) struct Response {
    pub status: u16,
    pub headers: Vec<(&'static str, String)>,
    pub body: Body,
}

impl Response {
    pub fn new(content_type: &str, body: Body) -> Self {
        Self { status: 200, headers: vec![("Content-Type", content_type.to_owned())], body }
    }

    pub fn json(value: &impl Serialize) -> Result<Self, Refusal> {
        let bytes = serde_json::to_vec(value);
        let bytes = bytes.map_err(|error| Error::new(ErrorKind::Io, format!("cannot write the answer: {error}")))?;
        Ok(Self::new("application/json", Body::Bytes(bytes.into())))
    }

    pub fn with_header(mut self, name: &'static str, value: impl ToString) -> Self {
        self.headers.push((name, value.to_string()));
        self
    }

    pub fn write_head(&self, wire: &mut dyn Write) -> io::Result<()> {
        let len = match &self.body {
            Body::Bytes(bytes) => Some(bytes.len() as u64),
            Body::File(file) => Some(file.limit()),
            Body::Events(_) => None,
        };
        // The reason phrase is optional (RFC 9112 section 4).
        let mut head =
            format!("HTTP/1.1 {} \r\nDate: {}\r\n{COMMON_HEADERS}", self.status, http_date(UtcDateTime::now()));
        head.extend(self.headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")));
        head.extend(len.map(|len| format!("Content-Length: {len}\r\n")));
        wire.write_all((head + "\r\n").as_bytes())
    }

    pub fn write_body(self, wire: &mut dyn Write) -> io::Result<()> {
        match self.body {
            Body::Bytes(bytes) => wire.write_all(&bytes),
            Body::File(file) => io::copy(&mut BufReader::with_capacity(FILE_CHUNK_BYTES, file), wire).map(drop),
            Body::Events(events) => {
                // Firefox hands a page nothing of a reply, not even its head, until the body has begun.
                wire.write_all(b"\n")?;
                loop {
                    match events.wait(Some(CONSOLE_HEARTBEAT_TIME)) {
                        Ok(event) => wire.write_all(format!("{}\n", serde_json::to_string(&event)?).as_bytes())?,
                        // Only a write shows that the browser has gone.
                        Err(WaitError::Timeout) => wire.write_all(b"\n")?,
                        Err(WaitError::Closed) => return Ok(()),
                    }
                }
            }
        }
    }
}

/// As in `Sun, 06 Nov 1994 08:49:37 GMT` (RFC 9110 section 5.6.7).
fn http_date(now: UtcDateTime) -> String {
    let (weekday, month, (hour, minute, second)) = (now.weekday().to_string(), now.month().to_string(), now.as_hms());
    format!("{weekday:.3}, {:02} {month:.3} {} {hour:02}:{minute:02}:{second:02} GMT", now.day(), now.year())
}

/// Why a request was not carried out.
pub(super) struct Refusal {
    status: u16,
    error: Error,
    /// The methods that the route does take.
    allowed: Option<String>,
}

impl Refusal {
    pub fn new(status: u16, message: impl Into<String>) -> Self {
        let kind = match status {
            404 => ErrorKind::NotFound,
            500.. => ErrorKind::Io,
            _ => ErrorKind::Invalid,
        };
        Self { status, error: Error::new(kind, message), allowed: None }
    }

    /// The library would do it, but not for a browser.
    pub fn forbidden(field: &str, message: impl Into<String>) -> Self {
        Self { status: 403, error: Error::invalid(field, message), allowed: None }
    }

    pub fn wrong_method(allowed: String) -> Self {
        let refusal = Self::new(405, format!("this route takes {allowed}"));
        Self { allowed: Some(allowed), ..refusal }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let status = STATUS_OF_KIND.iter().find(|(kind, _)| *kind == error.kind()).map_or(500, |(_, status)| *status);
        Self { status, error, allowed: None }
    }
}

impl From<Refusal> for Response {
    fn from(Refusal { status, error, allowed }: Refusal) -> Self {
        let body = json!({ "kind": error.kind(), "message": error.to_string(), "field": error.field() });
        let mut response = Self::new("application/json", Body::Bytes(body.to_string().into_bytes().into()));
        response.status = status;
        response.headers.extend(allowed.map(|methods| ("Allow", methods)));
        response.headers.extend((status == 401).then(|| ("WWW-Authenticate", "Bearer".to_owned())));
        response
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_date_has_the_one_form_that_http_allows() {
        let moment = time::UtcDateTime::from_unix_timestamp(784_111_777).unwrap();
        assert_eq!(super::http_date(moment), "Sun, 06 Nov 1994 08:49:37 GMT");
    }
}
