//! .NET's pattern syntax: escapes and character classes.

use regex_syntax::hir::Look;
use relinq_scalar::text::CATEGORIES;

use super::alphabet::UnitSet;
use super::syntax::{Parser, options};
use crate::fault::Outcome;

/// What it costs to look up one of Unicode's categories.
const STEPS_PER_CATEGORY: usize = 2000;

impl Parser<'_> {
    pub(super) fn next_unit(&mut self, complaint: &str) -> Outcome<u16> {
        let unit = self.pattern.get(self.position).ok_or_else(|| self.invalid(complaint))?;
        self.position += 1;
        self.run.spend(50).map(|()| unit)
    }

    /// `set`, with the other cases of its letters if those are ignored.
    pub(super) fn cased(&self, mut set: UnitSet) -> Outcome<UnitSet> {
        if self.has(options::IGNORE_CASE) {
            self.run.spend(2 * set.unit_count())?;
            set.ignore_case();
        }
        Ok(set)
    }

    /// After a `\` outside a class: reads an anchor, and refuses a backreference.
    pub(super) fn anchor(&mut self) -> Outcome<Option<Look>> {
        let is_ascii = self.has(options::ECMA_SCRIPT);
        let look = match self.peek(0) {
            Some('A') => Look::Start,
            Some('z') => Look::End,
            Some('Z') => Look::EndLF,
            Some('b') if is_ascii => Look::WordAscii,
            Some('B') if is_ascii => Look::WordAsciiNegate,
            Some('b') => Look::WordUnicode,
            Some('B') => Look::WordUnicodeNegate,
            Some('G') => return Err(self.unsupported(r"the anchor `\G`")),
            Some('1'..='9' | 'k') => return Err(self.needs_backtracking("a backreference")),
            Some(open @ ('<' | '\''))
                if self.is_name_up_to(if open == '<' { '>' } else { open }) =>
            {
                return Err(self.needs_backtracking("a backreference"));
            }
            _ => return Ok(None),
        };
        self.position += 1;
        Ok(Some(look))
    }

    /// Whether a name and `close` follow the next character.
    fn is_name_up_to(&self, close: char) -> bool {
        let is_word =
            |&ahead: &usize| self.peek(ahead).is_some_and(|it| it.is_alphanumeric() || it == '_');
        let length = (1..).take_while(is_word).count();
        length > 0 && self.peek(length + 1) == Some(close)
    }

    /// After a `\`: reads `d`, `w`, `s`, `p{…}` or one of their opposites.
    pub(super) fn class_escape(&mut self) -> Outcome<Option<UnitSet>> {
        let Some(letter) = self.peek(0).filter(|&it| "dDwWsSpP".contains(it)) else {
            return Ok(None);
        };
        self.position += 1;
        let ranges =
            |ends: &[(char, char)]| UnitSet::new(ends.iter().map(|&(a, b)| a as u16..=b as u16));
        let set = match (letter.to_ascii_lowercase(), self.has(options::ECMA_SCRIPT)) {
            ('d', true) => ranges(&[('0', '9')]),
            ('w', true) => ranges(&[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z'), ('İ', 'İ')]),
            ('s', true) => ranges(&[('\t', '\r'), (' ', ' ')]),
            ('d', _) => self.categories(&["Nd"])?,
            ('w', _) => self.categories(&["L", "Mn", "Mc", "Nd", "Pc"])?,
            ('s', _) => {
                let mut set = self.categories(&["Z"])?;
                set.add(&ranges(&[('\t', '\r'), ('\u{85}', '\u{85}')]));
                set
            }
            _ => self.property()?,
        };
        Ok(Some(if letter.is_ascii_uppercase() { set.complement() } else { set }))
    }

    fn categories(&self, names: &[&str]) -> Outcome<UnitSet> {
        self.run.spend(STEPS_PER_CATEGORY * names.len())?;
        UnitSet::of_categories(names).ok_or_else(|| self.invalid("there is no such category"))
    }

    /// The `{Lu}` of `\p{Lu}`.
    fn property(&mut self) -> Outcome<UnitSet> {
        let name = self.eat('{').then(|| self.take_while(|it| it.is_alphanumeric() || it == '-'));
        let name = name
            .filter(|_| self.eat('}'))
            .ok_or_else(|| self.invalid(r"`\p` needs a name in braces"))?;
        match name.as_str() {
            "Lu" | "Ll" | "Lt" if self.has(options::IGNORE_CASE) => {
                self.categories(&["Lu", "Ll", "Lt"])
            }
            name if !name.is_empty() && CATEGORIES.iter().any(|it| it.starts_with(name)) => {
                self.categories(&[name])
            }
            name if name.starts_with("Is") => Err(self.unsupported("a named block of Unicode")),
            _ => Err(self.invalid("there is no such category")),
        }
    }

    /// After a `\`: reads the escape of one code unit.
    pub(super) fn unit_escape(&mut self) -> Outcome<u16> {
        if self.peek(0).is_some_and(|it| it.is_digit(8)) {
            return Ok(self.digits(8, 3).0 & 0xFF);
        }
        let (letter, unit) = (self.peek(0), self.next_unit(r"a `\` ends the pattern")?);
        Ok(match letter.unwrap_or_default() {
            'a' => 0x07,
            'b' => 0x08,
            't' => 0x09,
            'n' => 0x0A,
            'v' => 0x0B,
            'f' => 0x0C,
            'r' => 0x0D,
            'e' => 0x1B,
            'x' => self.hexadecimal(2)?,
            'u' => self.hexadecimal(4)?,
            'c' => match self.peek(0).map(|it| it.to_ascii_uppercase()) {
                Some(control @ '@'..='_') => {
                    self.next_unit("").map(|_| control as u16 - u16::from(b'@'))?
                }
                _ => return Err(self.invalid(r"`\c` needs a letter")),
            },
            other
                if (other.is_alphanumeric() || other == '_') && !self.has(options::ECMA_SCRIPT) =>
            {
                return Err(self.invalid(&format!(r"`\{other}` is not an escape")));
            }
            _ => unit,
        })
    }

    /// Reads at most `most` digits. Gives their value, and how many there were.
    fn digits(&mut self, radix: u32, most: usize) -> (u16, usize) {
        let digits = (0..most).map_while(|ahead| self.peek(ahead)?.to_digit(radix));
        let (value, count) =
            digits.fold((0, 0), |(value, count), digit| (value * radix + digit, count + 1));
        self.position += count;
        (value as u16, count)
    }

    fn hexadecimal(&mut self, length: usize) -> Outcome<u16> {
        let (unit, count) = self.digits(16, length);
        if count == length { Ok(unit) } else { Err(self.invalid("an escape has too few digits")) }
    }

    /// What follows a `[`.
    pub(super) fn class(&mut self) -> Outcome<UnitSet> {
        let is_negated = self.eat('^');
        // A `]` that comes first is a member, except in JavaScript's `[^]`.
        let mut is_first = !(is_negated && self.has(options::ECMA_SCRIPT));
        let (mut ranges, mut escaped, mut subtracted) = (Vec::new(), UnitSet::new([]), None);
        while is_first || !self.eat(']') {
            if subtracted.is_some() {
                return Err(self.invalid("a subtraction must come last in its class"));
            } else if !is_first && [self.peek(0), self.peek(1)] == [Some('-'), Some('[')] {
                self.position += 2;
                subtracted = Some(self.nested(Self::class)?);
                continue;
            }
            is_first = false;
            match self.class_member()? {
                Ok(start) => ranges.push(start..=self.range_end(start)?),
                Err(set) => escaped.add(&set),
            }
        }
        let mut set = self.cased(UnitSet::new(ranges))?;
        set.add(&escaped);
        set = if is_negated { set.complement() } else { set };
        subtracted.iter().for_each(|it| set.remove(it));
        Ok(set)
    }

    /// One code unit, or else the set that an escape stands for.
    fn class_member(&mut self) -> Outcome<Result<u16, UnitSet>> {
        if !self.eat('\\') {
            return self.next_unit("a class is not closed").map(Ok);
        }
        match self.class_escape()? {
            Some(set) => Ok(Err(set)),
            None => self.unit_escape().map(Ok),
        }
    }

    /// The end of the range that begins with `start`, which is `start` unless a `-` follows.
    fn range_end(&mut self, start: u16) -> Outcome<u16> {
        if matches!(self.peek(1), None | Some(']' | '[')) || !self.eat('-') {
            return Ok(start);
        }
        match self.class_member()? {
            Ok(end) if start <= end => Ok(end),
            Ok(_) => Err(self.invalid("a range runs backwards")),
            Err(_) => Err(self.invalid("a range ends with a class")),
        }
    }
}
