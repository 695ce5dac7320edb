//! Reading numbers, under `NumberStyles`.

use relinq_types::{Primitive, decimal};

use super::{fit, from_bits};
use crate::fault::Outcome;
use crate::library::arguments::{quoted, too_large, undefined, unreadable, utf8};
use crate::memory::ensure_room;
use crate::run::Run;
use crate::value::{Str, Value};

const LEADING_WHITE: i32 = 1;
const TRAILING_WHITE: i32 = 2;
const LEADING_SIGN: i32 = 4;
const TRAILING_SIGN: i32 = 8;
const PARENTHESES: i32 = 16;
const POINT: i32 = 32;
const THOUSANDS: i32 = 64;
const EXPONENT: i32 = 128;
const CURRENCY: i32 = 256;
const HEXADECIMAL: i32 = 512;
const WHITE: i32 = LEADING_WHITE | TRAILING_WHITE;
const INTEGER: i32 = WHITE | LEADING_SIGN;

/// `T.Parse(text, styles)`, for the numeric type `ty`.
pub(in crate::library) fn parse(
    run: &Run<'_>,
    text: &Str,
    styles: Option<i32>,
    ty: Primitive,
) -> Outcome<Value> {
    run.spend(8 + text.len() / 2)?;
    let styles = styles.unwrap_or(match ty {
        Primitive::Float | Primitive::Double => INTEGER | POINT | THOUSANDS | EXPONENT,
        Primitive::Decimal => INTEGER | POINT | THOUSANDS | TRAILING_SIGN,
        _ => INTEGER,
    });
    let is_hexadecimal = styles & !WHITE == HEXADECIMAL && ty.is_integral();
    if !is_hexadecimal && !(0..HEXADECIMAL).contains(&styles) {
        return Err(undefined(styles, "NumberStyles"));
    }
    ensure_room(text.len())?;
    let text = utf8(text)?;
    let mut reader = Reader { rest: text.trim_end_matches('\0'), styles, is_negative: false };
    let value = if is_hexadecimal {
        reader.hexadecimal().map(|bits| from_bits(bits, ty))
    } else {
        reader
            .number()
            .map(|number| number.value(ty).ok_or_else(|| too_large(quoted(&text), ty.spelling())))
    };
    value.or_else(|| special(&text, ty).map(Ok)).unwrap_or_else(|| {
        Err(unreadable(&text, if ty.is_integral() { "a whole number" } else { "a number" }))
    })
}

/// The value of one or more `digits`, or a number that no type holds if that is too large.
pub(in crate::library) fn magnitude(digits: &str, radix: u32) -> Option<i128> {
    let add = |value: i128, digit: char| {
        Some(value.saturating_mul(radix.into()).saturating_add(digit.to_digit(radix)?.into()))
    };
    digits.chars().try_fold(0, add).filter(|_| !digits.is_empty())
}

/// Infinity and NaN.
fn special(text: &str, ty: Primitive) -> Option<Value> {
    let word = text.trim();
    let real = word.parse::<f64>().ok().filter(|_| word.ends_with(['y', 'Y', 'n', 'N']))?;
    match ty {
        Primitive::Float => Some((real as f32).into()),
        Primitive::Double => Some(real.into()),
        _ => None,
    }
}

/// `digits * 10^exponent`.
struct Written {
    is_negative: bool,
    digits: String,
    exponent: i64,
}

impl Written {
    /// `None` is an overflow.
    fn value(mut self, ty: Primitive) -> Option<Value> {
        if ty.is_integral() {
            return fit(self.integer()?, ty).ok();
        }
        self.digits.insert_str(0, if self.is_negative { "-" } else { "" });
        self.digits.push('e');
        self.digits.push_str(
            itoa::Buffer::new().format(self.exponent.clamp(i32::MIN.into(), i32::MAX.into())),
        );
        match ty {
            Primitive::Float => self.digits.parse::<f32>().ok().map(Value::from),
            Primitive::Double => self.digits.parse::<f64>().ok().map(Value::from),
            _ => decimal::parse(&self.digits).map(Value::from),
        }
    }

