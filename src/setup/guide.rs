//! What to press on a camera so that it sends to this server.

use super::Maker;
use super::network_address::NetworkAddress;
use super::silence::{LikelyCause, likely_causes};
use super::steps::{CAVEAT, GuideStep, steps};
use crate::config::{Profile, ServerFolder, Settings, find_login};
use crate::error::{Error, ErrorKind, Result};
use crate::server::{ListenAddress, Server, expected_address, listen_addresses};
use crate::sys::{self, Adapter};
use std::fmt;
use std::net::{IpAddr, Ipv4Addr};

/// Which guide is wanted.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct GuideRequest {
    /// Whose menus.
    pub maker: Maker,
    /// The login, with a prefix if wanted. None is the first user.
    pub user: Option<String>,
    /// That user's password, to be shown in its place. camdrop cannot read a saved one back.
    pub password: Option<String>,
    /// One of [`Guide::addresses`]. None is the first.
    pub address: Option<IpAddr>,
    /// FTPS. It is also used when the server or the user requires it.
    pub tls: bool,
}

/// From [`ServerFolder::guide`].
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Guide {
    /// Whose menus.
    pub maker: Maker,
    /// As [`Maker::label`].
    pub label: &'static str,
    /// The login in the steps; empty while there is no user.
    pub user: String,
    /// Whether the steps are for FTPS.
    pub tls: bool,
    /// The port that the server listens on, or will.
    pub port: u16,
    /// The IPv4 addresses that it answers on, the likeliest first and loopback last.
    pub addresses: Vec<NetworkAddress>,
    /// In order.
    pub steps: Vec<GuideStep>,
    /// How far the menu names can be trusted.
    pub caveat: &'static str,
    /// What to show when no camera has been heard for a minute.
    pub silence: Vec<LikelyCause>,
}

impl GuideRequest {
    /// For plain FTP, the first user and the likeliest address.
    pub fn new(maker: Maker) -> Self {
        Self { maker, user: None, password: None, address: None, tls: false }
    }
}

impl fmt::Debug for GuideRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GuideRequest").field("maker", &self.maker).field("user", &self.user).finish_non_exhaustive()
    }
}

/// Also gives its place in the list: cameras are mostly on Wi-Fi, and seldom on a virtual machine's network or a VPN.
fn describe(local: ListenAddress, adapter: Option<&Adapter>, wifi: Option<String>) -> (u8, NetworkAddress) {
    let (name, router) = (&local.adapter, adapter.and_then(|adapter| adapter.gateway));
    let (rank, network) = match (local.address, wifi, router) {
        (address, _, _) if address.is_loopback() => (4, "programs on this computer only".to_owned()),
        (_, Some(wifi), _) => (0, format!("Wi-Fi \"{wifi}\" ({name})")),
        (_, _, Some(router)) => (1, format!("the network with the router {router} ({name})")),
        (IpAddr::V4(address), _, _) if address.is_link_local() => (2, format!("a cable straight to {name}")),
        (address, _, _) => {
            let length = adapter.map_or(32, |adapter| adapter.prefix_len.clamp(1, 32));
            let bits = if let IpAddr::V4(address) = address { address.to_bits() } else { 0 };
            let first = Ipv4Addr::from_bits(bits & (u32::MAX << (32 - length)));
            (3, format!("the network {first}/{length}, which has no router ({name})"))
        }
    };
    (rank, NetworkAddress { address: local.address, adapter: local.adapter, network })
}

fn networks(listening: Vec<ListenAddress>, settings: &Settings) -> Result<Vec<NetworkAddress>> {
    let adapters = super::adapters()?;
    let with_rank = |local: ListenAddress| {
        let wifi = sys::wifi_name(&local.adapter);
        let adapter = adapters.iter().find(|adapter| adapter.address == local.address);
        describe(local, adapter, wifi)
    };
    let mut ranked: Vec<_> = listening.into_iter().filter(|local| local.address.is_ipv4()).map(with_rank).collect();
    ranked.sort_by_key(|(rank, own)| (!settings.is_chosen_address(own.address), *rank));
    Ok(ranked.into_iter().map(|(_, address)| address).collect())
}

