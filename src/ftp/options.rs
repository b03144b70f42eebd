//! Commands that only describe the server or agree on a transfer's form.

use super::command::Command;
use super::reply::{Answer, Reply};

/// RFC 2389 section 3.
pub(super) fn features() -> Reply {
    let tls: &[&str] = if cfg!(feature = "tls") { &["AUTH TLS", "PBSZ", "PROT"] } else { &[] };
    let always = ["EPRT", "EPSV", "MDTM", "MFMT", "PASV", "REST STREAM", "SIZE", "TVFS", "UTF8"];
    Reply::long(211, "Features", tls.iter().chain(&always).map(|feature| (*feature).to_owned()).collect())
}

pub(super) fn help() -> Reply {
    let names: Vec<_> = Command::names().collect();
    Reply::long(214, "This server takes uploads only. It knows:", names.chunks(12).map(|row| row.join(" ")).collect())
}

fn words(argument: &str) -> String {
    argument.split_whitespace().collect::<Vec<_>>().join(" ").to_ascii_uppercase()
}

/// Names are read as UTF-8, else Windows-1252, whatever is asked for.
pub(super) fn opts(argument: &str) -> Answer {
    match words(argument).split(' ').next() {
        Some("UTF8" | "UTF-8") => Ok(Reply::ok()),
        _ => Err(Reply::new(501, "Unknown option")),
    }
}

/// Bytes are stored as sent under every type: a camera that says ASCII still sends a photo.
pub(super) fn representation(argument: &str) -> Answer {
    match words(argument).as_str() {
        "I" | "A" | "A N" | "A T" | "A C" | "L 8" | "L8" | "I N" => Ok(Reply::ok()),
        other if other.starts_with(['E', 'L']) => Err(Reply::new(504, "That type is not supported")),
        _ => Err(Reply::new(501, "Unknown type")),
    }
}

/// MODE and STRU, of which one value each is served.
pub(super) fn only(served: &str, argument: &str) -> Answer {
    if words(argument) == served {
        Ok(Reply::ok())
    } else {
        Err(Reply::new(504, "Only stream mode and file structure are supported"))
    }
}

/// AUTH. `is_encrypted` is about the control connection, here and below.
pub(super) fn mechanism(argument: &str, is_encrypted: bool) -> Result<(), Reply> {
    match words(argument).as_str() {
        "TLS" | "TLS-C" if is_encrypted => Err(Reply::new(503, "TLS is in use already")),
        "TLS" | "TLS-C" => Ok(()),
        _ => Err(Reply::new(504, "Only AUTH TLS is supported")),
    }
}

fn needs_auth() -> Reply {
    Reply::new(503, "Send AUTH TLS first")
}

/// PBSZ.
pub(super) fn buffer_size(is_encrypted: bool) -> Answer {
    is_encrypted.then(|| Reply::new(200, "PBSZ=0")).ok_or_else(needs_auth)
}

/// PROT: whether data connections are to be encrypted.
pub(super) fn protection(level: &str, is_encrypted: bool) -> Result<bool, Reply> {
    match words(level).as_str() {
        "C" => Ok(false),
        "P" => is_encrypted.then_some(true).ok_or_else(needs_auth),
        "S" | "E" => Err(Reply::new(536, "Only the levels C and P are supported")),
        _ => Err(Reply::new(504, "Unknown protection level")),
    }
}
