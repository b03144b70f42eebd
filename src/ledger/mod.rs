//! What follows a stored photo: the journal, the event, the second copy and the hook.

mod gaps;
pub(crate) mod history;
mod jobs;
mod journal;
pub(crate) mod line;

pub use gaps::{FrameRange, Gaps};
pub use history::{History, HistoryFilter};
pub use jobs::Job;

use crate::clock;
use crate::config::{LiveConfig, Settings};
use crate::event::{Event, EventBus, Outcome, Record, Warning, WarningKind};
use crate::limits::REMEMBERED_SHOTS;
use crate::naming::FileName;
use crate::outbox::{hook, mirror};
use crate::storage::{Shot, Store};
use std::sync::{Arc, Once};

pub(crate) struct Ingest {
    config: Arc<LiveConfig>,
    store: Arc<Store>,
    events: Arc<EventBus>,
    journal: journal::Journal,
    pub mirror: Arc<mirror::Mirror>,
    hooks: Arc<hook::Hooks>,
    shots_recalled: Once,
}

impl Ingest {
    pub fn new(config: Arc<LiveConfig>, store: Arc<Store>, events: Arc<EventBus>) -> Self {
        Self {
            journal: journal::Journal::new(config.folder.clone(), events.clone()),
            mirror: mirror::Mirror::new(config.clone(), store.clone(), events.clone()),
            hooks: hook::Hooks::new(config.folder.path(), events.clone()),
            shots_recalled: Once::new(),
            config,
            store,
            events,
        }
    }

    /// Lets pairs stay together across a restart. Left until the first upload, to keep start-up small.
    pub fn recall_shots(&self) {
        self.shots_recalled.call_once_force(|_| {
            let mut shots = Vec::new();
            let read = history::read_backwards(&self.config.folder, REMEMBERED_SHOTS, &mut |record| {
                let name = record.path.as_ref().and_then(|path| path.file_name()?.to_str());
                shots.extend(record.numbered_shot.zip(name).map(|((key, number), name)| {
                    let camera = Shot::camera(&record.user, record.address, &record.login_prefix);
                    (Shot { key, camera, session: 0, extension: FileName::new(name).extension.into() }, number)
                }));
            });
            read.unwrap_or_else(|error| log::warn!("the pairs of the last run are forgotten: {error}"));
            self.store.remember_shots(shots.into_iter().rev());
        });
    }

    /// Waits for no disk sync and no other program. Gives the record's id.
    pub fn record(&self, mut record: Record, settings: &Settings) -> u64 {
        record.time = clock::timestamp();
        record.id = self.journal.append(&record);
        if record.mirror_path.is_some() {
            self.mirror.add(record.id);
        }
        if record.outcome.is_new_content() {
            self.hooks.run(&record, settings);
        }
        let warning = record.cut_off.then(|| {
            let message =
                format!("{} from {} is cut off: its picture ends too early.", record.original_name(), record.host);
            Warning::new(
                WarningKind::CutOff,
                cut_off_subject(&record),
                message,
                "It is stored as it came. Send it again from the camera.",
            )
        });
        if record.outcome == Outcome::Completed && !record.cut_off {
            let subject = cut_off_subject(&record);
            self.events.resolve(&|kind, about| kind == WarningKind::CutOff && about == subject);
        }
        let id = record.id;
        self.events.publish(match record.outcome {
            Outcome::Deleted => Event::Deleted(record),
            outcome if outcome.is_stored() => Event::Stored(record),
            _ => Event::Failed(record),
        });
        warning.into_iter().for_each(|warning| self.events.warn(warning));
        id
    }

    /// Ends the background threads.
    pub fn close(&self) {
        self.journal.flush();
        self.mirror.close();
        self.hooks.close();
    }
}

fn cut_off_subject(record: &Record) -> String {
    record.path.as_ref().map(|path| path.display().to_string()).unwrap_or_default()
}
