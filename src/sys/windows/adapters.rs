//! This machine's addresses.

use super::{check_code, from_wide_pointer};
use crate::sys::Adapter;
use std::io;
use std::iter::successors;
use std::net::IpAddr;
use windows_sys::Win32::Foundation::{ERROR_BUFFER_OVERFLOW, ERROR_NO_DATA};
use windows_sys::Win32::NetworkManagement::IpHelper::*;
use windows_sys::Win32::NetworkManagement::Ndis::IfOperStatusUp;
use windows_sys::Win32::Networking::WinSock::*;

/// One entry for each address of each interface that is up, but for IPv6 link-local ones.
pub(crate) fn adapters() -> io::Result<Vec<Adapter>> {
    let table = interface_table()?;
    if table.is_empty() {
        return Ok(Vec::new());
    }
    let mut adapters = Vec::new();
    // SAFETY: the table begins with the first interface; each pointer in it is null or leads to another part of it.
    unsafe {
        let interfaces = successors(table.as_ptr().cast::<IP_ADAPTER_ADDRESSES_LH>().as_ref(), |it| it.Next.as_ref());
        for interface in interfaces.filter(|it| it.OperStatus == IfOperStatusUp && !it.FriendlyName.is_null()) {
            let name = from_wide_pointer(interface.FriendlyName);
            let gateways = successors(interface.FirstGatewayAddress.as_ref(), |it| it.Next.as_ref());
            let routers: Vec<_> = gateways.filter_map(|gateway| ip_of(&gateway.Address)).collect();
            let addresses = successors(interface.FirstUnicastAddress.as_ref(), |it| it.Next.as_ref());
            adapters.extend(
                addresses.filter_map(|it| Adapter::new(&name, ip_of(&it.Address)?, it.OnLinkPrefixLength, &routers)),
            );
        }
    }
    Ok(adapters)
}

/// Of `u64` for the alignment. Empty if there is no interface.
fn interface_table() -> io::Result<Vec<u64>> {
    let flags = GAA_FLAG_INCLUDE_GATEWAYS | GAA_FLAG_SKIP_ANYCAST | GAA_FLAG_SKIP_MULTICAST | GAA_FLAG_SKIP_DNS_SERVER;
    let mut size = 16 * 1024_u32;
    loop {
        let mut table = vec![0_u64; size.div_ceil(8) as usize];
        // SAFETY: the table has at least `size` bytes.
        match unsafe {
            GetAdaptersAddresses(AF_UNSPEC.into(), flags, std::ptr::null(), table.as_mut_ptr().cast(), &mut size)
        } {
            ERROR_BUFFER_OVERFLOW => {} // `size` now says what is needed
            ERROR_NO_DATA => return Ok(Vec::new()),
            code => return check_code(code).map(|()| table),
        }
    }
}

/// # Safety
/// `address` points to nothing, or to a whole socket address.
unsafe fn ip_of(address: &SOCKET_ADDRESS) -> Option<IpAddr> {
    let address = address.lpSockaddr;
    // SAFETY: the family says which structure it is.
    unsafe {
        match address.as_ref()?.sa_family {
            AF_INET => Some(address.cast::<SOCKADDR_IN>().read_unaligned().sin_addr.S_un.S_addr.to_ne_bytes().into()),
            AF_INET6 => Some(address.cast::<SOCKADDR_IN6>().read_unaligned().sin6_addr.u.Byte.into()),
            _ => None,
        }
    }
}
