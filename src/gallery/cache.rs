//! Files that can be made again, in a folder of bounded size. Anybody may delete it at any time.

use crate::limits::CACHE_FREE_BYTES;
use crate::sys;
use crate::text::{hex, random_bytes};
use parking_lot::Mutex;
use std::fs;
use std::io;
use std::path::PathBuf;

pub(super) struct Cache {
    folder: PathBuf,
    most_bytes: u64,
    /// What the folder held when it was last listed, and what has been added since.
    bytes: Mutex<Option<u64>>,
}

impl Cache {
    pub fn new(folder: PathBuf, most_bytes: u64) -> Self {
        Self { folder, most_bytes, bytes: Mutex::default() }
    }

    pub fn has(&self, name: &str) -> bool {
        self.folder.join(name).is_file()
    }

    /// Nothing is synced, so after a power cut the caller may be given a torn file.
    pub fn get(&self, name: &str) -> Option<Vec<u8>> {
        let read = self.has(name).then(|| fs::read(self.folder.join(name)))?;
        read.inspect_err(|error| log::debug!("cannot read {name} from the picture cache: {error}")).ok()
    }

    /// A failure only means that the work is done again next time.
    pub fn put(&self, name: &str, bytes: &[u8]) {
        if let Err(error) = self.write(name, bytes).and_then(|()| self.trim(bytes.len() as u64)) {
            log::debug!("cannot add to the picture cache in {}: {error}", self.folder.display());
        }
    }

    fn write(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        fs::create_dir_all(&self.folder)?;
        if sys::free_space(&self.folder)? < CACHE_FREE_BYTES {
            return Err(io::ErrorKind::StorageFull.into());
        }
        let temporary = self.folder.join(format!("{}.tmp", hex(&random_bytes::<8>()?)));
        let written = fs::write(&temporary, bytes).and_then(|()| fs::rename(&temporary, self.folder.join(name)));
        written.or_else(|error| fs::remove_file(&temporary).and(Err(error)))
    }

    /// Removes the oldest, and a tenth more than it must, so that the folder is seldom listed.
    fn trim(&self, added: u64) -> io::Result<()> {
        let mut bytes = self.bytes.lock();
        *bytes = bytes.map(|bytes| bytes + added).filter(|bytes| *bytes <= self.most_bytes);
        if bytes.is_some() {
            return Ok(());
        }
        let mut files = Vec::new();
        for entry in fs::read_dir(&self.folder)? {
            let entry = entry?;
            match entry.metadata() {
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                metadata => files.push((metadata.and_then(|file| Ok((file.modified()?, file.len())))?, entry.path())),
            }
        }
        files.sort();
        let mut total: u64 = files.iter().map(|((_, len), _)| len).sum();
        for ((_, len), path) in files {
            if total <= self.most_bytes / 10 * 9 {
                break;
            }
            fs::remove_file(path)?;
            total -= len;
        }
        *bytes = Some(total);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::{Duration, SystemTime};

    #[test]
    fn the_oldest_go_and_the_folder_may_be_deleted() {
        let scratch = tempfile::tempdir().unwrap();
        let folder = scratch.path().join("cache");
        let cache = Cache::new(folder.clone(), 1000);
        for number in 0..30 {
            cache.put(&number.to_string(), &[number; 100]);
            let file = fs::File::options().write(true).open(folder.join(number.to_string())).unwrap();
            file.set_modified(SystemTime::now() - Duration::from_secs(1000 - 10 * u64::from(number))).unwrap();
            assert!(fs::read_dir(&folder).unwrap().count() <= 10);
        }
        assert!((21..30).all(|number| cache.get(&number.to_string()) == Some(vec![number; 100])));
        fs::remove_dir_all(&folder).unwrap();
        assert_eq!(cache.get("29"), None);
        cache.put("new", b"x");
        assert_eq!(cache.get("new").unwrap(), b"x");
    }
}
