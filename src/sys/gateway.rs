//! Pairs an address with its router.

use super::Adapter;
use std::net::IpAddr;

impl Adapter {
    /// `routers` are those of the interface, best first. None for an IPv6 link-local address, which no camera takes.
    pub(super) fn new(name: &str, address: IpAddr, prefix_len: u8, routers: &[IpAddr]) -> Option<Self> {
        if matches!(address, IpAddr::V6(address) if address.is_unicast_link_local()) {
            return None;
        }
        let gateway = routers.iter().copied().find(|&router| serves(router, address, prefix_len));
        Some(Self { name: name.to_owned(), address, prefix_len, gateway })
    }
}

fn serves(router: IpAddr, address: IpAddr, prefix_len: u8) -> bool {
    match (router, address) {
        _ if router.is_unspecified() => false,
        // A lone address has no subnet for the router to be in.
        (IpAddr::V4(router), IpAddr::V4(address)) => {
            prefix_len == 32 || (router.to_bits() ^ address.to_bits()).leading_zeros() >= prefix_len.into()
        }
        // IPv6 routers go by their link-local address.
        (IpAddr::V6(_), IpAddr::V6(_)) => true,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_address_gets_the_router_of_its_own_network() {
        let routers = ["0.0.0.0", "fe80::1", "192.0.2.1", "198.51.100.1"].map(|text| text.parse().unwrap());
        let gateway =
            |address: &str, len| Adapter::new("eth0", address.parse().unwrap(), len, &routers).map(|a| a.gateway);
        assert_eq!(gateway("198.51.100.7", 24), Some(Some(routers[3])));
        assert_eq!(gateway("203.0.113.7", 24), Some(None));
        assert_eq!(gateway("203.0.113.7", 32), Some(Some(routers[2])));
        assert_eq!(gateway("2001:db8::7", 64), Some(Some(routers[1])));
        assert_eq!(gateway("fe80::7", 64), None);
    }
}
