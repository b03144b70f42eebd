//! Where a file goes: homes, prefixes, camera folders, variables and safe names.

use crate::support::{Client, Rig, assert_tree};
use camdrop::{Date, PreviewRequest};

fn preview(rig: &Rig, login: &str, path: &str, date: &str) -> String {
    let mut request = PreviewRequest::new(login, path);
    request.date = date.parse().unwrap();
    let path = rig.server.preview(&request).unwrap();
    path.strip_prefix(rig.root()).unwrap().to_str().unwrap().replace('\\', "/")
}

/// Uploads for real, and gives the path below the root.
fn filed(rig: &Rig, login: &str, path: &str) -> String {
    rig.login_as(login).store(path, format!("{login} {path}").as_bytes());
    let stored = rig.stored().path.unwrap();
    assert!(stored.is_file());
    stored.strip_prefix(rig.root()).unwrap().to_str().unwrap().replace('\\', "/")
}

#[test]
fn the_nine_examples_of_the_contract() {
    for (home, prefix, login, expected) in [
        ("", "%user%_", "jane", "jane_0001.NEF"),
        ("", "%user%.%host%.", "jane", "jane.Cam1.0001.NEF"),
        ("images/%user%/", "", "jane", "images/jane/DSC_0001.NEF"),
        ("images/%user%/%host%/", "", "jane", "images/jane/Cam1/DSC_0001.NEF"),
        ("images/%user%/", "%host%", "jane", "images/jane/Cam10001.NEF"),
        ("images/%user%/", "", "jane/MC1_", "images/jane/MC1_0001.NEF"),
        ("images/%datetree%/", "", "jane", "images/2003/12/13/DSC_0001.NEF"),
        ("images/%datetree%/%user%/", "", "jane", "images/2003/12/13/jane/DSC_0001.NEF"),
        ("images/%datetree%/%user%/", "%host%", "jane", "images/2003/12/13/jane/Cam10001.NEF"),
    ] {
        let rig = Rig::with(&[], &format!("home={home}\nprefix={prefix}"));
        rig.put("hosts.cfg", "Cam1=127.0.0.1");
        assert_eq!(preview(&rig, login, "DSC_0001.NEF", "2003-12-13"), expected);
        let before = Date::today();
        let stored = filed(&rig, login, "DSC_0001.NEF");
        let on = |day: Date| expected.replace("2003/12/13", &day.to_string().replace('-', "/"));
        assert!([on(before), on(Date::today())].contains(&stored), "{stored}");
    }
}

#[test]
fn the_prefix_replaces_only_a_cameras_lead() {
    let rig = Rig::with(&[], "home=\nprefix=jim_");
    for (sent, stored) in [
        ("DSC_0001.NEF", "jim_0001.NEF"),
        ("_DSC0002.NEF", "jim_0002.NEF"),
        ("IMG_0003.CR2", "jim_0003.CR2"),
        ("_MG_0004.CR2", "jim_0004.CR2"),
        ("DSCF0005.RAF", "jim_0005.RAF"),
        ("5D4A0006.CR2", "jim_0006.CR2"),
        ("DSC_0007-1.JPG", "jim_0007-1.JPG"),
        ("DSC01234.ARW", "jim_01234.ARW"),
        ("12345678.JPG", "jim_12345678.JPG"),
        ("____0008.JPG", "jim_____0008.JPG"),
        ("DSC_00090.JPG", "jim_DSC_00090.JPG"),
        ("DSC_001.JPG", "jim_DSC_001.JPG"),
        ("Zü-0010.JPG", "jim_Zü-0010.JPG"),
        ("a", "jim_a"),
    ] {
        assert_eq!(filed(&rig, "jane", sent), stored);
    }
}

#[test]
fn a_login_prefix_wins_unless_the_prefix_is_forced() {
    for (options, login, stored) in [
        ("prefix=own_", "jane/D2H1_", "D2H1_0001.NEF"),
        ("prefix=own_", "jane/%USER%-%prefix%", "jane-0001.NEF"),
        ("prefix=own_", "jane/a/b\\c", "a_b_c0001.NEF"),
        ("prefix=own_", "jane/", "own_0001.NEF"),
        ("prefix=own_\nforce_prefix=true", "jane/D2H1_", "own_0001.NEF"),
        ("force_prefix=true", "jane/D2H1_", "DSC_0001.NEF"),
        ("prefix=own_\nprefix_enabled=false", "jane", "DSC_0001.NEF"),
        ("prefix=own_\nprefix_enabled=false", "jane/D2H1_", "D2H1_0001.NEF"),
    ] {
        assert_eq!(filed(&Rig::with(&[], &format!("home=\n{options}")), login, "DSC_0001.NEF"), stored);
    }
}

