//! Every null check, cast and panic guard of the C ABI. Closures are `dyn`, so that each guard is compiled once.

mod memory;

pub(super) use memory::{Buffer, Growable, HostStruct};

use super::result::*;
use crate::sys::Process;
use serde_json::Value;
use std::cell::Cell;
use std::ffi::{CStr, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::{self, NonNull};

/// Which of the host's callbacks this thread is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Inside {
    Nothing,
    EventCallback,
    /// The engine may hold any of its locks there.
    LogCallback,
}

thread_local!(pub(super) static INSIDE: Cell<Inside> = const { Cell::new(Inside::Nothing) });

thread_local!(static IN_CALL: Cell<bool> = const { Cell::new(false) });

/// Whether this thread works for a call of the host's, as opposed to a camera or a destination.
pub(super) fn is_in_call() -> bool {
    IN_CALL.get()
}

/// For the calls that wait for callbacks, and so would wait for themselves.
pub(super) fn refuse_in_callback() -> Result<()> {
    if INSIDE.get() == Inside::Nothing { Ok(()) } else { Err(in_callback()) }
}

fn in_callback() -> Failure {
    Failure::new(CAMDROP_ERROR_IN_CALLBACK, "this call may not be made from this callback")
}

fn catch(work: &dyn Fn() -> Result<()>) -> Result<()> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Failure::new(CAMDROP_ERROR_INTERNAL, "a fault in camdrop; please report it")))
}

/// The body of a call.
#[inline(never)]
pub(super) fn call(work: &dyn Fn() -> Result<()>) -> Code {
    let was_in_call = IN_CALL.replace(true);
    let result = if INSIDE.get() == Inside::LogCallback { Err(in_callback()) } else { catch(work) };
    IN_CALL.set(was_in_call);
    result.map_or_else(Failure::record, |()| CAMDROP_OK)
}

/// The body of a call that leaves the last error as it is.
pub(super) fn unrecorded(work: &dyn Fn() -> Result<()>) -> Code {
    catch(work).map_or_else(|failure| failure.code(), |()| CAMDROP_OK)
}

#[inline(never)]
fn null(name: &str) -> Failure {
    Failure::about(CAMDROP_ERROR_ARGUMENT, name, "is NULL")
}

pub(super) fn unknown_constant(name: &str) -> Failure {
    Failure::about(CAMDROP_ERROR_ARGUMENT, name, "is not one of its constants")
}

pub(super) fn handle<'a, T>(given: Option<&'a T>, name: &str) -> Result<&'a T> {
    given.ok_or_else(|| null(name))
}

/// A handle with threads, sockets or open files behind it, which a forked child must leave to its parent.
pub(super) trait Owned {
    fn owner(&self) -> Process;
}

/// Like `handle`, and refuses a forked child.
pub(super) fn own<'a, T: Owned>(given: Option<&'a T>, name: &str) -> Result<&'a T> {
    let complaint = "belongs to the process that this one was forked from; open a new one here";
    Some(handle(given, name)?)
        .filter(|handle| handle.owner().is_current())
        .ok_or_else(|| Failure::about(CAMDROP_ERROR_FORKED, name, complaint))
}

pub(super) fn flag(given: i32, name: &str) -> Result<bool> {
    match given {
        0 | 1 => Ok(given == 1),
        _ => Err(Failure::about(CAMDROP_ERROR_ARGUMENT, name, "must be 0 or 1")),
    }
}

/// The value of an option that is on or off, read as the settings read theirs.
pub(super) fn switch(key: &str, text: &str) -> Result<bool> {
    let field = crate::Field::new("it", crate::config::field::SWITCH, "");
    field.switch(text).map_err(|_| Failure::about(CAMDROP_ERROR_INVALID, key, "must be true or false"))
}

/// Takes back a handle that `Out` gave, if `finish` says that it has ended every other use of it.
fn free_if<T>(given: *mut T, finish: &dyn Fn(&T) -> Result<bool>) -> Code {
    call(&|| {
        let Some(given) = NonNull::new(given) else { return Ok(()) };
        // SAFETY: the handle came from `Box::into_raw`, and has not been freed.
        if finish(unsafe { given.as_ref() })? {
            // SAFETY: as above, and the host gives it up with this call.
            drop(unsafe { Box::from_raw(given.as_ptr()) });
        }
        Ok(())
    })
}

