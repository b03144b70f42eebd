//! The way in for `cargo fuzz`. No other build has it.

use super::command::Command;
use super::lines::Lines;
use super::reply::Reply;
use super::{data, files};
use crate::config::{CameraFolders, Settings, User};
use crate::naming::{ClientPath, FileName, Login, Plan, STAGING_FOLDER};
use crate::photo::Facts;
use crate::text::safe_name;

fn parse_in_pieces(bytes: &[u8], piece: usize) -> Vec<Option<String>> {
    let mut lines = Lines::default();
    let mut arguments = Vec::new();
    for piece in bytes.chunks(piece) {
        lines.push(piece);
        let commands = std::iter::from_fn(|| lines.next_line()).filter_map(|line| Command::parse(&line));
        arguments.extend(commands.map(|parsed| parsed.ok().map(|command| command.argument)));
    }
    arguments
}

/// Panics unless `bytes` parse alike however they are cut up, and every argument leads to safe names and replies.
pub fn commands(bytes: &[u8]) {
    let arguments = parse_in_pieces(bytes, 1024);
    assert_eq!(arguments, parse_in_pieces(bytes, 61));
    let mut folder = ClientPath::default();
    for argument in arguments.into_iter().flatten() {
        std::hint::black_box((
            data::parse_port(&argument),
            data::parse_extended_port(&argument).ok(),
            files::parse_time(&argument),
        ));
        assert!(!Reply::new(257, argument.clone()).lines().concat().contains(char::is_control));
        if let Ok(path) = folder.join_file(&argument) {
            let user = User { camera_folders: CameraFolders::DropAll, ..User::new("u") };
            let login = Login::new(user, &argument, [127, 0, 0, 1].into(), &[], &Settings::default(), time::Date::MAX);
            let place = login.place(&path, &Facts::default());
            let fragment = FileName::of_shot(&place.name).numbered(99_999, true);
            std::hint::black_box((
                Plan::new(login.into(), path).frame_key(&Facts::default(), &place),
                FileName::on_disk(&fragment).0.has_suffix(),
            ));
            for name in place.folders.iter().chain([&place.name, &fragment]) {
                assert!(*name == safe_name(name) && name.len() <= 255 && name != STAGING_FOLDER, "{name:?}");
            }
        }
        folder = folder.join_folder(&argument).unwrap_or_default();
    }
}
