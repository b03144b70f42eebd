//! The kind of file that a name stands for.

const JPEG: &str = "jpg jpeg jpe jfif mpo";
const HEIF: &str = "hif heif heic";
const RAW: &str = "3fr ari arq arw bay cap cr2 cr3 crw dcr dcs dng drf eip erf fff gpr iiq k25 kdc mdc mef mos mrw \
                   nef nefx nrw orf ori pef ptx raf raw rw2 rwl sr2 srf srw x3f";
const VIDEO: &str = "360 3g2 3gp avi braw crm insv lrf lrv m2t m2ts m4v mkv mod mov mp4 mpeg mpg mts mxf nev qt r3d \
                     tod webm wmv";

/// The kind of a file, as `%type%` names it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum PhotoType {
    /// `.JPG` and its other spellings.
    #[serde(rename = "JPEG")]
    Jpeg,
    /// Any maker's sensor data: `.NEF`, `.CR3`, `.ARW`, `.DNG` and so on.
    #[serde(rename = "RAW")]
    Raw,
    /// `.HIF`, `.HEIF` or `.HEIC`.
    #[serde(rename = "HEIF")]
    Heif,
    /// A film, RAW video included.
    Video,
    /// Voice memos, sidecars and all else.
    Other,
}

impl PhotoType {
    /// Goes by the extension, in any letter case.
    pub fn of_name(file_name: &str) -> Self {
        let Some((_, extension)) = file_name.rsplit_once('.') else { return Self::Other };
        [(JPEG, Self::Jpeg), (RAW, Self::Raw), (HEIF, Self::Heif), (VIDEO, Self::Video)]
            .into_iter()
            .find(|(known, _)| known.split(' ').any(|known| known.eq_ignore_ascii_case(extension)))
            .map_or(Self::Other, |(_, kind)| kind)
    }

    /// `JPEG`, `RAW`, `HEIF`, `Video` or `Other`.
    pub fn label(self) -> &'static str {
        match self {
            Self::Jpeg => "JPEG",
            Self::Raw => "RAW",
            Self::Heif => "HEIF",
            Self::Video => "Video",
            Self::Other => "Other",
        }
    }
}

/// What a browser must be told to play or save a file. Nothing that a browser would run has a type of its own.
pub(crate) fn media_type(file_name: &str) -> &'static str {
    let extension = file_name.rsplit_once('.').map(|(_, extension)| extension.to_ascii_lowercase());
    match (PhotoType::of_name(file_name), extension.as_deref()) {
        (PhotoType::Jpeg, _) => "image/jpeg",
        (PhotoType::Heif, _) => "image/heif",
        (_, Some("wav")) => "audio/wav",
        (_, Some("m4a")) => "audio/mp4",
        (_, Some("mp3")) => "audio/mpeg",
        (_, Some("mp4" | "m4v")) => "video/mp4",
        (_, Some("mov")) => "video/quicktime",
        _ => "application/octet-stream",
    }
}
