//! `camdrop setup`

use crate::output::{Output, exact, listing, table};
use camdrop::{Guide, GuideRequest, Maker, Result, ServerFolder, generate_password, parse_address, printable};
use std::net::IpAddr;

pub const EXAMPLES: &str = "\
Examples:
  camdrop setup                     list the makers
  camdrop setup canon
  camdrop setup sony --user jane --new-password --tls";

#[derive(clap::Args)]
pub struct Options {
    /// canon, nikon, sony, fujifilm, wt-1, wft-e1 or desktop
    maker: Option<Maker>,
    /// The user that the camera logs in as [default: the first]
    #[arg(long)]
    user: Option<String>,
    /// This computer's address on the camera's network [default: the likeliest]
    #[arg(long, value_parser = parse_address)]
    address: Option<IpAddr>,
    /// Use FTPS
    #[arg(long)]
    tls: bool,
    /// Give the user a new password, and show it. Other cameras of that user need it too
    #[arg(long, requires = "maker")]
    new_password: bool,
}

pub fn run(folder: &ServerFolder, options: Options, out: Output) -> Result<()> {
    let Some(maker) = options.maker else {
        let makers = Maker::ALL.iter().map(|maker| serde_json::json!({ "name": maker, "label": maker.label() }));
        let rows =
            Maker::ALL.iter().map(|maker| vec![format!("camdrop setup {}", maker.name()), maker.label().to_owned()]);
        return out.either(&makers.collect::<Vec<_>>(), || listing(&["TYPE", "FOR"], rows, ""));
    };
    let mut request = GuideRequest::new(maker);
    (request.user, request.address, request.tls) = (options.user, options.address, options.tls);
    // Asked for first, so that no password is replaced by a command that then fails.
    let mut guide = folder.guide(&request)?;
    if options.new_password {
        let password = generate_password()?;
        folder.edit_user(&guide.user, |user| user.set_password(&password))?;
        request.password = Some(password);
        guide = folder.guide(&request)?;
    }
    out.prose(&guide, || describe(&guide, options.new_password))
}

fn describe(guide: &Guide, shows_password: bool) -> String {
    let mut parts = vec![format!("{}. {}", guide.label, guide.caveat)];
    for (index, step) in guide.steps.iter().enumerate() {
        let mut lines = vec![format!("{}. {}", index + 1, step.title)];
        lines.extend(step.menu.map(|menu| format!("   {menu}")));
        let rows: Vec<_> =
            step.values.iter().map(|item| vec![format!("     {}", item.label), item.value.clone()]).collect();
        lines.extend((!rows.is_empty()).then(|| table(&rows)));
        lines.extend(step.notes.iter().map(|note| format!("   {note}")));
        parts.push(lines.join("\n"));
    }
    if guide.tls {
        parts.push("To get the certificate: camdrop certificate > FILE".to_owned());
    }
    if guide.user.is_empty() {
        parts.push("There is no user yet. `camdrop serve` makes the first, and shows its password.".to_owned());
    } else if !shows_password {
        parts.push(format!("If the password of {} is lost, add --new-password.", printable(&exact(&guide.user))));
    }
    let addresses =
        guide.addresses.iter().map(|own| vec![format!("  {}", own.address), format!("for {}", own.network)]);
    parts.push(format!("This computer's addresses:\n{}", table(&addresses.collect::<Vec<_>>())));
    let causes = guide.silence.iter().enumerate().map(|(index, likely)| {
        let command = likely.command.as_ref().map(|command| format!("\n      {command}")).unwrap_or_default();
        format!("  {}.  {} {}{command}", index + 1, likely.cause, printable(&likely.fix))
    });
    parts.push(format!("If nothing arrives within a minute:\n{}", causes.collect::<Vec<_>>().join("\n")));
    parts.join("\n\n")
}
