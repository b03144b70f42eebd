//! No upload leaves its home, or lands among the server's own files.

use crate::support::{Rig, all_files};
use camdrop::{Host, User};

const PIECES: [&str; 30] = [
    "..",
    "..",
    ".",
    "/",
    "/",
    "\\",
    "//",
    "~",
    "C:",
    "\\\\?\\",
    "%user%",
    "%host%",
    "%prefix%",
    "%datetree%",
    "%ext%",
    "%",
    " ",
    "\0",
    "\t",
    "\u{2215}",
    "．．",
    "a",
    "CON",
    ".camdrop",
    "jane.usr",
    "hosts.cfg",
    "tls",
    "state",
    "Images",
    "x.jpg",
];

fn hostile(random: &mut fastrand::Rng, allowed: impl Fn(&str) -> bool) -> String {
    let pieces: Vec<_> = PIECES.into_iter().filter(|piece| allowed(piece)).collect();
    (0..random.usize(1..8)).map(|_| pieces[random.usize(..pieces.len())]).collect()
}

#[test]
fn no_path_prefix_name_or_variable_leads_out_of_the_home() {
    let rig = Rig::with(&[("sync", "false")], "");
    let mut stored = 0;
    for seed in 0..150 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let [name, host] = [(); 2].map(|()| hostile(random, |piece| piece != "\0"));
        rig.put("jane.usr", format!("username={name}\npassword=pw\nhome=home{seed}/%user%/%host%/%prefix%"));
        rig.put("hosts.cfg", format!("127.0.0.1={host}"));
        let mut client = rig.login_as(&format!("{name}/{}", hostile(random, |_| true)));
        for _ in 0..4 {
            client.send(&format!("CWD {}", hostile(random, |_| true)));
            let name = hostile(random, |_| true);
            stored += usize::from(client.try_store(&name, format!("photo {seed}").as_bytes()).code == 226);
            client.send(&format!("RNFR {name}"));
            client.send(&format!("RNTO {}", hostile(random, |_| true)));
        }
    }
    assert!(stored > 400, "only {stored} uploads were stored");
    for (path, content) in all_files(rig.dir.path()) {
        match String::from_utf8_lossy(&content).strip_prefix("photo ") {
            // The user and the host are one level each, whatever they hold.
            Some(seed) => {
                assert!(path.starts_with(&format!("Images/home{seed}/")) && path.split('/').count() >= 5, "{path}")
            }
            None => assert!(!path.starts_with("Images/"), "{path}"),
        }
    }
}

#[test]
fn whatever_the_root_and_home_no_upload_lands_among_the_servers_own_files() {
    for (root, home, lead) in [(".", "", ""), ("..", "", "SERVER/"), ("Images", "ABSOLUTE", ""), ("%prefix%", "", "")] {
        let outer = tempfile::tempdir().unwrap();
        let dir = tempfile::tempdir_in(&outer).unwrap();
        let (absolute, server) =
            (dir.path().to_str().unwrap().to_owned(), dir.path().file_name().unwrap().to_str().unwrap().to_owned());
        crate::support::write_settings(dir.path(), &[("root", root)]);
        std::fs::write(
            dir.path().join("jane.usr"),
            format!("password=pw\noverwrite=true\nhome={}", home.replace("ABSOLUTE", &absolute)),
        )
        .unwrap();
        let rig = Rig::open(dir);
        let mut client = rig.login();
        client.expect(&format!("CWD /{}", lead.replace("SERVER", &server)), 250);
        client.store("photos/x.jpg", b"forged");
        for name in [
            "evil.usr",
            "jane.usr",
            "settings.json",
            "x.jpg",
            "TLS/ca.pem",
            "templates/x",
            "state/locale",
            "hosts.cfg/x",
            "jim.USR/x",
            "TEMPLA~1/x",
        ] {
            assert_eq!(client.try_store(name, b"forged").code, 553, "{root} {name}");
            client.expect("RNFR photos/x.jpg", 350);
            client.expect(&format!("RNTO {name}"), 553);
        }
        let forged: Vec<_> = all_files(rig.dir.path())
            .into_iter()
            .filter(|(_, content)| content == b"forged")
            .map(|(path, _)| path)
            .collect();
        assert_eq!(forged, ["photos/x.jpg"]);
    }
}

