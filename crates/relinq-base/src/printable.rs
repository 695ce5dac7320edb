//! Making untrusted text safe to show on a terminal.

use std::borrow::Cow;
use std::fmt::Write;

/// Whether `c` can command a terminal or reorder what it shows: a control character, a
/// bidirectional control (Unicode's `Bidi_Control`), or a line or paragraph separator.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// `text` with each [unprintable](is_unprintable) character written as `\uXXXX`, which means that
/// character in a string of JSON, JavaScript and C#. Tabs and line ends are kept.
pub fn printable(text: &str) -> Cow<'_, str> {
    let mut shown = String::new();
    let mut copied = 0;
    for (at, found) in text.match_indices(is_unprintable) {
        if matches!(found, "\t" | "\n") || text[at..].starts_with("\r\n") {
            continue;
        }
        shown.push_str(&text[copied..at]);
        for unit in found.encode_utf16() {
            _ = write!(shown, "\\u{unit:04x}");
        }
        copied = at + found.len();
    }
    if copied == 0 { text.into() } else { (shown + &text[copied..]).into() }
}

#[cfg(test)]
mod tests {
    use super::printable;

    #[test]
    fn escapes_controls_and_keeps_layout() {
        assert_eq!(printable("é\tb\r\nc\n"), "é\tb\r\nc\n");
        assert_eq!(
            printable("\x1b[2J\ra\u{9b}\u{202e}b\x7f"),
            r"\u001b[2J\u000da\u009b\u202eb\u007f"
        );
    }
}
