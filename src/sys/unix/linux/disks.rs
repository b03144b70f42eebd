//! Follows a folder down to the disks that hold it: through its mount, and any layers of block devices.

use super::mounts::Mount;
use super::{attribute, whole_disk};
use crate::sys::Medium;
use crate::sys::medium::server_in;
use rustix::fs::{Mode, OFlags, major, minor};
use std::fs;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

const IN_MEMORY: [&str; 5] = ["tmpfs", "ramfs", "devtmpfs", "rootfs", "hugetlbfs"];
const SHARES: [&str; 8] = ["nfs", "nfs4", "cifs", "smb3", "ceph", "davfs", "fuse.sshfs", "fuse.glusterfs"];
/// A volume that is mounted over its own source would be followed for ever.
const MOST_LAYERS: u8 = 8;

/// What the volume of an existing folder is on.
pub(crate) fn medium_of(folder: &Path) -> io::Result<Medium> {
    // Without /proc there is no table, and the device number of the folder still tells most.
    let mounts = Mount::all().unwrap_or_default();
    Layers { mounts: &mounts, sysfs: Path::new("/sys"), left: MOST_LAYERS }.under_path(folder)
}

/// Asks the kernel, since the order of the table does not tell which of two mounts hides the other.
fn mount_id(path: &Path) -> Option<String> {
    #[cfg(target_os = "linux")]
    let access = OFlags::PATH;
    #[cfg(not(target_os = "linux"))]
    let access = OFlags::RDONLY;
    let handle = rustix::fs::open(path, access | OFlags::CLOEXEC, Mode::empty()).ok()?;
    let facts = fs::read_to_string(format!("/proc/self/fdinfo/{}", handle.as_raw_fd())).ok()?;
    Some(facts.lines().find_map(|line| line.strip_prefix("mnt_id:"))?.trim().to_owned())
}

fn entries_of(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
}

#[derive(Clone, Copy)]
struct Layers<'a> {
    mounts: &'a [Mount],
    sysfs: &'a Path,
    left: u8,
}

impl Layers<'_> {
    fn deeper(self) -> Option<Self> {
        Some(Self { left: self.left.checked_sub(1)?, ..self })
    }

    fn device_numbered(self, number: u64) -> PathBuf {
        self.sysfs.join(format!("dev/block/{}:{}", major(number as _), minor(number as _)))
    }

    fn under_path(self, path: &Path) -> io::Result<Medium> {
        let device = self.device_numbered(fs::metadata(path)?.dev());
        let medium = match mount_id(path).and_then(|id| self.mounts.iter().find(|mount| mount.id == id)) {
            Some(mount) => self.under_mount(mount),
            None if is_in_memory(path)? => Some(Medium::ram()),
            None => self.under_device(&device),
        };
        Ok(medium.unwrap_or_default())
    }

    fn under_mount(self, mount: &Mount) -> Option<Medium> {
        let kind = mount.kind.as_str();
        if IN_MEMORY.contains(&kind) {
            return Some(Medium::ram());
        }
        let (source, address) = (mount.source.to_string_lossy(), mount.option("addr"));
        if SHARES.contains(&kind) {
            return Some(Medium::share(
                server_in(&source).into_iter().chain(address.as_deref().and_then(Path::to_str)),
            ));
        }
        if kind.starts_with("fuse") && server_in(&source).is_some() {
            // Such a name may be any program's word for any place, this machine's own disk among them.
            return Some(Medium::share([]));
        }
        if kind == "overlay" {
            return self.under_source(&mount.option("upperdir")?);
        }
        if kind == "btrfs" {
            return self.under_btrfs(&mount.source);
        }
        self.under_device(&self.sysfs.join("dev/block").join(&mount.device))
            .or_else(|| self.under_source(&mount.source))
    }

    /// What a mount or a loop device is made from: a block device, an image file, or a folder.
    fn under_source(self, source: &Path) -> Option<Medium> {
        let found = fs::metadata(source).ok().filter(|_| source.is_absolute())?;
        match found.file_type() {
            kind if kind.is_block_device() => self.deeper()?.under_device(&self.device_numbered(found.rdev())),
            kind if kind.is_file() => self.under_image(source),
            kind if kind.is_dir() => self.deeper()?.under_path(source).ok(),
            _ => None,
        }
    }

    /// An image counts as a disk of its own. It may have been deleted, and then its folder tells where it lies.
    fn under_image(self, image: &Path) -> Option<Medium> {
        let below = self.deeper()?;
        let mut host = image.ancestors().find_map(|place| below.under_path(place).ok())?;
        host.images.push(image.to_owned());
        Some(Medium { disks: [format!("image {}", image.display())].into(), ..host })
    }

    /// The table names only one of the devices of a btrfs volume.
    fn under_btrfs(self, source: &Path) -> Option<Medium> {
        let device = self.device_numbered(fs::metadata(source).ok()?.rdev()).canonicalize().ok()?;
        let mut volumes = entries_of(&self.sysfs.join("fs/btrfs")).into_iter().map(|volume| volume.join("devices"));
        let name = device.file_name()?;
        Some(self.under_all(&entries_of(&volumes.find(|devices| devices.join(name).exists())?)))
    }

    fn under_all(self, devices: &[PathBuf]) -> Medium {
        let under = |device: &PathBuf| self.deeper()?.under_device(device);
        Medium::spanning(devices.iter().map(|device| under(device).unwrap_or_default()).collect())
    }

    /// `device` is its folder in sysfs.
    fn under_device(self, device: &Path) -> Option<Medium> {
        let disk = whole_disk(device)?;
        let (name, members) = (disk.file_name()?.to_string_lossy(), entries_of(&disk.join("slaves")));
        if name.starts_with("zram") || name.starts_with("ram") {
            Some(Medium::ram())
        } else if !members.is_empty() {
            Some(self.under_all(&members))
        } else if let Some(image) = attribute(&disk, "loop/backing_file").map(PathBuf::from) {
            if image.exists() { self.under_source(&image) } else { self.under_image(&image) }
        } else {
            // The namespaces of one NVMe drive are block devices of their own, with one piece of hardware.
            let hardware = disk.join("device").canonicalize().unwrap_or(disk.clone());
            Some(Medium::disk(hardware.to_string_lossy().into_owned()))
        }
    }
}

