//! The thread behind a listening socket. It sleeps until a connection comes.

use crate::sys::{self, Interest, Waker};
use crate::threads::Threads;
use std::io;
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::time::Duration;

/// After an error that would come straight back.
const ERROR_PAUSE: Duration = Duration::from_millis(100);

/// Takes the connections. Neither call may wait.
pub(crate) trait Reception: Send + Sync + 'static {
    fn admit(self: &Arc<Self>, stream: TcpStream, remote: SocketAddr);
    fn refuse(&self, stream: &TcpStream, cause: &str);
}

/// Accepts until it is dropped.
pub(crate) struct Accepting {
    pub address: SocketAddr,
    waker: Arc<Waker>,
    thread: Threads,
}

impl Accepting {
    pub fn start(name: &str, socket: TcpListener, reception: Arc<impl Reception>) -> io::Result<Self> {
        let (address, waker, thread) = (socket.local_addr()?, Arc::new(Waker::new()?), Threads::default());
        let woken = waker.clone();
        thread.spawn(name, Box::new(move || accept_until_woken(&socket, &woken, &reception)))?;
        Ok(Self { address, waker, thread })
    }
}

impl Drop for Accepting {
    fn drop(&mut self) {
        match self.waker.wake() {
            Ok(()) => self.thread.join_all(),
            Err(error) => log::error!("cannot stop the listener: {error}"),
        }
    }
}

fn accept_until_woken(socket: &TcpListener, waker: &Waker, reception: &Arc<impl Reception>) {
    let woken = (waker.socket(), Interest::Read);
    // Given up when descriptors run out, to be able to accept one connection and refuse it.
    let mut reserve = socket.try_clone().ok();
    loop {
        let accepted = match sys::wait([woken, (sys::socket_ref(socket), Interest::Read)], None) {
            Ok([true, _]) => return,
            waited => waited.and_then(|_| socket.accept()),
        };
        match accepted {
            Ok((stream, remote)) => reception.admit(stream, remote),
            Err(error) if sys::is_transient(&error) || error.kind() == io::ErrorKind::ConnectionAborted => {}
            Err(error) => match reserve.take().map(drop).and_then(|()| socket.accept().ok()) {
                Some((stream, _)) => reception.refuse(&stream, &error.to_string()),
                None if sys::wait([woken], Some(ERROR_PAUSE)).is_err() => std::thread::sleep(ERROR_PAUSE),
                None => log::warn!("cannot accept a connection: {error}"),
            },
        }
        reserve = reserve.or_else(|| socket.try_clone().ok());
    }
}
