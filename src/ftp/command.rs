//! The commands, and what each needs. Needs no socket.

use super::lines::Line;
use super::reply::Reply;
use crate::config::encoding::decode_line;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verb {
    User,
    Pass,
    Acct,
    Quit,
    Rein,
    Noop,
    Syst,
    Feat,
    Opts,
    Help,
    Stat,
    Clnt,
    Auth,
    Pbsz,
    Prot,
    Type,
    Mode,
    Stru,
    Allo,
    Pwd,
    Cwd,
    Cdup,
    Mkd,
    Port,
    Eprt,
    Pasv,
    Epsv,
    Stor,
    Stou,
    Appe,
    Rest,
    Abor,
    Size,
    Mdtm,
    Mfmt,
    Rnfr,
    Rnto,
    Dele,
    List,
    Nlst,
    /// Would read from the drop box, or remove a folder of it.
    Refused,
    NotImplemented,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Needs {
    Nothing,
    Argument,
    Login,
    LoginAndArgument,
}

use Needs::{Argument, Login, LoginAndArgument, Nothing};

const TABLE: &[(&str, Verb, Needs)] = &[
    ("USER", Verb::User, Argument),
    ("PASS", Verb::Pass, Nothing),
    ("ACCT", Verb::Acct, Nothing),
    ("QUIT", Verb::Quit, Nothing),
    ("REIN", Verb::Rein, Nothing),
    ("NOOP", Verb::Noop, Nothing),
    ("SYST", Verb::Syst, Nothing),
    ("FEAT", Verb::Feat, Nothing),
    ("OPTS", Verb::Opts, Argument),
    ("HELP", Verb::Help, Nothing),
    ("STAT", Verb::Stat, Nothing),
    ("CLNT", Verb::Clnt, Nothing),
    ("AUTH", Verb::Auth, Argument),
    ("PBSZ", Verb::Pbsz, Argument),
    ("PROT", Verb::Prot, Argument),
    ("TYPE", Verb::Type, Argument),
    ("MODE", Verb::Mode, Argument),
    ("STRU", Verb::Stru, Argument),
    ("ALLO", Verb::Allo, Login),
    ("PWD", Verb::Pwd, Login),
    ("XPWD", Verb::Pwd, Login),
    ("CWD", Verb::Cwd, Login),
    ("XCWD", Verb::Cwd, Login),
    ("CDUP", Verb::Cdup, Login),
    ("XCUP", Verb::Cdup, Login),
    ("MKD", Verb::Mkd, LoginAndArgument),
    ("XMKD", Verb::Mkd, LoginAndArgument),
    ("PORT", Verb::Port, LoginAndArgument),
    ("EPRT", Verb::Eprt, LoginAndArgument),
    ("PASV", Verb::Pasv, Login),
    ("EPSV", Verb::Epsv, Login),
    ("STOR", Verb::Stor, LoginAndArgument),
    ("STOU", Verb::Stou, Login),
    ("APPE", Verb::Appe, LoginAndArgument),
    ("REST", Verb::Rest, LoginAndArgument),
    ("ABOR", Verb::Abor, Nothing),
    ("SIZE", Verb::Size, LoginAndArgument),
    ("MDTM", Verb::Mdtm, LoginAndArgument),
    ("MFMT", Verb::Mfmt, LoginAndArgument),
    ("RNFR", Verb::Rnfr, LoginAndArgument),
    ("RNTO", Verb::Rnto, LoginAndArgument),
    ("DELE", Verb::Dele, LoginAndArgument),
    ("LIST", Verb::List, Login),
    ("NLST", Verb::Nlst, Login),
    ("RETR", Verb::Refused, Login),
    ("RMD", Verb::Refused, Login),
    ("XRMD", Verb::Refused, Login),
    ("SITE", Verb::NotImplemented, Nothing),
    ("SMNT", Verb::NotImplemented, Nothing),
    ("MLSD", Verb::NotImplemented, Nothing),
    ("MLST", Verb::NotImplemented, Nothing),
    ("LANG", Verb::NotImplemented, Nothing),
    ("HOST", Verb::NotImplemented, Nothing),
    ("CCC", Verb::NotImplemented, Nothing),
    ("ADAT", Verb::NotImplemented, Nothing),
];

/// Has no `Debug`, since the argument may be a password.
pub(crate) struct Command {
    pub verb: Verb,
    name: &'static str,
    needs: Needs,
    /// Everything after the first space, with its own spaces.
    pub argument: String,
}

/// Telnet's "interpret as command" (RFC 854).
const IAC: u8 = 0xff;

impl Command {
    /// None for a blank line, which gets no reply: one would put the client's replies out of step.
    pub fn parse(line: &Line) -> Option<Result<Self, Reply>> {
        let Line::Whole(bytes) = line else { return Some(Err(Reply::new(500, "The line is too long"))) };
        let mut bytes = &bytes[..];
        // Interrupt and Synch come before ABOR (RFC 959 section 4.1.3); WILL, WONT, DO and DONT take an option.
        while let [IAC, 0xfb..=0xfe, _, rest @ ..] | [0xf0..=IAC | b' ' | b'\t' | b'\r' | 0, rest @ ..] = bytes {
            bytes = rest;
        }
        if bytes.is_empty() {
            return None;
        }
        let (word, argument) =
            bytes.split_at(bytes.iter().position(|byte| matches!(byte, b' ' | b'\t')).unwrap_or(bytes.len()));
        let Some(&(name, verb, needs)) = TABLE.iter().find(|(name, ..)| name.as_bytes().eq_ignore_ascii_case(word))
        else {
            return Some(Err(Reply::new(500, "Unknown command")));
        };
        Some(Ok(Self { verb, name, needs, argument: decode_line(&unescape(argument.get(1..).unwrap_or_default())) }))
    }

    pub fn needs_login(&self) -> bool {
        matches!(self.needs, Login | LoginAndArgument)
    }

    pub fn check(&self, is_logged_in: bool) -> Result<(), Reply> {
        match self.needs {
            _ if self.needs_login() && !is_logged_in => Err(Reply::not_logged_in()),
            Argument | LoginAndArgument if self.argument.is_empty() => {
                Err(Reply::new(501, format!("{} needs an argument", self.name)))
            }
            _ => Ok(()),
        }
    }

    /// The line as a transcript may show it.
    pub fn masked(&self) -> String {
        match self.verb {
            Verb::Pass | Verb::Acct => format!("{} ****", self.name),
            _ if self.argument.is_empty() => self.name.to_owned(),
            _ => format!("{} {}", self.name, self.argument),
        }
    }

    /// The commands that work, for HELP.
    pub fn names() -> impl Iterator<Item = &'static str> {
        TABLE
            .iter()
            .filter(|(_, verb, _)| !matches!(verb, Verb::Refused | Verb::NotImplemented))
            .map(|(name, ..)| *name)
    }
}

/// A doubled IAC is one byte, and a CR in a name is followed by NUL (RFC 2640 section 3.1).
fn unescape(mut rest: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(rest.len());
    while let [byte @ IAC, IAC, after @ ..] | [byte @ b'\r', 0, after @ ..] | [byte, after @ ..] = rest {
        plain.push(*byte);
        rest = after;
    }
    plain
}
