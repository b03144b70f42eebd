//! Configuration files as people save them, read without a server.

use crate::support::{Rig, all_files};
use camdrop::{CameraFolders, Report, ServerFolder, Settings, Severity, User};
use tempfile::TempDir;

fn folder_with(files: &[(&str, &[u8])]) -> (TempDir, ServerFolder) {
    let dir = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(dir.path().join(name), bytes).unwrap());
    let folder = ServerFolder::open(&dir).unwrap();
    (dir, folder)
}

fn check(files: &[(&str, &[u8])]) -> Report {
    let (dir, folder) = folder_with(files);
    let before = all_files(dir.path());
    let report = folder.check().unwrap();
    assert_eq!(all_files(dir.path()), before);
    report
}

/// Every encoding with every line ending.
fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    for text in ["\n", "\r\n", "\r"].map(|newline| text.replace('\n', newline)) {
        for marked in [text.clone(), format!("\u{feff}{text}")] {
            all.push(marked.encode_utf16().flat_map(u16::to_le_bytes).collect());
            all.push(marked.encode_utf16().flat_map(u16::to_be_bytes).collect());
            all.push(marked.into_bytes());
        }
        all.push(text.chars().map(|character| if character == '€' { 0x80 } else { character as u8 }).collect());
    }
    all
}

#[test]
fn every_encoding_and_line_ending_reads_the_same() {
    let users = as_saved("; kit\n[User]\n\nUser Name=José\n# note\nPassword=pä€ \nHome Folder=Zürich\\%user%\n");
    let hosts = as_saved("# bodies\nCaméra €=10.0.0.1\n");
    let settings = as_saved("{\n\"root\": \"Zürich €\"\n}\n");
    for ((user, hosts), settings) in users.iter().zip(&hosts).zip(&settings) {
        let report = check(&[("JOSE.USR", user), ("HOSTS.CFG", hosts), ("settings.json", settings)]);
        assert_eq!(report.problems, []);
        let mut expected = User::new("José");
        expected.set_password("pä€ ").unwrap();
        expected.home = "Zürich\\%user%".to_owned();
        assert_eq!(
            (report.users, report.hosts[0].name.as_str(), report.settings.root.as_str()),
            (vec![expected], "Caméra €", "Zürich €")
        );
    }
}

#[test]
fn the_defaults_are_those_of_the_contract() {
    let report = check(&[("ann.usr", b"password=x")]);
    let values: Vec<_> = User::FIELDS.iter().map(|field| report.users[0].get(field.key).unwrap()).collect();
    assert_eq!(values, ["%user%", "", "true", "false", "false", "true", "false", "keep", "false", "false", "none"]);
    let values: Vec<_> = Settings::FIELDS
        .iter()
        .filter(|field| field.key != "locale")
        .map(|field| report.settings.get(field.key).unwrap())
        .collect();
    assert_eq!(
        values,
        [
            "",
            "Images",
            "",
            "",
            "true",
            "",
            "true",
            "50000-50999",
            "",
            "512",
            "64",
            "900",
            "60",
            "30",
            "false",
            "",
            "",
            "",
            "60"
        ]
    );
}

#[test]
fn the_originals_labels_and_spellings_are_understood() {
    let file = b"PASSWORD =  a=b \nprefix= p\nEnable=No\nFORCE=on\nAutocreate Paths = 0\nWFT-E1 Folders=False\nover-write=YES\n_log_=1";
    let report = check(&[("ann.usr", file)]);
    let mut expected = User::new("ann");
    expected.set_password(" a=b ").unwrap();
    (expected.prefix, expected.camera_folders) = (" p".to_owned(), CameraFolders::DropWftE1);
    (expected.prefix_enabled, expected.force_prefix, expected.create_paths, expected.overwrite, expected.log) =
        (false, true, false, true, true);
    assert_eq!((report.users, report.problems), (vec![expected], vec![]));
}

