//! What is said of data that cannot be read.

use std::fmt::Write;
use std::sync::Arc;

use insta::assert_snapshot;
use relinq_base::{Diagnostic, Limits};
use relinq_eval::data::{DataFile, DataReader};

use super::{Loaded, NoBinder, read};

pub(super) fn show(fault: &Diagnostic) -> String {
    let lines = fault.notes().iter().map(String::as_str).chain(fault.help());
    lines.fold(format!("{fault}\n"), |text, line| format!("{text}  {line}\n"))
}

fn faults(cases: &[(&str, &str)]) -> String {
    cases.iter().fold(String::new(), |mut out, &(ty, json)| {
        writeln!(out, "{json:?} as {ty}\n{}", show(&read(ty, json).unwrap_err())).unwrap();
        out
    })
}

#[test]
fn malformed_json() {
    let texts = [
        "",
        "[1 2]",
        "[1,,]",
        "[1",
        "{a: 1}",
        "{\"a\" 1}",
        "['a']",
        "[True]",
        "\"é\\x\"",
        "\"\\u12é4\"",
        "\"a\nb\"",
        "\"a\tb\"",
        "\"\\",
        "007",
        "1.",
        "-",
        "1e+",
        "1 /* 2",
        "{} x",
        "[\u{A0}]",
    ];
    assert_snapshot!(faults(&texts.map(|text| ("dynamic", text))));
}

#[test]
fn values_that_do_not_fit() {
    assert_snapshot!(faults(&[
        ("List<Order>", "[{},\n {\"placed\": \"03/04/2024\"}]"),
        ("Dictionary<string, int[]>", r#"{"a b": [1, null]}"#),
        ("Dictionary<int, int>", r#"{"one": 1}"#),
        ("int", "1.5"),
        ("byte", "256"),
        ("long", "1e-40"),
        ("decimal", r#""1,5""#),
        ("decimal", "1e29"),
        ("double", "1e999"),
        ("string", "12"),
        ("Status", r#""Drat""#),
        ("Order", "[]"),
        ("int[]", "{}"),
        ("int[,]", "[[1], [2, 3]]"),
        ("Shape[]", "[{}]"),
        ("Shape", r#"{"$type": "Order"}"#),
        ("Order[]", r#"[{"$ref": "1"}]"#),
        ("Order", r#"{"orderId": 1, "ORDERID": 2}"#),
        ("dynamic", r#"[{"a": 1, "a": 2}]"#),
    ]));
}

#[test]
fn files_without_a_place() {
    let fault =
        |model: &str, files: &[(&str, &str)]| show(&Loaded::new(model).context(files).unwrap_err());
    let model = "public class AContext { public int[] Orders; }";
    assert_snapshot!(
        [
            fault(model, &[("ordres.json", "[]")]),
            fault(model, &[("orders.json", "[]"), ("more.json", r#"{"orders": []}"#)]),
            fault(model, &[("orders.json", " ")]),
            fault(model, &[("orders.xml", "<orders/>")]),
            fault(model, &[("orders.jsonl", "1\n2\n\"x\"")]),
            fault("public class A { }", &[("orders.json", "[]")]),
        ]
        .concat()
    );
}

#[test]
fn limits_apply() {
    let code =
        |result: Result<_, Diagnostic>| result.map(drop).map_err(|fault| fault.code().name());
    let nested = |depth: usize| "[".repeat(depth) + &"]".repeat(depth);
    assert_eq!(code(read("dynamic", &nested(256))), Ok(()));
    assert_eq!(code(read("dynamic", &nested(257))), Err("max-nesting"));
    assert_eq!(
        code(read("Order", &format!("{{\"unknown\": {}}}", nested(100_000)))),
        Err("max-nesting")
    );

    let mut limits = Limits::default();
    limits.data_bytes = 100;
    assert_eq!(
        DataFile::new("x", vec![b' '; 101], &limits).unwrap_err().code().name(),
        "max-data-bytes"
    );
    let loaded = Loaded::with_member("Order[]");
    let mut reader = DataReader::new(Arc::clone(&loaded.types), Arc::new(NoBinder), &limits);
    let sparse = reader.json("x", &format!("[{}]", "{},".repeat(30)), loaded.member_type());
    assert_eq!(sparse.unwrap_err().code().name(), "max-data-bytes");
}
