//! The structs and buffers that the host lends for a call.

use super::{null, put};
use crate::ffi::result::*;
use std::ptr::{self, NonNull};

/// A `#[repr(C)]` struct without padding, whose first member is its size as a `u32`.
pub(in crate::ffi) trait Growable {
    /// Its size in the first release. Never changes.
    const FIRST_SIZE: usize;
}

/// The host's struct, which may be older or newer than ours, or NULL.
pub(in crate::ffi) struct HostStruct<T> {
    place: *mut T,
    size: usize,
}

impl<T: Growable> HostStruct<T> {
    pub fn new(place: *mut T, name: &str) -> Result<Self> {
        // SAFETY: every version of the struct begins with its size.
        match NonNull::new(place).map(|place| unsafe { place.cast::<u32>().read_unaligned() } as usize) {
            Some(size) if size < T::FIRST_SIZE => {
                Err(Failure::about(CAMDROP_ERROR_ARGUMENT, name, "needs its sizeof in its member size"))
            }
            size => Ok(Self { place, size: size.unwrap_or(0) }),
        }
    }

    /// Writes the members that both sides know, apart from the size.
    pub fn fill(&self, ours: &T) {
        const SIZE_BYTES: usize = size_of::<u32>();
        if let Some(count) = self.size.min(size_of::<T>()).checked_sub(SIZE_BYTES) {
            // SAFETY: both structs have that many bytes after their size, and ours is not the host's.
            unsafe {
                let from = ptr::from_ref(ours).cast::<u8>().add(SIZE_BYTES);
                ptr::copy_nonoverlapping(from, self.place.cast::<u8>().add(SIZE_BYTES), count);
            }
        }
    }
}

/// The host's memory for a text or for bytes.
pub(in crate::ffi) struct Buffer {
    start: *mut u8,
    capacity: usize,
    length: *mut u32,
}

impl Buffer {
    pub fn new<Byte>(start: *mut Byte, capacity: u32, length: *mut u32) -> Self {
        Self { start: start.cast(), capacity: capacity as usize, length }
    }

    pub fn put_text(&self, text: &str) -> Result<()> {
        let fitting = (0..self.capacity.min(text.len() + 1)).rfind(|end| text.is_char_boundary(*end));
        let written = fitting.map(|end| [&text.as_bytes()[..end], &[0]].concat()).unwrap_or_default();
        self.write(&written, text.len(), fitting == Some(text.len()))
    }

    /// All of them or none.
    pub fn put_bytes(&self, bytes: &[u8]) -> Result<()> {
        let fits = bytes.len() <= self.capacity;
        self.write(if fits { bytes } else { &[] }, bytes.len(), fits)
    }

    fn write(&self, bytes: &[u8], length: usize, is_whole: bool) -> Result<()> {
        if self.start.is_null() && self.capacity > 0 {
            return Err(null("buffer"));
        }
        if !self.length.is_null() {
            put(self.length, "length", u32::try_from(length).unwrap_or(u32::MAX))?;
        }
        // SAFETY: the buffer has `capacity` bytes, and both callers keep `bytes` within that.
        unsafe { ptr::copy_nonoverlapping(bytes.as_ptr(), self.start, bytes.len()) };
        if is_whole { Ok(()) } else { Err(Failure::about(CAMDROP_ERROR_BUFFER, "buffer", "is too short")) }
    }
}
