//! The thread behind a listening socket. It sleeps until a connection comes.

use crate::sys::{self, Interest, Process, Waker};
use crate::threads::Threads;
use std::io;
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// After an error that would come straight back.
const ERROR_PAUSE: Duration = Duration::from_millis(100);

/// Takes the connections. No call may wait.
pub(crate) trait Reception: Send + Sync + 'static {
    fn admit(self: &Arc<Self>, stream: TcpStream, remote: SocketAddr);
    fn refuse(&self, stream: &TcpStream, cause: &str);

    /// Nobody stopped the listener, yet it is closed and no more connections will come.
    fn lost(&self, cause: &str) {
        log::error!("a listener has failed: {cause}");
    }
}

/// How the thread is told to end.
struct Stop {
    is_asked: AtomicBool,
    waker: Waker,
}

/// Accepts until it is dropped.
pub(crate) struct Accepting {
    #[cfg_attr(not(feature = "console"), allow(dead_code, reason = "only the console asks"))]
    pub address: SocketAddr,
    process: Process,
    stop: Arc<Stop>,
    thread: Threads,
}

impl Accepting {
    pub fn start(name: &str, socket: TcpListener, reception: Arc<impl Reception>) -> io::Result<Self> {
        let (address, thread) = (socket.local_addr()?, Threads::default());
        let stop = Arc::new(Stop { is_asked: AtomicBool::new(false), waker: Waker::new()? });
        let asked = stop.clone();
        thread.spawn(name, Box::new(move || listen(socket, &asked, &reception)))?;
        Ok(Self { address, process: Process::current(), stop, thread })
    }
}

impl Drop for Accepting {
    fn drop(&mut self) {
        if !self.process.is_current() {
            return;
        }
        self.stop.is_asked.store(true, Ordering::SeqCst);
        match self.stop.waker.wake() {
            Ok(()) => self.thread.join_all(),
            Err(error) => log::error!("cannot stop the listener: {error}"),
        }
    }
}

/// However the accepting ends, the port is closed; unless that was asked for, the reception hears why.
fn listen(socket: TcpListener, stop: &Stop, reception: &Arc<impl Reception>) {
    let ended = catch_unwind(AssertUnwindSafe(|| accept_until_stopped(&socket, stop, reception)))
        .unwrap_or_else(|_| Err(io::Error::other("a fault in camdrop")));
    if ended.as_ref().is_err_and(sys::is_not_our_socket) {
        std::mem::forget(socket);
    } else {
        sys::stop_listening(&socket);
        drop(socket);
    }
    if let Err(error) = ended {
        reception.lost(&error.to_string());
    }
}

/// What a failed `accept` means.
#[derive(Debug, PartialEq, Eq)]
enum Setback {
    /// Nothing is wrong with the listener.
    Passing,
    /// A client waits, but there is no descriptor or memory for it.
    Exhausted,
    /// The socket does not listen any more.
    Fatal,
    Unknown,
}

impl Setback {
    fn of(error: &io::Error) -> Self {
        if sys::is_transient(error) || sys::is_lost_client(error) {
            Self::Passing
        } else if sys::is_exhaustion(error) {
            Self::Exhausted
        } else if error.kind() == io::ErrorKind::InvalidInput || sys::is_not_our_socket(error) {
            Self::Fatal
        } else {
            Self::Unknown
        }
    }
}

fn accept_until_stopped(socket: &TcpListener, stop: &Stop, reception: &Arc<impl Reception>) -> io::Result<()> {
    let woken = (stop.waker.socket(), Interest::Read);
    let pause_after = |error: &io::Error| {
        log::warn!("cannot accept a connection: {error}");
        if sys::wait([woken], Some(ERROR_PAUSE)).is_err() {
            std::thread::sleep(ERROR_PAUSE);
        }
    };
    // Given up when descriptors run out, to be able to accept one connection and refuse it.
    let mut reserve = socket.try_clone().ok();
    loop {
        let accepted = match sys::wait([woken, (sys::socket_ref(socket), Interest::Read)], None) {
            Ok([true, _]) if stop.is_asked.load(Ordering::SeqCst) => return Ok(()),
            Ok([true, _]) => return Err(io::Error::other("something else closed one of its sockets")),
            waited => waited.and_then(|_| socket.accept()),
        };
        match accepted {
            Ok((stream, remote)) => reception.admit(stream, remote),
            Err(error) => match Setback::of(&error) {
                Setback::Passing => {}
                Setback::Exhausted => match reserve.take().map(drop).and_then(|()| socket.accept().ok()) {
                    Some((stream, _)) => reception.refuse(&stream, &error.to_string()),
                    None => pause_after(&error),
                },
                Setback::Fatal => return Err(error),
                Setback::Unknown => pause_after(&error),
            },
        }
        reserve = reserve.or_else(|| socket.try_clone().ok());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::mpsc::{Receiver, Sender, channel};

    struct Faulty(Sender<String>);

    impl Reception for Faulty {
        fn admit(self: &Arc<Self>, _: TcpStream, _: SocketAddr) {
            panic!("on purpose");
        }

        fn refuse(&self, _: &TcpStream, _: &str) {}

        fn lost(&self, cause: &str) {
            self.0.send(cause.to_owned()).unwrap();
        }
    }

    fn start() -> (Accepting, Receiver<String>) {
        let (sender, losses) = channel();
        let socket = sys::listen("127.0.0.1:0".parse().unwrap(), 8).unwrap();
        (Accepting::start("test", socket, Arc::new(Faulty(sender))).unwrap(), losses)
    }

    #[test]
    fn every_end_but_a_stop_is_reported() {
        let (accepting, losses) = start();
        let _client = TcpStream::connect(accepting.address).unwrap();
        assert_eq!(losses.recv().unwrap(), "a fault in camdrop");

        let (accepting, losses) = start();
        accepting.stop.waker.wake().unwrap();
        assert_eq!(losses.recv().unwrap(), "something else closed one of its sockets");

        let (accepting, losses) = start();
        drop(accepting);
        assert!(losses.recv().is_err());
    }

    #[test]
    fn a_client_without_an_address_is_neither_exhaustion_nor_the_end() {
        // What `std` makes of macOS's answer for a connection that was reset while it waited.
        assert_eq!(Setback::of(&io::Error::new(io::ErrorKind::InvalidInput, "invalid argument")), Setback::Passing);
        #[cfg(unix)]
        for (code, meaning) in
            [(libc::EMFILE, Setback::Exhausted), (libc::EINVAL, Setback::Fatal), (libc::EPROTO, Setback::Unknown)]
        {
            assert_eq!(Setback::of(&io::Error::from_raw_os_error(code)), meaning);
        }
    }
}