fn guide(folder: &ServerFolder, request: &GuideRequest, port: u16, listening: Vec<ListenAddress>) -> Result<Guide> {
    let (settings, users) = (folder.settings()?, folder.users()?);
    let addresses = networks(listening, &settings)?;
    let login = request.user.clone().or_else(|| Some(users.first()?.name.clone())).unwrap_or_default();
    let user = find_login(&users, &login).map(|(user, _)| user);
    if user.is_none() && request.user.is_some() {
        return Err(Error::new(ErrorKind::NotFound, format!("there is no user {login:?}")).in_field("user"));
    }
    if let Some(address) = request.address.filter(|wanted| addresses.iter().all(|own| own.address != *wanted)) {
        let own: Vec<_> = addresses.iter().map(|own| own.address.to_string()).collect();
        return Err(Error::invalid(
            "address",
            format!("camdrop does not answer on {address}, but on {}", own.join(", ")),
        ));
    }
    let address = request.address.or(addresses.first().map(|own| own.address));
    let tls = request.tls || settings.require_tls || user.is_some_and(|user| user.require_tls);
    if tls && request.maker.menus().certificate.is_none() {
        return Err(Error::invalid("tls", format!("the {} has no FTPS; it needs plain FTP", request.maker.label())));
    }
    let mut profile = Profile::new("guide")?;
    profile.set("server_address", &address.map(|address| address.to_string()).unwrap_or_default())?;
    profile.set("server_port", &port.to_string())?;
    profile.set("tls", &tls.to_string())?;
    profile.set("login", &login)?;
    profile.set("password", request.password.as_deref().unwrap_or_default())?;
    user.map_or(Ok(()), |user| profile.check_password(user))?;
    Ok(Guide {
        maker: request.maker,
        label: request.maker.label(),
        steps: steps(request.maker, &profile),
        caveat: CAVEAT,
        silence: likely_causes(std::env::consts::OS, port, settings.passive_ports, &addresses),
        user: login,
        tls,
        port,
        addresses,
    })
}

pub(super) fn for_folder(folder: &ServerFolder, request: &GuideRequest) -> Result<Guide> {
    let expected = expected_address(folder, &folder.settings()?);
    guide(folder, request, expected.port(), listen_addresses(expected))
}

impl Server {
    /// Like [`ServerFolder::guide`], with the addresses and the port that it listens on now.
    pub fn guide(&self, request: &GuideRequest) -> Result<Guide> {
        let status = self.status();
        guide(self.folder(), request, status.port, status.addresses)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_address_is_told_by_its_network_and_the_likeliest_comes_first() {
        let described = |address: &str, gateway: Option<&str>, wifi: Option<&str>| {
            let (address, gateway) = (address.parse().unwrap(), gateway.map(|gateway| gateway.parse().unwrap()));
            let adapter = Adapter { name: "en0".into(), address, prefix_len: 16, gateway };
            let local = ListenAddress { adapter: "en0".into(), address, port: 21 };
            let (rank, found) = describe(local, Some(&adapter), wifi.map(str::to_owned));
            format!("{rank} {}", found.network)
        };
        assert_eq!(described("10.0.0.5", Some("10.0.0.1"), Some("Press")), "0 Wi-Fi \"Press\" (en0)");
        assert_eq!(described("10.0.0.5", Some("10.0.0.1"), None), "1 the network with the router 10.0.0.1 (en0)");
        assert_eq!(described("169.254.3.4", None, None), "2 a cable straight to en0");
        assert_eq!(described("172.17.0.1", None, None), "3 the network 172.17.0.0/16, which has no router (en0)");
        assert_eq!(described("127.0.0.1", None, None), "4 programs on this computer only");
    }
}
