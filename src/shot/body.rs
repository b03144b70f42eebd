//! A camera, as its files describe it.

use crate::event::Record;
use crate::photo::Facts;

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Body {
    pub make: Option<String>,
    pub model: Option<String>,
    pub serial: Option<String>,
}

impl Body {
    pub fn of_facts(facts: &Facts) -> Self {
        Self { make: facts.make.clone(), model: facts.model.clone(), serial: facts.serial.clone() }
    }

    pub fn of_record(record: &Record) -> Self {
        Self { make: record.make.clone(), model: record.model.clone(), serial: record.serial.clone() }
    }

    /// Whether they are surely two cameras. What only one of them states is no difference.
    pub fn contradicts(&self, other: &Self) -> bool {
        let differ = |ours: &Option<String>, theirs: &Option<String>| {
            ours.as_ref().zip(theirs.as_ref()).is_some_and(|(ours, theirs)| !ours.eq_ignore_ascii_case(theirs))
        };
        // One maker spells its name in several ways: `NIKON`, `Nikon Corporation`.
        let initial = |body: &Self| body.make.as_ref().and_then(|make| make.get(..1)).map(str::to_owned);
        differ(&initial(self), &initial(other))
            || differ(&self.model, &other.model)
            || differ(&self.serial, &other.serial)
    }

    /// Whether they are surely one camera, whatever addresses the files came from.
    pub fn is(&self, other: &Self) -> bool {
        self.serial.is_some() && other.serial.is_some() && !self.contradicts(other)
    }

    /// Fills in what is not stated from another description, unless that is of another camera.
    pub fn completed_by(self, other: &Self) -> Self {
        if self.contradicts(other) {
            return self;
        }
        Self {
            make: self.make.or_else(|| other.make.clone()),
            model: self.model.or_else(|| other.model.clone()),
            serial: self.serial.or_else(|| other.serial.clone()),
        }
    }

    pub fn is_made_by(&self, maker: &str) -> bool {
        self.make.as_ref().is_some_and(|make| make.to_ascii_lowercase().starts_with(maker))
    }
}
