//! Reading JSON text into a [`Sink`].
//!
//! Beyond RFC 8259 it takes comments, trailing commas, and Python's `NaN` and `Infinity`. Numbers
//! keep their digits and strings their unpaired surrogates, which is why this is not `serde_json`.

mod literals;
mod rows;

use relinq_base::{Diagnostic, Limit, Limits, Span, with_stack};

use super::number::Number;
use super::sink::{Ignore, Sink, Taken, Token, WITHOUT_REFERENCES};
use crate::codes;
pub(super) use rows::{Rows, Stretch};

/// How many bytes pass between reports of progress.
const REPORT_INTERVAL: usize = 4 << 20;

/// A place in JSON text.
pub(super) struct Parser<'t, 'p> {
    text: &'t str,
    at: usize,
    depth: u64,
    limits: &'t Limits,
    /// Whether it may start a second thread.
    may_share: bool,
    next_report: usize,
    progress: Option<&'p mut dyn FnMut(usize)>,
}

impl<'t, 'p> Parser<'t, 'p> {
    pub(super) fn new(text: &'t str, limits: &'t Limits) -> Self {
        Self {
            text,
            at: 0,
            depth: 0,
            limits,
            may_share: true,
            next_report: REPORT_INTERVAL,
            progress: None,
        }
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

    #[inline(always)]
    pub(super) fn value(&mut self, sink: &mut impl Sink) -> Taken {
        let next = self.peek();
        let start = self.at;
        let token = match next {
            Some(b'"') => self.plain_string().map(Token::String),
            Some(b'0'..=b'9' | b'-') => self.short_number().map(Token::Number),
            _ => None,
        };
        match token {
            Some(token) => self.since(start, sink.token(token)),
            None => self.other_value(sink),
        }
    }

    /// Reads any value but the commonest, which are kept apart for speed.
    fn other_value(&mut self, sink: &mut impl Sink) -> Taken {
        let start = self.at;
        let (units, text);
        let token = match self.byte() {
            Some(b'{') => return self.nested(|parser| parser.object(sink)),
            Some(b'[') => return self.nested(|parser| parser.array(sink)),
            Some(b'"') => {
                units = self.string()?;
                text = String::from_utf16(&units);
                text.as_deref().map_or(Token::Units(&units), Token::String)
            }
            Some(b'0'..=b'9' | b'-') => Token::Number(self.number()?),
            _ => self.word()?,
        };
        self.since(start, sink.token(token))
    }

    /// Points a sink's fault at what has been read since `start`.
    #[inline(always)]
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
        self.rows(sink, Rows::Array)?;
        self.at += 1;
        sink.end().map_err(|fault| fault.at(Span::new(start, start + 1)))
    }

    fn object<S: Sink>(&mut self, sink: &mut S) -> Taken {
        let brace = Span::new(self.at, self.at + 1);
        if sink.begin_object().map_err(|fault| self.with_reference_help(fault).at(brace))? {
            self.send_type_first(sink)?;
        }
        self.members(sink)?;
        sink.end().map_err(|fault| fault.at(brace))
    }

    /// `ReferenceHandler.Preserve` writes a list as `{"$id": …, "$values": […]}`.
    #[cold]
    fn with_reference_help(&self, fault: Diagnostic) -> Diagnostic {
        let inside = self.rest().get(1..).unwrap_or_default().trim_start();
        if ["\"$id\"", "\"$values\"", "\"$ref\""].iter().any(|key| inside.starts_with(key)) {
            fault
                .with_note("`$id`, `$values` and `$ref` keep references, which are not followed")
                .with_help(WITHOUT_REFERENCES)
        } else {
            fault
        }
    }

    /// Sends the keys and values of the object that is next, without its beginning and its end.
    pub(super) fn members(&mut self, sink: &mut impl Sink) -> Taken {
        self.at += 1;
        while self.peek() != Some(b'}') {
            if self.expected_key(sink)? || self.key(|key| sink.key(key))? {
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
            if ahead.key(|key| Ok(sink.names_type(key) && sink.key(key)?))? {
                return ahead.value(sink);
            }
            ahead.value(&mut Ignore)?;
            ahead.separator(b'}')?;
        }
        Ok(())
    }

    /// Reads a key and its colon if it is the one that `sink` expects, and says whether it was.
    #[inline(always)]
    fn expected_key(&mut self, sink: &mut impl Sink) -> Taken<bool> {
        let rest = self.text.as_bytes().get(self.at..).unwrap_or_default();
        let Some(length) = sink.expected_key(rest) else { return Ok(false) };
        self.at += length;
        self.colon().map(|()| true)
    }

    /// Reads a key and its colon, and gives what `take` says of the key.
    #[inline(always)]
    fn key(&mut self, take: impl FnOnce(&str) -> Taken<bool>) -> Taken<bool> {
        let start = self.at;
        let taken = match self.plain_string() {
            Some(key) => take(key),
            None => take(&self.escaped_key()?),
        };
        let is_wanted = self.since(start, taken)?;
        self.colon().map(|()| is_wanted)
    }

    #[inline(always)]
    fn colon(&mut self) -> Taken {
        if self.peek() != Some(b':') {
            return Err(self.unexpected("`:`"));
        }
        self.at += 1;
        Ok(())
    }

    #[cold]
    fn escaped_key(&mut self) -> Taken<String> {
        if self.byte() != Some(b'"') {
            return Err(self.unexpected("a key in double quotes"));
        }
        let start = self.at;
        let key = String::from_utf16(&self.string()?);
        self.since(start, key.map_err(|_| invalid("a key cannot hold half of a surrogate pair")))
    }

    /// Passes a comma, or stops before `closer`.
    #[inline(always)]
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
    fn report(&mut self) {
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
    #[inline(always)]
    pub(super) fn peek(&mut self) -> Option<u8> {
        match self.byte()? {
            ..=b' ' | b'/' | 0xEF => self.peek_past_space(),
            byte => Some(byte),
        }
    }

    #[inline]
    fn peek_past_space(&mut self) -> Option<u8> {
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
