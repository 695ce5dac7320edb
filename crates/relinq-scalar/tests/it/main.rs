//! Decimal arithmetic, and the text of numbers, dates and times.
#![cfg(test)]

use relinq_scalar::decimal;
use relinq_scalar::number::Number;
use relinq_scalar::real::Shortest;
use relinq_scalar::time::{DateOnly, DateTime, DateTimeOffset, TimeSpan};

fn compute(words: &[&str]) -> Option<String> {
    let read = |text| decimal::parse(text).unwrap();
    let result = match *words {
        ["add", a, b] => decimal::add(read(a), read(b)),
        ["subtract", a, b] => decimal::subtract(read(a), read(b)),
        ["multiply", a, b] => decimal::multiply(read(a), read(b)),
        ["divide", a, b] => decimal::divide(read(a), read(b)),
        ["remainder", a, b] => decimal::remainder(read(a), read(b)),
        ["parse", a] => decimal::parse(a),
        ["from_double", a] => decimal::from_double(a.parse().unwrap()),
        ["from_float", a] => decimal::from_float(a.parse().unwrap()),
        ["to_double", a] => return Some(Shortest(decimal::to_double(read(a))).to_string()),
        ["double", a] => return Some(Shortest(a.parse::<f64>().unwrap()).to_string()),
        ["float", a] => return Some(Shortest(a.parse::<f32>().unwrap()).to_string()),
        _ => panic!("unknown operation {words:?}"),
    };
    result.map(|value| decimal::shown(value).to_string())
}

/// Each line is an operation, its operands, and what .NET gives.
#[test]
fn numbers_agree_with_dotnet() {
    let wrong: Vec<String> = include_str!("numbers.txt")
        .lines()
        .filter_map(|line| {
            let (question, wanted) = line.rsplit_once(' ').unwrap();
            let got = compute(&question.split(' ').collect::<Vec<_>>()).unwrap_or("none".into());
            (got != wanted).then(|| format!("{line}, not {got}"))
        })
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn only_numbers_are_decimals() {
    for text in ["", "-", ".", "1e", "e1", "1_000", " 1", "1,5", "--1", "1.2.3", "1e99999999999"] {
        assert_eq!(decimal::parse(text), None, "{text}");
    }
}

#[test]
fn dates_keep_their_kind_and_offset() {
    for (text, date_time, with_offset) in [
        ("2008-11-07", "2008-11-07T00:00:00", "2008-11-07T00:00:00+00:00"),
        ("2008-11-07 13:45", "2008-11-07T13:45:00", "2008-11-07T13:45:00+00:00"),
        ("1999-12-31T23:59:59.050Z", "1999-12-31T23:59:59.05Z", "1999-12-31T23:59:59.05+00:00"),
        ("2020-03-01T00:30+01", "2020-02-29T23:30:00+00:00", "2020-03-01T00:30:00+01:00"),
        ("2020-03-01T00:30-0030", "2020-03-01T01:00:00+00:00", "2020-03-01T00:30:00-00:30"),
    ] {
        let read = DateTime::from_iso(text).unwrap();
        assert_eq!(format!("{read:#}"), date_time);
        assert_eq!(DateTime::from_iso(date_time), Some(read));
        assert_eq!(DateTimeOffset::from_iso(text).unwrap().to_string(), with_offset);
    }
    assert_eq!(DateTime::from_iso("9999-12-31T23:59:59.999999999"), Some(DateTime::MAX));
    assert_eq!(DateTime::UNIX_EPOCH.to_string(), "1970-01-01T00:00:00");
    assert_eq!(DateOnly::from_iso("0001-01-01"), Some(DateOnly(0)));
}

#[test]
fn time_spans_read_back() {
    for text in ["00:00:00", "1.02:03:04", "-00:00:45.5000000", "-10675199.02:48:05.4775808"] {
        assert_eq!(TimeSpan::from_iso(text).unwrap().to_string(), text);
    }
}

#[test]
fn a_standard_format_takes_any_precision() {
    assert_eq!(Number::Integer(-5, 8).format("B10").unwrap(), "0011111011");
    for format in ["F70000", "E70000", "D70000", "X70000"] {
        let number = if format.starts_with(['F', 'E']) {
            Number::Double(0.1)
        } else {
            Number::Integer(5, 32)
        };
        assert!((70_000..70_010).contains(&number.format(format).unwrap().len()), "{format}");
    }
    assert_eq!(Number::Integer(5, 32).format("D1000000000"), None);
}
