//! The name of the Wi-Fi network.

use super::{check_code, wide};
use std::ffi::c_void;
use std::mem::transmute;
use std::ptr::{null, null_mut};
use windows_sys::Win32::Foundation::{FreeLibrary, HANDLE, HMODULE};
use windows_sys::Win32::NetworkManagement::IpHelper::{ConvertInterfaceAliasToLuid, ConvertInterfaceLuidToGuid};
use windows_sys::Win32::NetworkManagement::Ndis::NET_LUID_LH;
use windows_sys::Win32::NetworkManagement::WiFi::{WLAN_CONNECTION_ATTRIBUTES, wlan_intf_opcode_current_connection};
use windows_sys::Win32::System::LibraryLoader::{GetProcAddress, LOAD_LIBRARY_SEARCH_SYSTEM32, LoadLibraryExW};
use windows_sys::core::GUID;

const WLAN_API_VERSION: u32 = 2;

type Function = unsafe extern "system" fn() -> isize;
type Open = unsafe extern "system" fn(u32, *const c_void, *mut u32, *mut HANDLE) -> u32;
type Query =
    unsafe extern "system" fn(HANDLE, *const GUID, i32, *const c_void, *mut u32, *mut *mut c_void, *mut i32) -> u32;
type Free = unsafe extern "system" fn(*const c_void);
type Close = unsafe extern "system" fn(HANDLE, *const c_void) -> u32;

/// None for a wired or unconnected adapter, and where the user withholds the location from programs.
pub(crate) fn wifi_name(adapter: &str) -> Option<String> {
    let (mut luid, mut guid) = (NET_LUID_LH::default(), GUID::default());
    // SAFETY: the names end in a zero, the results have their places, and the library is freed after its last use.
    unsafe {
        check_code(ConvertInterfaceAliasToLuid(wide(adapter).as_ptr(), &mut luid)).ok()?;
        check_code(ConvertInterfaceLuidToGuid(&luid, &mut guid)).ok()?;
        // Windows Server may lack this library, and linking to it would keep camdrop from loading there.
        let library = LoadLibraryExW(wide("wlanapi.dll").as_ptr(), null_mut(), LOAD_LIBRARY_SEARCH_SYSTEM32);
        if library.is_null() {
            return None;
        }
        let name = connected_network(library, &guid);
        FreeLibrary(library);
        name.filter(|name| !name.is_empty())
    }
}

/// # Safety
/// `library` is the loaded `wlanapi.dll`.
unsafe fn connected_network(library: HMODULE, interface: &GUID) -> Option<String> {
    // SAFETY: the types are those of `wlanapi.h`. The query's result is read before it is freed.
    unsafe {
        let find = |name: &std::ffi::CStr| GetProcAddress(library, name.as_ptr().cast());
        let open = transmute::<Function, Open>(find(c"WlanOpenHandle")?);
        let query = transmute::<Function, Query>(find(c"WlanQueryInterface")?);
        let free = transmute::<Function, Free>(find(c"WlanFreeMemory")?);
        let close = transmute::<Function, Close>(find(c"WlanCloseHandle")?);

        let (mut client, mut data) = (null_mut(), null_mut());
        check_code(open(WLAN_API_VERSION, null(), &mut 0, &mut client)).ok()?;
        let code = query(client, interface, wlan_intf_opcode_current_connection, null(), &mut 0, &mut data, null_mut());
        close(client, null());
        check_code(code).ok()?;
        let name = data.cast::<WLAN_CONNECTION_ATTRIBUTES>().as_ref()?.wlanAssociationAttributes.dot11Ssid;
        free(data);
        Some(String::from_utf8_lossy(name.ucSSID.get(..name.uSSIDLength as usize)?).into_owned())
    }
}
