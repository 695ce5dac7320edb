//! `string.Format`, whose holes are `{index[,width][:format]}`.

use std::borrow::Borrow;

use super::edit::{Side, pad};
use super::{part, push_part};
use crate::fault::{Exception, Fault, Outcome};
use crate::library::scalar::formatted;
use crate::runtime::{Call, Natives, Run};
use crate::value::{Str, StrBuilder, Value};

pub(super) fn register(natives: &mut Natives) {
    natives.add("string.Format", |call: &Call, text: &Str| {
        format(call.run, text, call.arguments.get(1..).unwrap_or_default())
    });
    natives.add("string.Format(string, object[])", |run: &Run, text: &Str, values: &[Value]| {
        format(run, text, values)
    });
}

fn format(run: &Run<'_>, text: &Str, values: &[impl Borrow<Value>]) -> Outcome<Str> {
    let (mut reader, mut result) = (Reader { text, position: 0 }, StrBuilder::default());
    loop {
        push_part(&mut result, text, reader.up_to_brace())?;
        if reader.eat(b'}') {
            reader.expect(b'}')?;
            result.push_str("}")?;
        } else if !reader.eat(b'{') {
            return result.finish();
        } else if reader.eat(b'{') {
            result.push_str("{")?;
        } else {
            result.push(&reader.hole(run, values)?)?;
        }
    }
}

struct Reader<'a> {
    text: &'a Str,
    position: usize,
}

impl Reader<'_> {
    /// The next character, if it is one of Latin-1.
    fn peek(&self) -> Option<u8> {
        self.text.get(self.position)?.try_into().ok()
    }

    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.position += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, byte: u8) -> Outcome<()> {
        if self.eat(byte) { Ok(()) } else { Err(self.lacks(&format!("`{}`", char::from(byte)))) }
    }

    fn lacks(&self, what: &str) -> Fault {
        Exception::Format
            .because(format_args!("the format needs {what} at index {}", self.position))
    }

    fn up_to_brace(&mut self) -> std::ops::Range<usize> {
        let start = self.position;
        while self.position < self.text.len() && !matches!(self.peek(), Some(b'{' | b'}')) {
            self.position += 1;
        }
        start..self.position
    }

    /// A number of up to seven digits, and the spaces after it.
    fn number(&mut self) -> Outcome<i32> {
        let mut number = None;
        while let (Some(digit @ b'0'..=b'9'), ..1_000_000) = (self.peek(), number.unwrap_or(0)) {
            number = Some(number.unwrap_or(0) * 10 + i32::from(digit - b'0'));
            self.position += 1;
        }
        let number = number.ok_or_else(|| self.lacks("a number"))?;
        while self.eat(b' ') {}
        Ok(number)
    }

    /// What takes the place of the hole whose `{` was just read.
    fn hole(&mut self, run: &Run<'_>, values: &[impl Borrow<Value>]) -> Outcome<Str> {
        run.spend(4)?;
        let index = self.number()?;
        let value = values.get(index as usize).ok_or_else(|| {
            Exception::Format.because(format_args!("there is no argument for `{{{index}}}`"))
        })?;
        let (mut side, mut width) = (Side::Left, 0);
        if self.eat(b',') {
            while self.eat(b' ') {}
            side = if self.eat(b'-') { Side::Right } else { Side::Left };
            width = self.number()?;
        }
        let format = if self.eat(b':') { part(self.text, self.up_to_brace())? } else { Str::EMPTY };
        self.expect(b'}')?;
        pad(&formatted(run, value.borrow(), Some(&format))?, side, width, None)
    }
}
