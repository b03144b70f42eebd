//! What every kind of destination can do.

use super::note::{Note, last_part, with_name};
use super::parcel::Parcel;
use super::receipts::Receipt;
use super::route::Route;
use super::{command, folder, ftp};
use crate::config::ServerFolder;
use crate::config::destination::Way;
use crate::limits::FILES_OF_ONE_NAME;
use crate::naming::FileName;
use crate::storage::Store;
use parking_lot::Mutex;
use std::collections::BTreeSet;
use std::net::{Shutdown, TcpStream};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};
use std::time::Duration;

/// Why one photo was not delivered. Each text is a cause, in words.
#[derive(Debug)]
pub(super) enum Failure {
    /// It is tried again.
    Photo(String),
    Never(String),
    /// Another program is writing to it.
    BeingEdited,
    Cancelled,
}

/// One photo for one destination.
pub(super) struct Order<'a> {
    pub note: &'a Note,
    pub parcel: &'a Parcel,
    /// The folders that the destination's variables put in front of the photo's path.
    pub folders: &'a [String],
    /// The copy of the very file that this one completed, replaced or was renamed from.
    pub earlier: Option<&'a Receipt>,
    /// What the destination has been given under names like this one.
    pub receipts: &'a [Receipt],
    /// The name that an earlier try may have stored it under.
    #[cfg_attr(not(feature = "deliver"), allow(dead_code))]
    pub trying: Option<&'a str>,
    /// Notes such a name; an empty one takes that back.
    #[cfg_attr(not(feature = "deliver"), allow(dead_code))]
    pub note_trying: &'a dyn Fn(&str),
    /// A folder on the photo's volume that is the courier's to use.
    pub scratch: &'a Path,
    pub sync: bool,
}

impl Order<'_> {
    /// The earlier copy, if this photo takes its place under the same name.
    pub fn replaces(&self) -> Option<&Receipt> {
        self.earlier.filter(|earlier| earlier.sha256 != self.parcel.sha256)
    }

    /// The paths that other photos were given, in lower case.
    pub fn taken(&self) -> BTreeSet<String> {
        let others = self.receipts.iter().filter(|receipt| receipt.sha256 != self.parcel.sha256);
        others.map(|receipt| receipt.copy.to_lowercase()).collect()
    }

    /// `wanted` and then its numbered forms, but for those that other photos were given.
    pub fn free_names(&self, wanted: String) -> impl Iterator<Item = String> + use<> {
        let taken = self.taken();
        (1..=FILES_OF_ONE_NAME)
            .map(move |number| with_name(&wanted, &FileName::new(last_part(&wanted)).numbered(number, false)))
            .filter(move |name| !taken.contains(&name.to_lowercase()))
    }
}

pub(super) trait Courier {
    /// Gets ready for a photo. The error is why none can be delivered now.
    fn connect(&mut self, sync: bool) -> Result<(), String>;

    /// Gives the copy's path at the destination. `renames` is what has been learned of an FTP server.
    fn send(&mut self, order: &Order<'_>, renames: &mut Option<bool>) -> Result<String, Failure>;

    /// Delivers a small file, and takes it back where it can. Gives a sentence on what that has shown.
    fn try_out(&mut self, order: &Order<'_>, renames: &mut Option<bool>) -> Result<String, Failure>;

    /// Whether a copy is still there, as far as that can be seen at no cost.
    fn still_has(&self, _receipt: &Receipt) -> bool {
        true
    }

    /// How long it is worth keeping for a further photo.
    fn linger(&self) -> Duration {
        Duration::ZERO
    }
}

/// The error is why the route cannot be used.
pub(super) fn for_route(
    route: &Route,
    server_folder: &ServerFolder,
    store: &Arc<Store>,
    cancel: &Arc<Cancel>,
) -> Result<Box<dyn Courier>, String> {
    let destination = &route.destination;
    Ok(match &destination.way {
        Some(Way::Folder(path)) => Box::new(folder::Folder::new(server_folder, path, store, cancel)),
        Some(Way::Ftp(address)) => ftp::courier(server_folder, address, destination, cancel)?,
        Some(Way::Command(program)) => Box::new(command::Command::new(server_folder, program, destination, cancel)),
        None => return Err(route.fault.clone().unwrap_or_default()),
    })
}

/// Ends deliveries early; they are made again at the next start.
#[derive(Default)]
pub(super) struct Cancel {
    pub flag: AtomicBool,
    sockets: Mutex<Vec<Weak<TcpStream>>>,
}

impl Cancel {
    pub fn is_set(&self) -> bool {
        self.flag.load(Ordering::Relaxed)
    }

    /// The socket can be cut for as long as the result is kept.
    #[cfg_attr(not(feature = "deliver"), allow(dead_code))]
    pub fn watch(&self, socket: &TcpStream) -> std::io::Result<Arc<TcpStream>> {
        let watched = Arc::new(socket.try_clone()?);
        let mut sockets = self.sockets.lock();
        sockets.retain(|socket| socket.strong_count() > 0);
        sockets.push(Arc::downgrade(&watched));
        if self.is_set() { Err(std::io::Error::other("the server is closing")) } else { Ok(watched) }
    }

    /// Ends the waits that the flag does not reach.
    pub fn cut_sockets(&self) {
        for socket in self.sockets.lock().iter().filter_map(Weak::upgrade) {
            socket.shutdown(Shutdown::Both).ok(); // It fails only for one that is down already.
        }
    }
}
