//! What Windows' answers about power mean. Apart from the calls, so that every system can test it.

use super::Battery;

/// Something that a power request asks to be kept on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum KeptOn {
    System,
    Display,
}

/// With Modern Standby, a machine on battery sleeps soon after its screen goes dark, whatever was asked for the system.
/// The mains can be pulled at any time, so what counts is that it has a battery.
pub(super) fn to_keep_on(has_modern_standby: bool, battery: Option<Battery>) -> &'static [KeptOn] {
    if has_modern_standby && battery.is_some() { &[KeptOn::System, KeptOn::Display] } else { &[KeptOn::System] }
}

/// From the members of `SYSTEM_POWER_STATUS`, where 255 means unknown.
pub(super) fn battery_of(flags: u8, percent: u8, mains: u8) -> Option<Battery> {
    const NO_BATTERY: u8 = 128;
    (flags & NO_BATTERY == 0 && percent <= 100).then_some(Battery { percent, charging: mains == 1 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_laptop_with_modern_standby_keeps_its_screen_on_even_while_it_charges() {
        let laptop = battery_of(8, 40, 1);
        assert_eq!(to_keep_on(true, laptop), [KeptOn::System, KeptOn::Display]);
        assert_eq!(to_keep_on(false, laptop), [KeptOn::System]);
        assert_eq!(to_keep_on(true, None), [KeptOn::System]);
    }

    #[test]
    fn a_battery_that_is_absent_or_unknown_is_none() {
        assert_eq!(battery_of(1, 80, 0), Some(Battery { percent: 80, charging: false }));
        assert_eq!(battery_of(8, 40, 1), Some(Battery { percent: 40, charging: true }));
        assert_eq!([battery_of(128, 100, 1), battery_of(255, 50, 255), battery_of(1, 255, 0)], [None; 3]);
    }
}
