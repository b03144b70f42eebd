//! The kinds of camera that there is a guide for.

use super::menus::{CANON, CANON_WFT_E1, DESKTOP, FUJIFILM, Menus, NIKON, NIKON_WT_1, SONY};
use crate::error::{Error, Result};
use std::str::FromStr;

/// A family of cameras or programs whose menus are alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(into = "&'static str")]
#[non_exhaustive]
pub enum Maker {
    /// Canon EOS bodies.
    Canon,
    /// Nikon Z and D bodies.
    Nikon,
    /// Sony Alpha bodies.
    Sony,
    /// Fujifilm GFX and X bodies.
    Fujifilm,
    /// Nikon's transmitter of 2003.
    NikonWt1,
    /// Canon's first transmitter.
    CanonWftE1,
    /// An FTP program on a computer or a phone.
    Desktop,
}

impl Maker {
    /// Current bodies first.
    pub const ALL: &'static [Self] =
        &[Self::Canon, Self::Nikon, Self::Sony, Self::Fujifilm, Self::NikonWt1, Self::CanonWftE1, Self::Desktop];

    /// As it is typed, and in JSON: `canon`, `nikon`, `sony`, `fujifilm`, `wt-1`, `wft-e1` or `desktop`.
    pub fn name(self) -> &'static str {
        self.menus().name
    }

    /// As it is shown.
    pub fn label(self) -> &'static str {
        self.menus().label
    }

    pub(super) fn menus(self) -> &'static Menus {
        match self {
            Self::Canon => &CANON,
            Self::Nikon => &NIKON,
            Self::Sony => &SONY,
            Self::Fujifilm => &FUJIFILM,
            Self::NikonWt1 => &NIKON_WT_1,
            Self::CanonWftE1 => &CANON_WFT_E1,
            Self::Desktop => &DESKTOP,
        }
    }
}

impl From<Maker> for &'static str {
    fn from(maker: Maker) -> Self {
        maker.name()
    }
}

impl FromStr for Maker {
    type Err = Error;

    /// In any letter case, with or without the hyphen; also `fuji`.
    fn from_str(text: &str) -> Result<Self> {
        let word = text.trim().to_ascii_lowercase().replace('-', "");
        let named = Self::ALL.iter().copied().find(|maker| maker.name().replace('-', "") == word);
        named.or((word == "fuji").then_some(Self::Fujifilm)).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|maker| maker.name()).collect();
            Error::invalid("maker", format!("there is no guide for {text:?}; choose {}", names.join(", ")))
        })
    }
}
