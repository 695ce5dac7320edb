//! Data against a model.

use relinq_base::Limits;
use relinq_eval::data::DataFile;

use super::{Loaded, read};

fn check(cases: &[(&str, &str, &str)]) {
    for &(ty, json, expected) in cases {
        assert_eq!(read(ty, json).as_deref(), Ok(expected), "{json} as {ty}");
    }
}

#[test]
fn numbers_keep_their_digits() {
    check(&[
        (
            "long[]",
            r#"[-9223372036854775808, "9007199254740993", 2.0, 2e3, -0]"#,
            "[-9223372036854775808,9007199254740993,2,2000,0]",
        ),
        ("ulong", "18446744073709551615", "18446744073709551615"),
        (
            "decimal[]",
            r#"[19.90, "0.10", 79228162514264337593543950335, 1e-28]"#,
            "[19.90,0.10,79228162514264337593543950335,0.0000000000000000000000000001]",
        ),
        (
            "double[]",
            r#"[0.1, -0.0, 0.30000000000000004, 1e21, "NaN", -Infinity]"#,
            r#"[0.1,-0,0.30000000000000004,1E+21,"NaN","-Infinity"]"#,
        ),
        // Rounding to a `double` first would give 1.
        ("float", "1.00000005960464477539062500000001", "1.0000001"),
    ]);
}

#[test]
fn strings_spell_the_other_scalars() {
    check(&[
        ("string", r#""a\u00e9\ud83d\ude00\n\/é""#, r#""aé😀\n/é""#),
        ("char[]", r#"["é", "\ud83d"]"#, r#"["é","\ud83d"]"#),
        (
            "DateTime[]",
            r#"["2024-04-03", "2024-04-03T13:45:30.5+02:00"]"#,
            r#"["2024-04-03T00:00:00","2024-04-03T11:45:30.5"]"#,
        ),
        ("DateTimeOffset", r#""2024-04-03T13:45:30+02:00""#, r#""2024-04-03T13:45:30+02:00""#),
        ("TimeSpan?[]", r#"["1.02:03:04", null]"#, r#"["1.02:03:04",null]"#),
        (
            "Status[]",
            r#"["Draft", "inProgress", "IN_PROGRESS", "sent", 2, "1", 9]"#,
            r#"["Draft","InProgress","InProgress","Shipped","Shipped","InProgress",9]"#,
        ),
        ("Access[]", r#"["Read, Write", "write,read"]"#, r#"["Read, Write","Read, Write"]"#),
        ("byte[]", r#""AAH/""#, "[0,1,255]"),
    ]);
}

#[test]
fn collections() {
    check(&[
        ("IReadOnlyList<int>", "[1, /* two */ 2, // and\r\n]", "[1,2]"),
        ("Box<int>", r#"{"items": [2, 1, 2]}"#, r#"{"Items":[2,1]}"#),
        ("int[,,]", "[[[1, 2]], [[3, 4]]]", "[[[1,2]],[[3,4]]]"),
        ("IDictionary<Status, int>", r#"{"draft": 1}"#, r#"{"Draft":1}"#),
        ("Dictionary<int, bool>", r#"[{"Key": 1, "Value": true}]"#, r#"{"1":true}"#),
        ("Orders", "[null]", "[null]"),
        (
            "dynamic",
            r#"[1, 5000000000, 0.5, 0.1234567890123456789, "2024-04-03", [null], {"$type": true}]"#,
            r#"[1,5000000000,0.5,0.1234567890123456789,"2024-04-03",[null],{"$type":true}]"#,
        ),
    ]);
}

#[test]
fn the_closest_key_counts() {
    let order = |id: i32| format!(r#"{{"OrderId":{id},"Placed":"0001-01-01T00:00:00"}}"#);
    check(&[
        ("Order", r#"{"ORDERID": 1, "other": {"a": [1]}}"#, &order(1)),
        ("Order", r#"{"order_id": 1, "_orderId": 9}"#, &order(1)),
        ("Order", r#"{"order_id": 1, "OrderId": 2, "orderId": 3}"#, &order(2)),
        ("Order", "{}", &order(0)),
        ("Money?[]", "[{}, null]", r#"[{"Amount":0},null]"#),
    ]);
}

#[test]
fn the_type_key_may_stand_anywhere() {
    let circle = r#"{"Name":null,"Radius":2}"#;
    check(&[
        ("Shape", r#"{"$type": "Circle", "Radius": 2}"#, circle),
        ("Shape", r#"{"Radius": 2, "other": {"$type": 1}, "$type": "App.Circle, App"}"#, circle),
        ("object", r#"{"Radius": 2, "$type": "circle"}"#, circle),
    ]);
}

#[test]
fn files_become_members() {
    let mut loaded = Loaded::new(
        "public class AContext { public int[] A, B, C, D; public IQueryable<int> E; public int N; }",
    );
    let files = [
        ("in/a.json", "[1]"),
        ("rest.json", r#"{"n": 5, "z": 0}"#),
        ("b.jsonl", "2\r\n\r\n"),
        ("C=x", "3\n4"),
    ];
    assert_eq!(
        loaded.context(&files).unwrap(),
        r#"{"A":[1],"B":[2],"C":[3,4],"D":null,"E":[],"N":5}"#
    );
}

#[test]
fn long_loads_report_progress() {
    let text = format!("[{}]", format!("{:1000}1,", "").repeat(9000));
    let (total, mut reports) = (text.len(), Vec::new());
    let file = DataFile::new("x.json", text, &Limits::default()).unwrap();
    Loaded::with_member("int[]")
        .reader
        .context(&[file], |at| reports.push((at.done >> 20, at.total)))
        .unwrap();
    assert_eq!(reports, [(4, total), (8, total)]);
}
