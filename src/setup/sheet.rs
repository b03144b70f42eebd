//! The set-up sheet: the guide's steps as a text file.

use super::Maker;
use super::steps::{CAVEAT, steps};
use crate::config::Profile;

/// Marks a sheet as ours, so that the next one may replace it.
pub(super) const HEADING: &str = "camdrop set-up sheet";

/// For the profile's device, or else for every camera. With CRLF, so that any phone or laptop shows it.
pub(super) fn write(profile: &Profile) -> String {
    let mut lines = vec![format!("{HEADING}: {}", profile.name()), String::new(), CAVEAT.to_owned()];
    lines.extend(profile.cautions());
    let chosen = profile.text("device").parse::<Maker>().ok();
    for &maker in Maker::ALL.iter().filter(|maker| chosen.map_or(**maker != Maker::Desktop, |chosen| chosen == **maker))
    {
        lines.extend([String::new(), maker.label().to_owned(), "=".repeat(maker.label().len())]);
        for (index, step) in steps(maker, profile).into_iter().enumerate() {
            lines.push(format!("{}. {}", index + 1, step.title));
            lines.extend(step.menu.map(|menu| format!("   {menu}")));
            lines.extend(step.values.iter().map(|item| format!("     {:<27}{}", item.label, item.value)));
            lines.extend(step.notes.iter().map(|note| format!("   {note}")));
        }
    }
    lines.join("\r\n") + "\r\n"
}
