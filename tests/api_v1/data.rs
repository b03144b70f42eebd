//! Each field and variant. A type that could be matched exhaustively still can.

use camdrop::*;
use std::net::IpAddr;
use std::net::SocketAddr;
use std::path::PathBuf;

fn is<T>(_: T) {}

fn adapter(value: Adapter) {
    let _: String = value.name;
    let _: IpAddr = value.address;
    let _: u8 = value.prefix_len;
    let _: Option<IpAddr> = value.gateway;
}

fn battery(value: Battery) {
    let _: u8 = value.percent;
    let _: bool = value.charging;
}

fn card_report(value: CardReport) {
    let _: Vec<PathBuf> = value.files;
    let _: bool = value.has_secrets;
    let _: Vec<String> = value.notes;
}

fn event(value: Event) {
    match value {
        Event::Started { address, .. } => is::<SocketAddr>(address),
        Event::Stopped => {}
        Event::ShutDown => {}
        Event::Connected { session, remote, .. } => is::<(u64, SocketAddr)>((session, remote)),
        Event::Login { session, user, host, .. } => is::<(u64, String, String)>((session, user, host)),
        Event::LoginRefused { session, user, host, .. } => is::<(u64, String, String)>((session, user, host)),
        Event::TransferStarted { session, original, .. } => is::<(u64, String)>((session, original)),
        Event::Progress { session, bytes, .. } => is::<(u64, u64)>((session, bytes)),
        Event::Stored(inner) => is::<Record>(inner),
        Event::Failed(inner) => is::<Record>(inner),
        Event::Deleted(inner) => is::<Record>(inner),
        Event::Failover { root, cause, .. } => is::<(PathBuf, String)>((root, cause)),
        Event::Warning { warning } => is::<Warning>(warning),
        Event::Disconnected { session, .. } => is::<u64>(session),
        Event::Missed { count, .. } => is::<u64>(count),
        _ => {}
    }
}

fn field(value: Field) {
    let _: &'static str = value.key;
    let _: &'static str = value.accepts;
    let _: &'static str = value.help;
}

fn finding(value: Finding) {
    let _: &'static str = value.check;
    let _: Option<Severity> = value.severity;
    let _: String = value.message;
}

fn frame_range(value: FrameRange) {
    let FrameRange { first: _, last: _ } = value;
    let _: u16 = value.first;
    let _: u16 = value.last;
}

fn gaps(value: Gaps) {
    let _: String = value.user;
    let _: String = value.host;
    let _: String = value.login_prefix;
    let _: String = value.lead;
    let _: u16 = value.first;
    let _: u16 = value.last;
    let _: u64 = value.received;
    let _: Vec<FrameRange> = value.missing;
    let _: Vec<u16> = value.cut_off;
}

fn history_filter(value: HistoryFilter) {
    let _: Option<Date> = value.day;
    let _: Option<String> = value.user;
    let _: Option<String> = value.camera;
}

fn host(value: Host) {
    let _: String = value.name;
    let _: IpAddr = value.address;
}

fn listen_address(value: ListenAddress) {
    let _: String = value.adapter;
    let _: IpAddr = value.address;
    let _: u16 = value.port;
}

fn port_range(value: PortRange) {
    let PortRange { first: _, last: _ } = value;
    let _: u16 = value.first;
    let _: u16 = value.last;
}

fn preview_request(value: PreviewRequest) {
    let _: String = value.login;
    let _: String = value.path;
    let _: IpAddr = value.address;
    let _: Date = value.date;
    let _: Option<User> = value.user;
    let _: Option<String> = value.root;
    let _: Option<PathBuf> = value.photo;
}

fn problem(value: Problem) {
    let _: Severity = value.severity;
    let _: String = value.file;
    let _: Option<u32> = value.line;
    let _: String = value.message;
}

fn record(value: Record) {
    let _: u64 = value.id;
    let _: String = value.time;
    let _: u64 = value.session;
    let _: String = value.user;
    let _: String = value.host;
    let _: IpAddr = value.address;
    let _: String = value.login_prefix;
    let _: String = value.original;
    let _: Option<PathBuf> = value.path;
    let _: u64 = value.size;
    let _: u64 = value.duration_ms;
    let _: Outcome = value.outcome;
    let _: bool = value.cut_off;
    let _: Option<PathBuf> = value.renamed_from;
    let _: Option<String> = value.cause;
}

fn report(value: Report) {
    let _: Settings = value.settings;
    let _: Vec<User> = value.users;
    let _: Vec<Host> = value.hosts;
    let _: Vec<Problem> = value.problems;
}

