//! What a volume keeps its files on.

use std::collections::BTreeSet;
use std::net::IpAddr;
use std::path::PathBuf;

/// What a volume keeps its files on, as far as the system tells.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Medium {
    /// The disks under the volume, or the names of its server. Empty where the system cannot tell.
    pub disks: BTreeSet<String>,
    /// Whether any of it is memory, which a power cut empties.
    pub is_ram: bool,
    /// Whether another machine keeps the files, and may answer from a cache of its own.
    pub is_share: bool,
    /// The disk images that hold it, one inside another.
    pub images: Vec<PathBuf>,
}

impl Medium {
    pub(super) fn disk(name: String) -> Self {
        Self { disks: [name].into(), ..Self::default() }
    }

    pub(super) fn ram() -> Self {
        Self { is_ram: true, ..Self::default() }
    }

    /// A share of the server with these names and addresses. One that this machine serves may be on any of its disks.
    pub(super) fn share<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let plain = |name: &str| name.trim_matches(['[', ']']).to_lowercase().trim_end_matches(".local").to_owned();
        let names: Vec<_> = names.into_iter().map(plain).collect();
        let is_here = |name: &String| {
            name.is_empty() || name == "localhost" || name.parse().is_ok_and(|address: IpAddr| address.is_loopback())
        };
        let known = if names.iter().any(is_here) { &[][..] } else { &names };
        Self { disks: known.iter().map(|name| format!("server {name}")).collect(), is_share: true, ..Self::default() }
    }

    /// A volume that lies on all of these. If one of them is unknown, so is the whole.
    #[cfg_attr(target_vendor = "apple", allow(dead_code, reason = "macOS names one device for each volume"))]
    pub(super) fn spanning(parts: Vec<Self>) -> Self {
        let is_known = parts.iter().all(|part| !part.disks.is_empty());
        Self {
            is_ram: parts.iter().any(|part| part.is_ram),
            is_share: parts.iter().any(|part| part.is_share),
            images: parts.iter().flat_map(|part| part.images.clone()).collect(),
            disks: parts.into_iter().flat_map(|part| part.disks).filter(|_| is_known).collect(),
        }
    }
}

/// The server in the source of a mount: `//jane@nas/photos`, `nas:/photos`, `jane@[fe80::1]:` or `https://nas/dav`.
#[cfg(unix)]
pub(super) fn server_in(source: &str) -> Option<&str> {
    let rest = match source.split_once("//") {
        Some((scheme, rest)) if ["", "http:", "https:"].contains(&scheme) => rest,
        _ if source.contains(':') && !source.starts_with('/') => source,
        _ => return None,
    };
    let host = rest.split('/').next()?.rsplit('@').next()?;
    if host.starts_with('[') { host.split_inclusive(']').next() } else { host.split(':').next() }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_share_is_known_by_its_server_however_that_is_written() {
        let of = |source| server_in(source).map(|server| Medium::share([server]).disks);
        for source in ["//jane@NAS.local/photos", "nas:/photos", "jane@nas:", "https://nas:8443/dav"] {
            assert_eq!(of(source), Some(["server nas".to_owned()].into()), "{source}");
        }
        assert_eq!(of("jane@[fe80::1]:/photos"), Some(["server fe80::1".to_owned()].into()));
        for source in ["localhost:/photos", "//127.0.0.1/photos", "[::1]:/photos", ":/photos"] {
            assert_eq!(of(source), Some(BTreeSet::new()), "{source}");
        }
        assert_eq!([of("/dev/sda1"), of("tank/photos"), of("/media/a:b")], [None, None, None]);
    }
}
