//! The outbox's warnings.

use crate::config::destination::MIRROR;
use crate::error::Error;
use crate::event::{EventBus, Subject, Warning, WarningKind};
use std::path::Path;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Alerts(pub Arc<EventBus>);

fn kind_for(key: &str) -> WarningKind {
    if key == MIRROR { WarningKind::Mirror } else { WarningKind::Destination }
}

/// How a destination is called in a sentence.
pub(super) fn called(name: &str) -> &str {
    if name == MIRROR { "the mirror" } else { name }
}

pub(super) fn photos(count: u64) -> String {
    if count == 1 { "One photo".to_owned() } else { format!("{count} photos") }
}

fn quoted_if_needed(name: &str) -> String {
    if name.chars().all(char::is_alphanumeric) { name.to_owned() } else { format!("'{name}'") }
}

/// A destination's name holds no line break, so this is no destination's own subject.
fn topic(key: &str, topic: &str) -> Subject {
    Subject::Named(format!("{key}\n{topic}"))
}

impl Alerts {
    pub fn warn(&self, key: &str, subject: Subject, message: &str, fix: &str) {
        self.0.warn(Warning::new(kind_for(key), subject, message, fix));
    }

    fn withdraw(&self, key: &str, subject: &Subject) {
        self.0.withdraw(&|kind, about| kind == kind_for(key) && about == subject);
    }

    pub fn held_up(&self, key: &str, name: &str, cause: &str) {
        let (message, fix) = match key {
            MIRROR => (
                format!("Photos cannot be copied to the mirror: {cause}."),
                "Uploads go on. Plug the disk in, bring its share back or make room, and the mirror catches up by itself.",
            ),
            _ => (
                format!("Photos cannot be delivered to {name}: {cause}."),
                "Uploads go on. The photos wait, and are tried again.",
            ),
        };
        self.warn(key, Subject::Named(key.to_owned()), &message, fix);
    }

    pub fn not_set_up(&self, key: &str) {
        let message = format!("Photos wait for {}, which is no longer set up.", called(key));
        let fix = "Set it up again, or let go of them with \"camdrop outbox dismiss\".";
        self.warn(key, Subject::Named(key.to_owned()), &message, fix);
    }

    pub fn no_longer_held_up(&self, key: &str) {
        self.withdraw(key, &Subject::Named(key.to_owned()));
    }

    pub fn lost(&self, key: &str, message: &str) {
        self.warn(key, topic(key, "lost"), message, "\"camdrop outbox\" lists such photos until you dismiss them.");
    }

    /// About a server at which the photos do arrive.
    pub fn remark(&self, key: &str, name: &str, remark: &str) {
        let message = format!("Photos reach {name}. {remark}");
        self.warn(key, topic(key, "remark"), &message, "Tell whoever runs that server.");
    }

    pub fn not_replaced(&self, key: &str, name: &str, old: &str, new: &str) {
        let message = format!("{old} could not be replaced at {name}, so the new version went as {new}.");
        self.warn(key, topic(key, "replaced"), &message, "Tell them which of the two counts.");
    }

    /// Says once what prepared copies have lost.
    pub fn about_copies(&self, key: &str, message: &str) {
        let fix = "A desk that wants it can be sent the originals, by a destination that prepares nothing.";
        self.warn(key, topic(key, message), message, fix);
    }

    pub fn none_lost(&self, key: &str) {
        self.withdraw(key, &topic(key, "lost"));
    }

    pub fn on_another_disk(&self, key: &str, name: &str) {
        let message = format!(
            "Photos for {} now go to another disk or a new folder, which lacks those that went to the last one.",
            called(name)
        );
        let fix = format!(
            "If it is to have them all, \"camdrop destination fill {}\" copies them there.",
            quoted_if_needed(name)
        );
        self.warn(key, topic(key, "new"), &message, &fix);
    }

    /// Says which queues are away, each in a sentence, and takes back what it said of the others.
    pub fn away(&self, sentences: &[String]) {
        match sentences {
            [] => self.withdraw("", &topic("", "away")),
            _ => self.warn(
                "",
                topic("", "away"),
                &sentences.join(" "),
                "Plug that disk in, unplug one that has taken its place, or choose the folder again if you moved it.",
            ),
        }
    }

    /// For a part of the queue that has just been read, or could not be.
    pub fn queue_read(&self, about: &Path, failure: Option<&Error>) {
        let subject = Subject::Path(about.to_owned());
        let Some(error) = failure else { return self.withdraw("", &subject) };
        let fix = "Check the disk and its permissions; \"camdrop outbox\" shows more.";
        self.warn("", subject, &format!("Some waiting photos cannot be delivered: {error}."), fix);
    }
}