fn session(value: Session) {
    let _: u64 = value.serial;
    let _: Option<String> = value.user;
    let _: String = value.host;
    let _: IpAddr = value.address;
    let _: u16 = value.port;
    let _: String = value.path;
    let _: bool = value.encrypted;
    let _: Option<Transfer> = value.transfer;
    let _: Option<PathBuf> = value.last_stored;
}

fn settings(value: Settings) {
    let _: Option<SocketAddr> = value.listen;
    let _: String = value.root;
    let _: Option<String> = value.failover;
    let _: Option<String> = value.mirror;
    let _: bool = value.auto_start;
    let _: Option<u64> = value.equivalence_threshold;
    let _: bool = value.sync;
    let _: Option<PortRange> = value.passive_ports;
    let _: Option<IpAddr> = value.passive_address;
    let _: String = value.locale;
    let _: u32 = value.max_sessions;
    let _: u32 = value.max_sessions_per_address;
    let _: u32 = value.idle_timeout;
    let _: u32 = value.data_timeout;
    let _: u32 = value.login_timeout;
    let _: bool = value.require_tls;
    let _: Option<String> = value.tls_certificate;
    let _: Option<String> = value.tls_key;
    let _: Vec<String> = value.on_stored;
    let _: u32 = value.hook_timeout;
}

fn status(value: Status) {
    let _: bool = value.running;
    let _: u16 = value.port;
    let _: Vec<ListenAddress> = value.addresses;
    let _: u32 = value.clients;
    let _: PathBuf = value.root;
    let _: Option<u64> = value.free_space;
    let _: bool = value.failed_over;
    let _: Option<u64> = value.mirror_waiting;
    let _: Option<Battery> = value.battery;
}

fn thumbnail(value: Thumbnail) {
    let _: u8 = value.orientation;
    let _: Option<Vec<u8>> = value.jpeg;
}

fn transfer(value: Transfer) {
    let _: String = value.original;
    let _: u64 = value.bytes;
    let _: Option<u64> = value.expected;
    let _: u64 = value.bytes_per_second;
}

fn user(value: User) {
    let _: String = value.name;
    let _: String = value.home;
    let _: String = value.prefix;
    let _: bool = value.prefix_enabled;
    let _: bool = value.force_prefix;
    let _: bool = value.overwrite;
    let _: bool = value.create_paths;
    let _: bool = value.log;
    let _: CameraFolders = value.camera_folders;
    let _: bool = value.resume;
    let _: bool = value.require_tls;
}

fn variable_info(value: VariableInfo) {
    let _: &'static str = value.name;
    let _: &'static str = value.help;
}

fn wait_error(value: WaitError) {
    match value {
        WaitError::Timeout | WaitError::Closed => {}
    }
}

fn warning(value: Warning) {
    let _: WarningKind = value.kind;
    let _: String = value.message;
    let _: String = value.fix;
    let _: u64 = value.count;
    let _: String = value.time;
}

#[track_caller]
fn assert_counts_up(numbers: &[usize]) {
    assert_eq!(numbers, Vec::from_iter(0..numbers.len()), "new variants go at the end");
}

#[test]
fn each_variant_casts_to_the_number_that_it_had() {
    {
        use CameraFolders::*;
        assert_counts_up(&[Keep, DropWftE1, DropAll].map(|variant| variant as usize));
    }
    {
        use ErrorKind::*;
        assert_counts_up(
            &[Invalid, NotFound, AlreadyExists, Io, AddressInUse, Unsupported].map(|variant| variant as usize),
        );
    }
    {
        use Outcome::*;
        assert_counts_up(
            &[New, Numbered, Duplicate, Completed, Shorter, Replaced, Fragment, Failed, Deleted]
                .map(|variant| variant as usize),
        );
    }
    {
        use PhotoType::*;
        assert_counts_up(&[Jpeg, Raw, Heif, Video, Other].map(|variant| variant as usize));
    }
    {
        use Severity::*;
        assert_counts_up(&[Warning, Error].map(|variant| variant as usize));
    }
    {
        use WaitError::*;
        assert_counts_up(&[Timeout, Closed].map(|variant| variant as usize));
    }
    {
        use WarningKind::*;
        assert_counts_up(
            &[
                Config,
                PortFallback,
                UnknownUser,
                MistypedUser,
                WrongPassword,
                WrongProtocol,
                TlsRequired,
                Tls,
                PassiveUnreached,
                ActiveUnreachable,
                Folder,
                LowSpace,
                Storage,
                Overload,
                CutOff,
                Mirror,
                Journal,
                Hook,
                Internal,
            ]
            .map(|variant| variant as usize),
        );
    }
}
