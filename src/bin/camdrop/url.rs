//! A link, as a person at the terminal gets it.

use crate::output::{self, remark};
use qrcodegen::{QrCode, QrCodeEcc};
use std::net::SocketAddr;

/// The light margin that a scanner needs, in modules.
const QUIET_ZONE: i32 = 4;

pub fn warn_if_exposed(address: SocketAddr) {
    if !address.ip().is_loopback() {
        remark(
            "warning: the console is plain HTTP. Anyone who can listen on this network can read its link, \
             and with it control the server. Use it only on a network that you trust.",
        );
    }
}

/// The link, and its QR code if a phone can reach it.
pub fn with_code(url: &str, address: SocketAddr) -> String {
    if address.ip().is_loopback() { url.to_owned() } else { and_code(url) }
}

pub fn and_code(url: &str) -> String {
    match QrCode::encode_text(url, QrCodeEcc::Low) {
        Ok(code) => format!("{url}\n\n{}", draw(&code, output::takes_escape_codes())),
        Err(_) => url.to_owned(),
    }
}

/// Two rows of modules to a line, with ink for the light ones. Colours make that true on a light terminal too.
fn draw(code: &QrCode, has_colour: bool) -> String {
    let (on, off) = if has_colour { ("\x1b[97;40m", "\x1b[0m") } else { ("", "") };
    let span = || -QUIET_ZONE..code.size() + QUIET_ZONE;
    let cell = |x, y| match (code.get_module(x, y), code.get_module(x, y + 1)) {
        (false, false) => '█',
        (false, true) => '▀',
        (true, false) => '▄',
        (true, true) => ' ',
    };
    let line = |y| format!("  {on}{}{off}", span().map(|x| cell(x, y)).collect::<String>());
    span().step_by(2).map(line).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_link_that_a_phone_can_reach_gets_a_code() {
        assert_eq!(with_code("link", "127.0.0.1:8021".parse().unwrap()), "link");
        let shown = with_code("link", "0.0.0.0:8021".parse().unwrap());
        // The top edge of a finder pattern, inside its margin.
        assert!(shown.starts_with("link\n") && shown.contains("████ ▄▄▄▄▄ █"), "{shown}");
    }
}
