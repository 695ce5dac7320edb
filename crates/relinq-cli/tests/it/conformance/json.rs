//! JSON that keeps every digit and half surrogate, and what it means for two answers to agree.

use std::collections::BTreeMap;
use std::fmt;

use rust_decimal::Decimal;
use serde::Deserializer;
use serde::de::Visitor;
use serde_json::value::RawValue;

/// The members of an object, as they are written.
pub(super) type Object<'a> = BTreeMap<String, &'a RawValue>;

/// The bytes of a JSON string, which may hold what no `String` can.
pub(super) fn string(json: &str) -> Option<Vec<u8>> {
    struct Bytes;
    impl Visitor<'_> for Bytes {
        type Value = Vec<u8>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a string")
        }

        fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Vec<u8>, E> {
            Ok(bytes.to_vec())
        }
    }
    serde_json::Deserializer::from_str(json).deserialize_bytes(Bytes).ok()
}

/// Whether two values agree. With `has_doubles`, numbers need to agree only to 15 digits.
pub(super) fn same_value(wanted: &RawValue, got: &RawValue, has_doubles: bool) -> bool {
    let (wanted, got) = (wanted.get(), got.get());
    let same = |(wanted, got): (&&RawValue, &&RawValue)| same_value(wanted, got, has_doubles);
    match (wanted.as_bytes()[0], got.as_bytes()[0]) {
        _ if wanted == got => true,
        (b'"', b'"') => string(wanted) == string(got),
        (b'[', b'[') => {
            let [wanted, got] =
                [wanted, got].map(|json| serde_json::from_str::<Vec<_>>(json).unwrap());
            wanted.len() == got.len() && wanted.iter().zip(&got).all(same)
        }
        (b'{', b'{') => {
            let [wanted, got] =
                [wanted, got].map(|json| serde_json::from_str::<Object>(json).unwrap());
            wanted.keys().eq(got.keys()) && wanted.values().zip(got.values()).all(same)
        }
        _ => same_number(wanted, got, has_doubles),
    }
}

fn same_number(wanted: &str, got: &str, is_double: bool) -> bool {
    if let (Ok(wanted), Ok(got)) = (Decimal::from_str_exact(wanted), Decimal::from_str_exact(got))
        && !is_double
    {
        let scale = Decimal::from(10_u128.pow(26));
        let difference = wanted.checked_sub(got).and_then(|it| it.abs().checked_mul(scale));
        return difference.is_some_and(|difference| difference <= wanted.abs());
    }
    let tolerance = if is_double { 1e-15 } else { 0.0 };
    matches!((wanted.parse::<f64>(), got.parse::<f64>()),
        (Ok(wanted), Ok(got)) if (wanted - got).abs() <= tolerance * wanted.abs())
}

/// Whether two texts of trees or types agree, apart from layout, how strings are escaped, and the
/// numbers of transparent identifiers.
pub(super) fn same_text(wanted: &str, got: &str) -> bool {
    wanted == got || words(wanted).eq(words(got))
}

fn words(mut text: &str) -> impl Iterator<Item = Vec<u8>> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let is_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | '$');
        let length = match text.chars().next()? {
            '"' => serde_json::Deserializer::from_str(text)
                .into_iter::<&RawValue>()
                .next()?
                .map_or(1, |it| it.get().len()),
            c if is_word(c) => text.find(|c| !is_word(c)).unwrap_or(text.len()),
            c => c.len_utf8(),
        };
        let word;
        (word, text) = text.split_at(length);
        Some(match string(word) {
            Some(bytes) => [b"\"", &bytes[..]].concat(),
            None if word.contains('$') => {
                word.trim_end_matches(|c: char| c.is_ascii_digit()).into()
            }
            None => word.into(),
        })
    })
}

#[test]
fn agreement_is_neither_loose_nor_strict() {
    let agree = |wanted, got, has_doubles| {
        same_value(
            serde_json::from_str(wanted).unwrap(),
            serde_json::from_str(got).unwrap(),
            has_doubles,
        )
    };
    assert!(agree(r#"[{"a": 1.50, "b": "\ud800é"}]"#, r#"[{"b":"\uD800\u00e9","a":1.5}]"#, false));
    assert!(agree("0.30000000000000004", "0.3", true));
    for (wanted, got) in
        [("0.30000000000000004", "0.3"), ("1", "\"1\""), ("[1]", "[1,1]"), ("null", "0")]
    {
        assert!(!agree(wanted, got, false), "{wanted} {got}");
    }
    assert!(!agree("9007199254740993", "9007199254740992", false));
    assert!(same_text(r#"(A .$0 "\u0061")"#, "( A\n .$12 \"a\" )"));
    assert!(!same_text(r#"(A "a b")"#, r#"(A "a  b")"#) && !same_text("(A x1)", "(A x2)"));
}
