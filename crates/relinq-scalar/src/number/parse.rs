//! Reading numbers, under `NumberStyles`.

use crate::{Decimal, decimal};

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
const BINARY: i32 = 1024;
const WHITE: i32 = LEADING_WHITE | TRAILING_WHITE;
const INTEGER: i32 = WHITE | LEADING_SIGN;

/// `NumberStyles`: what the text of a number may have besides digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Styles(pub i32);

impl Styles {
    /// What `int.Parse` allows.
    pub const INTEGER: Self = Self(INTEGER);
    /// What `double.Parse` allows.
    pub const REAL: Self = Self(INTEGER | POINT | THOUSANDS | EXPONENT);
    /// What `decimal.Parse` allows.
    pub const DECIMAL: Self = Self(INTEGER | POINT | THOUSANDS | TRAILING_SIGN);

    /// The base that they select, or `None` if they cannot be combined.
    pub fn radix(self) -> Option<u32> {
        match self.0 & !WHITE {
            HEXADECIMAL => Some(16),
            BINARY => Some(2),
            0..HEXADECIMAL => Some(10),
            _ => None,
        }
    }

    /// Reads a number in base 10.
    pub fn read(self, text: &str) -> Option<Numeral> {
        self.reader(text).number()
    }

    /// Reads the digits of a bit pattern in their base. Too many digits give `i128::MAX`.
    pub fn read_bits(self, text: &str) -> Option<i128> {
        self.reader(text).bits(self.radix()?)
    }

    fn reader(self, text: &str) -> Reader<'_> {
        Reader { rest: text.trim_end_matches('\0'), styles: self.0, is_negative: false }
    }
}

/// The value of one or more `digits`, or a number that no type holds if that is too large.
pub fn magnitude(digits: &str, radix: u32) -> Option<i128> {
    let add = |value: i128, digit: char| {
        Some(value.saturating_mul(radix.into()).saturating_add(digit.to_digit(radix)?.into()))
    };
    digits.chars().try_fold(0, add).filter(|_| !digits.is_empty())
}

/// Reads `Infinity`, `-Infinity` or `NaN`.
pub fn non_finite(text: &str) -> Option<f64> {
    let word = text.trim();
    word.parse().ok().filter(|_| word.ends_with(['y', 'Y', 'n', 'N']))
}

/// A number as it was written, `digits * 10^exponent`, before it is given a type.
#[derive(Clone, Debug)]
pub struct Numeral {
    is_negative: bool,
    digits: String,
    exponent: i64,
}

impl Numeral {
    /// The nearest `f32` or `f64`.
    pub fn to_real<T: std::str::FromStr>(self) -> Option<T> {
        self.scientific().parse().ok()
    }

    /// The nearest `decimal`, unless it is too large.
    pub fn to_decimal(self) -> Option<Decimal> {
        decimal::parse(&self.scientific())
    }

    fn scientific(self) -> String {
        let Self { is_negative, digits: mut text, exponent } = self;
        text.insert_str(0, if is_negative { "-" } else { "" });
        text.push('e');
        text.push_str(itoa::Buffer::new().format(exponent.clamp(i32::MIN.into(), i32::MAX.into())));
        text
    }

    /// The integer that it is, unless it has a fraction or is too large.
    pub fn to_integer(&self) -> Option<i128> {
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

    fn bits(&mut self, radix: u32) -> Option<i128> {
        while self.eat_white(LEADING_WHITE) {}
        let bits = magnitude(self.digits(radix), radix);
        while self.eat_white(TRAILING_WHITE) {}
        bits.filter(|_| self.rest.is_empty())
    }

    fn number(&mut self) -> Option<Numeral> {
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
        is_complete.then_some(Numeral { is_negative: self.is_negative, digits, exponent })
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
