//! Values without parts, from the tokens that may spell them.

use std::collections::HashMap;

use relinq_base::{Name, near_names};
use relinq_read::{Number, Token, Width, exported_date};
use relinq_types::time::{DateOnly, DateTime, DateTimeOffset, TimeOnly, TimeSpan};
use relinq_types::{Primitive, Type, Types, Uuid};

use crate::value::{Str, Value};

/// The value of `ty` that `token` spells, if it does. A number may be in quotes, and a `bool` be 0 or 1.
#[inline(always)]
pub(super) fn primitive(ty: Primitive, token: Token<'_>) -> Option<Value> {
    match (ty, token) {
        (Primitive::String, Token::String(text)) => Some(text.into()),
        (_, Token::Number(value)) => number(ty, value),
        (Primitive::Bool, Token::Bool(value)) => Some(value.into()),
        (_, Token::String(text)) => quoted(ty, text),
        (Primitive::String, Token::Units(units)) => Some(Str::from_units(units).into()),
        (Primitive::Char, Token::Units(&[unit])) => Some(Value::Char(unit)),
        _ => None,
    }
}

#[inline(always)]
fn number(ty: Primitive, number: Number<'_>) -> Option<Value> {
    match (ty, number) {
        (Primitive::Int, Number::Integer(value)) => i32::try_from(value).ok().map(Value::Int),
        (Primitive::Double, _) => number.double().map(Value::Double),
        (Primitive::Float, _) => number.float().map(Value::Float),
        (Primitive::Decimal, _) => number.decimal().map(Value::from),
        (Primitive::Bool, Number::Integer(bit @ (0 | 1))) => Some(Value::Bool(bit == 1)),
        (Primitive::Char | Primitive::Bool, _) => None,
        _ => {
            number.integer().filter(|&value| ty.holds(value)).map(|value| Value::integer(ty, value))
        }
    }
}

fn quoted(ty: Primitive, text: &str) -> Option<Value> {
    match ty {
        Primitive::Char => {
            let mut units = text.encode_utf16();
            units.next().filter(|_| units.next().is_none()).map(Value::Char)
        }
        Primitive::DateTime => date(text, DateTime::from_iso).map(Value::from),
        Primitive::DateTimeOffset => date(text, DateTimeOffset::from_iso).map(Value::from),
        Primitive::DateOnly => {
            DateOnly::from_iso(text).or_else(|| day_of_midnight(text)).map(Value::from)
        }
        Primitive::TimeOnly => TimeOnly::from_iso(text).map(Value::from),
        Primitive::TimeSpan => TimeSpan::from_iso(text).map(Value::from),
        Primitive::Guid => Uuid::try_parse(text).ok().map(Value::from),
        _ => number(ty, Number::quoted(text)?),
    }
}

fn date<T>(text: &str, from_iso: fn(&str) -> Option<T>) -> Option<T> {
    from_iso(text).or_else(|| from_iso(&exported_date(text)?))
}

/// Databases without a date type write a date as its midnight.
fn day_of_midnight(text: &str) -> Option<DateOnly> {
    let clock = date(text, DateTimeOffset::from_iso)?.clock();
    (clock.time_of_day() == TimeSpan(0)).then(|| clock.date())
}

/// A token where any value may stand: a number takes the narrowest type that loses nothing of it.
pub(super) fn any(token: Token<'_>) -> Option<Value> {
    let ty = match token {
        Token::Null => return Some(Value::Null),
        Token::Bool(_) => Primitive::Bool,
        Token::String(_) | Token::Units(_) => Primitive::String,
        Token::Number(number) => match number.width() {
            Width::Int => Primitive::Int,
            Width::Long | Width::HugeLong => Primitive::Long,
            Width::Double | Width::ExtremeDouble => Primitive::Double,
            Width::Decimal => Primitive::Decimal,
        },
    };
    primitive(ty, token)
}

/// The names that data may give the values of one enum.
#[derive(Clone)]
pub(super) struct EnumNames {
    ty: Type,
    /// By `[EnumMember]`, and by [`normalized`] name.
    renamed: HashMap<Name, i128>,
    normalized: HashMap<String, i128>,
}

