//! Default routes and the name of the Wi-Fi network.

use crate::sys::unix::adapters::{DefaultRoute, ip_in};
use std::ffi::CStr;
use std::io;
use std::net::{IpAddr, Ipv6Addr};
use std::process::Command;
use std::ptr::null_mut;

const HEADER_SIZE: usize = size_of::<libc::rt_msghdr>();

pub(crate) fn default_routes() -> io::Result<Vec<DefaultRoute>> {
    let table = gateway_table()?;
    let mut rest = &table[..];
    let mut routes = Vec::new();
    while rest.len() >= HEADER_SIZE {
        // SAFETY: the bytes are there, and the header holds only integers.
        let header = unsafe { rest.as_ptr().cast::<libc::rt_msghdr>().read_unaligned() };
        let Some(addresses) = rest.get(HEADER_SIZE..header.rtm_msglen.into()) else { break };
        routes.extend(default_route(&header, addresses));
        rest = &rest[header.rtm_msglen.into()..];
    }
    Ok(routes)
}

fn gateway_table() -> io::Result<Vec<u8>> {
    let query = |buffer: *mut u8, mut len: usize| {
        let mut name = [libc::CTL_NET, libc::PF_ROUTE, 0, libc::AF_UNSPEC, libc::NET_RT_FLAGS, libc::RTF_GATEWAY];
        // SAFETY: both calls below pass null, or a buffer of `len` bytes.
        match unsafe { libc::sysctl(name.as_mut_ptr(), name.len() as _, buffer.cast(), &mut len, null_mut(), 0) } {
            0 => Ok(len),
            _ => Err(io::Error::last_os_error()),
        }
    };
    // The table can grow between the two calls.
    let mut table = vec![0; query(null_mut(), 0)? * 2 + 4096];
    let len = query(table.as_mut_ptr(), table.len())?;
    table.truncate(len);
    Ok(table)
}

/// Destination, gateway and mask come in that order; each begins with its length and is padded to four bytes.
fn default_route(header: &libc::rt_msghdr, mut addresses: &[u8]) -> Option<DefaultRoute> {
    let mut next = |bit| {
        if header.rtm_addrs & bit == 0 {
            return None;
        }
        let len = usize::from(*addresses.first()?);
        let address = addresses.get(..len)?;
        addresses = addresses.get(len.max(1).next_multiple_of(4)..).unwrap_or_default();
        Some(address)
    };
    let (destination, gateway) = (next(libc::RTA_DST)?, next(libc::RTA_GATEWAY)?);
    let mask = next(libc::RTA_NETMASK).unwrap_or_default();
    let family = i32::from(*destination.get(1)?);
    if !ip_in(destination, family)?.is_unspecified() || !ip_in(mask, family)?.is_unspecified() {
        return None;
    }
    let router = match ip_in(gateway, (*gateway.get(1)?).into())? {
        // The kernel keeps the interface's index in the second group of a link-local address.
        IpAddr::V6(ip) if ip.is_unicast_link_local() => Ipv6Addr::from_bits(ip.to_bits() & !(0xFFFF << 96)).into(),
        router => router,
    };
    Some(DefaultRoute { interface: interface_name(header.rtm_index.into())?, router })
}

fn interface_name(index: u32) -> Option<String> {
    let mut name = [0_u8; libc::IF_NAMESIZE];
    // SAFETY: the buffer has the size that the call requires.
    if unsafe { libc::if_indextoname(index, name.as_mut_ptr().cast()) }.is_null() {
        return None;
    }
    Some(CStr::from_bytes_until_nul(&name).ok()?.to_string_lossy().into_owned())
}

/// Recent versions of macOS withhold the name from programs that may not know the location.
pub(crate) fn wifi_name(adapter: &str) -> Option<String> {
    let output = Command::new("/usr/sbin/ipconfig").args(["getsummary", adapter]).output().ok()?;
    let summary = String::from_utf8_lossy(&output.stdout);
    let name = summary.lines().find_map(|line| line.trim_start().strip_prefix("SSID : "))?;
    (!matches!(name, "" | "<redacted>")).then(|| name.to_owned())
}
