//! Bounded reads and atomic writes of the server's own files.

use crate::error::{Error, Result};
use crate::limits::CONFIG_FILE_BYTES;
use crate::sys::{self, Dir};
use crate::text::{hex, random_bytes};
use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    Ordinary,
    OwnerOnly,
}

/// None when there is no such file.
pub(crate) fn read(path: &Path) -> io::Result<Option<Vec<u8>>> {
    match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        // Opening a FIFO would wait for ever.
        Ok(metadata) if !metadata.is_file() => return Err(io::Error::other("it is not a file")),
        result => result?,
    };
    let mut bytes = Vec::with_capacity(1024);
    File::open(path)?.take(CONFIG_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > CONFIG_FILE_BYTES {
        return Err(too_large());
    }
    Ok(Some(bytes))
}

fn too_large() -> io::Error {
    io::Error::other(format!("it is larger than the limit of {CONFIG_FILE_BYTES} bytes"))
}

/// After a crash the file is whole, old or new. Its folder is made if need be.
pub(crate) fn write(path: &Path, bytes: &[u8], access: Access) -> Result<()> {
    write_atomically(path, bytes, access).map_err(|error| Error::io(format_args!("save {}", path.display()), &error))
}

fn write_atomically(path: &Path, bytes: &[u8], access: Access) -> io::Result<()> {
    if bytes.len() as u64 > CONFIG_FILE_BYTES {
        return Err(too_large());
    }
    let folder = path.parent().ok_or(io::ErrorKind::InvalidInput)?;
    if let Some(above) = folder.parent().filter(|_| !folder.is_dir()) {
        fs::create_dir_all(folder)?;
        Dir::open(above)?.sync()?;
        if cfg!(unix) {
            sys::adopt_owner(&File::open(folder)?, above)?;
        }
    }
    let temporary = folder.join(format!(".{}.tmp", hex(&random_bytes::<8>()?)));
    let mut options = OpenOptions::new();
    options.write(true).create_new(true);
    let mut file = match access {
        Access::Ordinary => options.open(&temporary)?,
        Access::OwnerOnly => sys::open_private(&mut options, &temporary)?,
    };
    let written =
        sys::adopt_owner(&file, folder).and_then(|()| file.write_all(bytes)).and_then(|()| sys::sync_file(&file));
    drop(file);
    if let Err(error) = written.and_then(|()| fs::rename(&temporary, path)) {
        if let Err(second) = fs::remove_file(&temporary) {
            log::warn!("cannot remove {}: {second}", temporary.display());
        }
        return Err(error);
    }
    Dir::open(folder)?.sync()
}

pub(crate) fn remove(path: &Path) -> Result<()> {
    let removed = fs::remove_file(path).and_then(|()| path.parent().map_or(Ok(()), |folder| Dir::open(folder)?.sync()));
    removed.map_err(|error| Error::io(format_args!("remove {}", path.display()), &error))
}
