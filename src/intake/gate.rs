//! Checks passwords: at once for a repeat login, slowly for an address that keeps guessing.

use super::session::SessionHandle;
use crate::claims::Claims;
use crate::config::password::Credential;
use crate::limits::{FAILED_LOGIN_MEMORY, FIRST_LOGIN_DELAY, LONGEST_LOGIN_DELAY, REMEMBERED_LOGINS};
use crate::text::{fingerprint, random_bytes};
use parking_lot::Mutex;
use std::collections::VecDeque;
use std::net::IpAddr;
use std::time::{Duration, Instant};
use subtle::ConstantTimeEq;

pub(super) struct Gate {
    key: [u8; 32],
    /// A keyed digest of each password that was found right, to spare the slow hash: cameras log in for every shot.
    receipts: Mutex<VecDeque<[u8; 32]>>,
    /// One hash at a time for each address, so that a flood from one costs the others a single core.
    hashing: Claims,
    /// Each address's count of wrong passwords and when the last came, oldest first.
    failures: Mutex<VecDeque<(IpAddr, u32, Instant)>>,
}

impl Gate {
    pub fn new() -> std::io::Result<Self> {
        Ok(Self {
            key: random_bytes()?,
            receipts: Mutex::default(),
            hashing: Claims::default(),
            failures: Mutex::default(),
        })
    }

    pub fn admits(&self, session: &SessionHandle, credential: Option<&Credential>, attempt: &str) -> bool {
        let receipt = credential.map(|credential| credential.receipt(&self.key, attempt));
        let is_known =
            || receipt.is_some_and(|receipt| self.receipts.lock().iter().any(|known| known.ct_eq(&receipt).into()));
        if is_known() {
            return true;
        }
        let _turn = self.hashing.take(fingerprint([session.remote.ip().to_string().as_str()]));
        if is_known() {
            return true;
        }
        let is_right = !session.is_cut() && Credential::verify(credential, attempt);
        if let Some(receipt) = receipt.filter(|_| is_right) {
            push_bounded(&mut self.receipts.lock(), receipt);
        }
        is_right
    }

    /// How long to hold back a refusal. A right password is never held back, so neighbours behind one router get in.
    pub fn delay_after_failure(&self, address: IpAddr) -> Duration {
        let mut failures = self.failures.lock();
        failures.retain(|(_, _, last)| last.elapsed() < FAILED_LOGIN_MEMORY);
        let index = failures.iter().position(|(known, ..)| *known == address);
        let earlier = index.and_then(|index| failures.remove(index)).map_or(0, |(_, count, _)| count);
        push_bounded(&mut failures, (address, earlier.saturating_add(1), Instant::now()));
        LONGEST_LOGIN_DELAY.min(FIRST_LOGIN_DELAY * (1 << earlier.min(16)))
    }
}

fn push_bounded<T>(list: &mut VecDeque<T>, item: T) {
    if list.len() >= REMEMBERED_LOGINS {
        list.pop_front();
    }
    list.push_back(item);
}