#[test]
fn host_lines_go_either_way_and_bad_ones_are_named() {
    let report = check(&[(
        "hosts.cfg",
        b" a =10.0.0.010\n10.0.0.2= b \nc = 10.0.0.3\nbroken\nd=10.0.0.256\n[fd00::5]=%user%\ne=10.0.0.2\n",
    )]);
    let hosts: Vec<_> = report.hosts.iter().map(|host| format!("{}|{}", host.name, host.address)).collect();
    assert_eq!(hosts, [" a |10.0.0.10", " b |10.0.0.2", "c|10.0.0.3", "%user%|fd00::5"]);
    assert_eq!(report.problems.iter().map(|problem| problem.line.unwrap()).collect::<Vec<_>>(), [4, 5, 7]);
    assert!(report.problems[0].to_string().starts_with("hosts.cfg line 4: ") && !report.has_errors());
}

#[test]
fn quotes_and_trailing_comments_are_kept_as_text_with_a_warning() {
    let report =
        check(&[("ann.usr", b"password=x\nhome=a ; mine"), ("hosts.cfg", b"10.0.0.1=\"Left\"\n10.0.0.2=Cam #2")]);
    assert_eq!((report.users[0].home.as_str(), report.hosts[0].name.as_str()), ("a ; mine", "\"Left\""));
    assert_eq!(report.problems.iter().map(|problem| problem.line.unwrap()).collect::<Vec<_>>(), [2, 1]);
}

#[test]
fn a_file_that_is_not_understood_yields_no_account_and_the_rest_load() {
    let huge = [&b"password=x\n#"[..], &vec![b'#'; 1 << 20]].concat();
    for (content, cause) in [
        (&b"\0\x01\0\0\xff\xff\x01\0"[..], "not a text file"),
        (b"", "no password"),
        (b"home=x", "no password"),
        (b"password=", "cannot be empty"),
        (b"password hunter2", "needs an \"=\""),
        (b"password=hunter2\npassword=other", "twice"),
        (b"password_hash=hunter2", "damaged"),
        (b"password=hunter2\nhome=../up", "cannot go up"),
        (b"password=hunter2\nhome=%usr%", "unknown variable"),
        (b"password=hunter2\nusername=", "cannot be empty"),
        (b"password=hunter2\nusername=good", "already defines"),
        (b"\xff\xfep\0a", "cut short"),
        (&huge, "larger than"),
    ] {
        let report = check(&[("good.usr", b"password=x"), ("odd.usr", content), ("._good.usr", b"\0\x05\x16\x07")]);
        assert_eq!(report.users.iter().map(|user| &user.name).collect::<Vec<_>>(), ["good"]);
        let [problem] = &report.problems[..] else { panic!("{:?}", report.problems) };
        assert!(
            problem.file == "odd.usr" && problem.severity == Severity::Error && problem.message.contains(cause),
            "{problem}"
        );
        assert!(!problem.message.contains("hunter2"));
    }
}

#[test]
fn a_switch_that_is_not_understood_is_never_the_looser_one() {
    let report = check(&[("ann.usr", b"password=x\noverwrite=true\noverwrite=false\nforce_prefix: yes\ncreate paths=nope\nresume=maybe\nrequire tls ja")]);
    let ann = &report.users[0];
    assert_eq!(
        [ann.overwrite, ann.force_prefix, ann.create_paths, ann.resume, ann.require_tls],
        [false, true, false, false, true]
    );
    assert_eq!(report.problems.iter().map(|problem| problem.line.unwrap()).collect::<Vec<_>>(), [3, 4, 5, 6, 7]);
    assert!(report.has_errors());
}

