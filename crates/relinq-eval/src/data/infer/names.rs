//! C# names for keys and for the classes of their values.

use std::collections::HashMap;

/// C#'s reserved words (§6.4.4), which are names only after `@`.
const KEYWORDS: &str = "abstract as base bool break byte case catch char checked class const continue decimal \
    default delegate do double else enum event explicit extern false finally fixed float for foreach goto if \
    implicit in int interface internal is lock long namespace new null object operator out override params \
    private protected public readonly ref return sbyte sealed short sizeof stackalloc static string struct \
    switch this throw true try typeof uint ulong unchecked unsafe ushort using virtual void volatile while";

/// `name` as it is written in a declaration.
pub(super) fn escaped(name: &str) -> String {
    let is_keyword = KEYWORDS.split(' ').any(|keyword| keyword == name);
    format!("{}{name}", if is_keyword { "@" } else { "" })
}

/// The names in use, each with the last number that was put after it.
#[derive(Default)]
pub(super) struct Names(pub(super) HashMap<String, usize>);

impl Names {
    /// `wanted`, or that with the first number that makes it new.
    pub(super) fn claim(&mut self, wanted: String, joint: &str) -> String {
        let mut name = wanted.clone();
        while self.0.contains_key(&name) {
            let number = self.0.entry(wanted.clone()).or_default();
            *number += 1;
            name = format!("{wanted}{joint}{number}");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}

pub(super) fn is_identifier(key: &str) -> bool {
    key.starts_with(is_start) && key.chars().all(unicode_ident::is_xid_continue)
}

fn is_start(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

/// `US Gross` as `US_Gross`, and `2020` as `_2020`.
pub(super) fn identifier_like(key: &str) -> String {
    let words: Vec<_> =
        key.split(|c| !unicode_ident::is_xid_continue(c)).filter(|word| !word.is_empty()).collect();
    let name = words.join("_");
    if name.starts_with(is_start) { name } else { format!("_{name}") }
}

pub(super) fn pascal_case(name: &str) -> String {
    let capitalized = |word: &str| {
        let (first, rest) = word.split_at(word.ceil_char_boundary(1));
        first.to_ascii_uppercase() + rest
    };
    let joined: String = name.split('_').map(capitalized).collect();
    if joined.starts_with(is_start) { joined } else { format!("Item{joined}") }
}

/// What one of several is called, for the commonest English plurals.
pub(super) fn singular(noun: &str) -> String {
    const ENDINGS: [(&str, &str); 11] = [
        ("ovies", "ovie"),
        ("eries", "eries"),
        ("ies", "y"),
        ("sses", "ss"),
        ("tuses", "tus"),
        ("xes", "x"),
        ("ches", "ch"),
        ("ss", "ss"),
        ("us", "us"),
        ("is", "is"),
        ("s", ""),
    ];
    let changed = ENDINGS
        .iter()
        .find_map(|(plural, one)| Some(format!("{}{one}", noun.strip_suffix(plural)?)));
    changed.unwrap_or_else(|| noun.into())
}

/// `text` as a C# string literal.
pub(super) fn literal(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            _ if c.is_control() || c.is_whitespace() && c != ' ' => {
                quoted += &format!("\\u{:04X}", u32::from(c))
            }
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}
