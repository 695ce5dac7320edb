//! .NET's pattern syntax: alternatives, groups and quantifiers.

use regex_syntax::hir::{Capture, Hir, Look, Repetition};
use relinq_base::Diagnostic;

use super::alphabet::UnitSet;
use crate::codes;
use crate::fault::{Exception, Fault, Outcome};
use crate::library::arguments::quoted;
use crate::runtime::Run;
use crate::value::Str;

/// The bits of `RegexOptions`.
pub(super) mod options {
    pub(crate) const IGNORE_CASE: i32 = 1;
    pub(crate) const MULTILINE: i32 = 2;
    pub(crate) const EXPLICIT_CAPTURE: i32 = 4;
    pub(crate) const COMPILED: i32 = 8;
    pub(crate) const SINGLELINE: i32 = 16;
    pub(crate) const IGNORE_WHITESPACE: i32 = 32;
    pub(crate) const RIGHT_TO_LEFT: i32 = 64;
    pub(crate) const ECMA_SCRIPT: i32 = 256;
    pub(crate) const CULTURE_INVARIANT: i32 = 512;
    pub(crate) const NON_BACKTRACKING: i32 = 1024;
}

/// The engine compiles by recursion, so groups may nest only this deep.
const DEEPEST_NESTING: usize = 32;
/// The most ranges that all the classes of a pattern may have. `\w` has about 500.
const MOST_RANGES: usize = 50_000;

/// A pattern in the engine's terms.
pub(super) struct Parsed {
    pub(super) hir: Hir,
    /// The name of each group, in the order of their opening parentheses.
    pub(super) names: Vec<Option<Str>>,
}

pub(super) fn parse(run: &Run<'_>, pattern: &Str, options: i32) -> Outcome<Parsed> {
    let mut parser =
        Parser { run, pattern, position: 0, options, names: Vec::new(), depth: 0, ranges: 0 };
    let hir = parser.alternation()?;
    if parser.eat(')') {
        return Err(parser.invalid("a `)` closes no group"));
    }
    Ok(Parsed { hir, names: parser.names })
}

pub(super) struct Parser<'a> {
    pub(super) run: &'a Run<'a>,
    pub(super) pattern: &'a Str,
    pub(super) position: usize,
    options: i32,
    names: Vec<Option<Str>>,
    depth: usize,
    ranges: usize,
}

