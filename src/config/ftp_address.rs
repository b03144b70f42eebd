//! Where an FTP destination is: `ftp[s]://USER:PASSWORD@HOST:PORT/PATH`.

use super::typed::percent_decoded;
use crate::error::{Error, Result};
use std::fmt;

const FTP_PORT: u16 = 21;

/// It holds no password, so it can be printed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct FtpAddress {
    pub tls: bool,
    pub user: String,
    pub host: String,
    pub port: u16,
    /// From the folder that the login begins in; empty for that folder itself.
    pub path: String,
}

impl FtpAddress {
    /// The address, and the password if the text holds one. No error quotes the text.
    pub fn parse(text: &str) -> Result<(Self, Option<String>)> {
        let refuse =
            |cause: &str| Error::invalid("to", format!("{cause}; write ftp[s]://USER:PASSWORD@HOST:PORT/PATH"));
        let (scheme, rest) = text.trim().split_once("://").ok_or_else(|| refuse("the address lacks its ://"))?;
        let tls = match scheme.to_ascii_lowercase().as_str() {
            "ftp" => false,
            "ftps" | "ftpes" => true,
            _ => {
                let message =
                    "to takes a folder, ftp:// or ftps://; reach SFTP, S3 or WebDAV with a command such as rclone";
                return Err(Error::invalid("to", message));
            }
        };
        // The last `@` ends the login, since people paste passwords and e-mail addresses as they are.
        let (login, place) = rest.rsplit_once('@').unwrap_or(("anonymous", rest));
        let (user, password) = login.split_once(':').map_or((login, None), |(user, password)| (user, Some(password)));
        let (server, path) = place.split_once('/').unwrap_or((place, ""));
        let (host, port) = match server.rsplit_once(':').filter(|(_, port)| !port.ends_with(']')) {
            Some((host, port)) => (host, port.parse().ok().filter(|port| *port != 0)),
            None => (server, Some(FTP_PORT)),
        };
        let port = port.ok_or_else(|| refuse("the port is not a number from 1 to 65535"))?;
        let host = host.trim_start_matches('[').trim_end_matches(']');
        if host.is_empty() || !host.chars().all(|letter| letter.is_ascii_alphanumeric() || ".-_:".contains(letter)) {
            return Err(refuse("the server's name is missing or misspelled"));
        }
        if user.is_empty() || user.contains('/') {
            return Err(refuse("the user's name is missing, or an @ in the path is not written as %40"));
        }
        let decode = |part: &str| {
            let decoded = percent_decoded(part).filter(|decoded| !decoded.contains(char::is_control));
            decoded.ok_or_else(|| refuse("the address holds a control character, or a % that is not written as %25"))
        };
        let (user, path) = (decode(user)?, decode(path.trim_end_matches('/'))?);
        Ok((Self { tls, user, host: host.to_owned(), port, path }, password.map(decode).transpose()?))
    }

    /// Whether a password that was given for one may be sent to the other.
    pub fn is_same_account(&self, other: &Self) -> bool {
        (self.tls, &self.user, &self.host, self.port) == (other.tls, &other.user, &other.host, other.port)
    }
}

impl fmt::Display for FtpAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let escaped = |text: &str| text.replace('%', "%25").replace('@', "%40");
        let user = escaped(&self.user).replace(':', "%3A").replace('/', "%2F");
        write!(f, "{}://{user}@", if self.tls { "ftps" } else { "ftp" })?;
        if self.host.contains(':') { write!(f, "[{}]", self.host) } else { f.write_str(&self.host) }?;
        if self.port != FTP_PORT {
            write!(f, ":{}", self.port)?;
        }
        write!(f, "/{}", escaped(&self.path))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_shown_without_its_password_and_reads_back() {
        for (typed, shown, password) in [
            ("ftp://desk.example", "ftp://anonymous@desk.example/", None),
            ("FTPS://jo:p%40ss@desk.example:2121/in box/", "ftps://jo@desk.example:2121/in box", Some("p@ss")),
            ("ftp://jo@mail.example:a/b@c:d%@[::1]:21//srv", "ftp://jo%40mail.example@[::1]//srv", Some("a/b@c:d%")),
        ] {
            let (address, found) = FtpAddress::parse(typed).unwrap();
            assert_eq!((address.to_string().as_str(), found.as_deref()), (shown, password));
            assert_eq!(FtpAddress::parse(shown).unwrap(), (address, None));
        }
    }

    #[test]
    fn a_refusal_never_quotes_the_password() {
        for typed in [
            "sftp://a:hunter2@h",
            "ftp://a:hunter2@h:x",
            "ftp://a:hunter2",
            "ftp://a:hunter2%0D%0A@h",
            "ftp://:hunter2@h",
        ] {
            assert!(!FtpAddress::parse(typed).unwrap_err().to_string().contains("hunter2"));
        }
    }
}
