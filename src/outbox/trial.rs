//! Tests a destination with a small file, and shows the certificate of one that is not trusted.

use super::courier::{Cancel, Courier, Order, UntrustedCertificate};
use super::failure::Failure;
use super::kinds::courier_for;
use super::note::{Head, Note};
use super::parcel::Parcel;
use super::route::Route;
use super::spool::{self, Id};
use super::state_folders::StateFolders;
use super::totals::DeliveryLock;
use crate::clock;
use crate::config::{DestinationKind, ServerFolder};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Outcome, Record};
use crate::storage::Store;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

fn failure(route: &Route, cause: &str) -> Error {
    Error::new(ErrorKind::Io, format!("{} cannot take photos: {cause}", route.destination.name()))
}

fn courier(folder: &ServerFolder, route: &Route, cancel: &Arc<Cancel>) -> Result<Box<dyn Courier>> {
    route.silence(folder).map_or(Ok(()), |cause| Err(failure(route, &cause)))?;
    let store = Arc::new(Store::new(folder.clone(), Arc::default())?);
    courier_for(route, folder, &store, cancel).map_err(|cause| failure(route, &cause))
}

pub(super) fn untrusted_certificate(folder: &ServerFolder, name: &str) -> Result<Option<UntrustedCertificate>> {
    let route = Route::read(folder, name)?;
    if route.destination.kind() != DestinationKind::Ftp {
        return Ok(None);
    }
    let mut courier = courier(folder, &route, &Arc::default())?;
    match courier.connect(false) {
        Ok(()) => Ok(None),
        Err(cause) => courier.untrusted_certificate().map(Some).ok_or_else(|| failure(&route, &cause)),
    }
}

pub(super) fn test_destination(folder: &ServerFolder, name: &str) -> Result<String> {
    let route = Route::read(folder, name)?;
    let (cancel, sync) = (Arc::new(Cancel::default()), folder.settings()?.sync);
    let failed = |cause: String| failure(&route, &cause);
    let mut courier = courier(folder, &route, &cancel)?;
    if let Err(error) = courier.connect(sync).map_err(failed) {
        return Err(if courier.untrusted_certificate().is_some() { error.in_field("fingerprint") } else { error });
    }
    // What a test learns of a server is kept, unless a delivery is learning it right now.
    let state = StateFolders::of(folder, &route).present();
    let mut lock = DeliveryLock::take(&state);
    let (id, mut renames) = (spool::now(), None);
    let scratch = state.join(format!("test-{id:x}"));
    let tried = trial_file(&scratch, id, &*courier)
        .map_err(|error| Failure::Photo(format!("cannot write {}: {error}", scratch.display())))
        .and_then(|(note, file, path)| {
            let parcel = Parcel::of(file, path, &cancel.flag)?;
            let order = Order {
                note: &note,
                parcel: &parcel,
                folders: &[],
                earlier: None,
                receipts: &[],
                begun: &[],
                trying: None,
                note_trying: &|_| {},
                scratch: &scratch.join("run"),
                sync,
            };
            courier.try_out(&order, &mut renames)
        });
    fs::remove_dir_all(&scratch).unwrap_or_else(|error| log::info!("cannot remove {}: {error}", scratch.display()));
    if let Some(lock) = &mut lock {
        lock.totals.renames = lock.totals.renames.or(renames);
    }
    tried.map_err(|failure| match failure {
        Failure::Photo(cause) | Failure::Never(cause) | Failure::Unconfirmed(cause) => failed(cause),
        Failure::BeingEdited | Failure::Missing | Failure::Cancelled | Failure::Held(..) | Failure::TooEarly => {
            failed("the test was disturbed; try again".to_owned())
        }
    })
}

fn trial_file(scratch: &Path, id: Id, courier: &dyn Courier) -> io::Result<(Note, File, PathBuf)> {
    let (extension, content) = courier.test_file();
    let name = format!("camdrop-test-{:06x}.{extension}", id % (1 << 24));
    let path = scratch.join(&name);
    fs::create_dir_all(scratch)?;
    fs::write(&path, &content)?;
    let record = Record {
        time: clock::timestamp(),
        original: format!("/{name}"),
        size: content.len() as u64,
        ..Record::new(Outcome::New)
    };
    Ok((Note::new(Head { relative: name, ..Head::default() }, record), File::open(&path)?, path))
}
