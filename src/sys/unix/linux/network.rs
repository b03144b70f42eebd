//! Default routes and the name of the Wi-Fi network.

use crate::sys::unix::adapters::DefaultRoute;
use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, Ipv6Addr};

/// Best first.
pub(crate) fn default_routes() -> io::Result<Vec<DefaultRoute>> {
    Ok(routes_in(&table("route")?, &table("ipv6_route")?))
}

fn table(name: &str) -> io::Result<String> {
    // A network namespace belongs to a thread; `/proc/net` shows that of the main one.
    for folder in ["/proc/thread-self/net", "/proc/net"] {
        match std::fs::read(format!("{folder}/{name}")) {
            // The protocol is switched off, or a sandbox hides the table: addresses are of use without it.
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::PermissionDenied) => {}
            bytes => return Ok(String::from_utf8_lossy(&bytes?).into_owned()),
        }
    }
    Ok(String::new())
}

fn routes_in(ipv4: &str, ipv6: &str) -> Vec<DefaultRoute> {
    let mut routes: Vec<_> = ipv4.lines().filter_map(ipv4_route).chain(ipv6.lines().filter_map(ipv6_route)).collect();
    routes.sort_by_key(|(metric, _)| *metric);
    routes.into_iter().map(|(_, route)| route).collect()
}

fn ipv4_route(line: &str) -> Option<(u32, DefaultRoute)> {
    let fields: Vec<_> = line.split_whitespace().collect();
    let [interface, "00000000", router, _, _, _, metric, "00000000", ..] = fields[..] else { return None };
    let router = Ipv4Addr::from(u32::from_str_radix(router, 16).ok()?.to_ne_bytes()).into();
    // Some kernels print the metric with a sign.
    Some((metric.parse::<i64>().ok()? as u32, DefaultRoute { interface: interface.to_owned(), router }))
}

fn ipv6_route(line: &str) -> Option<(u32, DefaultRoute)> {
    let fields: Vec<_> = line.split_whitespace().collect();
    let [_, "00", _, _, router, metric, _, _, _, interface] = fields[..] else { return None };
    let router = Ipv6Addr::from_bits(u128::from_str_radix(router, 16).ok()?).into();
    Some((u32::from_str_radix(metric, 16).ok()?, DefaultRoute { interface: interface.to_owned(), router }))
}

/// None for a wired or unconnected adapter, and for a driver without the wireless extensions.
#[cfg(target_os = "linux")]
pub(crate) fn wifi_name(adapter: &str) -> Option<String> {
    use std::os::fd::AsRawFd;

    let socket = std::os::unix::net::UnixDatagram::unbound().ok()?;
    let mut name = [0_u8; libc::IW_ESSID_MAX_SIZE + 1];
    let mut interface = [0; libc::IFNAMSIZ];
    if adapter.len() >= interface.len() {
        return None;
    }
    interface.iter_mut().zip(adapter.bytes()).for_each(|(slot, byte)| *slot = byte as _);
    // SAFETY: all zeros is a valid request. It points at `name`, with its true length, and `name` outlives the call.
    let len = unsafe {
        let mut request: libc::iwreq = std::mem::zeroed();
        request.ifr_ifrn.ifrn_name = interface;
        request.u.essid.pointer = name.as_mut_ptr().cast();
        request.u.essid.length = name.len() as u16;
        if libc::ioctl(socket.as_raw_fd(), libc::SIOCGIWESSID as _, &mut request) != 0 {
            return None;
        }
        request.u.essid.length
    };
    let name = String::from_utf8_lossy(name.get(..len.into())?).trim_end_matches('\0').to_owned();
    (!name.is_empty()).then_some(name)
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn wifi_name(_: &str) -> Option<String> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn default_routes_come_best_first() {
        let router = |last| format!("{:08X}", u32::from_ne_bytes([192, 0, 2, last]));
        let ipv4 = format!(
            "Iface\tDestination\tGateway\tFlags\tRefCnt\tUse\tMetric\tMask\n\
             wlan0\t00000000\t{}\t0003\t0\t0\t600\t00000000\t0\t0\t0\n\
             tun0\t00000000\t{}\t0003\t0\t0\t0\t00000080\t0\t0\t0\n\
             eth0\t00000000\t{}\t0003\t0\t0\t100\t00000000\t0\t0\t0\n",
            router(1),
            router(2),
            router(3)
        );
        let ipv6 = format!("{0:032} 00 {0:032} 00 fe80{1:028} 00000400 00000001 00000000 00000003 eth0\n", 0, 1);
        let routes: Vec<_> = routes_in(&ipv4, &ipv6).iter().map(|r| format!("{} {}", r.interface, r.router)).collect();
        assert_eq!(routes, ["eth0 192.0.2.3", "wlan0 192.0.2.1", "eth0 fe80::1"]);
    }
}
