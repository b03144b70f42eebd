//! Cuts the control stream into lines, in bounded memory. Needs no socket.

use crate::limits::COMMAND_LINE_BYTES;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Line {
    Whole(Vec<u8>),
    /// Reported as soon as the limit is passed. The rest of that line is thrown away, so it never runs as a command.
    TooLong,
}

#[derive(Default)]
pub(crate) struct Lines {
    pending: Vec<u8>,
    skipping: bool,
}

impl Lines {
    /// Call `next_line` until it gives None before pushing more.
    pub fn push(&mut self, bytes: &[u8]) {
        self.pending.extend_from_slice(bytes);
    }

    /// A bare LF ends a line too.
    pub fn next_line(&mut self) -> Option<Line> {
        loop {
            let Some(end) = self.pending.iter().position(|byte| *byte == b'\n') else {
                let passes_limit = !self.skipping && self.pending.len() >= COMMAND_LINE_BYTES;
                self.skipping |= passes_limit;
                if self.skipping {
                    self.pending = Vec::new();
                }
                return passes_limit.then_some(Line::TooLong);
            };
            let rest = self.pending.split_off(end + 1);
            let mut line = std::mem::replace(&mut self.pending, rest);
            if std::mem::take(&mut self.skipping) {
                continue;
            }
            if line.len() > COMMAND_LINE_BYTES {
                return Some(Line::TooLong);
            }
            while line.pop_if(|last| matches!(last, b'\r' | b'\n' | 0)).is_some() {}
            return Some(Line::Whole(line));
        }
    }
}
