//! Users and hosts.

use super::boundary::{Pairs, Text, ValueOut, call, handle};
use super::result::Code;
use super::value::to_value;
use crate::{Host, ServerFolder, User, parse_address};

pub(super) fn apply(user: &mut User, changes: &[(&str, &str)]) -> crate::Result<()> {
    changes.iter().try_for_each(|(key, value)| user.set(key, value))
}

/// Lists the users who can log in, each with "name" and the keys of CAMDROP_FIELDS_USER, and never a password.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_user_list(folder: Option<&ServerFolder>, users: ValueOut) -> Code {
    users.give("users", &|| to_value(&handle(folder, "folder")?.users()?))
}

/// Gives one user, matched as a login is.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_user_get(folder: Option<&ServerFolder>, name: Text, user: ValueOut) -> Code {
    user.give("user", &|| to_value(&handle(folder, "folder")?.user(name.get("name")?)?))
}

/// Gives the options that a new user starts with.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_user_defaults(user: ValueOut) -> Code {
    user.give("user", &|| to_value(&User::new("")))
}

/// Saves a new user. `changes` has "password", and any keys of CAMDROP_FIELDS_USER.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_user_add(folder: Option<&ServerFolder>, name: Text, changes: Pairs) -> Code {
    call(&|| {
        let mut user = User::new(name.get("name")?);
        apply(&mut user, &changes.get()?)?;
        Ok(handle(folder, "folder")?.add_user(&user)?)
    })
}

/// Saves a copy of a user under another name, with the same password and options.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_user_clone(folder: Option<&ServerFolder>, name: Text, new_name: Text) -> Code {
    call(&|| Ok(handle(folder, "folder")?.clone_user(name.get("name")?, new_name.get("new_name")?).map(drop)?))
}

/// Sets "name", "password" or keys of CAMDROP_FIELDS_USER, all or none. Other keys stay as they are on disk.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_user_edit(folder: Option<&ServerFolder>, name: Text, changes: Pairs) -> Code {
    call(&|| {
        let changes = changes.get()?;
        Ok(handle(folder, "folder")?.edit_user(name.get("name")?, |user| apply(user, &changes)).map(drop)?)
    })
}

/// Removes a user. Photos and the transcript stay, and so do connected sessions.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_user_remove(folder: Option<&ServerFolder>, name: Text) -> Code {
    call(&|| Ok(handle(folder, "folder")?.remove_user(name.get("name")?)?))
}

/// Gives the file that the transcript of the user with exactly this name is written to.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_user_transcript_path(folder: Option<&ServerFolder>, name: Text, path: ValueOut) -> Code {
    path.give("path", &|| to_value(&handle(folder, "folder")?.transcript_path(name.get("name")?)))
}

/// Lists the hosts in the order of hosts.cfg: "name" and "address".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_host_list(folder: Option<&ServerFolder>, hosts: ValueOut) -> Code {
    hosts.give("hosts", &|| to_value(&handle(folder, "folder")?.hosts()?))
}

/// Names a camera's address. One name may serve several addresses.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_host_add(folder: Option<&ServerFolder>, name: Text, address: Text) -> Code {
    call(&|| {
        let host = Host::new(name.get("name")?, parse_address(address.get("address")?)?);
        Ok(handle(folder, "folder")?.add_host(&host)?)
    })
}

/// Changes the host with this name or address. `new_name` or `new_address` may be NULL, to keep it.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_host_edit(
    folder: Option<&ServerFolder>,
    name_or_address: Text,
    new_name: Text,
    new_address: Text,
) -> Code {
    call(&|| {
        let name = new_name.optional("new_name")?;
        let address = new_address.optional("new_address")?.map(parse_address).transpose()?;
        handle(folder, "folder")?.edit_host(name_or_address.get("name_or_address")?, |host| {
            *host = Host::new(name.unwrap_or(&host.name), address.unwrap_or(host.address));
            Ok(())
        })?;
        Ok(())
    })
}

/// Removes the host with this name or address.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_host_remove(folder: Option<&ServerFolder>, name_or_address: Text) -> Code {
    call(&|| Ok(handle(folder, "folder")?.remove_host(name_or_address.get("name_or_address")?)?))
}