pub(super) fn free<T>(given: *mut T) -> Code {
    free_if(given, &|_| Ok(true))
}

/// A forked child only forgets the handle: it has none of the threads, and the sockets are still its parent's.
pub(super) fn free_own<T: Owned>(given: *mut T, finish: fn(&T) -> Result<()>) -> Code {
    free_if(given, &|handle| if handle.owner().is_current() { finish(handle).map(|()| true) } else { Ok(false) })
}

/// A `const char *` that is valid for the call.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Text(pub(super) *const c_char);

impl Text {
    #[inline(never)]
    pub(super) fn optional(&self, name: &str) -> Result<Option<&str>> {
        if self.0.is_null() {
            return Ok(None);
        }
        // SAFETY: the header demands a text that ends in a zero.
        let text = unsafe { CStr::from_ptr(self.0) }.to_str();
        text.map(Some).map_err(|_| Failure::about(CAMDROP_ERROR_ARGUMENT, name, "is not UTF-8"))
    }

    #[inline(never)]
    pub(super) fn get(&self, name: &str) -> Result<&str> {
        self.optional(name)?.ok_or_else(|| null(name))
    }
}

/// Keys and values in turn, up to a NULL key.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Pairs(*const Text);

impl Pairs {
    pub(super) fn is_null(self) -> bool {
        self.0.is_null()
    }

    pub(super) fn with_null_values(&self) -> Result<Vec<(&str, Option<&str>)>> {
        let mut pairs = Vec::new();
        // SAFETY: the header demands that a value follows each key, and a NULL key the last value.
        let at = |index| unsafe { &*self.0.add(index) };
        while !self.is_null()
            && let Some(key) = at(2 * pairs.len()).optional("a key")?
        {
            pairs.push((key, at(2 * pairs.len() + 1).optional(key)?));
        }
        Ok(pairs)
    }

    pub(super) fn get(&self) -> Result<Vec<(&str, &str)>> {
        let mut pairs = Vec::new();
        for (key, value) in self.with_null_values()? {
            pairs.push((key, value.ok_or_else(|| null(key))?));
        }
        Ok(pairs)
    }
}

/// Where the host wants a new handle.
#[repr(transparent)]
pub struct Out<T>(*mut *mut T);

pub type ValueOut = Out<Value>;

impl<T> Out<T> {
    /// The body of a call that gives a handle.
    #[inline(never)]
    pub(super) fn give(&self, name: &str, work: &dyn Fn() -> Result<T>) -> Code {
        self.clear();
        call(&|| if self.0.is_null() { Err(null(name)) } else { work().and_then(|made| self.offer(|| Ok(made))) })
    }

    pub(super) fn clear(&self) {
        if !self.0.is_null() {
            // SAFETY: the host gave a place for a pointer.
            unsafe { self.0.write_unaligned(ptr::null_mut()) };
        }
    }

    /// Makes it only if the host wants it.
    pub(super) fn offer(&self, make: impl FnOnce() -> Result<T>) -> Result<()> {
        if self.0.is_null() { Ok(()) } else { put(self.0, "", Box::into_raw(Box::new(make()?))) }
    }
}

pub(super) fn put<T: Copy>(place: *mut T, name: &str, value: T) -> Result<()> {
    // SAFETY: the host gave a place for a `T`.
    NonNull::new(place).map(|place| unsafe { place.write_unaligned(value) }).ok_or_else(|| null(name))
}

/// The pointer that the host gets back in its callback.
#[derive(Clone, Copy)]
pub(super) struct Context(*mut std::ffi::c_void);

// SAFETY: camdrop never looks behind it, and the header says that callbacks come on other threads.
unsafe impl Send for Context {}

impl Context {
    pub fn new(pointer: *mut std::ffi::c_void) -> Self {
        Self(pointer)
    }

    pub fn pointer(self) -> *mut std::ffi::c_void {
        self.0
    }
}
