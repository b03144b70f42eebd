//! Keeps the machine from idle sleep, through systemd-logind.

use crate::sys::Process;
use std::io;
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};

/// The shell ends at once, so init adopts the holder and reaps it, however early it fails.
const DETACH: &str = r#"command -v "$1" || exit; exec 3<&0; "$@" <&3 3<&- &"#;

/// The lock lasts while `cat` reads from this socket, which ends on drop and when the process dies.
pub(crate) struct KeepAwake {
    socket: UnixStream,
    process: Process,
}

impl Drop for KeepAwake {
    fn drop(&mut self) {
        // Closing would not do while a forked child has a copy.
        if self.process.is_current()
            && let Err(error) = self.socket.shutdown(Shutdown::Both)
        {
            log::debug!("cannot let the machine sleep again: {error}");
        }
    }
}

impl KeepAwake {
    /// None where the system offers no way. It does not wait for logind's answer, so a refusal goes unnoticed.
    pub fn acquire() -> io::Result<Option<Self>> {
        if !Path::new("/run/systemd/system").is_dir() {
            return Ok(None);
        }
        Self::hold(&["systemd-inhibit", "--what=idle", "--who=camdrop", "--why=Waiting for photos", "cat"]).map(Some)
    }

    fn hold(holder: &[&str]) -> io::Result<Self> {
        let (socket, holders_end) = UnixStream::pair()?;
        let mut shell = Command::new("/bin/sh")
            .args(["-c", DETACH, "sh"])
            .args(holder)
            .current_dir("/") // lets the card that we were started from be unmounted
            .process_group(0)
            .stdin(OwnedFd::from(holders_end))
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        let started = match shell.wait() {
            Err(error) if crate::sys::was_reaped_elsewhere(&error) => true,
            status => status?.success(),
        };
        if !started {
            return Err(io::Error::other("systemd-inhibit is not installed"));
        }
        Ok(Self { socket, process: Process::current() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::{Duration, Instant};

    fn wait_for(path: &Path) {
        let start = Instant::now();
        while !path.exists() {
            assert!(start.elapsed() < Duration::from_secs(20), "no {}", path.display());
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    #[test]
    fn the_holder_runs_until_the_drop() {
        let folder = tempfile::tempdir().unwrap();
        let script = r#"cd "$0"; : >held; cat; : >released"#;
        let awake = KeepAwake::hold(&["sh", "-c", script, folder.path().to_str().unwrap()]).unwrap();
        wait_for(&folder.path().join("held"));
        std::thread::sleep(Duration::from_millis(100));
        assert!(!folder.path().join("released").exists());
        let _forked_childs_copy = awake.socket.try_clone().unwrap();
        std::thread::spawn(move || drop(awake)).join().unwrap();
        wait_for(&folder.path().join("released"));
    }

    #[test]
    fn a_missing_program_is_noticed() {
        assert!(KeepAwake::hold(&["camdrop-no-such-program"]).is_err());
    }
}
