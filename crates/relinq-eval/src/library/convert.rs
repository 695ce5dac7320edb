//! `System.Convert`, and the type codes of what it converts.

use base64::Engine;
use base64::engine::{GeneralPurpose, GeneralPurposeConfig};
use relinq_scalar::number::{Number, Rounding, magnitude, twos_complement};
use relinq_scalar::time::DateTime;
use relinq_types::{Primitive, Types};

use super::arguments::{array, scalars, undefined, unreadable, utf8};
use super::{number, text, time};
use crate::fault::{Exception, Outcome};
use crate::memory::{Buffer, ensure_room};
use crate::runtime::{Call, Natives, Run};
use crate::value::{List, Str, Value, bit_width};

/// The types that are `IConvertible`, with their `TypeCode`s.
const CONVERTIBLE: [(Primitive, i32); 15] = [
    (Primitive::Bool, 3),
    (Primitive::Char, 4),
    (Primitive::SByte, 5),
    (Primitive::Byte, 6),
    (Primitive::Short, 7),
    (Primitive::UShort, 8),
    (Primitive::Int, 9),
    (Primitive::UInt, 10),
    (Primitive::Long, 11),
    (Primitive::ULong, 12),
    (Primitive::Float, 13),
    (Primitive::Double, 14),
    (Primitive::Decimal, 15),
    (Primitive::DateTime, 16),
    (Primitive::String, 18),
];
const EMPTY_CODE: i32 = 0;
const OBJECT_CODE: i32 = 1;
const DB_NULL_CODE: i32 = 2;

pub(super) fn register(natives: &mut Natives) {
    for (ty, _) in CONVERTIBLE {
        let name = ty.system_name();
        natives.add(format!("{}.GetTypeCode()", ty.spelling()), get_type_code);
        natives.add(format!("Convert.To{name}"), move |run: &Run, value: &Value| {
            convert(run, value, ty)
        });
        if ty.is_integral() && ty != Primitive::Char {
            natives.add(
                format!("Convert.To{name}(string, int)"),
                move |text: Option<&Str>, base: i32| parse_in_base(text, base, ty),
            );
        }
    }
    for ty in [Primitive::Byte, Primitive::Short, Primitive::Int, Primitive::Long] {
        let signature = format!("Convert.ToString({}, int)", ty.spelling());
        natives.add(signature, move |run: &Run, value: &Value, base: i32| {
            write_in_base(value.as_integer(run.types()).unwrap_or(0), base, ty)
        });
    }
    natives.add("Convert.ToString(string)", |text: &Value| text.clone());
    natives.add("Convert.ToChar(string)", text::parse_char);
    natives.add("Convert.GetTypeCode(object)", get_type_code);
    natives.add("Enum.GetTypeCode()", get_type_code);
    natives.add("Convert.ChangeType", change_type);
    natives.add("Convert.IsDBNull", || false);

    natives.add("Convert.ToBase64String", to_base64);
    natives.add(
        "Convert.ToBase64String(byte[], Base64FormattingOptions)",
        |call: &Call, bytes: &[Value], options: i32| {
            to_base64(call, bytes, None, None, Some(options))
        },
    );
    natives
        .add("Convert.FromBase64String", |call: &Call, text: &Str| from_base64(call, text.iter()));
    natives.add(
        "Convert.FromBase64CharArray",
        |call: &Call, chars: &[Value], start: i32, count: i32| {
            from_base64(call, scalars(call, chars, start, Some(count))?.iter().copied())
        },
    );
}

fn type_code(types: &Types, value: &Value) -> i32 {
    let Some(ty) = value.ty() else { return EMPTY_CODE };
    let found = CONVERTIBLE.iter().find(|(known, _)| Some(*known) == types.representation(ty));
    found.map_or(OBJECT_CODE, |&(_, code)| code)
}

fn get_type_code(call: &Call<'_>, value: &Value) -> Value {
    Value::of_enum(call.site.result, type_code(call.run.types(), value).into())
}

fn change_type(run: &Run<'_>, value: &Value, code: i32) -> Outcome<Value> {
    let target = CONVERTIBLE.iter().find(|&&(_, known)| known == code).map(|&(ty, _)| ty);
    match (type_code(run.types(), value), target) {
        (EMPTY_CODE, Some(Primitive::String)) => Ok(Value::Null),
        (EMPTY_CODE, None) if matches!(code, EMPTY_CODE | OBJECT_CODE) => Ok(Value::Null),
        (EMPTY_CODE | OBJECT_CODE, _) => {
            Err(Exception::InvalidCast.because("the value is not `IConvertible`"))
        }
        (_, Some(target)) => convert(run, value, target),
        _ if code == OBJECT_CODE => Ok(value.clone()),
        _ if matches!(code, EMPTY_CODE | DB_NULL_CODE) => Err(Exception::InvalidCast.into()),
        _ => Err(undefined(code, "TypeCode")),
    }
}

