//! Waiting for sockets. This uses `select`: until 2020, `WSAPoll` did not report a connection that failed.

use super::net::check_socket;
use crate::sys::Interest;
use std::io;
use std::net::{Ipv4Addr, UdpSocket};
use std::os::windows::io::{AsRawSocket, AsSocket, BorrowedSocket};
use std::time::{Duration, Instant};
use windows_sys::Win32::Networking::WinSock::*;

/// Windows does not wake a thread whose socket is shut down on this side, and the peer may be gone for good.
/// So a wait on a connection looks for a `cut` this often. A wait on listeners and wakers alone sleeps through.
const CUT_CHECK_INTERVAL: Duration = Duration::from_millis(250);
/// Callers wait again until their deadline.
const LONGEST_WAIT: Duration = Duration::from_secs(86_400);

/// Any socket, borrowed for a wait.
#[derive(Clone, Copy)]
pub(crate) struct SocketRef<'a>(BorrowedSocket<'a>);

pub(crate) fn socket_ref(socket: &impl AsSocket) -> SocketRef<'_> {
    SocketRef(socket.as_socket())
}

impl SocketRef<'_> {
    fn raw(self) -> SOCKET {
        self.0.as_raw_socket() as SOCKET
    }

    fn option(self, name: i32) -> io::Result<i32> {
        let mut value = 0_i32;
        // SAFETY: the socket is open, and the value has the four bytes stated.
        check_socket(unsafe { getsockopt(self.raw(), SOL_SOCKET, name, (&raw mut value).cast(), &mut 4) })?;
        Ok(value)
    }

    fn is_connection(self) -> io::Result<bool> {
        Ok(self.option(SO_TYPE)? == SOCK_STREAM && self.option(SO_ACCEPTCONN)? == 0)
    }

    /// Shut down in both directions. Neither probe moves a byte.
    fn is_cut(self) -> bool {
        let code = |result| check_socket(result).err().and_then(|error| error.raw_os_error());
        let mut byte = 0;
        // SAFETY: the socket is open, and neither length exceeds the one byte.
        unsafe {
            matches!(code(send(self.raw(), &byte, 0, 0)), Some(WSAESHUTDOWN | WSAECONNABORTED | WSAECONNRESET))
                && code(recv(self.raw(), &mut byte, 1, MSG_PEEK)).is_some_and(|code| code != WSAEWOULDBLOCK)
        }
    }
}

/// Which sockets are ready, closed or failed. All false after the timeout. The sockets must be non-blocking.
pub(crate) fn wait<const N: usize>(
    sockets: [(SocketRef<'_>, Interest); N],
    timeout: Option<Duration>,
) -> io::Result<[bool; N]> {
    let deadline = timeout.map(|time| Instant::now() + time.min(LONGEST_WAIT));
    let mut connections = [false; N];
    for (is_connection, (socket, _)) in connections.iter_mut().zip(sockets) {
        *is_connection = socket.is_connection()?;
    }
    let interval = connections.contains(&true).then_some(CUT_CHECK_INTERVAL);
    loop {
        let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let mut ready = select_once(&sockets, left.into_iter().chain(interval).min())?;
        if !ready.contains(&true) {
            ready = std::array::from_fn(|index| connections[index] && sockets[index].0.is_cut());
        }
        if ready.contains(&true) || deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Ok(ready);
        }
    }
}

fn select_once<const N: usize>(
    sockets: &[(SocketRef<'_>, Interest); N],
    timeout: Option<Duration>,
) -> io::Result<[bool; N]> {
    const { assert!(N > 0 && N <= FD_SETSIZE as usize) };
    let set_of = |wanted| {
        let mut set = FD_SET::default();
        for (socket, _) in sockets.iter().filter(|(_, interest)| *interest == wanted) {
            set.fd_array[set.fd_count as usize] = socket.raw();
            set.fd_count += 1;
        }
        set
    };
    // A connection that could not be made shows up only in the third set.
    let (mut readable, mut writable, mut failed) =
        (set_of(Interest::Read), set_of(Interest::Write), set_of(Interest::Write));
    // Rounded up, or the last part of a millisecond would be spent spinning.
    let millis = timeout.map(|time| time.as_nanos().div_ceil(1_000_000) as i32);
    let timeout = millis.map(|millis| TIMEVAL { tv_sec: millis / 1000, tv_usec: millis % 1000 * 1000 });
    let timeout = timeout.as_ref().map_or(std::ptr::null(), std::ptr::from_ref);
    // SAFETY: the sets hold open sockets, and they and the timeout outlive the call.
    let count = check_socket(unsafe { select(0, &mut readable, &mut writable, &mut failed, timeout) })?;
    let holds =
        |set: &FD_SET, socket: SocketRef| count > 0 && set.fd_array[..set.fd_count as usize].contains(&socket.raw());
    Ok(sockets.map(|(socket, interest)| match interest {
        Interest::Read => holds(&readable, socket),
        Interest::Write => holds(&writable, socket) || holds(&failed, socket),
    }))
}

/// Ends another thread's `wait`, once and for good.
pub(crate) struct Waker(UdpSocket);

impl Waker {
    pub fn new() -> io::Result<Self> {
        let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))?;
        // Connected to itself, it takes datagrams from nobody else.
        socket.connect(socket.local_addr()?)?;
        socket.set_nonblocking(true)?;
        Ok(Self(socket))
    }

    /// The datagram is never read.
    pub fn wake(&self) -> io::Result<()> {
        self.0.send(&[0]).map(drop)
    }

    /// Becomes readable on `wake`.
    pub fn socket(&self) -> SocketRef<'_> {
        socket_ref(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::net::{Shutdown, TcpListener, TcpStream};

    /// Wine wakes `select` on a shutdown, so there the tests of `cut` never come to this check.
    #[test]
    fn only_a_connection_shut_both_ways_counts_as_cut() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let stream = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        stream.set_nonblocking(true).unwrap();
        let waker = Waker::new().unwrap();
        let sockets = [socket_ref(&stream), socket_ref(&listener), waker.socket()];
        assert_eq!(sockets.map(|socket| socket.is_connection().unwrap()), [true, false, false]);
        assert!(!sockets[0].is_cut());
        stream.shutdown(Shutdown::Write).unwrap();
        assert!(!sockets[0].is_cut());
        crate::sys::cut(&stream).unwrap();
        assert!(sockets[0].is_cut());
    }
}
