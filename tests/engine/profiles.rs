//! Network profiles, cards, and the doctor.

use crate::support::{Client, Rig, all_files};
use camdrop::{ErrorKind, GuideRequest, Maker, Profile, Result, ServerFolder, Severity, Subfolders};

fn add(folder: &ServerFolder, changes: &[(&str, &str)]) -> Result<Profile> {
    let mut profile = folder.draft_profile("venue", Some("127.0.0.1"))?;
    let base = [("server_address", "192.168.1.10"), ("mask", "24"), ("gateway", ""), ("network_name", "Café")];
    base.iter().chain(changes).try_for_each(|(key, value)| profile.set(key, value))?;
    folder.add_profile(&profile).map(|()| profile)
}

#[test]
fn a_draft_is_filled_in_from_the_adapter_the_server_and_its_only_user() {
    let rig = Rig::new();
    let draft = rig.server.folder().draft_profile("venue", Some("127.0.0.1")).unwrap();
    let values =
        ["server_address", "mask", "server_port", "login", "camera_address"].map(|key| draft.get(key).unwrap());
    assert_eq!(values, ["127.0.0.1", "255.0.0.0", &rig.address.port().to_string(), "jane", "dhcp"]);
    assert_eq!(rig.server.folder().draft_profile("venue", Some("no such")).unwrap_err().field(), Some("adapter"));
}

#[test]
fn profiles_are_kept_cloned_edited_and_removed_and_their_secrets_stay_private() {
    let rig = Rig::new();
    let folder = rig.server.folder();
    let profile = add(folder, &[("encryption", "WPA2"), ("key", "hunter2hunter2"), ("password", "pw")]).unwrap();
    assert_eq!(folder.profile("venue").unwrap(), profile);
    let shown = format!("{profile:?} {}", serde_json::json!(profile));
    assert!(!shown.contains("hunter2") && !shown.contains("pw"));
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&rig.path("profiles.json").metadata().unwrap()) & 0o777, 0o600);
    assert_eq!(folder.add_profile(&profile).unwrap_err().kind(), ErrorKind::AlreadyExists);
    folder.clone_profile("venue", "copy").unwrap();
    let edited = folder.edit_profile("copy", |copy| copy.set("channel", "11")).unwrap();
    folder.remove_profile("venue").unwrap();
    assert_eq!(folder.profiles().unwrap(), [edited]);
}

#[test]
fn what_cannot_work_is_refused_beside_its_field() {
    let rig = Rig::new();
    for (changes, field) in [
        (&[("encryption", "wep"), ("key", "123456")][..], "key"),
        (&[("encryption", "wep"), ("key", "123456789z")], "key"),
        (&[("encryption", "wpa"), ("key", "1234567")], "key"),
        (&[("encryption", "wpa3"), ("key", &"z".repeat(64))], "key"),
        (&[("key", "without encryption")], "key"),
        (&[("camera_address", "192.168.2.20")], "camera_address"),
        (&[("camera_address", "192.168.1.10")], "camera_address"),
        (&[("camera_address", "192.168.1.255")], "camera_address"),
        (&[("camera_address", "192.168.2.20"), ("gateway", "192.168.1.1")], "camera_address"),
        (&[("mask", "255.0.255.0")], "mask"),
        (&[("channel", "0")], "channel"),
        (&[("network_name", &"x".repeat(33))], "network_name"),
        (&[("login", "nobody")], "login"),
        (&[("password", "not hers")], "password"),
        (&[("device", "leica")], "device"),
    ] {
        assert_eq!(add(rig.server.folder(), changes).unwrap_err().field(), Some(field), "{changes:?}");
    }
    add(
        rig.server.folder(),
        &[("encryption", "wep"), ("key", "0123456789"), ("camera_address", "192.168.001.020"), ("login", "jane/A_")],
    )
    .unwrap();
}

