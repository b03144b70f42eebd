//! Says why a handshake failed, from rustls's error and from what the client offered.

use crate::intake::Handshake;
use rustls::{Error, InvalidMessage};

/// A camera's first message fits, up to the end of its cipher suites.
pub(super) const HELLO_BYTES: usize = 512;

/// The newest version and the cipher suites in a ClientHello (RFC 5246 section 7.4.1.2).
fn offer(hello: &[u8]) -> Option<(u16, Vec<u16>)> {
    const BEFORE_VERSION: usize = 9;
    const RANDOM_BYTES: usize = 32;
    let pair = |at: usize| Some(u16::from_be_bytes(hello.get(at..at + 2)?.try_into().ok()?));
    (hello.first() == Some(&0x16) && hello.get(5) == Some(&0x01)).then_some(())?;
    let session_id = BEFORE_VERSION + 2 + RANDOM_BYTES;
    let suites = session_id + 1 + usize::from(*hello.get(session_id)?);
    let places = (suites + 2..).step_by(2).take(usize::from(pair(suites)? / 2));
    Some((pair(BEFORE_VERSION)?, places.map_while(pair).collect()))
}

/// GCM, CCM and ChaCha20, by IANA's register of cipher suites.
fn is_aead(suite: u16) -> bool {
    matches!(suite, 0x009C..=0x00AD | 0x1301..=0x1305 | 0xC02B..=0xC032 | 0xC09C..=0xC0AF | 0xCCA8..=0xCCAE)
}

fn is_aead_with_ecdhe(suite: u16) -> bool {
    matches!(suite, 0x1301..=0x1305 | 0xC02B | 0xC02C | 0xC02F | 0xC030 | 0xC0AC..=0xC0AF | 0xCCA8 | 0xCCA9)
}

pub(super) fn explain(error: &Error, hello: &[u8]) -> Handshake {
    match (error, offer(hello)) {
        (Error::AlertReceived(alert), _) => Handshake::Alert(format!("it sent the alert {alert:?}")),
        (_, Some((..=0x0300, _))) => Handshake::OnlyVersion("SSL 3"),
        (_, Some((0x0301, _))) => Handshake::OnlyVersion("TLS 1.0"),
        (_, Some((0x0302, _))) => Handshake::OnlyVersion("TLS 1.1"),
        (Error::PeerIncompatible(_), Some((_, suites))) if !suites.iter().copied().any(is_aead) => Handshake::OnlyCbc,
        (Error::PeerIncompatible(_), Some((_, suites))) if !suites.iter().copied().any(is_aead_with_ecdhe) => {
            Handshake::OnlyRsaKeyExchange
        }
        // The oldest stacks open with a hello in the form of SSL 2, which names their newest version all the same.
        _ if matches!(hello, [0x80..=0x83, _, 0x01, 0x03, ..=0x02, ..]) => Handshake::OnlyVersion("TLS 1.1 or older"),
        (Error::InvalidMessage(InvalidMessage::InvalidContentType), _) => Handshake::Unencrypted,
        (other, _) => Handshake::Other(other.to_string()),
    }
}
