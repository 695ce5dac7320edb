//! Data from Rust, through serde.

use std::collections::BTreeMap;

use relinq_base::{Diagnostic, Limits};
use relinq_eval::data::infer_model_of;
use serde::Serialize;
use serde_json::json;
use serde_json::value::RawValue;

use super::Loaded;

fn convert(ty: &str, value: &impl Serialize) -> Result<String, Diagnostic> {
    let mut loaded = Loaded::with_member(ty);
    let value = loaded.reader.serialized(value, loaded.member_type())?;
    Ok(loaded.write(&value))
}

#[derive(Serialize)]
enum Event {
    Start,
    Move(i8, i8),
    Say(String),
    Stop { at: Option<u8> },
}

#[test]
fn values_have_the_shape_of_their_json() {
    let events =
        [Event::Start, Event::Move(1, -1), Event::Say("é".into()), Event::Stop { at: None }];
    let value = (
        events,
        BTreeMap::from([(1, 'a')]),
        (),
        u64::MAX,
        0.1_f32,
        RawValue::from_string("[0.1234567890123456789]".into()).unwrap(),
    );
    assert_eq!(convert("dynamic", &value).unwrap(), serde_json::to_string(&value).unwrap());
}

#[test]
fn structs_fill_classes() {
    #[derive(Serialize)]
    struct Row {
        unknown: Event,
        order_id: u64,
        placed: &'static str,
    }
    let row = |order_id| Row { unknown: Event::Move(0, 0), order_id, placed: "2024-04-03" };
    assert_eq!(
        convert("Order", &row(7)).unwrap(),
        r#"{"OrderId":7,"Placed":"2024-04-03T00:00:00"}"#
    );
    let fault = convert("Order[]", &[row(7), row(u64::MAX)]).unwrap_err();
    assert_eq!(
        fault.message(),
        "`[1].OrderId` must be of type `int`, but is the number 18446744073709551615"
    );
    assert_eq!(
        convert("decimal[]", &(0.1_f64, 0.1_f32, "19.90", 1_i128 << 90)).unwrap(),
        "[0.1,0.1,19.90,1237940039285380274899124224]"
    );
}

#[test]
fn the_type_key_must_come_first() {
    assert_eq!(
        convert("Shape", &json!({"$type": "Circle", "Radius": 2})).unwrap(),
        r#"{"Name":null,"Radius":2}"#
    );
    let late = convert("Shape", &json!({"#": 2, "$type": "Circle"})).unwrap_err();
    assert_eq!(late.message(), "`$type` must be given once, as the first key of the value");
}

#[test]
fn a_model_is_inferred_as_from_json() {
    let value = json!({"rows": [{"a": 1, "b": "2024-04-03"}, {"a": 0.5}]});
    assert_eq!(
        infer_model_of(&value, &Limits::default()).unwrap(),
        super::inferred(&[("x", &value.to_string())])
    );
    assert_eq!(
        infer_model_of(&[1], &Limits::default()).unwrap_err().message(),
        "the value of `ctx` must be a struct or a map"
    );
}