#[test]
fn camera_folders_are_kept_or_dropped() {
    for (mode, path, stored) in [
        ("keep", "A/DCIM/100EOS1D/1", "A/DCIM/100EOS1D/1"),
        ("drop-wft-e1", "A/DCIM/100EOS1D/1", "1"),
        ("drop-wft-e1", "job/B/DCIM/999EOS1D/more/1", "job/more/1"),
        ("drop-wft-e1", "A/DCIM/100MSDCF/1", "A/DCIM/100MSDCF/1"),
        ("drop-wft-e1", "DCIM/100EOS1D/1", "DCIM/100EOS1D/1"),
        ("drop-all", "A/DCIM/100MSDCF/1", "1"),
        ("drop-all", "job/DCIM/100NCZ_9/1", "job/1"),
        ("drop-all", "DCIM/holiday/1", "DCIM/holiday/1"),
    ] {
        assert_eq!(filed(&Rig::with(&[], &format!("home=\ncamera_folders={mode}")), "jane", path), stored);
    }
}

#[test]
fn every_variable_has_its_value() {
    let rig = Rig::with(&[], "home=");
    for (variable, value) in [
        ("%user%", "jane"),
        ("%ipaddress%", "127.0.0.1"),
        ("%HOST%", "127.0.0.1"),
        ("%prefix%", "jane_"),
        ("%date%", "December 20th, 2003"),
        ("%daten%", "20-12-2003"),
        ("%DateRN%", "2003-12-20"),
        ("%datetree%x", "2003/12/20/x"),
        ("%datetreelong%x", "2003/December/20x"),
        ("%ext%-%type%", "NEF-RAW"),
        ("%nonsense%", "%nonsense%"),
        ("50%%user%%", "50%jane%"),
    ] {
        assert_eq!(
            preview(&rig, "jane/%user%_", &format!("{variable}/x.NEF"), "2003-12-20"),
            format!("{value}/jane_x.NEF")
        );
    }
    for (day, written) in [
        ("01", "1st"),
        ("02", "2nd"),
        ("03", "3rd"),
        ("11", "11th"),
        ("12", "12th"),
        ("13", "13th"),
        ("22", "22nd"),
        ("31", "31st"),
    ] {
        assert_eq!(preview(&rig, "jane", "%date%/x", &format!("2003-12-{day}")), format!("December {written}, 2003/x"));
    }
}

#[test]
fn dates_follow_the_locale() {
    for (locale, expected) in [
        ("en", "March 5th, 2004/05-03-2004/2004/March/05"),
        ("en-US", "March 5th, 2004/03-05-2004/2004/March/05"),
        ("en_GB.UTF-8", "5th March 2004/05-03-2004/2004/March/05"),
        ("de-AT", "5. März 2004/05.03.2004/2004/März/05"),
        ("fr", "5 mars 2004/05-03-2004/2004/mars/05"),
        ("es", "5 de marzo de 2004/05-03-2004/2004/marzo/05"),
        ("it", "5 marzo 2004/05-03-2004/2004/marzo/05"),
        ("nl", "5 maart 2004/05-03-2004/2004/maart/05"),
        ("pt", "5 de março de 2004/05-03-2004/2004/março/05"),
        ("ja", "2004年3月5日/2004-03-05/2004/3月/05"),
    ] {
        let rig = Rig::with(&[("locale", locale)], "home=%date%/%daten%/%datetreelong%");
        assert_eq!(preview(&rig, "jane", "x", "2004-03-05"), format!("{expected}/x"));
    }
}

#[test]
fn a_value_is_never_expanded_again_and_never_makes_a_folder() {
    let rig = Rig::with(&[("root", "Images/%host%")], "username=a/..\\%host%\nhome=%user%");
    rig.put("hosts.cfg", "%user%/..=127.0.0.1");
    assert_eq!(filed(&rig, "a/..\\%host%", "%user%.jpg"), "%user%___/a_.._%host%/%user%.jpg");
}

