//! The server folder as a whole, and its settings.

use super::boundary::{Out, Pairs, Text, ValueOut, call, free, handle, put};
use super::history::unknown_key;
use super::result::{Code, Result};
use super::users::apply;
use super::value::{list, to_value, with};
use crate::{PreviewRequest, ServerFolder, Settings, User, parse_address};

pub type FolderOut = Out<ServerFolder>;

/// Gives $CAMDROP_DIR, else "camdrop" in the user's home.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_folder_default_path(path: ValueOut) -> Code {
    path.give("path", &|| to_value(&ServerFolder::default_path()?))
}

/// Names a server folder. It is made when something is first saved in it.
///
/// Each call reads its files afresh, and each edit is atomic, is safe beside other processes and reaches a running
/// server's next login.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_folder_open(path: Text, folder: FolderOut) -> Code {
    folder.give("folder", &|| Ok(ServerFolder::open(path.get("path")?)?))
}

/// Frees the handle. The folder stays on disk.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_folder_free(folder: *mut ServerFolder) -> Code {
    free(folder)
}

/// Gives its absolute path.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_folder_path(folder: Option<&ServerFolder>, path: ValueOut) -> Code {
    path.give("path", &|| to_value(&handle(folder, "folder")?.path()))
}

/// Gives 1 if there is any .usr file, readable or not, else 0.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_folder_has_user_files(folder: Option<&ServerFolder>, answer: *mut i32) -> Code {
    call(&|| put(answer, "answer", handle(folder, "folder")?.has_user_files()?.into()))
}

/// Reads settings.json, hosts.cfg and the .usr files, PocketITP's too, and changes none.
///
/// The report has "settings", "users", "hosts", "has_errors" and "problems", each problem with "severity", "file",
/// "line" and "message".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_folder_check(folder: Option<&ServerFolder>, report: ValueOut) -> Code {
    report.give("report", &|| {
        let report = handle(folder, "folder")?.check()?;
        Ok(with(to_value(&report)?, "has_errors", report.has_errors().into()))
    })
}

/// Checks the configuration, port, addresses and roots, with a trial upload.
///
/// Lists findings: "check", "severity" (null when all is well) and "message".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_folder_doctor(folder: Option<&ServerFolder>, findings: ValueOut) -> Code {
    findings.give("findings", &|| list(&handle(folder, "folder")?.doctor()?, to_value))
}

/// Gives the certificate that cameras import for FTPS, in PEM form. Needs the feature "tls".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_folder_root_certificate(folder: Option<&ServerFolder>, pem: ValueOut) -> Code {
    pem.give("pem", &|| Ok(handle(folder, "folder")?.root_certificate()?.into()))
}

pub(super) fn preview_request(
    folder: &ServerFolder,
    login: Text,
    path: Text,
    options: Pairs,
    changes: Pairs,
) -> Result<PreviewRequest> {
    let mut request = PreviewRequest::new(login.get("login")?, path.get("path")?);
    for (key, value) in options.get()? {
        match key {
            "address" => request.address = parse_address(value)?,
            "date" => request.date = value.parse()?,
            "photo" => request.photo = Some(value.into()),
            "root" => request.root = Some(value.to_owned()),
            "user" => request.user = Some(folder.user(value)?),
            _ => return Err(unknown_key(key)),
        }
    }
    if !changes.is_null() {
        apply(request.user.get_or_insert_with(|| User::new(&request.login)), &changes.get()?)?;
    }
    Ok(request)
}

/// Gives the absolute path that an upload would get if its name were free, or fails as the upload would.
///
/// `login` is as typed into the camera, and `path` the camera's path and file name. `options` are "address" (else
/// 127.0.0.1), "date" (else today), "photo" (a file to take the photo variables from) and "root" (else the saved one).
///
/// To show an edit before it is saved, pass the user's `changes`, else NULL. They apply to the saved user that the
/// option "user" names, or without that option to a new user named `login`.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_folder_preview(
    folder: Option<&ServerFolder>,
    login: Text,
    path: Text,
    options: Pairs,
    changes: Pairs,
    target: ValueOut,
) -> Code {
    target.give("target", &|| {
        let folder = handle(folder, "folder")?;
        to_value(&folder.preview(&preview_request(folder, login, path, options, changes)?)?)
    })
}

/// Gives every setting by its key, with defaults filled in.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_settings_get(folder: Option<&ServerFolder>, settings: ValueOut) -> Code {
    settings.give("settings", &|| to_value(&handle(folder, "folder")?.settings()?))
}

/// Gives the settings of a new server folder.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_settings_defaults(settings: ValueOut) -> Code {
    settings.give("settings", &|| to_value(&Settings::default()))
}

/// Sets keys, all or none. A NULL value puts a key back to its default.
///
/// A running server uses the change from the next connection, and "listen" from its next start.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_settings_change(folder: Option<&ServerFolder>, changes: Pairs) -> Code {
    call(&|| Ok(handle(folder, "folder")?.change_settings(&changes.with_null_values()?)?))
}
