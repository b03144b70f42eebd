//! Reads a log line by line, in constant memory.

use super::utf16;
use crate::config::encoding::{decode_line, looks_foreign};
use crate::limits::JOURNAL_LINE_BYTES;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

trait Source: BufRead + Seek + Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe {}
impl Source for BufReader<File> {}
impl Source for Cursor<Vec<u8>> {}

pub(crate) struct Reader {
    source: Box<dyn Source>,
    /// Where the next line begins.
    offset: u64,
    line: Vec<u8>,
    /// Whether `line` ran into the end of the file.
    is_at_end: bool,
}

/// One line, without what surrounds it. It is never empty.
pub(crate) struct Line<'a> {
    pub start: u64,
    pub text: &'a [u8],
}

/// Whether its first line ends as the old Mac OS ended them.
fn has_bare_return(beginning: &[u8]) -> bool {
    let end = beginning.iter().position(|byte| matches!(byte, b'\r' | b'\n'));
    end.is_some_and(|end| matches!(beginning[end..], [b'\r', b'{', ..]))
}

impl Reader {
    /// None when there is no such file.
    pub fn open(path: &Path) -> io::Result<Option<Self>> {
        Self::with_buffer(path, 32 << 10)
    }

    /// For reading single lines here and there.
    pub fn open_to_jump(path: &Path) -> io::Result<Option<Self>> {
        Self::with_buffer(path, 2 << 10)
    }

    fn with_buffer(path: &Path, bytes: usize) -> io::Result<Option<Self>> {
        let mut file = match File::open(path) {
            Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
                return Ok(None);
            }
            file => BufReader::with_capacity(bytes, file?),
        };
        let beginning = file.fill_buf()?;
        let source: Box<dyn Source> = if utf16::is_beginning(beginning) {
            Box::new(Cursor::new(utf16::read_as_utf8(&mut file)?))
        } else if has_bare_return(beginning) {
            let mut all = Vec::new();
            file.read_to_end(&mut all)?;
            all.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
            Box::new(Cursor::new(all))
        } else {
            Box::new(file)
        };
        Ok(Some(Self { source, offset: 0, line: Vec::new(), is_at_end: false }))
    }

    /// Where the next line begins.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Goes to an offset that this reader, or an earlier one, has given.
    pub fn go_to(&mut self, offset: u64) -> io::Result<()> {
        (self.offset, self.is_at_end) = (self.source.seek(SeekFrom::Start(offset))?, false);
        Ok(())
    }

    /// Goes to the first line that begins at or after any offset.
    pub fn go_to_line_from(&mut self, offset: u64) -> io::Result<()> {
        self.go_to(offset.saturating_sub(1))?;
        if offset > 0 {
            self.offset += self.source.skip_until(b'\n')? as u64;
        }
        Ok(())
    }

    /// A last line without its line break is given if it is whole JSON. If not, it is torn or still being written, and
    /// stays ahead, so that a later reader sees it whole.
    pub fn next_line(&mut self) -> io::Result<Option<Line<'_>>> {
        while !self.is_at_end {
            self.line.clear();
            let mut len = (&mut self.source).take(JOURNAL_LINE_BYTES as u64).read_until(b'\n', &mut self.line)?;
            // An editor may have saved it in Windows's code page. Any other one would give wrong names.
            if str::from_utf8(&self.line).is_err() && !looks_foreign(&self.line) {
                self.line = decode_line(&self.line).into();
            }
            if len == JOURNAL_LINE_BYTES && !self.line.ends_with(b"\n") {
                len += self.source.skip_until(b'\n')?;
            } else if !self.line.ends_with(b"\n") {
                self.is_at_end = true;
                if serde_json::from_slice::<serde_json::Value>(self.text()).is_err() {
                    break;
                }
            }
            self.offset += len as u64;
            if !self.text().is_empty() {
                return Ok(Some(Line { start: self.offset - len as u64, text: self.text() }));
            }
        }
        Ok(None)
    }

    /// Whether the reader has stopped in front of a torn line. Ask once `next_line` has given None.
    pub fn ends_torn(&self) -> bool {
        !self.text().is_empty() && serde_json::from_slice::<serde_json::Value>(self.text()).is_err()
    }

    fn text(&self) -> &[u8] {
        self.line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&self.line).trim_ascii()
    }
}

/// Visits a whole log. False when there is no such file.
pub(crate) fn each_line(path: &Path, visit: &mut dyn FnMut(&[u8])) -> io::Result<bool> {
    let Some(mut reader) = Reader::open(path)? else { return Ok(false) };
    while let Some(line) = reader.next_line()? {
        visit(line.text);
    }
    Ok(true)
}

impl std::fmt::Debug for Reader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Reader at {}", self.offset)
    }
}