impl EnumNames {
    pub(super) fn new(types: &Types, ty: Type) -> Self {
        let mut names = Self { ty, renamed: HashMap::new(), normalized: HashMap::new() };
        for (member, value) in types.enum_members(ty) {
            names.renamed.extend(member.json_name.clone().map(|name| (name, value)));
            names.normalized.entry(normalized(&member.name).collect()).or_insert(value);
        }
        names
    }

    /// A value by number or by name, or flags by several names joined with commas.
    pub(super) fn read(&self, types: &Types, token: Token<'_>) -> Option<Value> {
        let underlying = types.as_enum(self.ty)?;
        let by_number =
            |number: Number<'_>| number.integer().filter(|&value| underlying.holds(value));
        let by_name = |name: &str| {
            let exact = self.renamed.get(name).copied().or_else(|| types.enum_value(self.ty, name));
            exact.or_else(|| self.normalized.get(&normalized(name).collect::<String>()).copied())
        };
        let by_flags = |text: &str| {
            types.definition(self.ty).filter(|def| def.is_flags)?;
            text.split(',').try_fold(0, |bits, name| Some(bits | by_name(name.trim())?))
        };
        let value = match token {
            Token::Number(number) => by_number(number),
            Token::String(text) => by_name(text)
                .or_else(|| by_number(Number::quoted(text)?))
                .or_else(|| by_flags(text)),
            _ => None,
        };
        Some(Value::of_enum(self.ty, value?))
    }
}

/// A name without its letter case and the marks between its words.
pub(super) fn normalized(name: &str) -> impl Iterator<Item = char> {
    let is_kept = |&(position, c): &(usize, char)| position == 0 || !matches!(c, '_' | '-' | ' ');
    name.char_indices().filter(is_kept).flat_map(|(_, c)| c.to_lowercase())
}

/// The help for a `token` that is not a value of `ty`.
pub(super) fn help(types: &Types, ty: Type, token: Token<'_>) -> Option<String> {
    use Primitive as P;
    Some(match (ty.primitive(), token) {
        (_, Token::Null) => format!("declare it as `{}?` if it may be null", types.brief(ty)),
        (None, Token::String(text)) if types.as_enum(ty).is_some() => {
            let names = || types.enum_members(ty).map(|(member, _)| member.name.as_str());
            let listed =
                || format!("its names are {}", names().take(12).collect::<Vec<_>>().join(", "));
            near_names(text, names()).unwrap_or_else(listed)
        }
        (Some(P::DateTime | P::DateTimeOffset | P::DateOnly), Token::String(text))
            if has_day_or_month_first(text) =>
        {
            "day and month are ambiguous in this form: write the date in ISO 8601, as 2024-04-03"
                .into()
        }
        (Some(P::DateOnly), _) => "write a date in ISO 8601, as 2024-04-03, without a time".into(),
        (Some(P::DateTime | P::DateTimeOffset), _) => {
            "write a date in ISO 8601, as 2024-04-03T13:45:30".into()
        }
        (Some(P::TimeOnly), _) => "write a time of day as 13:45:30".into(),
        (Some(P::TimeSpan), _) => "write a time span as 1.02:03:04".into(),
        (Some(P::Guid), _) => "write a GUID as 4ba1a9c5-0000-4420-bde5-0123456789ab".into(),
        (Some(P::Char), _) => "write a string of one character".into(),
        (Some(ty), Token::Number(_)) if ty.is_integral() => {
            let range = ty.range()?;
            format!(
                "`{}` holds the whole numbers from {} to {}",
                ty.spelling(),
                range.start(),
                range.end()
            )
        }
        (Some(ty), Token::String(text)) if ty.is_numeric() && text.contains(',') => {
            "a comma in a number is ambiguous: write a point before the fraction, and no separators"
                .into()
        }
        _ => return None,
    })
}

/// Whether it begins as `03/04/2024` or `3.4.24` does.
fn has_day_or_month_first(text: &str) -> bool {
    let mut parts = text.split(['/', '.', '-']);
    parts.by_ref().take(2).all(|part| part.len() <= 2 && part.parse::<u8>().is_ok())
        && parts.next().is_some()
}
