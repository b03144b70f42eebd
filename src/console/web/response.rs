//! Replies, and the headers that every one of them has.

use super::feed::Feed;
use crate::budget::{self, Budget, Reservation};
use crate::{Error, ErrorKind};
use serde::Serialize;
use serde_json::json;
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Write};
use time::UtcDateTime;

/// The policy lets the page run only its own files, talk only to us, and never turn text into markup.
const COMMON_HEADERS: &str = "\
Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; \
media-src 'self' blob:; connect-src 'self'; base-uri 'none'; form-action 'none'; \
frame-ancestors 'none'; require-trusted-types-for 'script'\r\n\
X-Content-Type-Options: nosniff\r\n\
Cross-Origin-Resource-Policy: same-origin\r\n\
Referrer-Policy: no-referrer\r\n\
Cache-Control: no-store\r\n\
Connection: close\r\n";

const FILE_CHUNK_BYTES: usize = 64 << 10;

pub(super) const STATUS_OF_KIND: [(ErrorKind, u16); 7] = [
    (ErrorKind::Forbidden, 403),
    (ErrorKind::Invalid, 400),
    (ErrorKind::NotFound, 404),
    (ErrorKind::AlreadyExists, 409),
    (ErrorKind::AddressInUse, 409),
    (ErrorKind::Io, 500),
    (ErrorKind::Unsupported, 501),
];

/// Large answers on their way to browsers. It is apart from the budget for work, which a slow browser must not hold up.
static BEING_SENT: Budget = Budget::new();

pub(super) fn most_being_sent() -> u64 {
    budget::total() / 2
}

/// Waits its turn. The result belongs in [`Response::memory`].
pub(super) fn reserve_until_sent(bytes: u64) -> crate::Result<Reservation<'static>> {
    let total = most_being_sent();
    BEING_SENT.reserve(bytes.min(total), total)
}

type Writing = dyn FnOnce(&mut dyn Write) -> io::Result<()>;

pub(super) enum Body {
    Bytes(Cow<'static, [u8]>),
    File(io::Take<File>),
    Events(Feed),
    /// Written as it is made, so that memory does not grow with it.
    Streamed(Box<Writing>),
}

pub(super) struct Response {
    pub status: u16,
    pub headers: Vec<(&'static str, String)>,
    pub body: Body,
    /// For a large body, until it has been sent.
    pub memory: Option<Reservation<'static>>,
}

impl Response {
    pub fn new(content_type: &str, body: Body) -> Self {
        Self { status: 200, headers: vec![("Content-Type", content_type.to_owned())], body, memory: None }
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

    /// Makes it a download (RFC 6266). Every byte of the name but the plainest is percent-encoded.
    pub fn saved_as(self, name: &str) -> Self {
        let encode = |byte: u8| match byte.is_ascii_alphanumeric() || b"._-".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
        let name: String = name.bytes().map(encode).collect();
        self.with_header("Content-Disposition", format!("attachment; filename*=UTF-8''{name}"))
    }

    pub fn write_head(&self, wire: &mut dyn Write) -> io::Result<()> {
        let len = match &self.body {
            Body::Bytes(bytes) => Some(bytes.len() as u64),
            Body::File(file) => Some(file.limit()),
            Body::Events(_) | Body::Streamed(_) => None,
        };
        // The reason phrase is optional (RFC 9112 section 4).
        let mut head =
            format!("HTTP/1.1 {} \r\nDate: {}\r\n{COMMON_HEADERS}", self.status, http_date(UtcDateTime::now()));
        head.extend(self.headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")));
        head.extend(len.map(|len| format!("Content-Length: {len}\r\n")));
        head.extend(matches!(self.body, Body::Streamed(_)).then_some("Transfer-Encoding: chunked\r\n"));
        wire.write_all((head + "\r\n").as_bytes())
    }

    pub fn write_body(self, wire: &mut dyn Write) -> io::Result<()> {
        let _until_sent = self.memory;
        match self.body {
            Body::Bytes(bytes) => wire.write_all(&bytes),
            Body::File(file) => io::copy(&mut BufReader::with_capacity(FILE_CHUNK_BYTES, file), wire).map(drop),
            Body::Events(feed) => feed.write_to(wire),
            Body::Streamed(write) => {
                let mut chunks = BufWriter::with_capacity(FILE_CHUNK_BYTES, Chunked(wire));
                write(&mut chunks)?;
                chunks.into_inner()?.0.write_all(b"0\r\n\r\n")
            }
        }
    }
}

/// Writes each piece as a chunk (RFC 9112 section 7.1), so that a body that breaks off cannot pass for a whole one.
struct Chunked<'a>(&'a mut dyn Write);

impl Write for Chunked<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !bytes.is_empty() {
            self.0.write_all(&[format!("{:X}\r\n", bytes.len()).as_bytes(), bytes, b"\r\n"].concat())?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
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

    pub fn owner_only() -> Self {
        Error::new(ErrorKind::Forbidden, "this link shows photos, and does nothing else").into()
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