#[test]
fn the_client_sees_its_home_as_the_top_and_its_path_unexpanded() {
    let rig = Rig::with(&[], "");
    let mut client = rig.login();
    assert!(client.expect("PWD", 257).starts_with("257 \"/\""));
    client.expect("CWD %ipaddress%/a\"b", 250);
    client.expect("MKD unused", 257);
    assert!(client.expect("XPWD", 257).starts_with("257 \"/%ipaddress%/a\"\"b\""));
    assert!(!rig.root().join("jane").exists());
    client.store("x.jpg", b"x");
    rig.assert_tree(&[("jane/127.0.0.1/a_b/x.jpg", b"x")]);
    assert!(!rig.root().join("jane/127.0.0.1/a_b/unused").exists());
}

#[test]
fn without_create_paths_the_folders_must_exist() {
    let rig = Rig::with(&[], "create_paths=false\ncamera_folders=drop-wft-e1");
    let mut client = rig.login();
    let refusal = client.try_store("x.jpg", b"x");
    assert!(refusal.code == 550 && refusal.text.contains("does not exist"), "{refusal:?}");
    assert!(
        rig.server.preview(&PreviewRequest::new("jane", "x.jpg")).unwrap_err().to_string().contains("does not exist")
    );
    std::fs::create_dir_all(rig.root().join("jane/there")).unwrap();
    assert!(client.expect("CWD absent", 550).contains("does not exist"));
    client.expect("MKD absent", 550);
    assert_eq!(client.try_store("absent/x.jpg", b"x").code, 550);
    client.expect("MKD there", 257);
    for folder in ["there", "A", "DCIM", "100EOS1D"] {
        client.expect(&format!("CWD {folder}"), 250);
    }
    client.store("x.jpg", b"x");
    rig.assert_tree(&[("jane/there/x.jpg", b"x")]);
}

#[test]
fn an_absolute_home_or_root_is_used_as_it_is() {
    let elsewhere = tempfile::tempdir().unwrap();
    let path = elsewhere.path().display();
    let rig = Rig::with(&[("root", &format!("{path}/root/%ipaddress%"))], &format!("home={path}/home/%user%"));
    rig.put("jim.usr", "password=pw");
    rig.login().store("x.jpg", b"jane's");
    rig.login_as("jim").store("x.jpg", b"jim's");
    assert_tree(elsewhere.path(), &[("home/jane/x.jpg", b"jane's"), ("root/127.0.0.1/jim/x.jpg", b"jim's")]);
}

#[test]
fn names_are_made_safe_for_every_volume() {
    let rig = Rig::new();
    for (sent, stored) in [
        ("a<b>:c|d?*\".jpg", "a_b__c_d___.jpg"),
        ("bell\u{7}\u{1b}.jpg", "bell__.jpg"),
        ("CON/NUL.jpg", "_CON/_NUL.jpg"),
        ("dots../space ", "dots__/space_"),
        (" lead.jpg", " lead.jpg"),
        ("C:\\photos\\x.jpg", "C_/photos/x.jpg"),
        (".CamDrop/x.jpg", "_CamDrop/x.jpg"),
    ] {
        assert_eq!(filed(&rig, "jane", sent), stored);
    }
    let long = [1, 2].map(|last| filed(&rig, "jane", &format!("{}{last}.JPG", "é".repeat(200))));
    assert!(long[0] != long[1] && long.iter().all(|name| name.len() <= 240 && name.ends_with(".JPG")));
}

#[test]
fn bytes_that_are_not_utf8_are_windows_1252() {
    let rig = Rig::new();
    let mut client = rig.login();
    client.write(b"CWD Z\xfcrich \x80\xff\xff\r\n");
    assert_eq!(client.reply().code, 250);
    client.store("x.jpg", b"x");
    rig.assert_tree(&[("Zürich €ÿ/x.jpg", b"x")]);
}

#[test]
fn an_ipv4_client_of_a_dual_stack_socket_matches_its_ipv4_entry() {
    let rig = Rig::with(&[("listen", "[::]:0")], "home=%host%/%ipaddress%");
    rig.put("hosts.cfg", "four=127.000.000.001\n0:0::1=six");
    for address in ["127.0.0.1", "::1"] {
        Client::connect((address.parse::<std::net::IpAddr>().unwrap(), rig.address.port()).into())
            .logged_in("jane", "pw")
            .store("x", b"x");
    }
    assert_eq!(rig.names(), ["four/127.0.0.1/x", "six/__1/x"]);
}
