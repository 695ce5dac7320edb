//! Reading JSON text into a [`Sink`].
//!
//! Beyond RFC 8259 it takes comments, trailing commas, and Python's `NaN` and `Infinity`. Numbers
//! keep their digits and strings their unpaired surrogates, which is why this is not `serde_json`.

use relinq_base::{Diagnostic, Limit, Limits, Span, with_stack};

use super::number::{DOUBLE_DIGITS, Number};
use super::sink::{Ignore, Sink, TYPE_KEY, Taken, Token};
use crate::codes;

/// How many bytes pass between reports of progress.
const REPORT_INTERVAL: usize = 4 << 20;

/// Which bytes end the plain part of a string.
const STOPS_STRING: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < table.len() {
        table[byte] = byte < 0x20 || byte == b'"' as usize || byte == b'\\' as usize;
        byte += 1;
    }
    table
};

/// A string as it was read.
enum Read<'t> {
    Plain(&'t str),
    Unescaped(String),
    Broken(Vec<u16>),
}

/// A place in JSON text.
pub(super) struct Parser<'t, 'p> {
    text: &'t str,
    at: usize,
    depth: u64,
    limits: &'t Limits,
    next_report: usize,
    progress: Option<&'p mut dyn FnMut(usize)>,
}

impl<'t, 'p> Parser<'t, 'p> {
    pub(super) fn new(text: &'t str, limits: &'t Limits) -> Self {
        Self { text, at: 0, depth: 0, limits, next_report: REPORT_INTERVAL, progress: None }
    }

    /// Has it tell now and then how many bytes it has read.
    pub(super) fn reporting(self, progress: &'p mut dyn FnMut(usize)) -> Self {
        Self { progress: Some(progress), ..self }
    }

    pub(super) fn position(&self) -> usize {
        self.at
    }

    /// Reads the one value that the text is.
    pub(super) fn only_value(&mut self, sink: &mut impl Sink) -> Taken {
        self.value(sink)?;
        self.finish()
    }

    /// Fails if any text is left.
    pub(super) fn finish(&mut self) -> Taken {
        match self.peek() {
            None => Ok(()),
            Some(_) => Err(self.unexpected("the end of the data")),
        }
    }

    pub(super) fn value(&mut self, sink: &mut impl Sink) -> Taken {
        let next = self.peek();
        let start = self.at;
        let taken = match next {
            Some(b'{') => return self.nested(|parser| parser.object(sink)),
            Some(b'[') => return self.nested(|parser| parser.array(sink)),
            Some(b'"') => match self.string()? {
                Read::Plain(text) => sink.token(Token::String(text)),
                Read::Unescaped(text) => sink.token(Token::String(&text)),
                Read::Broken(units) => sink.token(Token::Units(&units)),
            },
            Some(b'0'..=b'9' | b'-') => sink.token(Token::Number(self.number()?)),
            _ => sink.token(self.word()?),
        };
        self.since(start, taken)
    }

    /// Points a sink's fault at what has been read since `start`.
    #[inline]
    fn since<T>(&self, start: usize, taken: Taken<T>) -> Taken<T> {
        taken.map_err(|fault| fault.at(Span::new(start, self.at)))
    }

