//! Processes, and facts about this machine. Batteries and cards that it lacks are made up beside their code.

use super::SOON;
use crate::sys::*;
use std::io::{BufRead, BufReader, Read};
use std::net::Ipv4Addr;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;

#[test]
fn killing_a_program_ends_what_it_started() {
    // The inner shell says that it runs, then waits for input while it holds the output open.
    let (shell, arguments): (_, &[_]) = if cfg!(windows) {
        ("cmd", &["/d", "/c", "cmd", "/d", "/k", "echo", "running"])
    } else {
        ("sh", &["-c", "sh -c 'echo running; read line'; exit"])
    };
    let mut child =
        spawn_apart(Command::new(shell).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped())).unwrap();
    let (_input, mut output) = (child.stdin.take(), BufReader::new(child.stdout.take().unwrap()));
    assert!((&mut output).lines().any(|line| line.unwrap().contains("running")));
    kill_tree(&mut child).unwrap();
    assert!(!child.wait().unwrap().success());
    let (sender, closed) = mpsc::channel();
    thread::spawn(move || sender.send(output.read_to_end(&mut Vec::new()).is_ok()));
    assert_eq!(closed.recv_timeout(SOON), Ok(true));
}

#[test]
fn the_machine_knows_its_loopback_adapter_and_its_name() {
    let adapters = adapters().unwrap();
    let loopback = adapters.iter().find(|adapter| adapter.address == Ipv4Addr::LOCALHOST).unwrap();
    assert_eq!((loopback.prefix_len, loopback.gateway), (8, None));
    assert_eq!(wifi_name(&loopback.name), None);
    assert!(host_name().is_some_and(|name| !name.is_empty() && !name.contains('\0')));
    assert!(os_locale().is_none_or(|tag| !tag.contains(['_', '.'])));
}

#[test]
fn the_machine_is_kept_awake_wherever_its_system_offers_that() {
    let is_real_windows = cfg!(windows) && std::env::var_os("WINEPREFIX").is_none();
    let is_offered =
        is_real_windows || cfg!(target_vendor = "apple") || (cfg!(unix) && Path::new("/run/systemd/system").is_dir());
    assert_eq!(KeepAwake::acquire().unwrap().is_some(), is_offered);
}

#[test]
fn the_systems_own_disk_is_never_taken_for_a_card() {
    let system = mount_point(Path::new(if cfg!(windows) { r"C:\" } else { "/" })).unwrap();
    let cards = removable_volumes().unwrap();
    assert!(cards.iter().all(|card| mount_point(card).unwrap() != system), "{cards:?}");
}
