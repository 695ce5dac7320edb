//! The static members of `char`.

use relinq_scalar::text::{CATEGORIES, category, is_white_space, numeric_value};

use crate::fault::{Exception, Outcome};
use crate::library::arguments::{unreadable, utf8, within};
use crate::runtime::{Argument, Call, Natives};
use crate::value::{Char, Str, Value};

/// Each test, with the start of the names of the categories that pass it.
const TESTS: [(&str, &[&str]); 11] = [
    ("Control", &["Cc"]),
    ("Digit", &["Nd"]),
    ("Letter", &["L"]),
    ("LetterOrDigit", &["L", "Nd"]),
    ("Lower", &["Ll"]),
    ("Number", &["N"]),
    ("Punctuation", &["P"]),
    ("Separator", &["Z"]),
    ("Surrogate", &["Cs"]),
    ("Symbol", &["S"]),
    ("Upper", &["Lu"]),
];

pub(super) fn register(natives: &mut Natives) {
    for (name, passing) in TESTS {
        natives.add_constant_time(format!("char.Is{name}"), move |at: CharAt| {
            let category =
                category(if name == "Surrogate" { at.unit.into() } else { at.code_point() });
            passing.iter().any(|start| category.starts_with(start))
        });
    }
    natives.add_constant_time("char.IsWhiteSpace", |at: CharAt| is_white_space(at.unit));
    natives.add_constant_time("char.IsHighSurrogate", |at: CharAt| is_high(at.unit));
    natives.add_constant_time("char.IsLowSurrogate", |at: CharAt| is_low(at.unit));
    natives.add_constant_time("char.IsSurrogatePair", |at: CharAt| at.pair().is_some());
    natives.add_constant_time("char.GetNumericValue", |at: CharAt| {
        numeric_value(at.code_point()).unwrap_or(-1.0)
    });
    natives.add_constant_time("char.GetUnicodeCategory", |call: &Call, at: CharAt| {
        let number = CATEGORIES.iter().position(|&known| known == category(at.code_point()));
        Value::of_enum(call.site.result, number.unwrap_or(0) as i128)
    });
    natives.add_constant_time("char.ConvertToUtf32(char, char)", |at: CharAt| {
        at.pair()
            .map(u32::cast_signed)
            .ok_or_else(|| Exception::ArgumentOutOfRange.because(NO_PAIR))
    });
    natives.add_constant_time("char.ConvertToUtf32(string, int)", |at: CharAt| {
        char::from_u32(at.code_point())
            .map(|c| c as i32)
            .ok_or_else(|| Exception::Argument.because(NO_PAIR))
    });
    natives.add("char.ConvertFromUtf32", |number: i32| {
        char::from_u32(number.cast_unsigned()).map(String::from).ok_or_else(|| {
            Exception::ArgumentOutOfRange.because(format_args!("{number} is not a character"))
        })
    });
    natives.add("char.Parse", parse_char);
}

const NO_PAIR: &str = "the characters are not a surrogate pair";

/// The arguments `char`, `char, char` or `string, int`: a code unit, and the one after it.
#[derive(Clone, Copy)]
struct CharAt {
    unit: u16,
    next: Option<u16>,
}

impl Argument for CharAt {
    type Of<'a> = Self;

    #[inline]
    fn take<'a>(call: &'a Call<'a>, position: &mut usize) -> Outcome<Self> {
        if let Some(Value::Char(_)) = call.arguments.get(*position) {
            return Ok(Self {
                unit: u16::take(call, position)?,
                next: <Option<u16> as Argument>::take(call, position)?,
            });
        }
        let text = <&Str>::take(call, position)?;
        let index =
            within("index", i64::from(i32::take(call, position)?), 0..=text.len() as i64 - 1)?
                as usize;
        Ok(Self { unit: text.get(index).unwrap_or(0), next: text.get(index + 1) })
    }
}

impl CharAt {
    fn pair(self) -> Option<u32> {
        let low = self.next.filter(|&low| is_high(self.unit) && is_low(low))?;
        char::decode_utf16([self.unit, low]).next()?.ok().map(u32::from)
    }

    fn code_point(self) -> u32 {
        self.pair().unwrap_or(self.unit.into())
    }
}

fn is_high(unit: u16) -> bool {
    (0xd800..0xdc00).contains(&unit)
}

fn is_low(unit: u16) -> bool {
    (0xdc00..0xe000).contains(&unit)
}

pub(in crate::library) fn parse_char(text: &Str) -> Outcome<Char> {
    match (text.get(0), text.len()) {
        (Some(unit), 1) => Ok(Char(unit)),
        _ => Err(unreadable(&utf8(text)?, "one character")),
    }
}
