//! Links for clients and editors, and the listener that serves them.

use super::boundary::*;
use super::console::socket_address;
use super::gallery::stars;
use super::history::unknown_key;
use super::result::{CAMDROP_ERROR_NOT_FOUND, Code, Failure, Result};
use super::server::ServerHandle;
use super::value::{list, to_value};
use crate::{Console, ServerFolder, ViewerLink};

fn with_console<T>(server: Option<&ServerHandle>, work: impl FnOnce(&Console) -> Result<T>) -> Result<T> {
    let console = own(server, "server")?.console.lock();
    work(console.as_ref().ok_or_else(|| Failure::new(CAMDROP_ERROR_NOT_FOUND, "start the console first"))?)
}

/// Lists the links: "name", "job", "min_rating", "can_rate", "can_download", "token" and "created".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_link_list(folder: Option<&ServerFolder>, links: ValueOut) -> Code {
    links.give("links", &|| list(&handle(folder, "folder")?.links()?, to_value))
}

/// Saves a link, and gives it with its new token. `options` are "job", "min_rating", "can_rate" and "can_download".
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_link_add(folder: Option<&ServerFolder>, name: Text, options: Pairs, link: ValueOut) -> Code {
    link.give("link", &|| {
        let mut link = ViewerLink::new(name.get("name")?);
        for (key, value) in options.get()? {
            match key {
                "job" => link.job = Some(value.to_owned()),
                "min_rating" => link.min_rating = stars(key, value)?,
                "can_rate" => link.can_rate = switch(key, value)?,
                "can_download" => link.can_download = switch(key, value)?,
                _ => return Err(unknown_key(key)),
            }
        }
        to_value(&handle(folder, "folder")?.add_link(&link)?)
    })
}

/// Removes a link. Its token opens nothing from now on, also in pages that are open.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_link_remove(folder: Option<&ServerFolder>, name: Text) -> Code {
    call(&|| Ok(handle(folder, "folder")?.remove_link(name.get("name")?)?))
}

/// Opens the running console's second listener, which takes the tokens of links alone, and gives its ADDR:PORT.
///
/// `address` is ADDR:PORT, or NULL for every IPv4 address, on port 8022 or, if that is taken, any other.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_console_share(server: Option<&ServerHandle>, address: Text, bound: ValueOut) -> Code {
    bound.give("bound", &|| {
        let address = socket_address(address)?;
        with_console(server, |console| to_value(&console.share(address)?))
    })
}

/// Gives what to send to whoever a link's token is for, or null while the console does not share.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_console_share_url(server: Option<&ServerHandle>, token: Text, url: ValueOut) -> Code {
    url.give("url", &|| {
        let token = token.get("token")?;
        with_console(server, |console| to_value(&console.share_url(token)))
    })
}

/// Closes that listener, which ends the viewers' open pages. The links are kept.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_console_stop_sharing(server: Option<&ServerHandle>) -> Code {
    call(&|| with_console(server, |console| Ok(console.stop_sharing()?)))
}