    #[inline]
    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Taken) -> Taken {
        if self.depth >= self.limits.nesting {
            return Err(self.limits.exceeded(Limit::Nesting).at(Span::new(self.at, self.at + 1)));
        }
        self.depth += 1;
        with_stack(|| read(self))?;
        self.depth -= 1;
        Ok(())
    }

    fn array<S: Sink>(&mut self, sink: &mut S) -> Taken {
        let start = self.at;
        self.at += 1;
        self.since(start, sink.begin_array())?;
        while self.peek() != Some(b']') {
            self.value(sink)?;
            self.separator(b']')?;
        }
        self.at += 1;
        sink.end().map_err(|fault| fault.at(Span::new(start, start + 1)))
    }

    fn object<S: Sink>(&mut self, sink: &mut S) -> Taken {
        let brace = Span::new(self.at, self.at + 1);
        if sink.begin_object().map_err(|fault| fault.at(brace))? {
            self.send_type_first(sink)?;
        }
        self.members(sink)?;
        sink.end().map_err(|fault| fault.at(brace))
    }

    /// Sends the keys and values of the object that is next, without its beginning and its end.
    pub(super) fn members(&mut self, sink: &mut impl Sink) -> Taken {
        self.at += 1;
        while self.peek() != Some(b'}') {
            if self.key(|key| sink.key(key))? {
                self.value(sink)?
            } else {
                self.value(&mut Ignore)?
            }
            self.separator(b'}')?;
        }
        self.at += 1;
        Ok(())
    }

    fn send_type_first(&self, sink: &mut impl Sink) -> Taken {
        let mut ahead =
            Parser { at: self.at + 1, depth: self.depth, ..Parser::new(self.text, self.limits) };
        while ahead.peek() != Some(b'}') {
            if ahead.key(|key| Ok(key == TYPE_KEY && sink.key(key)?))? {
                return ahead.value(sink);
            }
            ahead.value(&mut Ignore)?;
            ahead.separator(b'}')?;
        }
        Ok(())
    }

    /// Reads a key and its colon, and gives what `take` says of the key.
    #[inline]
    fn key(&mut self, take: impl FnOnce(&str) -> Taken<bool>) -> Taken<bool> {
        if self.byte() != Some(b'"') {
            return Err(self.unexpected("a key in double quotes"));
        }
        let start = self.at;
        let taken = match self.string()? {
            Read::Plain(key) => take(key),
            Read::Unescaped(key) => take(&key),
            Read::Broken(_) => Err(invalid("a key cannot hold half of a surrogate pair")),
        };
        let is_wanted = self.since(start, taken)?;
        if self.peek() != Some(b':') {
            return Err(self.unexpected("`:`"));
        }
        self.at += 1;
        Ok(is_wanted)
    }

    /// Passes a comma, or stops before `closer`.
    #[inline]
    fn separator(&mut self, closer: u8) -> Taken {
        self.report();
        match self.peek() {
            Some(b',') => self.at += 1,
            Some(byte) if byte == closer => {}
            _ => {
                return Err(self.unexpected(if closer == b']' {
                    "`,` or `]`"
                } else {
                    "`,` or `}`"
                }));
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn report(&mut self) {
        if self.at >= self.next_report {
            self.next_report = self.at + REPORT_INTERVAL;
            if let Some(progress) = &mut self.progress {
                progress(self.at);
            }
        }
    }

    #[inline]
    fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    fn rest(&self) -> &'t str {
        self.text.get(self.at..).unwrap_or_default()
    }

    /// The next byte that is not white space or in a comment.
    #[inline]
    pub(super) fn peek(&mut self) -> Option<u8> {
        loop {
            match self.byte()? {
                b' ' | b'\n' | b'\r' | b'\t' => self.at += 1,
                b'/' | 0xEF if self.skip_comment() => {}
                byte => return Some(byte),
            }
        }
    }

    /// Also passes a byte-order mark, which joining files leaves in the middle.
    #[cold]
    fn skip_comment(&mut self) -> bool {
        let rest = self.rest();
        let length = match rest.as_bytes() {
            [b'/', b'/', ..] => Some(rest.find(['\n', '\r']).unwrap_or(rest.len())),
            [b'/', b'*', body @ ..] => memchr::memmem::find(body, b"*/").map(|end| end + 4),
            _ => rest.starts_with('\u{FEFF}').then_some(3),
        };
        self.at += length.unwrap_or(0);
        length.is_some()
    }

    fn word(&mut self) -> Taken<Token<'t>> {
        const WORDS: [(&str, Token<'static>); 5] = [
            ("null", Token::Null),
            ("true", Token::Bool(true)),
            ("false", Token::Bool(false)),
            ("NaN", Token::Number(Number::Double(f64::NAN))),
            ("Infinity", Token::Number(Number::Double(f64::INFINITY))),
        ];
        let word = self.next_word();
        let &(_, token) =
            WORDS.iter().find(|it| it.0 == word).ok_or_else(|| self.unexpected("a value"))?;
        self.at += word.len();
        Ok(token)
    }

    fn next_word(&self) -> &'t str {
        let rest = self.rest();
        &rest[..rest.bytes().take(24).take_while(u8::is_ascii_alphanumeric).count()]
    }

    #[inline]
    fn number(&mut self) -> Taken<Number<'t>> {
        let start = self.at;
        let is_negative = self.byte() == Some(b'-');
        self.at += usize::from(is_negative);
        let (has_leading_zero, mut digits) = (self.byte() == Some(b'0'), 0_i64);
        let whole = self.digits(&mut digits);
        if whole == 0 && self.next_word() == "Infinity" {
            self.at += "Infinity".len();
            return Ok(Number::Double(f64::NEG_INFINITY));
        } else if has_leading_zero && whole > 1 {
            return self.since(
                start,
                Err(invalid("a number cannot begin with `0`").with_help("put it in quotes")),
            );
        }
        let places = if whole > 0 && self.byte() == Some(b'.') {
            self.at += 1;
            Some(self.digits(&mut digits))
        } else {
            None
        };
        let has_exponent =
            whole > 0 && places != Some(0) && matches!(self.byte(), Some(b'e' | b'E'));
        if has_exponent {
            self.at += 1;
            self.at += usize::from(matches!(self.byte(), Some(b'+' | b'-')));
        }
        if whole == 0 || places == Some(0) || has_exponent && self.digits(&mut 0) == 0 {
            return Err(self.unexpected("a digit"));
        }
        let value = if is_negative { digits.wrapping_neg() } else { digits };
        let text = || &self.text[start..self.at];
        Ok(match places {
            _ if has_exponent => Number::Text(text()),
            None if whole <= DOUBLE_DIGITS => Number::Integer(value),
            None => text().parse().map_or(Number::Text(text()), Number::Integer),
            Some(places) if whole + places <= DOUBLE_DIGITS && !(is_negative && digits == 0) => {
                Number::Fraction(value, places as u8)
            }
            Some(_) => Number::Text(text()),
        })
    }

    /// Appends digits to `value`, which means nothing if they are too many, and counts them.
    #[inline]
    fn digits(&mut self, value: &mut i64) -> usize {
        let (start, bytes) = (self.at, self.text.as_bytes());
        let mut at = start;
        while let Some(digit @ b'0'..=b'9') = bytes.get(at) {
            *value = value.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
            at += 1;
        }
        self.at = at;
        at - start
    }

    #[inline]
    fn string(&mut self) -> Taken<Read<'t>> {
        let quote = self.at;
        self.at += 1;
        let plain = self.plain_part();
        if self.byte() == Some(b'"') {
            self.at += 1;
            return Ok(Read::Plain(plain));
        }
        self.escaped_string(quote, plain)
    }

    #[inline]
    fn plain_part(&mut self) -> &'t str {
        let (start, bytes) = (self.at, self.text.as_bytes());
        let mut at = start;
        while bytes.get(at).is_some_and(|&byte| !STOPS_STRING[usize::from(byte)]) {
            at += 1;
        }
        self.at = at;
        &self.text[start..at]
    }

    #[inline(never)]
    fn escaped_string(&mut self, quote: usize, start: &str) -> Taken<Read<'t>> {
        let mut units: Vec<u16> = start.encode_utf16().collect();
        loop {
            let fault = match self.byte() {
                Some(b'"') => break,
                Some(b'\\') => {
                    units.push(self.escape()?);
                    units.extend(self.plain_part().encode_utf16());
                    continue;
                }
                None | Some(b'\n' | b'\r') => invalid("the string is not closed on its line"),
                Some(byte) => invalid("the string has a control character")
                    .with_help(format!("write it as `\\u{byte:04x}`")),
            };
            return self.since(quote, Err(fault));
        }
        self.at += 1;
        Ok(String::from_utf16(&units).map_or(Read::Broken(units), Read::Unescaped))
    }

    fn escape(&mut self) -> Taken<u16> {
        let start = self.at;
        self.at += 2;
        let unit = match self.text.as_bytes().get(start + 1..).unwrap_or_default() {
            [byte @ (b'"' | b'\\' | b'/'), ..] => Some(u16::from(*byte)),
            [b'b', ..] => Some(8),
            [b't', ..] => Some(9),
            [b'n', ..] => Some(10),
            [b'f', ..] => Some(12),
            [b'r', ..] => Some(13),
            [b'u', a, b, c, d, ..] => {
                self.at += 4;
                let add = |unit: u16, digit: &u8| {
                    Some(unit << 4 | char::from(*digit).to_digit(16)? as u16)
                };
                [a, b, c, d].into_iter().try_fold(0, add)
            }
            _ => None,
        };
        let unknown =
            || invalid("this is not an escape of JSON").with_help("write a backslash as `\\\\`");
        self.since(start, unit.ok_or_else(unknown))
    }

    #[cold]
    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let (rest, word) = (self.rest(), self.next_word());
        let first = rest.chars().next();
        let found = match first {
            None => "the end of the data".into(),
            Some(_) if rest.starts_with("/*") => "a comment that is not closed".into(),
            Some(_) if !word.is_empty() => format!("`{word}`"),
            Some(other) if other.is_control() || other.is_whitespace() => {
                format!("U+{:04X}", u32::from(other))
            }
            Some(other) => format!("`{other}`"),
        };
        let length = word.len().max(first.map_or(0, char::len_utf8));
        let fault = invalid(&format!("expected {wanted} in JSON, found {found}"))
            .at(Span::new(self.at, self.at + length));
        match first {
            Some('\'') => fault.with_help("JSON's strings are in double quotes"),
            None if self.at > 0 && self.depth > 0 => {
                fault.with_note("the data may have been cut short")
            }
            _ => fault,
        }
    }
}

fn invalid(message: &str) -> Diagnostic {
    Diagnostic::new(codes::INVALID_JSON, message)
}