    fn integer(&self) -> Option<i128> {
        let significant = self.digits.trim_end_matches('0');
        let Some(digits) = magnitude(significant, 10) else { return Some(0) };
        let zeros = self.exponent + (self.digits.len() - significant.len()) as i64;
        let number = digits.checked_mul(10_i128.checked_pow(zeros.try_into().ok()?)?)?;
        Some(if self.is_negative { -number } else { number })
    }
}

struct Reader<'a> {
    rest: &'a str,
    /// What is still allowed. A style is taken out when what it allows can come only once.
    styles: i32,
    is_negative: bool,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, style: i32, symbols: &[char]) -> bool {
        let rest = self.rest.strip_prefix(symbols).filter(|_| self.styles & style != 0);
        rest.map(|rest| self.rest = rest).is_some()
    }

    fn eat_white(&mut self, style: i32) -> bool {
        self.eat(style, &[' ', '\t', '\n', '\x0b', '\x0c', '\r'])
    }

    fn eat_sign(&mut self, style: i32, symbols: &[char]) -> bool {
        let is_plus = self.rest.starts_with('+');
        let found = self.eat(style, symbols);
        if found {
            self.is_negative = !is_plus;
            self.styles &= !(LEADING_SIGN | TRAILING_SIGN | PARENTHESES);
        }
        found
    }

    fn eat_currency(&mut self) -> bool {
        let found = self.eat(CURRENCY, &['¤']);
        self.styles &= if found { !CURRENCY } else { !0 };
        found
    }

    fn digits(&mut self, radix: u32) -> &'a str {
        let digits;
        let length = self.rest.find(|c: char| !c.is_digit(radix)).unwrap_or(self.rest.len());
        (digits, self.rest) = self.rest.split_at(length);
        digits
    }

    fn hexadecimal(&mut self) -> Option<i128> {
        while self.eat_white(LEADING_WHITE) {}
        let bits = magnitude(self.digits(16), 16);
        while self.eat_white(TRAILING_WHITE) {}
        bits.filter(|_| self.rest.is_empty())
    }

    fn number(&mut self) -> Option<Written> {
        let mut is_open = self.prefix();
        let mut digits = self.digits(10).to_owned();
        while !digits.is_empty() && self.eat(THOUSANDS, &[',']) {
            digits.push_str(self.digits(10));
        }
        let fraction = if self.eat(POINT, &['.']) { self.digits(10) } else { "" };
        digits.push_str(fraction);
        let exponent = self.exponent()? - fraction.len() as i64;
        loop {
            if is_open && self.eat(!0, &[')']) {
                is_open = false;
            } else if !(self.eat_white(TRAILING_WHITE)
                || self.eat_sign(TRAILING_SIGN, &['+', '-'])
                || self.eat_currency())
            {
                break;
            }
        }
        let is_complete = !digits.is_empty() && !is_open && self.rest.is_empty();
        is_complete.then_some(Written { is_negative: self.is_negative, digits, exponent })
    }

    /// Reads what comes before the digits, and tells whether that opens a parenthesis.
    fn prefix(&mut self) -> bool {
        let (mut is_open, mut has_sign, mut has_currency) = (false, false, false);
        loop {
            if self.eat_sign(LEADING_SIGN, &['+', '-']) {
                has_sign = true;
            } else if self.eat_sign(PARENTHESES, &['(']) {
                (is_open, has_sign) = (true, true);
            } else if self.eat_currency() {
                has_currency = true;
            } else if (has_sign && !has_currency) || !self.eat_white(LEADING_WHITE) {
                return is_open;
            }
        }
    }

    fn exponent(&mut self) -> Option<i64> {
        if !self.eat(EXPONENT, &['E', 'e']) {
            return Some(0);
        }
        let sign = if self.rest.starts_with('-') { -1 } else { 1 };
        self.eat(EXPONENT, &['+', '-']);
        Some(sign * magnitude(self.digits(10), 10)?.min(i32::MAX.into()) as i64)
    }
}
