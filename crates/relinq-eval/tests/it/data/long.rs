//! Files long enough to be read by two threads, and rows whose keys are not the expected ones.

use super::{Loaded, inferred, read};

/// About four megabytes of rows, so that the second thread has those from about 1,550 to 2,300.
const COUNT: usize = 4000;
const SHARED_ROW: usize = 1900;

/// Each has what looks like the start of a row, in a string and in an array.
fn rows() -> Vec<String> {
    let text = r#"x},{\"Id\":1},"#.repeat(5) + &"x".repeat(900);
    (0..COUNT)
        .map(|id| format!(r#"{{"Id":{id},"Text":"{text}","Parts":[{{"N":1}},{{"N":2}}]}}"#))
        .collect()
}

fn array(rows: &[String]) -> String {
    format!("[{}]", rows.join(",\n"))
}

#[test]
fn every_row_is_read_once_and_in_order() {
    let rows = rows();
    let expected = format!(r#"{{"x":[{}]}}"#, rows.join(","));
    let commented = format!("[{}]", rows.join(", /* ,{}, */ // ,{}\n"));
    for file in [("x.json", &*commented), ("x.jsonl", &*rows.join("\n"))] {
        assert!(Loaded::new(&inferred(&[file])).context(&[file]).unwrap() == expected);
    }
}

#[test]
fn rows_in_a_long_comment_are_not_read() {
    let mut rows = rows();
    rows[1500].insert_str(0, "/*");
    rows[3500].insert_str(0, "*/");
    let text = array(&rows);
    rows.drain(1500..3500);
    let expected = format!(r#"{{"x":[{}]}}"#, rows.join(",").replace("*/", ""));
    let files = [("x.json", &*text)];
    assert!(Loaded::new(&inferred(&files)).context(&files).unwrap() == expected);
}

#[test]
fn a_late_row_counts_for_the_model_as_an_early_one_does() {
    for odd in [r#"{"Id":0.5,"Text":null,"Parts":[]}"#, r#"{"Id":1}"#, r#"{"New":true}"#] {
        let mut rows = rows();
        rows[SHARED_ROW] = odd.into();
        let short = array(&rows[SHARED_ROW - 1..=SHARED_ROW]);
        assert_eq!(inferred(&[("x.json", &array(&rows))]), inferred(&[("x.json", &short)]));
    }
}

#[test]
fn a_late_fault_names_its_row() {
    let mut rows = rows();
    rows[SHARED_ROW] = r#"{"OrderId":"many"}"#.into();
    let fault = read("Order[]", &array(&rows)).unwrap_err();
    assert!(fault.message().starts_with("`[1900].OrderId` must be of type `int`"), "{fault:?}");
}

#[test]
fn a_key_is_not_taken_for_the_expected_one_that_it_resembles() {
    let rows =
        r#"[{"a":1,"a_long_key_that_ends_in_x":2},{"ab":3,"a":4,"a_long_key_that_ends_in_y":5}]"#;
    let files = [("x.json", rows)];
    let written = Loaded::new(&inferred(&files)).context(&files).unwrap();
    let (x, y) = ("a_long_key_that_ends_in_x", "a_long_key_that_ends_in_y");
    assert_eq!(
        written,
        format!(
            r#"{{"x":[{{"a":1,"{x}":2,"ab":null,"{y}":null}},{{"a":4,"{x}":null,"ab":3,"{y}":5}}]}}"#
        )
    );
}
