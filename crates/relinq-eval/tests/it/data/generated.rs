//! The JSON reader against `serde_json`, on generated text.

use std::cell::RefCell;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use relinq_types::Type;
use serde_json::Value as Json;

use super::Loaded;

const PIECES: &[&str] = &[
    "[", "]", "{", "}", ",", ":", " ", "\n", "\"", "\"a\":", "\"", "\\", "\\n", "\\u00e9", "é",
    "😀", "abcdefg", "-", "0", "1", "98765432", ".", "e", "null", "true", "//", "/*", "*/",
];

/// Numbers are compared as doubles, which is all that `serde_json` keeps of them.
fn normal(json: Json) -> Json {
    match json {
        Json::Number(number) => number.as_f64().into(),
        Json::Array(items) => items.into_iter().map(normal).collect(),
        Json::Object(members) => members.into_iter().map(|(key, it)| (key, normal(it))).collect(),
        other => other,
    }
}

#[test]
fn json_means_what_it_means_elsewhere_and_other_text_is_refused_in_place() {
    let loaded = RefCell::new(Loaded::new(""));
    let pieces = prop::collection::vec(prop::sample::select(PIECES), 0..7);
    let frames =
        prop::sample::select(&[("", ""), ("[", "]"), ("[\"", "\", 0]"), ("{\"k\":1", "}")][..]);
    let config = Config {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let checked = TestRunner::new(config).run(&(frames, pieces), |((open, close), pieces)| {
        let text = [open, &pieces.concat(), close].concat();
        let mut loaded = loaded.borrow_mut();
        match (loaded.reader.json("x", &text, Type::DYNAMIC), serde_json::from_str(&text)) {
            (Ok(value), Ok(expected)) => {
                let written = serde_json::from_str(&loaded.write(&value)).unwrap();
                prop_assert_eq!(normal(written), normal(expected));
            }
            (Ok(_), Err(_)) => {
                prop_assert!(text.contains(['/', ',']), "only comments and commas are extra")
            }
            (Err(fault), expected) => prop_assert!(expected.is_err() && fault.location().is_some()),
        }
        Ok(())
    });
    checked.unwrap();
}
