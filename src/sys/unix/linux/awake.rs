//! Keeps the machine from idle sleep, through systemd-logind.

use std::io;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{ChildStdin, Command, Stdio};

/// The shell ends at once, so init adopts the holder and reaps it, however early it fails.
const DETACH: &str = r#"command -v "$1" || exit; exec 3<&0; "$@" <&3 3<&- &"#;

/// The lock lasts while `cat` reads from this pipe, which closes on drop and when the process dies.
pub(crate) struct KeepAwake {
    _pipe: ChildStdin,
}

impl KeepAwake {
    /// Does not wait for logind's answer, so a refusal goes unnoticed.
    pub fn acquire() -> Option<Self> {
        if !Path::new("/run/systemd/system").is_dir() {
            return None;
        }
        Self::hold(&["systemd-inhibit", "--what=idle", "--who=camdrop", "--why=Waiting for photos", "cat"])
            .inspect_err(|error| log::debug!("cannot keep the machine awake: {error}"))
            .ok()
    }

    fn hold(holder: &[&str]) -> io::Result<Self> {
        let mut shell = Command::new("/bin/sh")
            .args(["-c", DETACH, "sh"])
            .args(holder)
            .current_dir("/") // lets the card that we were started from be unmounted
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        let pipe = shell.stdin.take();
        let started = match shell.wait() {
            Err(error) if crate::sys::was_reaped_elsewhere(&error) => true,
            status => status?.success(),
        };
        let pipe = pipe.filter(|_| started).ok_or_else(|| io::Error::other("systemd-inhibit is not installed"))?;
        Ok(Self { _pipe: pipe })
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
        std::thread::spawn(move || drop(awake)).join().unwrap();
        wait_for(&folder.path().join("released"));
    }

    #[test]
    fn a_missing_program_is_noticed() {
        assert!(KeepAwake::hold(&["camdrop-no-such-program"]).is_err());
    }
}
