//! An FTP or FTPS server as a destination.
//!
//! Inboxes differ: some hide their files, some forbid renaming or deleting, some take each file away at once. So a
//! photo goes straight under its name until the server has shown that it lists and renames; a temporary file that can
//! be neither renamed nor deleted would stay in somebody else's inbox for ever.

mod session;
mod tls;

use super::courier::{Cancel, Courier, Failure, Order};
use super::note::with_name;
use crate::config::ftp_address::FtpAddress;
use crate::config::{Destination, ServerFolder};
use crate::limits::{FTP_LINGER_TIME, FTP_NAMES_REFUSED, FTP_NAMES_TRIED, FTP_SILENCE_TIME};
use session::{Session, Shown, Trouble};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A connection that has rested for longer is asked whether it is still there.
const TRUSTED_REST: Duration = Duration::from_secs(1);

struct Account {
    address: FtpAddress,
    password: String,
    certificate: Option<PathBuf>,
    timeout: Duration,
}

struct Ftp {
    account: Account,
    keep_folders: bool,
    temporary_names: Option<bool>,
    cancel: Arc<Cancel>,
    /// With when it was last used.
    session: Option<(Session, Instant)>,
    /// The subfolder that this connection last made sure of.
    made: String,
}

pub(super) fn courier(
    server_folder: &ServerFolder,
    address: &FtpAddress,
    destination: &Destination,
    cancel: &Arc<Cancel>,
) -> Result<Box<dyn Courier>, String> {
    let account = Account {
        address: address.clone(),
        password: destination.password.clone().unwrap_or_default(),
        certificate: destination.certificate.as_ref().map(|path| server_folder.resolve(path)),
        timeout: destination.timeout.map_or(FTP_SILENCE_TIME, |seconds| Duration::from_secs(seconds.into())),
    };
    let (keep_folders, temporary_names) = (destination.keep_folders, destination.temporary_names);
    Ok(Box::new(Ftp {
        account,
        keep_folders,
        temporary_names,
        cancel: cancel.clone(),
        session: None,
        made: String::new(),
    }))
}

impl Ftp {
    fn visit<T>(
        &mut self,
        order: &Order<'_>,
        renames: &mut Option<bool>,
        errand: impl FnOnce(&mut Visit<'_>, String) -> Result<T, Trouble>,
    ) -> Result<T, Failure> {
        let (mut session, _) = self.session.take().ok_or(Failure::Cancelled)?;
        let wanted = if self.keep_folders { order.note.numbered_relative() } else { order.note.name().to_owned() };
        let folder = wanted.rsplit_once('/').map_or("", |(folder, _)| folder).to_owned();
        let made = if folder == self.made { Ok(()) } else { session.make_folders(&folder) };
        let mut visit = Visit { session: &mut session, order, renames, temporary_names: self.temporary_names };
        let result = made.and_then(|()| errand(&mut visit, wanted));
        self.made = if result.is_ok() { folder } else { String::new() };
        if !matches!(result, Err(Trouble::Broken(_))) {
            self.session = Some((session, Instant::now()));
        }
        result.map_err(|trouble| if self.cancel.is_set() { Failure::Cancelled } else { trouble.into_failure() })
    }
}

impl Courier for Ftp {
    fn connect(&mut self, _: bool) -> Result<(), String> {
        self.session.take_if(|(session, used)| used.elapsed() > TRUSTED_REST && !session.is_alive());
        if self.session.is_none() {
            self.session = Some((Session::open(&self.account, &self.cancel)?, Instant::now()));
            self.made.clear();
        }
        Ok(())
    }

    fn send(&mut self, order: &Order<'_>, renames: &mut Option<bool>) -> Result<String, Failure> {
        self.visit(order, renames, |visit, wanted| visit.deliver(wanted))
    }

    fn try_out(&mut self, order: &Order<'_>, renames: &mut Option<bool>) -> Result<String, Failure> {
        let how = if self.account.address.tls { "over TLS" } else { "without encryption" };
        self.visit(order, renames, |visit, wanted| {
            let name = visit.deliver(wanted)?;
            let is_shown = visit.session.lists(&name)? || *visit.renames == Some(true);
            let mut told = format!("Logged in {how}, and uploaded a small file.");
            if !visit.session.delete(&name)? {
                told += &format!(" The server did not let it be deleted, so {name} may still be there.");
            }
            if !is_shown {
                told += " The server did not list it, so camdrop may not see whether somebody else has used a name.";
            }
            Ok(told)
        })
    }

    fn linger(&self) -> Duration {
        if self.session.is_some() { FTP_LINGER_TIME } else { Duration::ZERO }
    }
}

/// The delivery of one photo.
struct Visit<'a> {
    session: &'a mut Session,
    order: &'a Order<'a>,
    renames: &'a mut Option<bool>,
    temporary_names: Option<bool>,
}

