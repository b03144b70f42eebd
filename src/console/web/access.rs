//! Who may ask.

use super::request::Request;
use super::response::Refusal;
use sha2::{Digest, Sha256};
use std::net::{Ipv4Addr, Ipv6Addr};

pub(super) fn check_site(request: &Request) -> Result<(), Refusal> {
    // Stops DNS rebinding, in which another site's name is made to point at this machine.
    let Some(host) = request.header("host")?.filter(|host| is_address_or_localhost(host)) else {
        return Err(Refusal::new(403, "open the console by its address or as localhost, not by another name"));
    };
    // Stops another site's page from acting through the visitor's browser.
    match request.header("origin")? {
        Some(origin) if origin.strip_prefix("http://") != Some(host) => {
            Err(Refusal::new(403, "requests from other sites are refused"))
        }
        _ => Ok(()),
    }
}

/// The port may be any, since a tunnel changes it.
fn is_address_or_localhost(host: &str) -> bool {
    let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    let bracketed = name.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    name.eq_ignore_ascii_case("localhost")
        || name.parse::<Ipv4Addr>().is_ok()
        || bracketed.is_some_and(|inner| inner.parse::<Ipv6Addr>().is_ok())
}

pub(super) fn check_token(request: &Request, token: &str) -> Result<(), Refusal> {
    let given = request.header("authorization")?.and_then(|value| value.split_once(' '));
    // Digests are compared, so that the time taken says nothing about the token.
    match given.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")) {
        Some((_, given)) if Sha256::digest(given.trim()) == Sha256::digest(token) => Ok(()),
        _ => Err(Refusal::new(401, "the token is missing or wrong; `camdrop console` prints the link that holds it")),
    }
}