#[allow(clippy::unnecessary_cast, reason = "the field's type differs between platforms")]
fn is_in_memory(path: &Path) -> io::Result<bool> {
    const TMPFS: u32 = 0x0102_1994;
    const RAMFS: u32 = 0x8584_58f6;
    Ok(matches!(rustix::fs::statfs(path)?.f_type as u32, TMPFS | RAMFS))
}

#[cfg(test)]
mod tests {
    use super::super::fake_device;
    use super::*;
    use std::os::unix::fs::symlink;

    #[test]
    fn partitions_and_layers_lead_to_the_disks_under_them() {
        let folder = tempfile::tempdir().unwrap();
        let sysfs = &folder.path().canonicalize().unwrap();
        fake_device(&sysfs.join("dev/block"), &[]);
        let devices = ["sda/sda1", "sda/sda2", "sdb", "dm-0", "md0", "zram0", "dm-1", "nvme0n1", "nvme0n2"];
        for (minor, device) in devices.into_iter().enumerate() {
            fake_device(&sysfs.join(device), if device.contains('/') { &[("partition", "1")] } else { &[] });
            symlink(sysfs.join(device), sysfs.join(format!("dev/block/8:{minor}"))).unwrap();
        }
        for (layer, member) in [("dm-0", "sda/sda2"), ("md0", "dm-0"), ("md0", "sdb"), ("dm-1", "zram0")] {
            fake_device(&sysfs.join(layer).join("slaves"), &[]);
            symlink(sysfs.join(member), sysfs.join(layer).join("slaves").join(member.replace('/', "-"))).unwrap();
        }
        fake_device(&sysfs.join("nvme0"), &[]);
        for namespace in ["nvme0n1", "nvme0n2"] {
            symlink(sysfs.join("nvme0"), sysfs.join(namespace).join("device")).unwrap();
        }
        let under = |device: &str, rest: &str| {
            let mounts = Mount::all_in(format!("1 1 {device} / /mnt rw shared:1 - {rest}").as_bytes());
            Layers { mounts: &[], sysfs, left: MOST_LAYERS }.under_mount(&mounts[0]).unwrap_or_default()
        };
        let block = |minor: u8| under(&format!("8:{minor}"), "ext4 none rw");
        let disks = |names: &[&str]| {
            Medium::spanning(names.iter().map(|name| Medium::disk(sysfs.join(name).display().to_string())).collect())
        };
        assert_eq!([0, 1, 3].map(block), [(); 3].map(|()| disks(&["sda"])));
        assert_eq!([2, 4].map(block), [disks(&["sdb"]), disks(&["sda", "sdb"])]);
        assert_eq!([7, 8].map(block), [(); 2].map(|()| disks(&["nvme0"])));
        assert!(block(5).is_ram && block(6).is_ram && under("0:9", "tmpfs none rw").is_ram);
        assert_eq!(under("0:9", "cifs //nas/photos rw,addr=10.0.0.2"), Medium::share(["nas", "10.0.0.2"]));
        assert_eq!(under("0:9", "zfs tank/photos rw"), Medium::default());
        assert_eq!(under("0:9", "overlay overlay rw,upperdir=/not/in/this/container"), Medium::default());
    }
}
