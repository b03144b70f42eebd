//! The traits of each type, with those that the compiler gives unasked.

use camdrop::*;
use serde::Serialize;
use std::fmt::Debug;
use std::fmt::Display;
use std::hash::Hash;
use std::panic::RefUnwindSafe;
use std::panic::UnwindSafe;
use std::str::FromStr;

macro_rules! implements {
    ($($kind:ty : $($bound:path),+;)*) => {
        $(const _: fn() = || {
            fn check<T: $($bound +)+>() {}
            check::<$kind>();
        };)*
    };
}

implements! {
    Adapter: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, PartialEq, Eq, Serialize;
    Battery: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, Copy, PartialEq, Eq, Serialize;
    CameraFolders: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, Copy, PartialEq, Eq, Default, Serialize;
    CardReport: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, Default, PartialEq, Eq, Serialize;
    Console: Send, Sync, Unpin, Debug;
    Date: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash,
        FromStr<Err = Error>, Display;
    Error: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, PartialEq, Eq, Display, std::error::Error;
    ErrorKind: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, Copy, PartialEq, Eq, Serialize;
    Event: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, PartialEq, Serialize, Display;
    Field: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, Copy, PartialEq, Eq, Serialize;
    Finding: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, PartialEq, Eq, Serialize;
    FrameRange: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, Copy, PartialEq, Eq, Serialize, Display;
    Gaps: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, PartialEq, Eq, Serialize;
    History: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Iterator<Item = std::result::Result<Record, Error>>;
    HistoryFilter: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, Default, PartialEq, Eq;
    Host: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, PartialEq, Eq, Serialize;
    ListenAddress: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, PartialEq, Eq, Serialize;
    &'static str: From<Outcome>;
    Outcome: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, Copy, PartialEq, Eq, Serialize;
    PhotoType: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize,
        serde::de::DeserializeOwned;
    PortRange: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, Copy, PartialEq, Eq;
    PreviewRequest: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone;
    Problem: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, PartialEq, Eq, Serialize, Display;
    Profile: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Clone, PartialEq, Eq, Serialize, Debug;
    Record: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, PartialEq, Eq, Serialize, Display;
    RemoteConsole: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug;
    Report: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, Serialize;
    Server: Send, Sync, Unpin, Debug;
    ServerFolder: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone;
    Session: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, PartialEq, Eq, Serialize;
    Settings: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, PartialEq, Eq, Default, Serialize;
    Severity: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, Copy, PartialEq, Eq, Serialize;
    Status: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, PartialEq, Eq, Serialize;
    Subscription: Send, Sync, Unpin, Iterator<Item = Event>, Debug;
    Thumbnail: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Clone, Debug, PartialEq, Eq;
    Transfer: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, PartialEq, Eq, Serialize;
    User: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, PartialEq, Eq, Serialize;
    VariableInfo: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, Copy, PartialEq, Eq, Serialize;
    WaitError: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, Copy, PartialEq, Eq, Display,
        std::error::Error;
    Warning: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, PartialEq, Eq, Serialize, Display;
    &'static str: From<WarningKind>;
    WarningKind: Send, Sync, Unpin, UnwindSafe, RefUnwindSafe, Debug, Clone, Copy, PartialEq, Eq, Serialize;
}
