//! The web console: this server's, and that of another process.

use super::boundary::{Text, ValueOut, call, handle, own};
use super::result::{CAMDROP_ERROR_INVALID, Code, Failure, Result};
use super::server::ServerHandle;
use super::value::with;
use crate::{Console, RemoteConsole, ServerFolder};
use serde_json::{Map, Value};
use std::net::SocketAddr;

fn describe(url: String, address: SocketAddr) -> Value {
    with(with(Value::Object(Map::new()), "url", url.into()), "address", address.to_string().into())
}

pub(super) fn socket_address(address: Text) -> Result<Option<SocketAddr>> {
    let address = address.optional("address")?.map(str::parse).transpose();
    address.map_err(|_| Failure::about(CAMDROP_ERROR_INVALID, "address", "must be ADDR:PORT"))
}

/// Serves the web console in plain HTTP, until it is stopped or the server is freed. Needs the feature "console".
///
/// `address` is ADDR:PORT, or NULL for loopback. A server folder has one console at a time. Its shutdown button does
/// what camdrop_server_shutdown does.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_console_start(server: Option<&ServerHandle>, address: Text) -> Code {
    call(&|| {
        let address = socket_address(address)?;
        let handle = own(server, "server")?;
        let mut console = handle.console.lock();
        *console = Some(Console::start(&handle.server, address)?);
        Ok(())
    })
}

/// Gives the console's "address" and "url", or null when it is not running. Whoever has the url controls the server.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_console_get(server: Option<&ServerHandle>, console: ValueOut) -> Code {
    console.give("console", &|| {
        let console = own(server, "server")?.console.lock();
        Ok(console.as_ref().map_or(Value::Null, |console| describe(console.url(), console.address())))
    })
}

/// Stops the console, and waits for its threads. Does nothing if it is not running.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_console_stop(server: Option<&ServerHandle>) -> Code {
    call(&|| own(server, "server").map(|handle| *handle.console.lock() = None))
}

/// Gives the "address" and "url" of the console that any process on this machine runs for this folder.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_remote_console_find(folder: Option<&ServerFolder>, console: ValueOut) -> Code {
    console.give("console", &|| {
        let console = RemoteConsole::find(handle(folder, "folder")?)?;
        Ok(describe(console.url(), console.address()))
    })
}

/// Calls one of that console's routes that takes no body, like POST /api/stop, and gives its answer as JSON text.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_remote_console_request(
    folder: Option<&ServerFolder>,
    method: Text,
    route: Text,
    json: ValueOut,
) -> Code {
    json.give("json", &|| {
        let (method, route) = (method.get("method")?, route.get("route")?);
        Ok(RemoteConsole::find(handle(folder, "folder")?)?.request(method, route)?.into())
    })
}
