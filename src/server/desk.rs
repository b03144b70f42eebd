//! Where the picture desk meets the server and the outbox.

use super::Server;
use crate::error::Result;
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
        let (shot, before) = self.keep_rating(shot, rating)?;
        self.folder().announce(Event::Rated { shot: shot.id.clone(), rating });
        let _ = (before, Deed::Manage, Self::records_of); //RELEASE
        Ok(shot)
    }

    /// Owes a shot's files to one destination, whatever its rating.
    pub fn send(&self, shot: &str, destination: &str) -> Result<()> {
        self.acting(|sight| sight.allow(Deed::Manage))?;
        let _ = shot;
        Err(crate::Error::new(crate::ErrorKind::NotFound, format!("there is no destination {destination:?}"))) //SEND
    }

    fn records_of(&self, shot: &Shot) -> Result<Vec<Record>> {
        shot.files.iter().map(|file| self.folder().record(file.record)).collect()
    }
}