impl Parser<'_> {
    pub(super) fn has(&self, option: i32) -> bool {
        self.options & option != 0
    }

    /// The character `ahead` of the next one. A surrogate reads as U+FFFD.
    pub(super) fn peek(&self, ahead: usize) -> Option<char> {
        let unit = self.pattern.get(self.position + ahead)?;
        Some(char::from_u32(unit.into()).unwrap_or(char::REPLACEMENT_CHARACTER))
    }

    pub(super) fn eat(&mut self, wanted: char) -> bool {
        let is_next = self.peek(0) == Some(wanted);
        self.position += usize::from(is_next);
        is_next
    }

    pub(super) fn take_while(&mut self, accepts: impl Fn(char) -> bool) -> String {
        let taken: String =
            (0..).map_while(|ahead| self.peek(ahead).filter(|&it| accepts(it))).collect();
        self.position += taken.chars().count();
        taken
    }

    #[cold]
    pub(super) fn invalid(&self, why: &str) -> Fault {
        let (pattern, offset) = (self.pattern.to_str(), self.position);
        Exception::RegexParse
            .because(format_args!("in the pattern {}, at offset {offset}, {why}", quoted(&pattern)))
    }

    #[cold]
    pub(super) fn unsupported(&self, what: &str) -> Fault {
        super::unsupported(self.pattern, what)
    }

    #[cold]
    pub(super) fn needs_backtracking(&self, what: &str) -> Fault {
        Diagnostic::from(self.unsupported(what))
            .with_note("that needs backtracking, and patterns are matched in linear time")
            .into()
    }

    /// Parses one level of nested groups or classes.
    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.depth == DEEPEST_NESTING {
            let message = format!("a pattern nests more than {DEEPEST_NESTING} deep");
            return Err(Diagnostic::new(codes::NOT_RUNNABLE, message).into());
        }
        self.depth += 1;
        let parsed = self.run.deeper(|| parse(self));
        self.depth -= 1;
        parsed
    }

    fn alternation(&mut self) -> Outcome<Hir> {
        let mut alternatives = vec![self.sequence()?];
        while self.eat('|') {
            alternatives.push(self.sequence()?);
        }
        Ok(Hir::alternation(alternatives))
    }

    fn sequence(&mut self) -> Outcome<Hir> {
        let mut terms = Vec::new();
        while self.skip_comments()?.is_some_and(|next| next != '|' && next != ')') {
            if self.quantifier()?.is_some() {
                return Err(self.invalid("a quantifier has nothing to repeat"));
            }
            let Some(atom) = self.atom()? else { continue };
            self.skip_comments()?;
            terms.push(match self.quantifier()? {
                Some((min, max)) => {
                    self.skip_comments()?;
                    Hir::repetition(Repetition {
                        min,
                        max,
                        greedy: !self.eat('?'),
                        sub: atom.into(),
                    })
                }
                None => atom,
            });
        }
        Ok(Hir::concat(terms))
    }

    /// Gives the next character that is not part of a comment or of ignored white space.
    fn skip_comments(&mut self) -> Outcome<Option<char>> {
        let ignores_space = self.has(options::IGNORE_WHITESPACE);
        loop {
            match [0, 1, 2].map(|ahead| self.peek(ahead)) {
                [Some('('), Some('?'), Some('#')] => {
                    self.take_while(|next| next != ')');
                    if !self.eat(')') {
                        return Err(self.invalid("a comment is not closed"));
                    }
                }
                [Some('#'), ..] if ignores_space => _ = self.take_while(|next| next != '\n'),
                [Some(next), ..] if ignores_space && next.is_ascii_whitespace() => {
                    self.position += 1
                }
                [next, ..] => return Ok(next),
            }
        }
    }

    /// Reads the least and the most repetitions. A `{` that starts no quantifier is a literal.
    fn quantifier(&mut self) -> Outcome<Option<(u32, Option<u32>)>> {
        for (symbol, bounds) in [('*', (0, None)), ('+', (1, None)), ('?', (0, Some(1)))] {
            if self.eat(symbol) {
                return Ok(Some(bounds));
            }
        }
        let start = self.position;
        if !self.eat('{') {
            return Ok(None);
        }
        let least = self.take_while(|it| it.is_ascii_digit());
        let most =
            if self.eat(',') { self.take_while(|it| it.is_ascii_digit()) } else { least.clone() };
        if least.is_empty() || !self.eat('}') {
            self.position = start;
            return Ok(None);
        }
        let count = |digits: &str| {
            digits.parse().map(i32::cast_unsigned).map_err(|_| self.invalid("a count is too large"))
        };
        let (min, max) = (count(&least)?, (!most.is_empty()).then(|| count(&most)).transpose()?);
        if max.is_some_and(|max| max < min) {
            return Err(self.invalid("the least count is above the greatest"));
        }
        Ok(Some((min, max)))
    }

    /// `None` is a group that only sets options.
    fn atom(&mut self) -> Outcome<Option<Hir>> {
        let is_multiline = self.has(options::MULTILINE);
        let (next, unit) = (self.peek(0), self.next_unit("the pattern ends early")?);
        let set = match next {
            Some('(') => return self.nested(Self::group),
            Some('^') => {
                return Ok(Some(Hir::look(if is_multiline {
                    Look::StartCRLF
                } else {
                    Look::Start
                })));
            }
            Some('$') => {
                return Ok(Some(Hir::look(if is_multiline { Look::EndCRLF } else { Look::EndLF })));
            }
            Some('\\') if let Some(look) = self.anchor()? => return Ok(Some(Hir::look(look))),
            Some('\\') if let Some(set) = self.class_escape()? => set,
            Some('\\') => self.unit_escape().and_then(|unit| self.cased(UnitSet::one(unit)))?,
            Some('[') => self.class()?,
            Some('.') if self.has(options::SINGLELINE) => UnitSet::all(),
            Some('.') => UnitSet::one(b'\n'.into()).complement(),
            _ => self.cased(UnitSet::one(unit))?,
        };
        self.ranges += set.range_count();
        if self.ranges > MOST_RANGES {
            return Err(super::too_large(self.pattern));
        }
        Ok(Some(set.into_hir()))
    }

    /// What follows a `(`.
    fn group(&mut self) -> Outcome<Option<Hir>> {
        let outer_options = self.options;
        let captures = match [0, 1, 2].map(|ahead| self.peek(ahead)) {
            [Some('?'), Some('=' | '!'), _] => return Err(self.needs_backtracking("a lookahead")),
            [Some('?'), Some('<'), Some('=' | '!')] => {
                return Err(self.needs_backtracking("a lookbehind"));
            }
            [Some('?'), Some('>'), _] => return Err(self.needs_backtracking("an atomic group")),
            [Some('?'), Some('('), _] => return Err(self.needs_backtracking("a conditional group")),
            [Some('?'), Some(open @ ('<' | '\'')), _] => {
                self.position += 2;
                Some(Some(self.group_name(if open == '<' { '>' } else { open })?))
            }
            [Some('?'), next, _] if next != Some(')') => {
                self.position += 1;
                self.inline_options();
                if self.eat(')') {
                    return Ok(None);
                } else if !self.eat(':') {
                    return Err(self.invalid("no group starts like this"));
                }
                None
            }
            _ => (!self.has(options::EXPLICIT_CAPTURE)).then_some(None),
        };
        let index = captures.map(|name| {
            self.names.push(name);
            self.names.len() as u32
        });
        let inner = self.alternation()?;
        self.options = outer_options;
        if !self.eat(')') {
            return Err(self.invalid("a group is not closed"));
        }
        Ok(Some(match index {
            Some(index) => Hir::capture(Capture { index, name: None, sub: inner.into() }),
            None => inner,
        }))
    }

    fn group_name(&mut self, close: char) -> Outcome<Str> {
        let name = self.take_while(|it| it.is_alphanumeric() || it == '_');
        if self.peek(0) == Some('-') {
            return Err(self.needs_backtracking("a balancing group"));
        } else if name.is_empty() || !self.eat(close) {
            return Err(self.invalid("the name of a group is not valid"));
        } else if name.starts_with(|it: char| it.is_ascii_digit()) {
            return Err(self.unsupported("a number as the name of a group"));
        }
        let name = Str::from(name);
        self.run.spend(self.names.len())?;
        if self.names.iter().flatten().any(|known| *known == name) {
            return Err(self.unsupported("two groups with one name"));
        }
        Ok(name)
    }

    /// `imnsx-imnsx`.
    fn inline_options(&mut self) {
        let mut is_on = true;
        for letter in self.take_while(|it| "+-imnsxIMNSX".contains(it)).chars() {
            let option = match letter.to_ascii_lowercase() {
                'i' => options::IGNORE_CASE,
                'm' => options::MULTILINE,
                'n' => options::EXPLICIT_CAPTURE,
                's' => options::SINGLELINE,
                'x' => options::IGNORE_WHITESPACE,
                sign => {
                    is_on = sign == '+';
                    continue;
                }
            };
            self.options = if is_on { self.options | option } else { self.options & !option };
        }
    }
}
