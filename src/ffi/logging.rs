//! The engine's diagnostics, for a host that asks for them.

use super::boundary::{Context, INSIDE, Inside, Text, call, refuse_in_callback, unknown_constant};
use super::result::{CAMDROP_ERROR_ALREADY_EXISTS, Code, Failure, Result};
use log::{LevelFilter, Log, Metadata, Record};
use parking_lot::Mutex;
use std::ffi::c_void;

// These are the numbers of `log::Level`.

/// A fault in camdrop.
pub const CAMDROP_LOG_ERROR: i32 = 1;
/// Warnings, failed uploads and failover.
pub const CAMDROP_LOG_WARN: i32 = 2;
/// Starts and stops, logins and stored files.
pub const CAMDROP_LOG_INFO: i32 = 3;
/// Connections, and the beginning of each transfer.
pub const CAMDROP_LOG_DEBUG: i32 = 4;
/// Progress.
pub const CAMDROP_LOG_TRACE: i32 = 5;

pub(super) fn level_filter(log_level: i32) -> Result<LevelFilter> {
    match log_level {
        CAMDROP_LOG_ERROR => Ok(LevelFilter::Error),
        CAMDROP_LOG_WARN => Ok(LevelFilter::Warn),
        CAMDROP_LOG_INFO => Ok(LevelFilter::Info),
        CAMDROP_LOG_DEBUG => Ok(LevelFilter::Debug),
        CAMDROP_LOG_TRACE => Ok(LevelFilter::Trace),
        _ => Err(unknown_constant("log_level")),
    }
}

/// Gets one line, which is lent for the call. It must not throw or jump out.
pub type LogCallback = Option<extern "C" fn(context: *mut c_void, log_level: i32, text: Text)>;

/// None until it is the process's logger. Locked during each call, so that none outlasts its callback's removal.
struct Logger(Mutex<Option<(LogCallback, Context)>>);

static LOGGER: Logger = Logger(Mutex::new(None));

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.level() <= log::max_level()
    }

    fn log(&self, record: &Record<'_>) {
        let line = format!("{}\0", crate::printable(&record.args().to_string()));
        if let Some((Some(callback), context)) = *self.0.lock() {
            let before = INSIDE.replace(Inside::LogCallback);
            callback(context.pointer(), record.level() as i32, Text(line.as_ptr().cast()));
            INSIDE.set(before);
        }
    }

    fn flush(&self) {}
}

/// Sends the diagnostics of the whole process to `callback`: every server's events, and details that no event has.
///
/// This is camdrop's only global state, and there is none until this call; camdrop_server_set_callback logs one
/// server. The calls come one at a time on the thread that does the work, so be quick. Calls into camdrop from there
/// give CAMDROP_ERROR_IN_CALLBACK. `callback` and `context` may be NULL, for none; once this returns, the one before
/// is never called again.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_log_set_callback(log_level: i32, callback: LogCallback, context: *mut c_void) -> Code {
    call(&|| {
        refuse_in_callback()?;
        let wanted = level_filter(log_level)?;
        let mut current = LOGGER.0.lock();
        if current.is_none() && log::set_logger(&LOGGER).is_err() {
            return Err(Failure::new(CAMDROP_ERROR_ALREADY_EXISTS, "the process has a Rust logger already"));
        }
        *current = Some((callback, Context::new(context)));
        log::set_max_level(callback.map_or(LevelFilter::Off, |_| wanted));
        Ok(())
    })
}
