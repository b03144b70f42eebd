//! Passwords: salted PBKDF2-HMAC-SHA256, in a type that cannot be printed.

use super::field::check_one_line;
use crate::error::{Error, Result};
use crate::limits::{COMMAND_LINE_BYTES, MOST_PASSWORD_ROUNDS, PASSWORD_ROUNDS};
use crate::text::{from_hex, hex, random_bytes};
use sha2::{Digest, Sha256};
use std::fmt;
use subtle::ConstantTimeEq;

const SCHEME: &str = "pbkdf2-sha256";

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Credential {
    /// As typed into a file, or not yet saved.
    Plain(String),
    Hashed {
        rounds: u32,
        salt: Vec<u8>,
        hash: Vec<u8>,
    },
}

impl fmt::Debug for Credential {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("(secret)")
    }
}

impl Credential {
    pub fn plain(password: &str) -> Result<Self> {
        check_one_line("password", password)?;
        let longest = COMMAND_LINE_BYTES - "PASS \r\n".len();
        match password.len() {
            0 => Err(Error::invalid("password", "the password cannot be empty")),
            len if len > longest => {
                Err(Error::invalid("password", format!("the password is longer than {longest} bytes")))
            }
            _ => Ok(Self::Plain(password.to_owned())),
        }
    }

    /// Reads `pbkdf2-sha256$ROUNDS$SALT$HASH`, the last two in hexadecimal.
    pub fn parse_hash(text: &str) -> Option<Self> {
        let [SCHEME, rounds, salt, hash] = text.trim().split('$').collect::<Vec<_>>()[..] else { return None };
        let rounds = rounds.parse().ok().filter(|rounds| (1..=MOST_PASSWORD_ROUNDS).contains(rounds))?;
        Some(Self::Hashed { rounds, salt: from_hex(salt)?, hash: from_hex(hash).filter(|hash| hash.len() == 32)? })
    }

    pub fn to_hash_text(&self) -> Result<String> {
        let write = |rounds, salt: &[u8], hash: &[u8]| format!("{SCHEME}${rounds}${}${}", hex(salt), hex(hash));
        Ok(match self {
            Self::Hashed { rounds, salt, hash } => write(*rounds, salt, hash),
            Self::Plain(password) => {
                let salt = random_bytes::<16>().map_err(|error| Error::io("salt the password", &error))?;
                write(PASSWORD_ROUNDS, &salt, &derive(password, &salt, PASSWORD_ROUNDS))
            }
        })
    }

    /// A refusal always costs one hash, so that its time does not tell whether the user exists.
    pub fn verify(credential: Option<&Self>, attempt: &str) -> bool {
        match credential {
            Some(Self::Hashed { rounds, salt, hash }) => same_secret(&derive(attempt, salt, *rounds), hash),
            Some(Self::Plain(password)) if same_secret(password.as_bytes(), attempt.as_bytes()) => true,
            _ => {
                std::hint::black_box(derive(attempt, &[0; 16], PASSWORD_ROUNDS));
                false
            }
        }
    }

    /// Stands for "this attempt was right for this credential"; a changed password gives another.
    pub fn receipt(&self, key: &[u8; 32], attempt: &str) -> [u8; 32] {
        let stored = match self {
            Self::Plain(password) => password.as_bytes(),
            Self::Hashed { hash, .. } => hash,
        };
        Sha256::new().chain_update(key).chain_update(Sha256::digest(stored)).chain_update(attempt).finalize().into()
    }
}

fn derive(password: &str, salt: &[u8], rounds: u32) -> [u8; 32] {
    pbkdf2::pbkdf2_hmac_array::<Sha256, 32>(password.as_bytes(), salt, rounds)
}

/// Compares digests, so that the time taken says nothing about where two secrets differ.
pub(crate) fn same_secret(one: &[u8], other: &[u8]) -> bool {
    Sha256::digest(one).ct_eq(&Sha256::digest(other)).into()
}

/// A random password for a camera's dial: ten lower-case letters, none of which looks like a digit.
pub fn generate_password() -> Result<String> {
    const LETTERS: &[u8; 16] = b"acdefhjkmnprtuwx";
    let random = random_bytes::<10>().map_err(|error| Error::io("make a password", &error))?;
    Ok(random.iter().map(|byte| char::from(LETTERS[usize::from(byte % 16)])).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hash_made_by_another_implementation_verifies() {
        // From Python: hashlib.pbkdf2_hmac("sha256", "pässword ".encode(), b"salt", 2)
        let credential = Credential::parse_hash(
            "pbkdf2-sha256$2$73616c74$5a93d81342c57d01c6abad4b29b8fbb81df02b0f168c361feb0e042e9a3232ea",
        );
        assert!(Credential::verify(credential.as_ref(), "pässword "));
        assert!(!Credential::verify(credential.as_ref(), "pässword"));
    }

    #[test]
    fn a_password_is_never_printed() {
        assert_eq!(format!("{:?}", Credential::plain("hunter2").unwrap()), "(secret)");
    }
}
