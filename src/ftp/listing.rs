//! LIST, NLST and STAT, none of which looks at the disk.

use super::command::Verb;
use super::data::Endpoint;
use super::receive::Interruption;
use super::reply::{Answer, Reply};
use super::session::{Conversation, seconds};
use crate::sys;
use std::time::Instant;

const NAME: &str = "Directory Listings Disabled";
/// As `ls -l` writes it, which is the form that every client parses.
const DETAILS: &str = "-r--r--r--   1 ftp      ftp             0 Jan 01  2005 ";

impl Conversation<'_> {
    pub(super) fn list(&mut self, verb: Verb) -> Answer {
        self.state.restart_at = 0;
        let endpoint = self.take_endpoint()?;
        self.control.send(&Reply::new(150, "Here is the listing"));
        let listing = format!("{}{NAME}\r\n", if verb == Verb::List { DETAILS } else { "" });
        self.send_data(endpoint, &listing).map_err(|interruption| self.answer_interruption(&interruption))?;
        Ok(Reply::new(226, "Listing sent"))
    }

    fn send_data(&mut self, endpoint: Endpoint<'_>, text: &str) -> Result<(), Interruption> {
        let mut link = self.open_data(endpoint)?;
        let deadline = Instant::now() + seconds(self.settings.data_timeout);
        while link.is_handshaking() {
            match link.read(&mut [0; 64]) {
                Err(error) if !sys::is_transient(&error) => return Err(Interruption::Broken(error)),
                _ if link.is_handshaking() => drop(self.wait_during_transfer(link.readable(), deadline)?),
                _ => {}
            }
        }
        link.write_all(text.as_bytes(), deadline).map_err(Interruption::Broken)?;
        link.close();
        Ok(())
    }

    pub(super) fn status(&self, path: &str) -> Answer {
        if path.trim().is_empty() {
            return Ok(self.describe());
        }
        self.logged_in()?;
        Ok(Reply::long(213, "Status", vec![format!("{DETAILS}{NAME}")]))
    }

    pub(super) fn describe(&self) -> Reply {
        let session = self.handle.snapshot();
        let login = session.user.map_or("Not logged in".to_owned(), |user| format!("Logged in as {user}"));
        let transfer = session
            .transfer
            .map(|transfer| format!("Receiving {}: {} bytes so far", transfer.original, transfer.bytes));
        Reply::long(211, "camdrop status", [login].into_iter().chain(transfer).collect())
    }
}