#[test]
fn a_root_inside_the_servers_own_folders_is_refused() {
    let dir = tempfile::tempdir().unwrap();
    std::fs::write(dir.path().join("settings.json"), r#"{"root":"templates/photos","listen":"127.0.0.1:0"}"#).unwrap();
    assert!(camdrop::Server::open(&dir).unwrap_err().to_string().contains("own files"));
}

#[test]
fn a_user_or_host_name_cannot_write_outside_the_server_folder() {
    let rig = Rig::new();
    let mut user = User::new("../../outside");
    user.set_password("pw").unwrap();
    user.log = true;
    rig.server.folder().add_user(&user).unwrap();
    rig.login_as("../../outside");
    assert!(rig.path("_.._.._outside.usr").is_file() && rig.path("_.._.._outside.log").is_file());
    assert!(rig.server.folder().add_host(&Host::new("a\n127.0.0.2", [127, 0, 0, 1].into())).is_err());
    assert!(user.set("home", "x\npassword=forged").is_err() && user.set("home", "../up").is_err());
}

#[cfg(unix)]
mod links {
    use super::*;
    use std::os::unix::fs::symlink;
    use std::sync::atomic::{AtomicBool, Ordering};

    #[test]
    fn a_link_in_the_home_is_never_followed() {
        let rig = Rig::with(&[], "home=\noverwrite=true");
        rig.put("outside/target", "untouched");
        symlink(rig.path("outside"), rig.root().join("folder")).unwrap();
        symlink(rig.path("outside/target"), rig.root().join("file")).unwrap();
        let mut client = rig.login();
        assert_eq!(client.try_store("folder/x", b"forged").code, 553);
        client.store("file", b"forged");
        assert!(all_files(&rig.path("outside")) == [("target".to_owned(), b"untouched".to_vec())].into());
    }

    #[test]
    fn the_root_itself_may_be_a_link() {
        let rig = Rig::new().restart(|dir| {
            std::fs::rename(dir.join("Images"), dir.join("card")).unwrap();
            symlink("card", dir.join("Images")).unwrap();
        });
        rig.login().store("x", b"x");
        assert!(rig.path("card/x").is_file());
    }

    #[test]
    fn nor_is_one_that_is_swapped_in_meanwhile() {
        let rig = Rig::with(&[("sync", "false")], "home=");
        std::fs::create_dir(rig.path("outside")).unwrap();
        let (folder, done) = (rig.root().join("a"), AtomicBool::new(false));
        let mut codes = std::collections::BTreeMap::<u16, usize>::new();
        std::thread::scope(|scope| {
            scope.spawn(|| {
                for turn in (0..).take_while(|_| !done.load(Ordering::Relaxed)) {
                    std::fs::rename(&folder, rig.root().join(format!("moved{turn}"))).ok();
                    if symlink(rig.path("outside"), &folder).is_ok() {
                        std::fs::remove_file(&folder).unwrap();
                    }
                }
            });
            let mut client = rig.login();
            for index in 0..20_000 {
                *codes.entry(client.try_store(&format!("a/b/{index}"), b"x").code).or_default() += 1;
                if [226, 553].iter().all(|code| codes.get(code) > Some(&50)) {
                    break;
                }
            }
            done.store(true, Ordering::Relaxed);
        });
        assert!(codes[&553] > 0, "no upload ever met the link");
        assert_eq!(std::fs::read_dir(rig.path("outside")).unwrap().count(), 0);
        // One that met the link only at its end is refused, and kept as a fragment.
        assert_eq!(rig.names().iter().filter(|name| !name.ends_with(".part")).count(), codes[&226]);
    }
}
