//! This machine's addresses.

use super::machine::default_routes;
use crate::sys::Adapter;
use std::ffi::CStr;
use std::io;
use std::mem::offset_of;
use std::net::IpAddr;

pub(super) struct DefaultRoute {
    pub interface: String,
    pub router: IpAddr,
}

/// One entry for each address of each interface that is up, but for IPv6 link-local ones.
pub(crate) fn adapters() -> io::Result<Vec<Adapter>> {
    let routes = default_routes()?;
    let mut list = std::ptr::null_mut();
    // SAFETY: `list` is a valid place for the result.
    if unsafe { libc::getifaddrs(&mut list) } != 0 {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: the entries, and all that they point to, are valid until the list is freed, after their last use.
    unsafe {
        let entries = std::iter::successors(list.as_ref(), |entry| entry.ifa_next.as_ref());
        let adapters = entries.filter_map(|entry| adapter_of(entry, &routes)).collect();
        libc::freeifaddrs(list);
        Ok(adapters)
    }
}

/// # Safety
/// `entry` belongs to a list from `getifaddrs` that has not been freed.
unsafe fn adapter_of(entry: &libc::ifaddrs, routes: &[DefaultRoute]) -> Option<Adapter> {
    if entry.ifa_flags & libc::IFF_UP as libc::c_uint == 0 || entry.ifa_addr.is_null() || entry.ifa_netmask.is_null() {
        return None;
    }
    // SAFETY: the name is a C string, and both addresses were just seen not to be null.
    let (name, address, mask) = unsafe {
        let family = (*entry.ifa_addr).sa_family.into();
        let name = CStr::from_ptr(entry.ifa_name).to_string_lossy();
        (name, ip_at(entry.ifa_addr, family)?, ip_at(entry.ifa_netmask, family)?)
    };
    let prefix_len = match mask {
        IpAddr::V4(mask) => mask.to_bits().leading_ones(),
        IpAddr::V6(mask) => mask.to_bits().leading_ones(),
    };
    // `eth0:1` is a label for a second address of `eth0`.
    let interface = name.split(':').next()?;
    let routers: Vec<_> =
        routes.iter().filter(|route| route.interface == interface).map(|route| route.router).collect();
    Adapter::new(interface, address, prefix_len as u8, &routers)
}

/// # Safety
/// `socket_address` points to a whole socket address of that family.
unsafe fn ip_at(socket_address: *const libc::sockaddr, family: i32) -> Option<IpAddr> {
    let size = match family {
        libc::AF_INET => size_of::<libc::sockaddr_in>(),
        libc::AF_INET6 => size_of::<libc::sockaddr_in6>(),
        _ => return None,
    };
    // SAFETY: the address is as long as its family says; where it begins with its length, as long as that says.
    let bytes = unsafe {
        let start = socket_address.cast::<u8>();
        let has_length = offset_of!(libc::sockaddr, sa_family) > 0;
        std::slice::from_raw_parts(start, if has_length { size.min(start.read().into()) } else { size })
    };
    ip_in(bytes, family)
}

/// Reads a socket address whose trailing zeros may be left off, as BSD kernels do with masks.
pub(super) fn ip_in(socket_address: &[u8], family: i32) -> Option<IpAddr> {
    fn field<const N: usize>(bytes: &[u8], start: usize) -> [u8; N] {
        std::array::from_fn(|index| bytes.get(start + index).copied().unwrap_or(0))
    }
    match family {
        libc::AF_INET => Some(field::<4>(socket_address, offset_of!(libc::sockaddr_in, sin_addr)).into()),
        libc::AF_INET6 => Some(field::<16>(socket_address, offset_of!(libc::sockaddr_in6, sin6_addr)).into()),
        _ => None,
    }
}
