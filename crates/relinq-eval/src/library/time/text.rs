//! `ToString` and `Parse` of dates, times and time spans.

use relinq_scalar::time::{DateOnly, DateTime, DateTimeOffset, SpanError, TimeOnly, TimeSpan};

use crate::fault::{Exception, Outcome};
use crate::library::arguments::{array, quoted, unreadable, utf8};
use crate::runtime::{Call, Natives, Run};
use crate::value::{List, Str, Value};

/// Reads a text, and may ask the clock for what that lacks.
type Parse<T> = fn(&str, &dyn Fn() -> DateTime) -> Option<T>;
/// Reads a text in a given format.
type ParseExact = fn(&Run<'_>, &str, &str) -> Option<Value>;

pub(super) fn register(natives: &mut Natives) {
    for (signature, format) in [
        ("DateTime.ToShortDateString", "d"),
        ("DateTime.ToLongDateString", "D"),
        ("DateTime.ToShortTimeString", "t"),
        ("DateTime.ToLongTimeString", "T"),
        ("DateOnly.ToShortDateString", "d"),
        ("DateOnly.ToLongDateString", "D"),
        ("TimeOnly.ToShortTimeString", "t"),
        ("TimeOnly.ToLongTimeString", "T"),
    ] {
        natives.add(signature, move |date: &Value| self::format(date, format));
    }
    natives.add("DateTime.GetDateTimeFormats", all_formats);

    natives.add("DateTime.Parse", parse_date_time);
    natives.add("DateTimeOffset.Parse", |run: &Run, text: &Str| {
        parse(run, text, "a date", DateTimeOffset::parse)
    });
    natives.add("DateOnly.Parse", |run: &Run, text: &Str| {
        parse(run, text, "a date without a time", DateOnly::parse)
    });
    natives.add("TimeOnly.Parse", |run: &Run, text: &Str| {
        parse(run, text, "a time without a date", TimeOnly::parse)
    });
    natives.add("TimeSpan.Parse", parse_span);

    let readers: [(&str, ParseExact); 2] = [
        ("DateOnly", |run, text, format| {
            DateOnly::parse_exact(text, format, &|| run.now()).map(Value::from)
        }),
        ("TimeOnly", |_, text, format| TimeOnly::parse_exact(text, format).map(Value::from)),
    ];
    for (owner, read) in readers {
        natives.add(
            format!("{owner}.ParseExact(string, string)"),
            move |run: &Run, text: &Str, format: &Str| {
                parse_exact(run, text, &[format.clone().into()], read)
            },
        );
        natives.add(
            format!("{owner}.ParseExact(string, string[])"),
            move |run: &Run, text: &Str, formats: &[Value]| parse_exact(run, text, formats, read),
        );
    }
}

/// `value.ToString(format)`, for a date, a time or a time span.
pub(in crate::library) fn format(value: &Value, format: &str) -> Outcome<String> {
    let (text, what) = match value {
        Value::TimeSpan(span) => (span.format(format), "a format of time spans"),
        Value::TimeOnly(time) => (time.format(format), "a format of this type of date"),
        _ => {
            (value.as_date().and_then(|date| date.format(format)), "a format of this type of date")
        }
    };
    text.ok_or_else(|| unreadable(format, what))
}

fn all_formats(call: &Call<'_>, date: DateTime, letter: Option<u16>) -> Outcome<List> {
    let letter = letter.map(|unit| char::from_u32(unit.into()).unwrap_or_default());
    let texts = date
        .all_formats(letter)
        .ok_or_else(|| unreadable(&String::from_iter(letter), "a format of dates"))?;
    call.run.spend(50 * texts.len())?;
    array(call, texts.into_iter())
}

pub(in crate::library) fn parse_date_time(run: &Run<'_>, text: &Str) -> Outcome<DateTime> {
    parse(run, text, "a date", DateTime::parse)
}

fn parse<T>(run: &Run<'_>, text: &Str, what: &str, read: Parse<T>) -> Outcome<T> {
    run.spend(20 + 4 * text.len())?;
    let text = utf8(text)?;
    read(&text, &|| run.now()).ok_or_else(|| unreadable(&text, what))
}

fn parse_exact(run: &Run<'_>, text: &Str, formats: &[Value], read: ParseExact) -> Outcome<Value> {
    let text = utf8(text)?;
    for format in formats {
        let format = match format {
            Value::String(format) if !format.is_empty() => utf8(format)?,
            _ => return Err(Exception::Format.because("a format is null or empty")),
        };
        run.spend(20 + 2 * format.len())?;
        if let Some(value) = read(run, &text, &format) {
            return Ok(value);
        }
    }
    Err(unreadable(&text, "in that format"))
}

fn parse_span(text: &Str) -> Outcome<TimeSpan> {
    let text = utf8(text)?;
    TimeSpan::parse(&text).map_err(|error| match error {
        SpanError::Format => unreadable(&text, "a time span"),
        SpanError::Overflow => Exception::Overflow
            .because(format_args!("a part of the time span {} is too large", quoted(&text))),
    })
}