#[test]
fn a_card_gets_the_sheet_the_certificate_and_the_templates() {
    let rig = Rig::new();
    let folder = rig.server.folder();
    add(folder, &[("encryption", "wep"), ("key", "%tls%")]).unwrap();
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    rig.put("templates/wide.ini", utf16("\u{feff}SSID=%network_name%\r\nKey=%KEY% 100% %other%\r\n"));
    rig.put("templates/old.txt", b"\xe4 %network_name% %server_address%");
    rig.put("templates/binary.dat", b"\0\x01%key%");
    rig.put("templates/DSC_0001.JPG", "not a template");
    rig.put("card/DSC_0001.JPG", "a photo");
    let report = folder.send_profile("venue", rig.path("card"), true).unwrap();
    let card = all_files(&rig.path("card"));
    assert_eq!(card["wide.ini"], utf16("\u{feff}SSID=Café\r\nKey=%tls% 100% %other%\r\n"));
    assert_eq!(
        (&card["old.txt"][..], &card["binary.dat"][..]),
        (&b"\xe4 Caf\xe9 192.168.1.10"[..], &b"\0\x01%key%"[..])
    );
    assert_eq!(card["DSC_0001.JPG"], b"a photo");
    let sheet = String::from_utf8_lossy(&card["CAMDROP.TXT"]).split_whitespace().collect::<Vec<_>>().join(" ");
    for expected in [
        "Nikon WT-1",
        "Canon WFT-E1",
        "PASV mode On",
        "Target server address 192.168.1.10",
        "Host Name 192.168.1.10",
        "SSID Café",
    ] {
        assert!(sheet.contains(expected), "{expected} is not in {sheet}");
    }
    for name in ["ROOT.CER", "ROOT.CRT", "ROOT.PEM", "cacert.pem"] {
        assert_eq!(card.get(name), folder.root_certificate().ok().map(String::into_bytes).as_ref());
    }
    assert_eq!(report.files.len(), card.len() - 1);
    assert!(
        report.has_secrets && report.notes.iter().any(|note| note.contains("secrets in plain text: the Wi-Fi key"))
    );
    assert!(report.notes.iter().any(|note| note.contains("only from your templates")));
}

#[test]
fn a_profile_asks_and_warns_only_of_what_its_choices_need() {
    let rig = Rig::new();
    let mut profile = rig.server.folder().draft_profile("venue", Some("127.0.0.1")).unwrap();
    let mut left_out = |key, value| {
        profile.set(key, value).unwrap();
        Profile::FIELDS.iter().map(|field| field.key).filter(|key| !profile.needs(key)).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(left_out("network_name", ""), "mode channel encryption key mask gateway");
    assert_eq!(left_out("network_name", "Press"), "channel key mask gateway");
    assert_eq!(left_out("encryption", "wpa2"), "channel mask gateway");
    assert_eq!(left_out("camera_address", "127.0.0.9"), "channel");
    assert_eq!(left_out("mode", "ad-hoc"), "");
    assert_eq!(left_out("device", "sony"), "mode channel");
    profile.set("tls", "true").unwrap();
    for choice in Profile::FIELDS.iter().find(|field| field.key == "device").unwrap().choices {
        profile.set("device", choice.value).unwrap();
        assert_eq!(profile.cautions().concat().contains("WT-1"), choice.value == "wt-1", "{}", choice.value);
        assert!(choice.value == "any" || choice.value.parse::<Maker>().unwrap().label() == choice.label);
    }
}

#[test]
fn the_sheet_begins_with_current_bodies_or_has_only_the_chosen_one() {
    let rig = Rig::new();
    let folder = rig.server.folder();
    add(folder, &[("server_port", "2121"), ("password", "pw")]).unwrap();
    rig.put("card/DCIM/.keep", "");
    let sheet = || {
        folder.send_profile("venue", rig.path("card"), false)?;
        Ok(std::fs::read_to_string(rig.path("card/CAMDROP.TXT")).unwrap())
    };
    let all = Result::unwrap(sheet());
    let places =
        ["Canon EOS", "02121", "Auto upload", "Auto FTP Transfer", "Fujifilm", "WT-1"].map(|part| all.find(part));
    assert!(places[0].is_some() && places.is_sorted(), "{all}");
    folder.edit_profile("venue", |profile| profile.set("device", "sony")).unwrap();
    let sony = sheet().unwrap();
    assert!(sony.contains("Host Name") && !sony.contains("Canon") && !sony.contains("WT-1"), "{sony}");
    rig.put("jane.usr", "password=changed since");
    assert_eq!(sheet().unwrap_err().field(), Some("password"));
}

#[test]
fn templates_keep_their_syntax_and_name_what_was_not_understood() {
    let rig = Rig::new();
    add(rig.server.folder(), &[("network_name", "B&B \"<1>\"")]).unwrap();
    rig.put("templates/a.xml", "<ssid v='%SSID%'>%network_name%</ssid>");
    rig.put("templates/b.json", r#"{"ssid": "%network_name%"}"#);
    rig.put("templates/c.ini", "ssid=%network_name%\npower=50% or 100%\nband=%band%");
    rig.put("card/DCIM/.keep", "");
    let notes = rig.server.folder().send_profile("venue", rig.path("card"), false).unwrap().notes;
    let card = all_files(&rig.path("card"));
    assert_eq!(card["a.xml"], b"<ssid v='B&amp;B &quot;&lt;1&gt;&quot;'>B&amp;B &quot;&lt;1&gt;&quot;</ssid>");
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&card["b.json"]).unwrap()["ssid"], "B&B \"<1>\"");
    assert_eq!(card["c.ini"], b"ssid=B&B \"<1>\"\npower=50% or 100%\nband=%band%");
    assert!(notes.iter().any(|note| note.contains("a.xml, %SSID% was taken for %network_name%")));
    let unknown: Vec<_> = notes.iter().filter(|note| note.contains("unknown placeholder")).collect();
    assert!(unknown.len() == 1 && unknown[0].contains("c.ini holds the unknown placeholder %band%"), "{notes:?}");
}

