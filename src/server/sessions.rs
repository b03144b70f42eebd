//! The table of sessions: who is let in, and who makes way.

use crate::accept::Reception;
use crate::config::Settings;
use crate::error::Result;
use crate::event::{Event, Subject, Warning, WarningKind};
use crate::ftp;
use crate::intake::{Services, Session, SessionHandle};
use crate::limits::{IDLE_ENOUGH_TO_YIELD, SILENT_ADDRESSES};
use crate::sys;
use crate::threads::Threads;
use parking_lot::Mutex;
use std::collections::BTreeMap;
use std::io::Write;
use std::net::{IpAddr, SocketAddr, TcpStream};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

#[derive(Default)]
struct Table {
    /// Oldest first.
    handles: Vec<Arc<SessionHandle>>,
    last_serial: u64,
}

impl Table {
    /// Those that were cut are only tidying up, and take nobody's place.
    fn live(&self) -> impl Iterator<Item = &Arc<SessionHandle>> {
        self.handles.iter().filter(|handle| !handle.is_cut())
    }

    /// The error says which limit is reached.
    fn make_room(&self, address: IpAddr, settings: &Settings) -> std::result::Result<(), String> {
        let per_address = settings.max_sessions_per_address;
        let own = || self.live().filter(|handle| handle.remote.ip() == address);
        if own().count() >= per_address as usize {
            // A camera that keeps losing its Wi-Fi leaves connections behind, which must not lock it out.
            match own()
                .max_by_key(|handle| handle.idle_time())
                .filter(|handle| handle.idle_time() >= IDLE_ENOUGH_TO_YIELD)
            {
                Some(longest_idle) => longest_idle.cut(),
                None => {
                    return Err(format!("{address} has {per_address} connections already (max_sessions_per_address)"));
                }
            }
        }
        if self.live().count() < settings.max_sessions as usize {
            return Ok(());
        }
        // A flood of silent connections must not keep a camera out, so the address with the most gives one up.
        let mut silent = BTreeMap::<IpAddr, (usize, &SessionHandle)>::new();
        for handle in self.live().filter(|handle| !handle.is_logged_in()) {
            silent.entry(handle.remote.ip()).or_insert((0, handle)).0 += 1;
        }
        let own = silent.get(&address).map_or(0, |(count, _)| *count);
        let is_spread_flood = own == 0 && silent.len() >= SILENT_ADDRESSES;
        let hog = silent.values().max_by_key(|(count, oldest)| (*count, std::cmp::Reverse(oldest.serial)));
        match hog.filter(|(count, _)| *count > own + 1 || is_spread_flood) {
            Some((_, oldest)) => {
                oldest.cut();
                Ok(())
            }
            None => Err(format!("there are {} connections already (max_sessions)", settings.max_sessions)),
        }
    }
}

pub(super) struct Sessions {
    services: Arc<Services>,
    ftp: ftp::Shared,
    table: Mutex<Table>,
    threads: Threads,
}

impl Sessions {
    pub fn new(services: Arc<Services>) -> Result<Arc<Self>> {
        Ok(Arc::new(Self {
            ftp: ftp::Shared::new(&services)?,
            services,
            table: Mutex::default(),
            threads: Threads::default(),
        }))
    }

    fn serve(&self, handle: &SessionHandle, settings: Arc<Settings>) {
        match catch_unwind(AssertUnwindSafe(|| ftp::serve(&self.services, &self.ftp, handle, settings))) {
            Ok(Ok(())) => {}
            Ok(Err(error)) => log::debug!("session {} ended before its greeting: {error}", handle.serial),
            Err(_) => {
                let message =
                    format!("A fault in camdrop ended the session of {}. Other sessions go on.", handle.remote.ip());
                self.services.events.warn(Warning::new(
                    WarningKind::Internal,
                    Subject::Server,
                    message,
                    "Send the last photo again, and report this.",
                ));
            }
        }
        self.remove(handle);
        // Closing is not enough while a child that the host has forked holds a copy of the socket.
        sys::cut(&handle.socket)
            .unwrap_or_else(|error| log::trace!("session {} was closed already: {error}", handle.serial));
        self.services.events.publish(Event::Disconnected { session: handle.serial });
    }

    fn remove(&self, handle: &SessionHandle) {
        let mut table = self.table.lock();
        table.handles.retain(|other| other.serial != handle.serial);
        if table.handles.is_empty() {
            self.ftp.pipes.close_idle();
        }
    }

    pub fn count(&self) -> usize {
        self.table.lock().handles.len()
    }

    pub fn snapshot(&self) -> Vec<Session> {
        self.table.lock().handles.iter().map(|handle| handle.snapshot()).collect()
    }

    pub fn drop_one(&self, serial: u64) -> bool {
        self.table.lock().handles.iter().find(|handle| handle.serial == serial).inspect(|handle| handle.cut()).is_some()
    }

    /// The listener must be closed first.
    pub fn drop_all(&self) {
        self.table.lock().handles.iter().for_each(|handle| handle.cut());
        self.threads.join_all();
    }
}

impl Reception for Sessions {
    fn admit(self: &Arc<Self>, stream: TcpStream, remote: SocketAddr) {
        let settings = self.services.config.settings();
        let mut table = self.table.lock();
        if let Err(cause) = table.make_room(remote.ip().to_canonical(), &settings) {
            drop(table);
            return self.refuse(&stream, &cause);
        }
        table.last_serial += 1;
        let handle = Arc::new(SessionHandle::new(table.last_serial, stream, remote));
        table.handles.push(handle.clone());
        drop(table);
        let (sessions, served) = (self.clone(), handle.clone());
        if let Err(error) = self.threads.spawn("camdrop-session", Box::new(move || sessions.serve(&served, settings))) {
            self.remove(&handle);
            self.refuse(&handle.socket, &format!("there is no thread for it: {error}"));
        }
    }

    fn refuse(&self, mut stream: &TcpStream, cause: &str) {
        let fix = "The camera will try again. If this keeps happening, raise that limit.";
        self.services.events.warn(Warning::new(
            WarningKind::Overload,
            Subject::Server,
            format!("A connection was refused: {cause}."),
            fix,
        ));
        // A new connection's buffer is empty, so this never waits.
        if let Err(error) = stream.write_all(b"421 Too many connections; try again later\r\n") {
            log::debug!("cannot send the refusal: {error}");
        }
    }
}
