//! Breaks long lines between words, so that a terminal does not break them in the middle of one.

pub const COLUMNS: usize = 80;

/// East Asian characters take two columns.
pub fn columns(character: char) -> usize {
    if matches!(character, '\u{1100}'..='\u{115f}' | '\u{2e80}'..) { 2 } else { 1 }
}

fn width(text: &str) -> usize {
    text.chars().map(columns).sum()
}

/// A word that is longer than a line, such as a link, stays whole.
pub fn lines(text: &str, most: usize) -> String {
    text.split('\n').map(|line| one_line(line, most)).collect::<Vec<_>>().join("\n")
}

fn one_line(line: &str, most: usize) -> String {
    // A QR code has spaces, and its colours take no room.
    if width(line) <= most || line.contains('\x1b') {
        return line.to_owned();
    }
    let indent = hanging_indent(line, most);
    let (mut wrapped, mut used, mut has_word) = (String::new(), 0, false);
    for word in line.split_inclusive(' ') {
        let needed = width(word.trim_end());
        if has_word && needed > 0 && used + needed > most {
            // Where a long path would not fit behind the indent, it starts further left.
            used = indent.min(most.saturating_sub(needed));
            wrapped.truncate(wrapped.trim_end().len());
            wrapped += &format!("\n{:used$}", "");
        }
        has_word |= needed > 0;
        wrapped += word;
        used += width(word);
    }
    wrapped
}

/// Under the last column of a table that begins in the line's first half; else as far as the line itself.
fn hanging_indent(line: &str, most: usize) -> usize {
    let starts = line.match_indices("  ").map(|(gap, _)| line.len() - line[gap..].trim_start().len());
    starts.map(|start| width(&line[..start])).filter(|indent| *indent <= most / 2).last().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_between_words_and_go_on_under_their_column() {
        assert_eq!(lines("one two three four", 9), "one two\nthree\nfour");
        assert_eq!(
            lines("ok  root  can be written, with room", 22),
            "ok  root  can be\n          written,\n          with room"
        );
        assert_eq!(lines("  see http://a-long-link now", 12), "  see\nhttp://a-long-link\n  now");
        assert_eq!(lines("写真 写真 写真\n\nshort", 10), "写真 写真\n写真\n\nshort");
    }
}
