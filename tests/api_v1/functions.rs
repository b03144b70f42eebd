//! Each function and constant, with its signature.

use camdrop::*;
use std::borrow::Cow;
use std::net::IpAddr;
use std::net::SocketAddr;
use std::path::Path;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// Calls each function from one that has the signature given.
macro_rules! signatures {
    ($($owner:ident :: $name:ident $([$life:lifetime])? ($($argument:ident : $kind:ty),*) $(-> $result:ty)?;)*) => {
        $(const _: () = {
            fn call$(<$life>)?($($argument: $kind),*) $(-> $result)? {
                $owner::$name($($argument),*)
            }
        };)*
    };
}

signatures! {
    Console::start(server: &Arc<Server>, address: Option<SocketAddr>) -> Result<Console>;
    Console::url(this: &Console) -> String;
    Console::address(this: &Console) -> SocketAddr;
    Date::today() -> Date;
    Date::previous(this: Date) -> Date;
    Error::new(kind: ErrorKind, message: impl Into<String>) -> Error;
    Error::kind(this: &Error) -> ErrorKind;
    Error::field(this: &Error) -> Option<&str>;
    Event::log_level(this: &Event) -> log::Level;
    Field::is_switch(this: &Field) -> bool;
    History::skipped(this: &History) -> u64;
    Host::new(name: impl Into<String>, address: IpAddr) -> Host;
    Outcome::name(this: Outcome) -> &'static str;
    Outcome::is_stored(this: Outcome) -> bool;
    Outcome::is_new_content(this: Outcome) -> bool;
    PhotoType::of_name(file_name: &str) -> PhotoType;
    PhotoType::label(this: PhotoType) -> &'static str;
    PreviewRequest::new(login: impl Into<String>, path: impl Into<String>) -> PreviewRequest;
    Profile::name(this: &Profile) -> &str;
    Profile::get(this: &Profile, key: &str) -> Result<String>;
    Profile::set(this: &mut Profile, key: &str, value: &str) -> Result<()>;
    Profile::camera_address(this: &Profile) -> Option<IpAddr>;
    Profile::cautions(this: &Profile) -> Vec<String>;
    Record::original_name(this: &Record) -> &str;
    RemoteConsole::find(folder: &ServerFolder) -> Result<RemoteConsole>;
    RemoteConsole::url(this: &RemoteConsole) -> String;
    RemoteConsole::address(this: &RemoteConsole) -> SocketAddr;
    RemoteConsole::request(this: &RemoteConsole, method: &str, route: &str) -> Result<String>;
    Report::has_errors(this: &Report) -> bool;
    Server::status(this: &Server) -> Status;
    Server::open(dir: impl AsRef<Path>) -> Result<Server>;
    Server::folder(this: &Server) -> &ServerFolder;
    Server::start(this: &Server) -> Result<()>;
    Server::stop(this: &Server);
    Server::shutdown(this: &Server);
    Server::sessions(this: &Server) -> Vec<Session>;
    Server::drop_session(this: &Server, serial: u64) -> Result<()>;
    Server::subscribe(this: &Server) -> Subscription;
    Server::warnings(this: &Server) -> Vec<Warning>;
    Server::clear_warnings(this: &Server);
    Server::reset_failover(this: &Server) -> Result<()>;
    Server::preview(this: &Server, request: &PreviewRequest) -> Result<PathBuf>;
    ServerFolder::check(this: &ServerFolder) -> Result<Report>;
    ServerFolder::open(path: impl AsRef<Path>) -> Result<ServerFolder>;
    ServerFolder::default_path() -> Result<PathBuf>;
    ServerFolder::path(this: &ServerFolder) -> &Path;
    ServerFolder::hosts(this: &ServerFolder) -> Result<Vec<Host>>;
    ServerFolder::add_host(this: &ServerFolder, host: &Host) -> Result<()>;
    ServerFolder::edit_host(this: &ServerFolder, name_or_address: &str, edit: impl FnOnce(&mut Host) -> Result<()>)
        -> Result<Host>;
    ServerFolder::remove_host(this: &ServerFolder, name_or_address: &str) -> Result<()>;
    ServerFolder::profiles(this: &ServerFolder) -> Result<Vec<Profile>>;
    ServerFolder::profile(this: &ServerFolder, name: &str) -> Result<Profile>;
    ServerFolder::add_profile(this: &ServerFolder, profile: &Profile) -> Result<()>;
    ServerFolder::clone_profile(this: &ServerFolder, name: &str, new_name: &str) -> Result<Profile>;
    ServerFolder::edit_profile(this: &ServerFolder, name: &str, edit: impl FnOnce(&mut Profile) -> Result<()>)
        -> Result<Profile>;
    ServerFolder::remove_profile(this: &ServerFolder, name: &str) -> Result<()>;
    ServerFolder::settings(this: &ServerFolder) -> Result<Settings>;
    ServerFolder::change_settings(this: &ServerFolder, changes: &[(&str, Option<&str>)]) -> Result<()>;
    ServerFolder::users(this: &ServerFolder) -> Result<Vec<User>>;
    ServerFolder::user(this: &ServerFolder, name: &str) -> Result<User>;
    ServerFolder::has_user_files(this: &ServerFolder) -> Result<bool>;
    ServerFolder::add_user(this: &ServerFolder, user: &User) -> Result<()>;
    ServerFolder::clone_user(this: &ServerFolder, name: &str, new_name: &str) -> Result<User>;
    ServerFolder::edit_user(this: &ServerFolder, name: &str, edit: impl FnOnce(&mut User) -> Result<()>)
        -> Result<User>;
    ServerFolder::remove_user(this: &ServerFolder, name: &str) -> Result<()>;
    ServerFolder::transcript_path(this: &ServerFolder, name: &str) -> PathBuf;
    ServerFolder::root_certificate(this: &ServerFolder) -> Result<String>;
    ServerFolder::gaps(this: &ServerFolder, filter: &HistoryFilter) -> Result<Vec<Gaps>>;
    ServerFolder::history(this: &ServerFolder, filter: &HistoryFilter) -> Result<History>;
    ServerFolder::recent(this: &ServerFolder, count: usize) -> Result<Vec<Record>>;
    ServerFolder::record(this: &ServerFolder, id: u64) -> Result<Record>;
    ServerFolder::preview(this: &ServerFolder, request: &PreviewRequest) -> Result<PathBuf>;
    ServerFolder::send_profile(this: &ServerFolder, name: &str, card: impl AsRef<Path>, replace: bool)
        -> Result<CardReport>;
    ServerFolder::doctor(this: &ServerFolder) -> Result<Vec<Finding>>;
    ServerFolder::draft_profile(this: &ServerFolder, name: &str, adapter: Option<&str>) -> Result<Profile>;
    Settings::get(this: &Settings, key: &str) -> Result<String>;
    Subscription::wait(this: &Subscription, timeout: Option<Duration>) -> std::result::Result<Event, WaitError>;
    Subscription::close(this: &Subscription);
    Thumbnail::read(path: &Path) -> Result<Thumbnail>;
    User::new(name: impl Into<String>) -> User;
    User::set_password(this: &mut User, password: &str) -> Result<()>;
    User::get(this: &User, key: &str) -> Result<String>;
    User::set(this: &mut User, key: &str, value: &str) -> Result<()>;
    WarningKind::name(this: WarningKind) -> &'static str;
    camdrop::adapters() -> Result<Vec<Adapter>>;
    camdrop::generate_password() -> Result<String>;
    camdrop::parse_address(text: &str) -> Result<IpAddr>;
    camdrop::printable(text: &str) -> Cow<'_, str>;
    camdrop::readable_size(bytes: u64) -> String;
    camdrop::removable_volumes() -> Result<Vec<PathBuf>>;
}

fn constants() {
    let _: &'static [Field] = Profile::FIELDS;
    let _: &'static [Field] = Settings::FIELDS;
    let _: &'static [Field] = User::FIELDS;
    let _: &'static [VariableInfo] = VariableInfo::ALL;
}

fn result(result: Result<u8>) -> std::result::Result<u8, Error> {
    result
}