/// Unlike a cast, it rounds to the nearest integer, never wraps, and reads strings.
fn convert(run: &Run<'_>, value: &Value, target: Primitive) -> Outcome<Value> {
    let types = run.types();
    let number = match (value, target) {
        (_, Primitive::String) => return run.text_of(value).map(Value::from),
        (Value::String(text), _) => return parse(run, text, target),
        (Value::Null, Primitive::DateTime) => return Ok(DateTime::default().into()),
        (Value::DateTime(..), Primitive::DateTime) => return Ok(value.clone()),
        (Value::Null, _) => Some(Number::Integer(0, i32::BITS)),
        (_, Primitive::DateTime) => None,
        (Value::Char(_), _) if !target.is_integral() => None,
        (Value::Bool(truth), _) if target != Primitive::Char => {
            Some(Number::Integer((*truth).into(), i32::BITS))
        }
        (Value::Char(_) | Value::Enum(..), _) | (_, Primitive::Char) => {
            value.as_integer(types).map(|number| Number::Integer(number, i64::BITS))
        }
        _ => value.as_number(types),
    };
    let number = number.ok_or_else(|| {
        let (source, target) = (types.brief(value.ty().unwrap_or(target.ty())), target.spelling());
        Exception::InvalidCast.because(format_args!("`{source}` does not convert to `{target}`"))
    })?;
    match target {
        Primitive::Bool => Ok((number.to_double() != 0.0).into()),
        _ => number::convert(number, target, Rounding::ToEven),
    }
}

fn parse(run: &Run<'_>, text: &Str, target: Primitive) -> Outcome<Value> {
    match target {
        Primitive::Bool => parse_bool(text).map(Value::from),
        Primitive::Char => text::parse_char(text).map(Value::from),
        Primitive::DateTime => time::parse_date_time(run, text).map(Value::from),
        _ => number::parse(run, text, None, target),
    }
}

pub(super) fn parse_bool(text: &Str) -> Outcome<bool> {
    let text = utf8(text)?;
    match text.trim_matches(|c: char| c.is_whitespace() || c == '\0') {
        word if word.eq_ignore_ascii_case("true") => Ok(true),
        word if word.eq_ignore_ascii_case("false") => Ok(false),
        _ => Err(unreadable(&text, "`true` or `false`")),
    }
}

fn radix(base: i32) -> Outcome<u32> {
    match base {
        2 | 8 | 10 | 16 => Ok(base.cast_unsigned()),
        _ => {
            Err(Exception::Argument.because(format_args!("the base is {base}, not 2, 8, 10 or 16")))
        }
    }
}

/// In a base other than 10, the digits are the bits of two's complement.
fn parse_in_base(text: Option<&Str>, base: i32, ty: Primitive) -> Outcome<Value> {
    let radix = radix(base)?;
    let text = text.map_or(Ok("0".into()), utf8)?;
    let is_negative = text.starts_with('-');
    if text.is_empty() {
        return Err(Exception::ArgumentOutOfRange.because("the string is empty"));
    } else if is_negative && radix != 10 {
        return Err(Exception::Argument.because("only a number in base 10 can have a minus sign"));
    } else if is_negative && !ty.holds(-1) {
        return Err(Exception::Overflow.because("an unsigned number cannot have a minus sign"));
    }
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(&text);
    let bare = unsigned.strip_prefix("0x").or_else(|| unsigned.strip_prefix("0X"));
    let digits = bare.filter(|_| radix == 16).unwrap_or(unsigned);
    let magnitude = magnitude(digits, radix).ok_or_else(|| unreadable(&text, "a number"))?;
    match radix {
        10 => number::fit(if is_negative { -magnitude } else { magnitude }, ty),
        _ => number::from_bits(magnitude, ty),
    }
}

fn write_in_base(number: i128, base: i32, ty: Primitive) -> Outcome<String> {
    let bits = twos_complement(number, bit_width(ty));
    Ok(match radix(base)? {
        2 => format!("{bits:b}"),
        8 => format!("{bits:o}"),
        16 => format!("{bits:x}"),
        _ => number.to_string(),
    })
}

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_allow_trailing_bits(true),
);

fn to_base64(
    call: &Call<'_>,
    bytes: &[Value],
    start: Option<i32>,
    count: Option<i32>,
    options: Option<i32>,
) -> Outcome<String> {
    /// The bytes that make a line of 76 characters.
    const LINE: usize = 57;
    let bytes = scalars::<u8>(call, bytes, start.unwrap_or(0), count)?;
    ensure_room(bytes.len() * 4)?;
    match options.unwrap_or(0) {
        0 => Ok(BASE64.encode(&*bytes)),
        1 => {
            Ok(bytes.chunks(LINE).map(|line| BASE64.encode(line)).collect::<Vec<_>>().join("\r\n"))
        }
        other => Err(undefined(other, "Base64FormattingOptions")),
    }
}

fn from_base64(call: &Call<'_>, units: impl Iterator<Item = u16>) -> Outcome<List> {
    let mut text = Buffer::default();
    let bytes = units.map(|unit| u8::try_from(unit).unwrap_or(u8::MAX));
    bytes.filter(|byte| !b" \t\r\n".contains(byte)).try_for_each(|byte| text.push(byte))?;
    ensure_room(text.len())?;
    let bytes =
        BASE64.decode(&*text).map_err(|_| Exception::Format.because("the text is not Base64"))?;
    array(call, bytes.into_iter())
}
