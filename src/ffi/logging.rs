//! The engine's diagnostics, for a host that asks for them.

use super::boundary::{Context, Text, call, is_in_call, refuse_in_callback, unknown_constant};
use super::log_queue::LogQueue;
use super::result::{CAMDROP_ERROR_ALREADY_EXISTS, Code, Failure, Result};
use log::{LevelFilter, Log, Metadata, Record};
use parking_lot::Mutex;
use std::ffi::c_void;
use std::sync::Arc;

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

struct Logger(Mutex<Installed>);

struct Installed {
    is_the_process_logger: bool,
    queue: Option<Arc<LogQueue>>,
}

static LOGGER: Logger = Logger(Mutex::new(Installed { is_the_process_logger: false, queue: None }));

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.level() <= log::max_level()
    }

    fn log(&self, record: &Record<'_>) {
        let Some(queue) = self.0.lock().queue.clone() else { return };
        let text = record.args().to_string();
        if is_in_call() { queue.deliver_now(record.level(), &text) } else { queue.post(record.level(), &text) }
    }

    fn flush(&self) {}
}

/// Sends the diagnostics of the whole process to `callback`: every server's events, and details that no event has.
///
/// This is camdrop's only global state, and there is none until this call; camdrop_server_set_callback logs one
/// server. The calls come one at a time and in order. What one of the host's own calls has to say comes on its thread,
/// before it returns. The rest comes on a thread of camdrop's, so that no upload waits for it; when 4,096 lines wait,
/// further ones are counted and dropped. Calls into camdrop from there give CAMDROP_ERROR_IN_CALLBACK.
///
/// `callback` and `context` may be NULL, for none. Once this returns, the one before has had its last line. A forked
/// child has no callback until it sets one.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_log_set_callback(log_level: i32, callback: LogCallback, context: *mut c_void) -> Code {
    call(&|| {
        refuse_in_callback()?;
        let wanted = level_filter(log_level)?;
        let mut installed = LOGGER.0.lock();
        if !installed.is_the_process_logger && log::set_logger(&LOGGER).is_err() {
            return Err(Failure::new(CAMDROP_ERROR_ALREADY_EXISTS, "the process has a Rust logger already"));
        }
        installed.is_the_process_logger = true;
        let queue = callback.map(|callback| LogQueue::start(callback, Context::new(context))).transpose()?;
        let before = std::mem::replace(&mut installed.queue, queue);
        log::set_max_level(callback.map_or(LevelFilter::Off, |_| wanted));
        drop(installed);
        before.iter().for_each(|queue| queue.finish());
        Ok(())
    })
}
