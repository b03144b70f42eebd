//! Mounted memory cards and USB sticks.

use super::attribute;
use std::ffi::OsString;
use std::io;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

pub(crate) fn removable_volumes() -> io::Result<Vec<PathBuf>> {
    Ok(removable_in(&std::fs::read("/proc/self/mountinfo")?, Path::new("/sys")))
}

struct Mount {
    point: PathBuf,
    /// The whole disk's folder in sysfs.
    disk: PathBuf,
}

fn removable_in(mount_table: &[u8], sysfs: &Path) -> Vec<PathBuf> {
    let mounts: Vec<_> = mount_table.split(|&byte| byte == b'\n').filter_map(|line| mount_of(line, sysfs)).collect();
    // A small computer runs from a card, which is not one to take to the camera.
    let is_system = |disk: &Path| mounts.iter().any(|mount| mount.disk == disk && mount.point == Path::new("/"));
    let wanted = mounts.iter().filter(|mount| is_removable(&mount.disk) && !is_system(&mount.disk));
    wanted.map(|mount| mount.point.clone()).collect()
}

/// None for a volume that has no disk, and for a bind mount of a folder.
fn mount_of(line: &[u8], sysfs: &Path) -> Option<Mount> {
    let fields: Vec<_> = line.split(|&byte| byte == b' ').collect();
    let [_, _, device, b"/", point, ..] = fields[..] else { return None };
    let mut disk = sysfs.join("dev/block").join(str::from_utf8(device).ok()?).canonicalize().ok()?;
    if disk.join("partition").exists() {
        disk.pop();
    }
    Some(Mount { point: unescape(point), disk })
}

/// Built-in card slots and many sticks do not set `removable`.
fn is_removable(disk: &Path) -> bool {
    let is_usb_bus = |name: &str| name.strip_prefix("usb").is_some_and(|number| number.parse::<u32>().is_ok());
    attribute(disk, "removable").as_deref() == Some("1")
        || attribute(disk, "device/type").as_deref() == Some("SD")
        || disk.iter().any(|name| name.to_str().is_some_and(is_usb_bus))
}

/// The kernel writes a space as `\040`.
fn unescape(mut field: &[u8]) -> PathBuf {
    let mut path = Vec::new();
    loop {
        let (byte, rest) = match field {
            [b'\\', a @ b'0'..=b'3', b, c, rest @ ..] => ((a & 7) << 6 | (b & 7) << 3 | (c & 7), rest),
            [byte, rest @ ..] => (*byte, rest),
            [] => return OsString::from_vec(path).into(),
        };
        path.push(byte);
        field = rest;
    }
}

#[cfg(test)]
mod tests {
    use super::super::fake_device;
    use super::*;

    #[test]
    fn cards_and_sticks_are_listed_but_not_the_system_card() {
        let folder = tempfile::tempdir().unwrap();
        let sysfs = folder.path();
        fake_device(&sysfs.join("dev/block"), &[]);
        let partitions = ["mmcblk0/p1", "mmcblk0/p2", "mmcblk1/p1", "usb2/2-1/sda/sda1", "sdb/sdb1", "sdc/sdc1"];
        for (minor, partition) in partitions.into_iter().enumerate() {
            fake_device(&sysfs.join(partition), &[("partition", "1")]);
            std::os::unix::fs::symlink(sysfs.join(partition), sysfs.join(format!("dev/block/8:{minor}"))).unwrap();
        }
        fake_device(&sysfs.join("mmcblk0/device"), &[("type", "SD")]);
        fake_device(&sysfs.join("mmcblk1/device"), &[("type", "SD")]);
        fake_device(&sysfs.join("sdb"), &[("removable", "1")]);
        fake_device(&sysfs.join("sdc"), &[("removable", "0")]);
        let table = br"1 1 8:0 / /boot rw - vfat /dev/mmcblk0p1 rw
2 1 8:1 / / rw - ext4 /dev/mmcblk0p2 rw
3 1 8:2 / /media/NIKON\040Z\0409 rw - exfat /dev/mmcblk1p1 rw
4 1 8:3 / /media/stick rw - vfat /dev/sda1 rw
5 1 8:3 /DCIM /srv/bound rw - vfat /dev/sda1 rw
6 1 8:4 / /media/reader rw - vfat /dev/sdb1 rw
7 1 8:5 / /home rw - ext4 /dev/sdc1 rw
8 1 0:9 / /tmp rw - tmpfs tmpfs rw
";
        assert_eq!(removable_in(table, sysfs), ["/media/NIKON Z 9", "/media/stick", "/media/reader"].map(Path::new));
    }
}
