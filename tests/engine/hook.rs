//! The `on_stored` program.

use crate::support::{Rig, wait_until};
use camdrop::WarningKind;

fn with_script(script: &str, timeout: &str) -> Rig {
    let rig = Rig::with(&[("on_stored", r#"["sh", "hook.sh", "$HOME; x"]"#), ("hook_timeout", timeout)], "home=");
    rig.put("hook.sh", script);
    rig
}

fn lines(rig: &Rig, name: &str) -> Vec<String> {
    std::fs::read_to_string(rig.path(name)).unwrap_or_default().lines().map(str::to_owned).collect()
}

#[test]
fn it_gets_each_new_photos_facts_and_no_shell_sees_them() {
    let facts = r#"echo "$1|$CAMDROP_ORIGINAL|$CAMDROP_USER|$CAMDROP_HOST|$CAMDROP_SIZE|$CAMDROP_OUTCOME|$CAMDROP_TYPE|$(cat "$CAMDROP_PATH")" >>facts"#;
    let rig = with_script(facts, "60");
    let mut client = rig.login();
    client.store("$(touch forged).NEF", b"raw");
    client.store("$(touch forged).NEF", b"raw");
    client.break_store("y", b"half");
    let rig = rig.restart(|_| {});
    assert_eq!(lines(&rig, "facts"), ["$HOME; x|/$(touch forged).NEF|jane|127.0.0.1|3|new|RAW|raw"]);
    assert!(!rig.path("forged").exists());
}

#[test]
fn it_never_holds_up_an_upload_and_only_four_run_at_once() {
    let rig = with_script("echo >>started; until [ -e go ]; do sleep 0.02; done; echo >>ended", "60");
    let mut client = rig.login();
    (0..10).for_each(|index| client.store(&index.to_string(), b"x"));
    wait_until("four have started", || lines(&rig, "started").len() >= 4);
    client.store("one more", b"x");
    assert_eq!(lines(&rig, "started").len(), 4);
    rig.put("go", "");
    wait_until("all have run", || lines(&rig, "ended").len() == 11);
}

#[test]
fn a_failure_or_a_timeout_is_a_warning() {
    for (script, timeout, expected) in [
        ("echo no JIT >&2; exit 3", "60", "failed (exit status: 3) for x.jpg. It said: no JIT"),
        ("sleep 600", "1", "took too long"),
    ] {
        let rig = with_script(script, timeout);
        rig.login().store("x.jpg", b"x");
        let warning = rig.warning(WarningKind::Hook);
        assert!(warning.message.contains(expected), "{warning}");
    }
    let rig = Rig::with(&[("on_stored", "./no-such-program")], "home=");
    rig.login().store("x.jpg", b"x");
    assert!(rig.warning(WarningKind::Hook).message.contains("cannot be started"));
    rig.assert_tree(&[("x.jpg", b"x")]);
}