#[test]
fn every_guide_has_this_server_s_values_and_turns_sending_on() {
    let rig = Rig::new();
    for &maker in Maker::ALL {
        let mut request = GuideRequest::new(maker.name().parse().unwrap());
        request.password = Some("pw".into());
        let guide = rig.server.guide(&request).unwrap();
        assert_eq!(guide, rig.server.folder().guide(&request).unwrap());
        let value = |key| &guide.steps.iter().flat_map(|step| &step.values).find(|item| item.key == key).unwrap().value;
        let address = format!("{}:{}", value("server_address"), value("server_port"));
        Client::connect(address.parse().unwrap()).logged_in(value("login"), value("password"));
        assert!(guide.steps.last().unwrap().title.to_lowercase().contains("send"));
        request.tls = true;
        match rig.server.guide(&request) {
            Ok(guide) => assert_eq!(guide.steps[0].notes.concat().contains("agency"), maker != Maker::Desktop),
            Err(error) => assert!(error.field() == Some("tls") && maker.name().starts_with('w')),
        }
    }
    let refused = |change: fn(&mut GuideRequest)| {
        let mut request = GuideRequest::new(Maker::Sony);
        change(&mut request);
        rig.server.guide(&request).unwrap_err().field().map(str::to_owned).unwrap()
    };
    assert_eq!(refused(|request| request.password = Some("wrong".into())), "password");
    assert_eq!(refused(|request| request.user = Some("nobody".into())), "user");
    assert_eq!(refused(|request| request.address = "192.0.2.1".parse().ok()), "address");
}

#[test]
fn the_folder_picker_lists_and_makes_folders_and_shows_no_file() {
    let dir = tempfile::tempdir().unwrap();
    for folder in ["b", "A", ".hidden"] {
        std::fs::create_dir(dir.path().join(folder)).unwrap();
    }
    std::fs::write(dir.path().join("secret.txt"), "").unwrap();
    let made = Subfolders::make(dir.path(), " Cup final ").unwrap();
    assert_eq!((made.path, made.parent.as_deref()), (dir.path().join("Cup final"), Some(dir.path())));
    let listed = Subfolders::read(&dir.path().join("not yet/there")).unwrap();
    assert!(listed.path == dir.path() && listed.free_space > Some(0) && !listed.more);
    assert_eq!(listed.names, ["A", "b", "Cup final"]);
    assert_eq!(Subfolders::make(dir.path(), "A").unwrap_err().kind(), ErrorKind::AlreadyExists);
    for name in ["", "..", "../up", "a/b", "%user%", ".camdrop"] {
        assert_eq!(Subfolders::make(dir.path(), name).unwrap_err().kind(), ErrorKind::Invalid, "{name}");
    }
    assert_eq!(Subfolders::read("relative".as_ref()).unwrap_err().field(), Some("path"));
    assert_eq!(Subfolders::read("~".as_ref()).unwrap().path, camdrop::places()[0].path);
}

