//! Regular expressions, as far as .NET's syntax and that of the `regex` crate mean the same.

use std::cell::RefCell;
use std::fmt::Write;

use regex_automata::meta::Regex;
use regex_syntax::hir::{Class, Hir, HirKind, Look};

use crate::Dialect;

const IGNORE_CASE: i64 = 1;
const SINGLE_LINE: i64 = 16;
const ECMASCRIPT: i64 = 256;
/// `ExplicitCapture`, `Compiled`, `CultureInvariant` and `NonBacktracking` change no match.
const WITHOUT_EFFECT: i64 = 4 | 8 | 512 | 1024;
/// PostgreSQL counts no further in `{m,n}`.
const MOST_REPETITIONS: u32 = 255;

/// `pattern` under `RegexOptions`, as `dialect` must be given it to tell whether a text has a match.
pub(crate) fn translate(pattern: &str, options: i64, dialect: Dialect) -> Option<String> {
    if options & !(IGNORE_CASE | SINGLE_LINE | ECMASCRIPT | WITHOUT_EFFECT) != 0 {
        return None;
    }
    let flags = [(IGNORE_CASE, "(?i)"), (SINGLE_LINE, "(?s)")].into_iter();
    let mut portable: String = flags.filter(|it| options & it.0 != 0).map(|it| it.1).collect();
    respell(pattern, options & ECMASCRIPT != 0, &mut portable)?;
    let mut postgres = String::new();
    write_postgres(&regex_syntax::parse(&portable).ok()?, &mut postgres)?;
    Some(if dialect == Dialect::Sqlite { portable } else { postgres })
}

/// Writes `pattern` for the `regex` crate, unless it has something that the two read differently.
fn respell(pattern: &str, is_ascii: bool, out: &mut String) -> Option<()> {
    let (mut characters, mut is_in_class) = (pattern.chars().peekable(), false);
    while let Some(character) = characters.next() {
        match (character, is_in_class) {
            ('\\', _) => match characters.next()? {
                boundary @ ('b' | 'B') if is_ascii && !is_in_class => {
                    write!(out, r"(?-u:\{boundary})").ok()?
                }
                'd' => out.push_str(if is_ascii { "[0-9]" } else { r"\p{Nd}" }),
                'w' if !is_ascii => out.push_str(r"[\p{L}\p{Mn}\p{Nd}\p{Pc}]"),
                's' if !is_ascii => out.push_str(r"[\t-\r\x85\p{Z}]"),
                '<' | '>' => return None,
                plain @ ('A' | 'z' | 'n' | 'r' | 't' | 'u') => out.extend(['\\', plain]),
                sign if sign.is_ascii_punctuation() || sign == ' ' => out.extend(['\\', sign]),
                _ => return None,
            },
            ('[', true) => return None,
            ('&' | '-' | '~', true) if characters.peek() == Some(&character) => return None,
            ('[', false) if characters.clone().find(|&it| it != '^') == Some(']') => return None,
            ('(', false)
                if characters.peek() == Some(&'?')
                    && !matches!(characters.clone().nth(1), Some(':' | '<')) =>
            {
                return None;
            }
            // .NET's `$` also matches before a final line feed.
            ('$', false) => out.push_str(characters.peek().is_none().then_some(r"\n?\z")?),
            _ => {
                is_in_class = character == '[' || is_in_class && character != ']';
                out.push(character);
            }
        }
    }
    Some(())
}

fn write_postgres(hir: &Hir, out: &mut String) -> Option<()> {
    const WORD: &str = "[0-9A-Za-z_]";
    let character = |out: &mut String, c: char| match c {
        _ if c.is_alphanumeric() => out.write_char(c).ok(),
        _ => write!(out, r"\U{:08X}", u32::from(c).min(0x10_FFFF)).ok(),
    };
    match hir.kind() {
        HirKind::Empty => {}
        HirKind::Literal(bytes) => {
            str::from_utf8(&bytes.0).ok()?.chars().try_for_each(|c| character(out, c))?
        }
        HirKind::Class(Class::Unicode(class)) => {
            out.push('[');
            for range in class.ranges() {
                character(out, range.start())?;
                out.push('-');
                character(out, range.end())?;
            }
            out.push(']');
        }
        HirKind::Look(Look::Start) => out.push('^'),
        HirKind::Look(Look::End) => out.push('$'),
        HirKind::Look(Look::WordAscii) => {
            write!(out, "(?:(?<={WORD})(?!{WORD})|(?<!{WORD})(?={WORD}))").ok()?
        }
        HirKind::Repetition(repetition)
            if repetition.max.unwrap_or(repetition.min) <= MOST_REPETITIONS =>
        {
            write_postgres_group(std::slice::from_ref(&repetition.sub), out)?;
            write!(
                out,
                "{{{},{}}}",
                repetition.min,
                repetition.max.map(|it| it.to_string()).unwrap_or_default()
            )
            .ok()?;
        }
        HirKind::Capture(capture) => write_postgres(&capture.sub, out)?,
        HirKind::Concat(parts) => parts.iter().try_for_each(|part| write_postgres(part, out))?,
        HirKind::Alternation(choices) => write_postgres_group(choices, out)?,
        _ => return None,
    }
    Some(())
}

fn write_postgres_group(choices: &[Hir], out: &mut String) -> Option<()> {
    for (position, choice) in choices.iter().enumerate() {
        out.push_str(if position == 0 { "(?:" } else { "|" });
        write_postgres(choice, out)?;
    }
    out.push(')');
    Some(())
}

/// Whether `text` has a match of a pattern that [`translate`] gave for SQLite.
pub(crate) fn is_match(pattern: &str, text: &str) -> Option<bool> {
    const MOST_KEPT: usize = 16;
    thread_local!(static COMPILED: RefCell<Vec<(String, Regex)>> = const { RefCell::new(Vec::new()) });
    COMPILED.with_borrow_mut(|compiled| {
        if let Some((_, regex)) = compiled.iter().find(|it| it.0 == pattern) {
            return Some(regex.is_match(text));
        }
        compiled.truncate(MOST_KEPT - 1);
        compiled.insert(0, (pattern.to_owned(), Regex::new(pattern).ok()?));
        Some(compiled[0].1.is_match(text))
    })
}
