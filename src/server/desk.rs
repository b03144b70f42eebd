//! Where the picture desk meets the server and the outbox.

use super::Server;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Event, Record};
use crate::gallery::{Deed, Gallery, Shot};

impl Server {
    /// Its shots, pictures and ratings. What is done through it reaches this server's subscribers.
    pub fn gallery(&self) -> &Gallery {
        &self.gallery
    }
}

impl Gallery {
    /// Gives a shot 0 to 5 stars, which are kept in the server folder. Its files are then owed to each destination
    /// whose least rating it now meets. A link needs `can_rate`.
    pub fn rate(&self, shot: &str, rating: u8) -> Result<Shot> {
        let shot = self.keep_rating(shot, rating)?;
        self.folder().announce(Event::Rated { shot: shot.id.clone(), rating });
        let release = || self.folder().release_rated(&self.records_of(&shot)?, rating);
        self.acting(|_| {
            release().map_err(|error| {
                Error::new(ErrorKind::Io, format!("the stars are kept, but the shot is not sent: {error}"))
            })
        })?;
        Ok(shot)
    }

    /// Owes a shot's files to one destination, whatever its rating. Those that it has had are not sent again.
    pub fn send(&self, shot: &str, destination: &str) -> Result<()> {
        self.acting(|sight| sight.allow(Deed::Manage))?;
        self.folder().send_records(destination, &self.records_of(&self.shot(shot)?)?).map(drop)
    }

    fn records_of(&self, shot: &Shot) -> Result<Vec<Record>> {
        shot.files.iter().map(|file| self.folder().record(file.record)).collect()
    }
}
