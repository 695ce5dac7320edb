//! `System.Guid`.

use relinq_types::Uuid;

use super::arguments::{array, scalars, unreadable, utf8};
use crate::fault::{Exception, Outcome};
use crate::native::{Call, Natives};
use crate::value::{Str, Value};

const FORMATS: [&str; 5] = ["D", "N", "B", "P", "X"];

pub(super) fn register(natives: &mut Natives) {
    natives.add("Guid.Empty", Uuid::nil);
    natives.add("Guid.NewGuid()", |run: &crate::run::Run| {
        run.note_volatile();
        run.spend(50).map(|()| Uuid::new_v4())
    });
    natives.add("new Guid(string)", parse);
    natives.add("Guid.Parse(string)", parse);
    natives.add("Guid.ParseExact(string, string)", parse_exact);
    natives.add("new Guid(byte[])", |call: &Call, bytes: &[Value]| {
        exactly(call, bytes).map(Uuid::from_bytes_le)
    });
    natives.add("new Guid(int, short, short, byte[])", from_fields);
    natives.add("new Guid", from_numbers);
    natives.add("Guid.ToByteArray()", |call: &Call, guid: Uuid| {
        array(call, guid.to_bytes_le().into_iter())
    });
    natives.add("Guid.op_Equality", |a: Uuid, b: Uuid| a == b);
    natives.add("Guid.op_Inequality", |a: Uuid, b: Uuid| a != b);
}

fn exactly<const N: usize>(call: &Call<'_>, bytes: &[Value]) -> Outcome<[u8; N]> {
    (*scalars(call, bytes, 0, None)?).try_into().map_err(|_| {
        Exception::Argument.because(format_args!("the array has {} bytes, not {N}", bytes.len()))
    })
}

fn from_fields(call: &Call<'_>, a: i32, b: i16, c: i16, rest: &[Value]) -> Outcome<Uuid> {
    let rest = exactly(call, rest)?;
    Ok(Uuid::from_fields(a.cast_unsigned(), b.cast_unsigned(), c.cast_unsigned(), &rest))
}

/// The bits of each of the eleven numbers that make a `Guid`.
const WIDTHS: [u32; 11] = [32, 16, 16, 8, 8, 8, 8, 8, 8, 8, 8];

fn from_numbers(call: &Call<'_>) -> Uuid {
    let numbers = call.arguments.iter().filter_map(|value| value.as_integer(call.run.types()));
    Uuid::from_u128(numbers.zip(WIDTHS).fold(0, |bits, (number, width)| {
        bits << width | number.cast_unsigned() & ((1 << width) - 1)
    }))
}

fn parse(text: &Str) -> Outcome<Uuid> {
    let text = utf8(text)?;
    let guid = FORMATS.into_iter().find_map(|format| read(text.trim(), format));
    guid.ok_or_else(|| unreadable(&text, "a `Guid`"))
}

fn parse_exact(text: &Str, format: &Str) -> Outcome<Uuid> {
    let (text, format) = (utf8(text)?, known(&utf8(format)?)?);
    read(text.trim(), format).ok_or_else(|| unreadable(&text, "a `Guid` in that format"))
}

fn known(format: &str) -> Outcome<&'static str> {
    let found = FORMATS.into_iter().find(|known| known.eq_ignore_ascii_case(format));
    found.ok_or_else(|| unreadable(format, "a format of `Guid`"))
}

fn read(text: &str, format: &str) -> Option<Uuid> {
    let (digits, length) = match format {
        "D" => (text, 36),
        "N" => (text, 32),
        "B" => (text.strip_prefix('{')?.strip_suffix('}')?, 36),
        "P" => (text.strip_prefix('(')?.strip_suffix(')')?, 36),
        _ => return read_numbers(text),
    };
    Uuid::try_parse(digits).ok().filter(|_| digits.len() == length)
}

/// `{0x00000000,0x0000,0x0000,{0x00,…}}`.
fn read_numbers(text: &str) -> Option<Uuid> {
    let inner = text.strip_prefix('{')?.strip_suffix('}')?.trim_end().strip_suffix('}')?;
    let (head, tail) = inner.split_once('{')?;
    let head = head.trim_end().strip_suffix(',').filter(|head| head.split(',').count() == 3)?;
    let mut numbers = head.split(',').chain(tail.split(',')).map(str::trim);
    let bits = WIDTHS.into_iter().try_fold(0, |bits, width| {
        let number = numbers.next()?;
        let digits = number.strip_prefix("0x").or_else(|| number.strip_prefix("0X"))?;
        let number = u128::from_str_radix(digits, 16).ok().filter(|number| number >> width == 0)?;
        Some(bits << width | number)
    })?;
    numbers.next().is_none().then(|| Uuid::from_u128(bits))
}

/// `guid.ToString(format)`.
pub(super) fn format(guid: Uuid, format: &str) -> Outcome<String> {
    Ok(match known(format)? {
        "D" => guid.to_string(),
        "N" => guid.simple().to_string(),
        "B" => guid.braced().to_string(),
        "P" => format!("({guid})"),
        _ => {
            let (a, b, c, rest) = guid.as_fields();
            let rest = rest.map(|byte| format!("{byte:#04x}")).join(",");
            format!("{{{a:#010x},{b:#06x},{c:#06x},{{{rest}}}}}")
        }
    })
}
