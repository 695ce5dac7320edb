//! Data without a model.

use insta::assert_snapshot;
use relinq_base::Limits;
use relinq_eval::data::infer_type;

use super::{Loaded, inferred};

/// The type inferred for `values`, and the values as they come back.
fn column(values: &str) -> (String, String) {
    let files = [("x.json", &*format!("[{values}]"))];
    let mut loaded = Loaded::new(&inferred(&files));
    let ty = loaded.types.element_type(loaded.member_type()).unwrap();
    let written = loaded.context(&files).unwrap();
    (loaded.types.display(ty).to_string(), written["{\"x\":[".len()..written.len() - 2].into())
}

#[test]
fn the_type_holds_every_value_unchanged() {
    for (values, ty) in [
        ("1,2", "int"),
        ("1,null,5000000000", "long?"),
        ("1,0.5,5000000000,0.30000000000000004,1E+300", "double"),
        ("0.5,9007199254740993", "decimal"),
        ("1,18446744073709551615", "decimal"),
        ("1234567890123456.78", "decimal"),
        ("0.1234567890123456789,1E+300", "dynamic"),
        ("true,null", "bool?"),
        (r#""1970-01-01",null"#, "DateOnly?"),
        (r#""1970-01-01T10:00:00.5""#, "DateTime"),
        (r#""1970-01-01T10:00:00+05:30""#, "DateTimeOffset"),
        (r#""1970-01-01T10:00:00Z","1970-01-01T10:00:00""#, "string"),
        (r#""1970-01-01","1970-02-30""#, "string"),
        (r#""03/04/2024","007""#, "string"),
        (r#""Alien",1776,null,[1],{"a":2}"#, "dynamic"),
        ("null", "dynamic"),
        ("[],[[1],null]", "List<List<int>>"),
        (r#"{"$type":"a","a":1,"A":2,"a_":3,"":4,"\"\n":5,"class":6,"X":7,"$ref":8}"#, "XItem"),
    ] {
        assert_eq!(column(values), (ty.into(), values.into()));
    }
}

#[test]
fn digits_finer_than_a_tick_are_dropped() {
    let (ty, written) = column(r#""1970-01-01T10:00:00.123456789Z""#);
    assert_eq!((&*ty, &*written), ("DateTimeOffset", r#""1970-01-01T10:00:00.1234567+00:00""#));
}

#[test]
fn the_model_reads_as_one_that_a_person_wrote() {
    let movies = r#"[{"Title": "A", "US Gross": 1, "US_Gross": 2, "2020": [], "cast": [{"name": "B", "string": {}}]},
                     {"Title": "C", "context": {"categories": [{"größe": 1.5}]}}]"#;
    assert_snapshot!(inferred(&[
        ("movies.json", movies),
        ("flights-2k.jsonl", "{}"),
        ("more.json", r#"{"movie": {"id": 1}}"#)
    ]));
}

#[test]
fn objects_with_very_many_keys_are_dictionaries() {
    let keys = |range: std::ops::Range<usize>| {
        range.map(|n| format!(r#""k{n}":{{"v":{n}}}"#)).collect::<Vec<_>>().join(",")
    };
    let (wide, huge) = (format!("{{{}}}", keys(0..300)), format!("{{{}}}", keys(0..1500)));
    let sparse: Vec<_> = (0..200).map(|n| format!("{{{}}}", keys(n..n + 1))).collect();
    assert_eq!(column(&wide), ("X".into(), wide));
    assert_eq!(column(&huge), ("Dictionary<string, X>".into(), huge));
    assert_eq!(column(&sparse.join(",")), ("Dictionary<string, X>".into(), sparse.join(",")));
}

#[test]
fn an_array_of_rows_is_not_one_line() {
    let model = |name, text| inferred(&[(name, text)]);
    assert_eq!(model("x.jsonl", r#"[ {"a": 1} ]"#), model("x.jsonl", r#"{"a": 1}"#));
    assert_eq!(model("x.jsonl", "[{}]\n[{}]"), model("x.json", "[[{}]]"));
}

#[test]
fn deep_values_come_back_whole() {
    for deep in
        ["[".repeat(250) + &"]".repeat(250), r#"{"a":"#.repeat(250) + "1" + &"}".repeat(250)]
    {
        assert_eq!(column(&deep).1, deep);
    }
}

#[test]
fn one_value_needs_no_declarations() {
    let mut loaded = Loaded::new("");
    let json = r#"{"ids":[1,null],"since":"2024-04-03","at":{"x":0.5}}"#;
    let ty = infer_type(&loaded.types, "x", json, &Limits::default()).unwrap();
    assert_eq!(
        loaded.types.display(ty).to_string(),
        "{ids: int?[], since: string, at: {x: double}}"
    );
    let value = loaded.reader.json("x", json, ty).unwrap();
    assert_eq!(loaded.write(&value), json);
}