#[test]
fn no_other_file_on_a_card_is_replaced_unasked() {
    let rig = Rig::new();
    let folder = rig.server.folder();
    add(folder, &[]).unwrap();
    rig.put("card/CAMDROP.TXT", "my own notes");
    assert_eq!(folder.send_profile("venue", rig.path("card"), false).unwrap_err().kind(), ErrorKind::AlreadyExists);
    assert!(all_files(&rig.path("card")) == [("CAMDROP.TXT".to_owned(), b"my own notes".to_vec())].into());
    folder.send_profile("venue", rig.path("card"), true).unwrap();
    folder.edit_profile("venue", |profile| profile.set("folder", "/next")).unwrap();
    assert!(!folder.send_profile("venue", rig.path("card"), false).unwrap().has_secrets);
    assert_eq!(folder.send_profile("venue", rig.path("no card"), true).unwrap_err().kind(), ErrorKind::NotFound);
}

fn findings(folder: &ServerFolder, check: &str) -> Vec<(Option<Severity>, String)> {
    folder
        .doctor()
        .unwrap()
        .into_iter()
        .filter(|finding| finding.check == check)
        .map(|finding| (finding.severity, finding.message))
        .collect()
}

#[test]
fn the_doctor_uploads_for_real_and_leaves_nothing_behind() {
    let dir = tempfile::tempdir().unwrap();
    crate::support::write_settings(dir.path(), &[("failover", "Spare")]);
    let folder = ServerFolder::open(&dir).unwrap();
    assert_eq!(findings(&folder, "upload")[0].0, None);
    let disks = findings(&folder, "disk");
    assert!(
        disks.len() == 2 && disks.iter().all(|(severity, text)| severity.is_none() && text.contains("folder locks"))
    );
    assert!(findings(&folder, "port")[0].1.contains("chooses another port at each start"));
    assert!(
        findings(&folder, "failover")
            .iter()
            .any(|(severity, message)| *severity == Some(Severity::Warning) && message.contains("same volume"))
    );
    assert_eq!(std::fs::read_dir(&dir).unwrap().count(), 1);
}

#[test]
fn the_doctor_finds_a_destination_whose_disk_is_away() {
    let rig = Rig::new();
    let (folder, mut archive) = (rig.server.folder(), camdrop::Destination::new("archive"));
    archive.set("to", "Archive").unwrap();
    folder.add_destination(&archive).unwrap();
    folder.test_destination("archive").unwrap();
    assert_eq!(findings(folder, "destination")[0].0, None);
    std::fs::rename(rig.path("Archive"), rig.path("Unplugged")).unwrap();
    assert_eq!(findings(folder, "destination")[0].0, Some(Severity::Error));
}

#[test]
fn the_doctor_tells_its_own_server_from_a_port_in_use_and_finds_a_bad_root() {
    let rig = Rig::new();
    let folder = rig.server.folder();
    rig.set("listen", &rig.address.to_string());
    assert_eq!(findings(folder, "port")[0].0, None);
    let other = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    rig.set("listen", &other.local_addr().unwrap().to_string());
    rig.set("root", "a-file/photos");
    rig.put("a-file", "");
    rig.put("broken.usr", "home=x");
    let errors: Vec<_> = folder
        .doctor()
        .unwrap()
        .into_iter()
        .filter(|finding| finding.severity == Some(Severity::Error))
        .map(|finding| finding.check)
        .collect();
    assert_eq!(errors, ["configuration", "port", "root"]);
}
