//! Network profiles and set-up cards.

use super::boundary::{Pairs, Text, ValueOut, call, flag, handle};
use super::result::{Code, Result};
use super::value::{list, to_value, with};
use crate::{Profile, ServerFolder};
use serde_json::Value;

fn apply(profile: &mut Profile, changes: &[(&str, &str)]) -> crate::Result<()> {
    changes.iter().try_for_each(|(key, value)| profile.set(key, value))
}

fn describe(profile: &Profile) -> Result<Value> {
    Ok(with(to_value(profile)?, "cautions", to_value(&profile.cautions())?))
}

fn draft(folder: &ServerFolder, name: Text, adapter: Text, changes: Pairs) -> Result<Profile> {
    let mut profile = folder.draft_profile(name.get("name")?, adapter.optional("adapter")?)?;
    apply(&mut profile, &changes.get()?)?;
    Ok(profile)
}

/// Lists the profiles, each with "name", "cautions" and the keys of CAMDROP_FIELDS_PROFILE.
///
/// "has_key" and "has_password" stand in for the two secrets.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_profile_list(folder: Option<&ServerFolder>, profiles: ValueOut) -> Code {
    profiles.give("profiles", &|| list(&handle(folder, "folder")?.profiles()?, describe))
}

/// Gives one profile. With `secrets` 1 instead of 0, it has "key" and "password" too.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_profile_get(
    folder: Option<&ServerFolder>,
    name: Text,
    secrets: i32,
    profile: ValueOut,
) -> Code {
    profile.give("profile", &|| {
        let wants_secrets = flag(secrets, "secrets")?;
        let profile = handle(folder, "folder")?.profile(name.get("name")?)?;
        let mut described = describe(&profile)?;
        for field in Profile::FIELDS {
            if wants_secrets && described.get(field.key).is_none() {
                described = with(described, field.key, profile.get(field.key)?.into());
            }
        }
        Ok(described)
    })
}

/// Gives the profile that camdrop_profile_add would make of these arguments, and saves nothing.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_profile_draft(
    folder: Option<&ServerFolder>,
    name: Text,
    adapter: Text,
    changes: Pairs,
    profile: ValueOut,
) -> Code {
    profile.give("profile", &|| describe(&draft(handle(folder, "folder")?, name, adapter, changes)?))
}

/// Saves a new profile, filled in from an adapter (its name or address) and the settings, then from `changes`.
///
/// A NULL `adapter` takes the only one; with several, the error's field is "adapter".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_profile_add(
    folder: Option<&ServerFolder>,
    name: Text,
    adapter: Text,
    changes: Pairs,
) -> Code {
    call(&|| {
        let folder = handle(folder, "folder")?;
        Ok(folder.add_profile(&draft(folder, name, adapter, changes)?)?)
    })
}

/// Saves a copy of a profile under another name.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_profile_clone(folder: Option<&ServerFolder>, name: Text, new_name: Text) -> Code {
    call(&|| Ok(handle(folder, "folder")?.clone_profile(name.get("name")?, new_name.get("new_name")?).map(drop)?))
}

/// Sets "name" or keys of CAMDROP_FIELDS_PROFILE, all or none. Other keys stay as they are on disk.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_profile_edit(folder: Option<&ServerFolder>, name: Text, changes: Pairs) -> Code {
    call(&|| {
        let changes = changes.get()?;
        Ok(handle(folder, "folder")?.edit_profile(name.get("name")?, |profile| apply(profile, &changes)).map(drop)?)
    })
}

/// Removes a profile.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_profile_remove(folder: Option<&ServerFolder>, name: Text) -> Code {
    call(&|| Ok(handle(folder, "folder")?.remove_profile(name.get("name")?)?))
}

/// Writes the set-up sheet, the root certificate and the templates to the top folder of a memory card.
///
/// If a different file has one of those names, nothing is written and the result is CAMDROP_ERROR_ALREADY_EXISTS,
/// unless `replace` is 1 instead of 0. The report has "files", "has_secrets" and "notes".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_profile_send(
    folder: Option<&ServerFolder>,
    name: Text,
    card: Text,
    replace: i32,
    report: ValueOut,
) -> Code {
    report.give("report", &|| {
        let (name, card, replace) = (name.get("name")?, card.get("card")?, flag(replace, "replace")?);
        to_value(&handle(folder, "folder")?.send_profile(name, card, replace)?)
    })
}