impl Visit<'_> {
    fn deliver(&mut self, wanted: String) -> Result<String, Trouble> {
        if let Some(name) = self.finish_earlier_try()? {
            return Ok(name);
        }
        if let Some(name) = self.replace_earlier_copy()? {
            return Ok(name);
        }
        let (parcel, mut refusals) = (self.order.parcel, Vec::new());
        for name in self.order.free_names(wanted).take(FTP_NAMES_TRIED) {
            match self.session.look(&name)? {
                Shown::Size(size)
                    if size == parcel.len() && self.session.holds_beginning(&name, size, parcel)? == Some(true) =>
                {
                    return Ok(name);
                }
                Shown::Size(_) | Shown::NameOnly => {}
                Shown::Nothing if self.rename_earlier_copy(&name)? => return Ok(name),
                // An inbox that hides its files may refuse a name that is taken.
                Shown::Nothing => match self.upload(&name, false)? {
                    Ok(()) => return Ok(name),
                    Err(reply) => refusals.push(reply),
                },
            }
            if refusals.len() >= FTP_NAMES_REFUSED {
                break;
            }
        }
        Err(Trouble::Refused(refusals.into_iter().next().unwrap_or_else(|| "every name for it is taken".to_owned())))
    }

    /// A try that was cut short may have left all of the photo, or its beginning, under the name that it noted.
    fn finish_earlier_try(&mut self) -> Result<Option<String>, Trouble> {
        let (order, len) = (self.order, self.order.parcel.len());
        let Some(name) = order.trying else { return Ok(None) };
        let is_replacing = order.replaces().is_some_and(|earlier| earlier.copy == name);
        if !is_replacing && order.taken().contains(&name.to_lowercase()) {
            return Ok(None);
        }
        let is_whole = match self.session.look(name)? {
            Shown::Size(size) if size > len => return Ok(None),
            Shown::Size(size) => match self.session.holds_beginning(name, size, order.parcel)? {
                Some(false) => return Ok(None),
                Some(true) => size == len,
                // What cannot be compared may be the copy that is to be replaced.
                None => size == len && !is_replacing,
            },
            Shown::NameOnly => false,
            Shown::Nothing => return Ok(self.upload(name, false)?.ok().map(|()| name.to_owned())),
        };
        Ok((is_whole || self.upload(name, true)?.is_ok()).then(|| name.to_owned()))
    }

    fn replace_earlier_copy(&mut self) -> Result<Option<String>, Trouble> {
        let Some(earlier) = self.order.replaces() else { return Ok(None) };
        let is_still_ours = match self.session.look(&earlier.copy)? {
            Shown::Size(size) => size == earlier.size,
            Shown::Nothing => true,
            Shown::NameOnly => false,
        };
        Ok((is_still_ours && self.upload(&earlier.copy, true)?.is_ok()).then(|| earlier.copy.clone()))
    }

    fn rename_earlier_copy(&mut self, name: &str) -> Result<bool, Trouble> {
        let Some(earlier) = self.order.earlier.filter(|_| self.order.replaces().is_none()) else { return Ok(false) };
        if self.session.size(&earlier.copy)? != Some(earlier.size) {
            return Ok(false);
        }
        (self.order.note_trying)(name);
        self.session.rename(&earlier.copy, name)
    }

    /// The inner error is the server's refusal of this name.
    fn upload(&mut self, name: &str, is_ours: bool) -> Result<Result<(), String>, Trouble> {
        let is_hidden = self.temporary_names.or(*self.renames) == Some(true);
        if is_hidden {
            match self.upload_and_rename(name, is_ours)? {
                Err(_) if self.temporary_names.is_none() => {}
                result => return Ok(result),
            }
        }
        (self.order.note_trying)(name);
        if let Err(reply) = self.session.store(name, self.order.parcel)? {
            (self.order.note_trying)(if is_ours { name } else { "" });
            return Ok(Err(reply));
        }
        let is_there = self.check_size(name)?;
        if self.renames.is_none() {
            *self.renames = Some(is_there && self.session.lists(name)? && self.session.would_rename(name)?);
        } else if is_hidden && !is_ours {
            *self.renames = Some(false);
        }
        Ok(Ok(()))
    }

    fn upload_and_rename(&mut self, name: &str, is_ours: bool) -> Result<Result<(), String>, Trouble> {
        // The same for every try, so that each takes the place of what the last one left.
        let temporary = with_name(name, &format!(".camdrop-{}.tmp", &self.order.parcel.sha256[..16]));
        if let Err(reply) = self.session.store(&temporary, self.order.parcel)? {
            return Ok(Err(reply));
        }
        self.check_size(&temporary)?;
        if !is_ours && self.session.size(name)?.is_some() {
            self.session.delete(&temporary)?;
            return Err(Trouble::Refused(format!("somebody else took the name {name} meanwhile")));
        }
        (self.order.note_trying)(name);
        if self.session.rename(&temporary, name)? {
            return Ok(Ok(()));
        }
        self.session.delete(&temporary)?;
        Ok(Err("it does not rename the uploaded file".to_owned()))
    }

    /// False if the server does not tell, or has taken the file away.
    fn check_size(&mut self, name: &str) -> Result<bool, Trouble> {
        let len = self.order.parcel.len();
        match self.session.size(name)? {
            Some(size) if size != len => {
                Err(Trouble::Broken(Failure::Photo(format!("the server has {size} of its {len} bytes"))))
            }
            size => Ok(size.is_some()),
        }
    }
}
