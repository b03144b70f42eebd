//! Files as a camera makes them, and a camera that sends them.

use super::photos::Photo;
use super::{Client, Rig, bytes};
use camdrop::{CardRequest, CardState, CardVerdict, Gaps, HistoryFilter};
use std::path::Path;

/// A body, by its serial number. Its clock stands at `card` hours and as many seconds as the frame's number.
#[derive(Clone, Copy)]
pub struct Body(pub &'static str);

impl Body {
    /// The file `name` of frame `number` on this card. Photos say who took them and when; other files say nothing.
    pub fn file(self, card: u32, number: u32, name: &str) -> Vec<u8> {
        let date = format!("2024:05:{:02} {:02}:{:02}:{:02}", card, number / 3600, number / 60 % 60, number % 60);
        let seed =
            [self.0, &date, name].concat().bytes().fold(7_u64, |seed, byte| seed.wrapping_mul(131) ^ u64::from(byte));
        let (make, model, serial) = (Some("NIKON"), Some("Z 9"), Some(self.0));
        let photo = Photo { make, model, serial, date: Some(&date), seed, body_len: 12_000, ..Photo::default() };
        match name.rsplit('.').next() {
            Some("JPG") => photo.jpeg(),
            Some("NEF") => photo.tiff_raw(),
            _ => bytes(seed, 5000),
        }
    }

    /// Sends `DSC_nnnn` under each of the endings.
    #[track_caller]
    pub fn send(self, client: &mut Client, card: u32, numbers: impl IntoIterator<Item = u32>, endings: &[&str]) {
        for number in numbers {
            for ending in endings {
                let name = format!("DSC_{number:04}.{ending}");
                client.store(&name, &self.file(card, number, &name));
            }
        }
    }
}

impl Rig {
    /// A login from another loopback address.
    #[track_caller]
    pub fn login_from(&self, last_byte: u8) -> Client {
        Client::connect_from([127, 0, 0, last_byte].into(), self.address).logged_in("jane", "pw")
    }

    pub fn gaps(&self) -> Vec<Gaps> {
        self.server.folder().gaps(&HistoryFilter::default()).unwrap()
    }

    /// One line for each run: its ends, the missing frames, and the files that are not whole.
    pub fn runs(&self) -> Vec<String> {
        self.gaps().iter().map(run_in_brief).collect()
    }

    /// Moves every photo out of the root, as a hot folder does.
    pub fn empty_root_into(&self, target: &Path) {
        for name in self.names().into_iter().filter(|name| !name.ends_with(".part")) {
            std::fs::create_dir_all(target).unwrap();
            let count = std::fs::read_dir(target).unwrap().count();
            std::fs::rename(self.root().join(&name), target.join(format!("{count} {}", name.replace('/', " "))))
                .unwrap();
        }
    }

    #[track_caller]
    pub fn check(&self, card: &Path, adjust: impl FnOnce(&mut CardRequest)) -> CardVerdict {
        let mut request = CardRequest::new(card);
        adjust(&mut request);
        self.server.check_card(&request).unwrap().wait(None).unwrap().unwrap()
    }
}

pub fn run_in_brief(gaps: &Gaps) -> String {
    let missing = gaps.missing.iter().map(|range| format!(" {range}"));
    let files =
        gaps.incomplete.iter().map(|file| format!(" {}:{:?}", file.original.trim_start_matches('/'), file.flaw));
    format!("{}-{}{}", gaps.first, gaps.last, missing.chain(files).collect::<String>())
}

pub fn paths_in(verdict: &CardVerdict, state: CardState) -> Vec<&str> {
    verdict.files.iter().filter(|file| file.state == state).map(|file| file.path.as_str()).collect()
}
