//! The characters that the engine sees, which are not quite those of the text.
//!
//! .NET matches UTF-16 code units, and the engine matches characters. So each surrogate becomes a
//! character of its own, beyond the code units. .NET's `$` also matches before a final `\n`, which
//! takes a lookahead. So a final `\n` becomes [`LAST_LINE_END`], the engine's line terminator, and
//! the real character of that number moves beyond the code units too.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use crate::fault::Outcome;
use crate::memory::Charge;
use crate::value::{Str, Units};

pub(super) const LAST_LINE_END: u8 = b'\r';
const SURROGATES: RangeInclusive<u16> = 0xD800..=0xDFFF;
/// What is added to a code unit that cannot stand for itself.
const SHIFT: u32 = 0xF_0000;

fn shifted(unit: u16) -> char {
    char::from_u32(u32::from(unit) + SHIFT).unwrap_or_default()
}

/// A text in the engine's alphabet, as UTF-8.
pub(super) struct Haystack<'a> {
    bytes: Cow<'a, [u8]>,
    /// Whether each code unit is one byte.
    is_narrow: bool,
    _charge: Charge,
}

impl<'a> Haystack<'a> {
    pub(super) fn new(text: &'a Str) -> Outcome<Self> {
        if let Units::Ascii(bytes) = text.units()
            && !bytes.contains(&LAST_LINE_END)
            && !bytes.ends_with(b"\n")
        {
            return Ok(Self { bytes: bytes.into(), is_narrow: true, _charge: Charge::default() });
        }
        let character = |(index, unit): (usize, u16)| match char::from_u32(unit.into()) {
            Some('\n') if index + 1 == text.len() => LAST_LINE_END.into(),
            Some(own) if own != char::from(LAST_LINE_END) => own,
            _ => shifted(unit),
        };
        let characters = text.iter().enumerate().map(character);
        let length = characters.clone().map(char::len_utf8).sum();
        let (charge, mut encoded) = (Charge::reserve(length)?, String::with_capacity(length));
        encoded.extend(characters);
        Ok(Self {
            bytes: encoded.into_bytes().into(),
            is_narrow: length == text.len(),
            _charge: charge,
        })
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// How many code units lie between two offsets.
    pub(super) fn units_between(&self, start: usize, end: usize) -> usize {
        let part = self.bytes.get(start..end).unwrap_or_default();
        if self.is_narrow { part.len() } else { part.iter().filter(|&&it| starts_char(it)).count() }
    }

    /// The offset of the character after the one at `offset`, which may be beyond the end.
    pub(super) fn next_offset(&self, offset: usize) -> usize {
        let rest = self.bytes.get(offset + 1..).unwrap_or_default();
        offset + 1 + rest.iter().take_while(|&&it| !starts_char(it)).count()
    }
}

fn starts_char(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}

/// A set of UTF-16 code units.
#[derive(Clone)]
pub(super) struct UnitSet(ClassUnicode);

impl UnitSet {
    pub(super) fn new(ranges: impl IntoIterator<Item = RangeInclusive<u16>>) -> Self {
        let (low, high) = SURROGATES.into_inner();
        let character = |unit: u16| char::from_u32(unit.into()).unwrap_or_else(|| shifted(unit));
        let parts = ranges.into_iter().flat_map(|range| {
            [(0, low - 1), (low, high), (high + 1, u16::MAX)]
                .map(|(least, most)| (least.max(*range.start()), most.min(*range.end())))
        });
        let parts = parts.filter(|(start, end)| start <= end);
        Self(ClassUnicode::new(
            parts.map(|(start, end)| ClassUnicodeRange::new(character(start), character(end))),
        ))
    }

    pub(super) fn one(unit: u16) -> Self {
        Self::new([unit..=unit])
    }

    pub(super) fn all() -> Self {
        Self::new([0..=u16::MAX])
    }

    /// The members of Unicode's general categories, by their short names such as `L` and `Nd`.
    pub(super) fn of_categories(names: &[&str]) -> Option<Self> {
        let mut set = Self::new([]);
        for &name in names {
            if matches!(name, "C" | "Cs") {
                set.add(&Self::new([SURROGATES]));
            }
            if name != "Cs" {
                // A class of one character would be parsed as a literal.
                let hir = regex_syntax::parse(&format!(r"[\p{{gc={name}}}\u{{10FFFF}}]")).ok()?;
                let HirKind::Class(Class::Unicode(mut class)) = hir.into_kind() else {
                    return None;
                };
                class.intersect(&ClassUnicode::new([ClassUnicodeRange::new('\0', '\u{FFFF}')]));
                set.0.union(&class);
            }
        }
        Some(set)
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.0.union(&other.0);
    }

    pub(super) fn remove(&mut self, other: &Self) {
        self.0.difference(&other.0);
    }

    pub(super) fn complement(&self) -> Self {
        let mut rest = Self::all();
        rest.remove(self);
        rest
    }

    fn contains(&self, wanted: char) -> bool {
        self.0.iter().any(|range| (range.start()..=range.end()).contains(&wanted))
    }

    /// How many ranges it is stored as.
    pub(super) fn range_count(&self) -> usize {
        self.0.ranges().len()
    }

    pub(super) fn unit_count(&self) -> usize {
        self.0.iter().map(ClassUnicodeRange::len).sum()
    }

    /// Adds the other cases of its letters. Unlike Unicode, .NET does not pair `ſ` with `s`.
    pub(super) fn ignore_case(&mut self) {
        let (long_s, had_long_s) = (Self::one('ſ' as u16), self.contains('ſ'));
        self.remove(&long_s);
        self.0.case_fold_simple();
        if had_long_s { self.add(&long_s) } else { self.remove(&long_s) }
    }

    /// The expression that matches one of them in a [`Haystack`].
    pub(super) fn into_hir(mut self) -> Hir {
        let marker = Self::one(LAST_LINE_END.into());
        if self.contains(LAST_LINE_END.into()) {
            let moved = shifted(LAST_LINE_END.into());
            self.remove(&marker);
            self.0.push(ClassUnicodeRange::new(moved, moved));
        }
        if self.contains('\n') {
            self.add(&marker);
        }
        Hir::class(Class::Unicode(self.0))
    }
}
