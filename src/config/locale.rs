//! The languages that dates can be written in.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Locale {
    #[default]
    En,
    EnUs,
    EnGb,
    De,
    Fr,
    Es,
    It,
    Nl,
    Pt,
    Ja,
}

const TAGS: [(&str, Locale); 10] = [
    ("en", Locale::En),
    ("en-US", Locale::EnUs),
    ("en-GB", Locale::EnGb),
    ("de", Locale::De),
    ("fr", Locale::Fr),
    ("es", Locale::Es),
    ("it", Locale::It),
    ("nl", Locale::Nl),
    ("pt", Locale::Pt),
    ("ja", Locale::Ja),
];

impl Locale {
    /// Reads `de`, `de-AT` and `de_AT.UTF-8` alike.
    pub fn parse(tag: &str) -> Option<Self> {
        let tag = tag.trim().split(['.', '@']).next()?.replace('_', "-");
        let find =
            |tag: &str| TAGS.iter().find(|(known, _)| known.eq_ignore_ascii_case(tag)).map(|(_, locale)| *locale);
        find(&tag).or_else(|| find(tag.split('-').next()?))
    }

    pub fn tag(self) -> &'static str {
        TAGS.iter().find(|(_, locale)| *locale == self).map_or("en", |(tag, _)| tag)
    }
}
