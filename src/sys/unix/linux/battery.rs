//! The battery, from the kernel's power supply class.

use super::attribute;
use crate::sys::Battery;
use std::path::Path;

pub(crate) fn battery() -> Option<Battery> {
    battery_in(Path::new("/sys/class/power_supply"))
}

struct Pack {
    percent: u64,
    /// What it holds when full, in the driver's unit.
    size: Option<u64>,
    status: String,
}

/// Several packs count as one, each by its size.
fn battery_in(supplies: &Path) -> Option<Battery> {
    let packs: Vec<_> = supplies.read_dir().ok()?.filter_map(|entry| pack_at(&entry.ok()?.path())).collect();
    let sizes_known = packs.iter().all(|pack| pack.size.is_some());
    let weight = |pack: &Pack| pack.size.filter(|_| sizes_known).unwrap_or(1);
    let charge: u64 = packs.iter().map(|pack| pack.percent * weight(pack)).sum();
    let percent = charge.checked_div(packs.iter().map(weight).sum())? as u8;
    let any = |status: &str| packs.iter().any(|pack| pack.status == status);
    Some(Battery {
        percent,
        charging: any("Charging") || (!any("Discharging") && (any("Full") || any("Not charging"))),
    })
}

fn pack_at(supply: &Path) -> Option<Pack> {
    let is = |name, value| attribute(supply, name).as_deref() == Some(value);
    // A mouse or a headset has the scope "Device".
    if !is("type", "Battery") || is("scope", "Device") || is("present", "0") {
        return None;
    }
    let number = |name| attribute(supply, name)?.parse::<u32>().ok().map(u64::from);
    let size = number("energy_full").or_else(|| number("charge_full")).filter(|&size| size > 0);
    let percent =
        number("capacity").or_else(|| Some(number("energy_now").or_else(|| number("charge_now"))? * 100 / size?))?;
    Some(Pack { percent: percent.min(100), size, status: attribute(supply, "status").unwrap_or_default() })
}

#[cfg(test)]
mod tests {
    use super::super::fake_device;
    use super::*;

    #[test]
    fn only_the_systems_own_packs_count() {
        let folder = tempfile::tempdir().unwrap();
        let add = |name, attributes: &[_]| {
            fake_device(&folder.path().join(name), &[&[("type", "Battery")], attributes].concat());
            battery_in(folder.path()).map(|battery| (battery.percent, battery.charging))
        };
        assert_eq!(add("AC", &[("type", "Mains"), ("capacity", "9")]), None);
        assert_eq!(add("mouse", &[("scope", "Device"), ("capacity", "5")]), None);
        assert_eq!(add("empty bay", &[("present", "0"), ("capacity", "0")]), None);
        assert_eq!(add("BAT0", &[("capacity", "104"), ("energy_full", "1000"), ("status", "Full")]), Some((100, true)));
        let draining = [("energy_now", "600"), ("energy_full", "3000"), ("status", "Discharging")];
        assert_eq!(add("BAT1", &draining), Some((40, false)));
        assert_eq!(add("BAT1", &[("status", "Charging")]), Some((40, true)));
    }
}
