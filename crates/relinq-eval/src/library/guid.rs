//! `System.Guid`.

use relinq_scalar::{Uuid, guid};

use super::arguments::{array, scalars, unreadable, utf8};
use crate::fault::{Exception, Outcome};
use crate::runtime::{Call, Natives};
use crate::value::{Str, Value};

pub(super) fn register(natives: &mut Natives) {
    natives.add("Guid.Empty", Uuid::nil);
    natives.add("Guid.NewGuid()", |run: &crate::runtime::Run| {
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

fn from_numbers(call: &Call<'_>) -> Uuid {
    guid::from_numbers(call.arguments.iter().filter_map(|value| value.as_integer(call.run.types())))
}

fn parse(text: &Str) -> Outcome<Uuid> {
    let text = utf8(text)?;
    guid::parse(&text).ok_or_else(|| unreadable(&text, "a `Guid`"))
}

fn parse_exact(text: &Str, format: &Str) -> Outcome<Uuid> {
    let (text, format) = (utf8(text)?, self::format(&utf8(format)?)?);
    format.read(&text).ok_or_else(|| unreadable(&text, "a `Guid` in that format"))
}

pub(super) fn format(text: &str) -> Outcome<guid::Format> {
    guid::Format::named(text).ok_or_else(|| unreadable(text, "a format of `Guid`"))
}
