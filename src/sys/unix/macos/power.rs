//! The battery and idle sleep, through IOKit.

use crate::sys::Battery;
use core_foundation::array::{CFArray, CFArrayRef};
use core_foundation::base::{CFType, CFTypeRef, TCFType};
use core_foundation::dictionary::{CFDictionary, CFDictionaryRef};
use core_foundation::number::CFNumber;
use core_foundation::string::{CFString, CFStringRef};
use std::io;

const ASSERTION_LEVEL_ON: u32 = 255;

#[link(name = "IOKit", kind = "framework")]
unsafe extern "C" {
    fn IOPSCopyPowerSourcesInfo() -> CFTypeRef;
    fn IOPSCopyPowerSourcesList(info: CFTypeRef) -> CFArrayRef;
    fn IOPSGetPowerSourceDescription(info: CFTypeRef, source: CFTypeRef) -> CFDictionaryRef;
    fn IOPMAssertionCreateWithName(kind: CFStringRef, level: u32, name: CFStringRef, id: *mut u32) -> i32;
    fn IOPMAssertionRelease(id: u32) -> i32;
}

pub(crate) fn battery() -> Option<Battery> {
    // SAFETY: each result is checked for null. What "Copy" gives is ours to release; what "Get" gives is retained
    // while `info`, which owns it, still lives.
    unsafe {
        let info = IOPSCopyPowerSourcesInfo();
        let info = (!info.is_null()).then(|| CFType::wrap_under_create_rule(info))?;
        let sources = IOPSCopyPowerSourcesList(info.as_CFTypeRef());
        let sources = (!sources.is_null()).then(|| CFArray::<CFType>::wrap_under_create_rule(sources))?;
        sources.iter().find_map(|source| {
            let description = IOPSGetPowerSourceDescription(info.as_CFTypeRef(), source.as_CFTypeRef());
            internal_battery(&(!description.is_null()).then(|| CFDictionary::wrap_under_get_rule(description))?)
        })
    }
}

fn internal_battery(description: &CFDictionary<CFString, CFType>) -> Option<Battery> {
    let text = |key| description.find(CFString::new(key))?.downcast::<CFString>();
    let number = |key| description.find(CFString::new(key))?.downcast::<CFNumber>()?.to_i64();
    if text("Type")? != "InternalBattery" {
        return None;
    }
    let percent = number("Current Capacity")?.saturating_mul(100).checked_div(number("Max Capacity")?)?;
    Some(Battery { percent: percent.clamp(0, 100) as u8, charging: text("Power Source State")? == "AC Power" })
}

/// A power assertion, which the system also ends when the process dies.
pub(crate) struct KeepAwake(u32);

impl KeepAwake {
    pub fn acquire() -> io::Result<Option<Self>> {
        let kind = CFString::new("PreventUserIdleSystemSleep");
        let name = CFString::new("camdrop is waiting for photos");
        let mut id = 0;
        // SAFETY: both strings and `id` outlive the call.
        let status = unsafe {
            IOPMAssertionCreateWithName(
                kind.as_concrete_TypeRef(),
                ASSERTION_LEVEL_ON,
                name.as_concrete_TypeRef(),
                &mut id,
            )
        };
        if status == 0 { Ok(Some(Self(id))) } else { Err(io::Error::other(format!("IOKit error {status:#x}"))) }
    }
}

impl Drop for KeepAwake {
    fn drop(&mut self) {
        // SAFETY: the assertion is ours, and is released only here.
        let status = unsafe { IOPMAssertionRelease(self.0) };
        if status != 0 {
            log::debug!("cannot let the machine sleep again: IOKit error {status:#x}");
        }
    }
}
