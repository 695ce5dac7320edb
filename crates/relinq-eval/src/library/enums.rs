//! The members of `System.Enum`.

use relinq_scalar::number::twos_complement;
use relinq_types::{Primitive, Type, Types};

use super::arguments::{array, quoted, unreadable, utf8};
use super::number;
use super::text::Case;
use crate::fault::{Exception, Outcome};
use crate::runtime::{Call, Natives, Run};
use crate::value::{Str, Value, bit_width, enum_text};

pub(super) fn register(natives: &mut Natives) {
    natives.add("Enum.HasFlag(Enum)", has_flag);
    natives.add("Enum.Parse<TEnum>(string)", parse);
    natives.add("Enum.Parse<TEnum>(string, bool)", parse);
    natives.add("Enum.GetName", name_of);
    natives.add("Enum.IsDefined", |call: &Call, value: &Value| {
        name_of(call, value).map(|name| name.is_some())
    });
    natives.add("Enum.GetNames", |call: &Call| {
        array(call, members(call)?.into_iter().map(|(name, _)| name))
    });
    natives.add("Enum.GetValues", |call: &Call| {
        array(call, members(call)?.into_iter().map(|(_, value)| value))
    });
}

/// The members of the enum that is the type argument of `call`, in the order of their bits.
fn members<'a>(call: &Call<'a>) -> Outcome<Vec<(&'a str, Value)>> {
    let ty = call.site.member.type_arguments.first().copied().unwrap_or(Type::OBJECT);
    let mut members: Vec<_> = call.run.types().enum_members(ty).collect();
    call.run.spend(4 * members.len())?;
    members.sort_by_key(|&(_, number)| number as u64);
    Ok(members
        .iter()
        .map(|&(member, number)| (member.name.as_str(), Value::of_enum(ty, number)))
        .collect())
}

fn name_of(call: &Call<'_>, value: &Value) -> Outcome<Option<Str>> {
    let found =
        members(call)?.into_iter().find(|(_, member)| member.low_bits() == value.low_bits());
    Ok(found.map(|(name, _)| name.into()))
}

fn has_flag(run: &Run<'_>, value: &Value, flag: &Value) -> Outcome<bool> {
    match (value.as_integer(run.types()), flag.as_integer(run.types())) {
        (Some(bits), Some(wanted)) if value.ty() == flag.ty() => Ok(bits & wanted == wanted),
        (_, None) => Err(Exception::ArgumentNull.because("the argument `flag` is null")),
        _ => Err(Exception::Argument.because("the flag belongs to another enum")),
    }
}

/// `ToString(format)`.
pub(super) fn format(types: &Types, ty: Type, number: i128, format: &str) -> Outcome<String> {
    Ok(match format {
        "G" | "g" => enum_text(types, ty, number),
        "D" | "d" => number.to_string(),
        "F" | "f" => types.enum_flag_names(ty, number).unwrap_or_else(|| number.to_string()),
        "X" | "x" => {
            let bits = bit_width(types.as_enum(ty).unwrap_or(Primitive::Int));
            let digits = bits as usize / 4;
            format!("{:0digits$X}", twos_complement(number, bits))
        }
        _ => return Err(unreadable(format, "a format of enums")),
    })
}

fn parse(call: &Call<'_>, text: &Str, case: Option<Case>) -> Outcome<Value> {
    let (types, ty) = (call.run.types(), call.site.result);
    let Some(underlying) = types.as_enum(ty) else {
        return Err(
            Exception::Argument.because(format_args!("`{}` is not an enum", types.brief(ty)))
        );
    };
    let text = utf8(text)?;
    if let Ok(number) = text.trim().parse() {
        return number::fit(number, underlying).map(|_| Value::of_enum(ty, number));
    }
    let case = case.unwrap_or_default();
    let mut bits = 0;
    for name in text.split(',').map(str::trim) {
        call.run.spend(types.definition(ty).map_or(0, |def| def.members.len()))?;
        let found =
            types.enum_members(ty).find(|(member, _)| case.are_same_name(&member.name, name));
        let (_, number) = found.ok_or_else(|| {
            let (name, ty) = (quoted(name), types.brief(ty));
            Exception::Argument.because(format_args!("{name} is not a member of `{ty}`"))
        })?;
        bits |= number;
    }
    Ok(Value::of_enum(ty, bits))
}
