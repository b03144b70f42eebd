//! The prefix that replaces a camera's four-character lead.

pub(super) fn with_prefix(prefix: &str, name: &str) -> String {
    if prefix.is_empty() { name.to_owned() } else { format!("{prefix}{}", &name[lead_len(name)..]) }
}

fn lead_len(name: &str) -> usize {
    let Some((lead, rest)) = name.as_bytes().split_at_checked(4) else { return 0 };
    let is_lead = lead.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'_')
        && lead.iter().any(u8::is_ascii_alphabetic)
        && rest.iter().take_while(|byte| byte.is_ascii_digit()).count() == 4;
    match lead {
        _ if !is_lead => 0,
        // Sony counts in five digits.
        [letters @ .., b'0'..=b'9'] if letters.eq_ignore_ascii_case(b"DSC") => 3,
        _ => 4,
    }
}
