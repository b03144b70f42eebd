//! The guide to setting a camera up, and the folder picker.

use super::boundary::*;
use super::history::unknown_key;
use super::result::{Code, Result};
use super::server::ServerHandle;
use super::value::{list, to_value};
use crate::{GuideRequest, Maker, ServerFolder, Subfolders, parse_address};
use serde_json::json;
use std::path::Path;

fn guide_request(maker: Text, options: Pairs) -> Result<GuideRequest> {
    let (maker, options) = (maker.get("maker")?, options.get()?);
    let mut request = GuideRequest::new(maker.parse()?);
    for (key, value) in options {
        match key {
            "user" => request.user = Some(value.to_owned()),
            "password" => request.password = Some(value.to_owned()),
            "address" => request.address = Some(parse_address(value)?),
            "tls" => request.tls = switch(key, value)?,
            _ => return Err(unknown_key(key)),
        }
    }
    Ok(request)
}

/// Lists the makers that have a guide: "name" and "label".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_maker_list(makers: ValueOut) -> Code {
    makers.give("makers", &|| list(Maker::ALL, |maker| Ok(json!({"name": maker.name(), "label": maker.label()}))))
}

/// Gives what to enter into a camera of one maker, in the order of its menus.
///
/// `options` are "user", "password" (only to show it), "address" and "tls". The guide has "maker", "label", "user",
/// "tls", "port", "caveat", "addresses" (each with "address", "adapter" and "network"), "steps" (each with "title",
/// "menu", "notes" and "values", a list of "key", "label" and "value") and "silence", the likely causes when no camera
/// connects (each with "cause", "fix" and "command").
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_folder_guide(
    folder: Option<&ServerFolder>,
    maker: Text,
    options: Pairs,
    guide: ValueOut,
) -> Code {
    guide.give("guide", &|| to_value(&handle(folder, "folder")?.guide(&guide_request(maker, options)?)?))
}

/// Like camdrop_folder_guide, with the port that this server listens on.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_server_guide(
    server: Option<&ServerHandle>,
    maker: Text,
    options: Pairs,
    guide: ValueOut,
) -> Code {
    guide.give("guide", &|| to_value(&own(server, "server")?.server.guide(&guide_request(maker, options)?)?))
}

/// Lists where a folder picker begins: "label", "path", "free_space" and "is_disk".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_place_list(places: ValueOut) -> Code {
    places.give("places", &|| list(&crate::places(), to_value))
}

/// Gives the "names" of the folders in `path`, or else in the nearest folder above it that exists.
///
/// It has "path", "parent", "free_space" and "more" too, which is true if there were too many to list.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_subfolder_list(path: Text, subfolders: ValueOut) -> Code {
    subfolders.give("subfolders", &|| to_value(&Subfolders::read(Path::new(path.get("path")?))?))
}

/// Makes a folder, and gives what camdrop_subfolder_list would give for it.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_subfolder_make(parent: Text, name: Text, subfolders: ValueOut) -> Code {
    subfolders.give("subfolders", &|| to_value(&Subfolders::make(Path::new(parent.get("parent")?), name.get("name")?)?))
}