#[test]
fn an_edit_keeps_comments_unknown_keys_and_the_encoding() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let (dir, folder) = folder_with(&[
        ("JIM.USR", &utf16("\u{feff}; mine\r\nColour=red\r\nHome Folder=a\r\nWFT-E1 Folders=False\r\nPassword=pw\r\n")),
        ("Hosts.cfg", b"; Z\xfcrich\r\nbroken\r\na=10.0.0.1"),
    ]);
    folder.edit_user("jim", |jim| jim.set("home", " b").and(jim.set("camera_folders", "keep"))).unwrap();
    folder.add_host(&camdrop::Host::new("é", [10, 0, 0, 2].into())).unwrap();
    let files = all_files(dir.path());
    assert!(
        files["JIM.USR"]
            .starts_with(&utf16("\u{feff}; mine\r\nColour=red\r\nhome= b\r\ncamera_folders=keep\r\npassword_hash="))
    );
    assert_eq!(files["Hosts.cfg"], b"; Z\xfcrich\r\nbroken\r\na=10.0.0.1\r\n10.0.0.2=\xe9\r\n");
    assert_eq!(files.len(), 2);
}

#[test]
fn a_file_that_is_not_text_is_never_overwritten_by_an_edit() {
    let (dir, folder) =
        folder_with(&[("blob.usr", b"\0\x01\x02"), ("hosts.cfg", b"\0\x01\x02"), ("settings.json", b"{ broken")]);
    let before = all_files(dir.path());
    assert!(folder.edit_user("blob", |user| user.set_password("x")).unwrap_err().to_string().contains("blob.usr"));
    assert!(
        folder.add_host(&camdrop::Host::new("a", [10, 0, 0, 1].into())).unwrap_err().to_string().contains("hosts.cfg")
    );
    assert!(folder.change_settings(&[("sync", Some("no"))]).unwrap_err().to_string().contains("settings.json line 1"));
    assert_eq!(all_files(dir.path()), before);
}

#[test]
fn a_bad_setting_names_file_key_and_accepted_values_and_can_be_corrected() {
    for (key, value, accepted) in [
        ("rooot", "\"x\"", "listen, root, failover"),
        ("sync", "\"maybe\"", "true or false"),
        ("root", "5", "a folder"),
        ("listen", "\"21\"", "ADDR:PORT"),
        ("passive_ports", "\"9-1\"", "FIRST-LAST"),
        ("passive_address", "\"::1\"", "IPv4"),
        ("locale", "\"xx\"", "en-US"),
        ("max_sessions", "0", "from 1"),
        ("idle_timeout", "1.5", "seconds"),
        ("equivalence_threshold", "-1", "bytes"),
        ("on_stored", "[1]", "program"),
    ] {
        let (dir, folder) = folder_with(&[("settings.json", format!("{{\n\"{key}\": {value}\n}}").as_bytes())]);
        let error = camdrop::Server::open(&dir).unwrap_err().to_string();
        assert!(["settings.json line 2", key, accepted].iter().all(|part| error.contains(part)), "{error}");
        folder.change_settings(&[(key, None)]).unwrap();
        folder.settings().unwrap();
    }
}

#[test]
fn a_running_server_keeps_its_settings_while_the_file_is_broken() {
    let rig = Rig::with(&[("root", "Images/kept")], "home=");
    rig.put("settings.json", "{\"root\": ");
    rig.login().store("x", b"x");
    assert!(rig.warning(camdrop::WarningKind::Config).message.contains("settings.json"));
    assert_eq!(rig.names(), ["kept/x"]);
}

#[test]
fn the_folder_still_works_after_being_moved() {
    let rig = Rig::with(&[], "");
    rig.login().store("x", b"first");
    let Rig { server, dir, .. } = rig;
    drop(server);
    let moved = tempfile::tempdir().unwrap();
    std::fs::remove_dir(&moved).unwrap();
    std::fs::rename(&dir, &moved).unwrap();
    let rig = Rig::open(moved);
    rig.login().store("x", b"second");
    assert_eq!(rig.names(), ["jane/x", "jane/x-2"]);
    assert!(
        rig.server.folder().recent(2).unwrap().iter().all(|record| record
            .path
            .as_ref()
            .unwrap()
            .starts_with(rig.root()))
    );
    assert!(!dir.path().exists());
}
