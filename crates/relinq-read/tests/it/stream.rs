//! A streamed file gives the events, and the errors, of one that is in memory.

use std::io::Cursor;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use relinq_base::Limits;
use relinq_read::DataFile;

use super::{events, file, show};

/// A file that is read in blocks of about 300 bytes.
fn streamed(name: &str, bytes: &[u8]) -> Option<DataFile> {
    let (bytes, mut limits) = (bytes.to_vec(), Limits::default());
    limits.data_bytes = 300;
    let open = move || Ok(Box::new(Cursor::new(bytes.clone())) as _);
    DataFile::streamed(name, open, None, &limits).unwrap()
}

fn outcome(file: &DataFile) -> String {
    match events(file) {
        Ok((rows, warnings)) => warnings.iter().map(show).collect::<String>() + &rows,
        Err(error) => show(&error),
    }
}

#[test]
fn blocks_may_be_cut_anywhere() {
    let long = format!("[{}0]", "{\"a\":[1,2]},\n".repeat(60));
    let json = [
        r#"{"a":1}"#,
        r#""é,\n{}, {}""#,
        "[1,2,[3,4,5,6,7,8,9,10,11,12,13]]",
        "/* 1,\n2,\n3, */ 4",
        "{\n\"b\":\n[]\n}",
        "// 1,2,3,4\n5",
        &long,
    ];
    let csv = [
        "1,x,2.5",
        "2,\"y,\n\"\"z\"\"\n3,4,5\",",
        "3, \"é\" ,1.234",
        "",
        "# note",
        "a,b,c",
        "4,5'10\",7",
    ];
    let config = Config {
        cases: 60,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let choices = (prop::collection::vec(0..7_usize, 60..90), 0..180_usize);
    let checked = TestRunner::new(config).run(&choices, |(rows, broken)| {
        let rows_of = |all: [&str; 7], bad: &str| -> Vec<String> {
            let row =
                |(index, &choice): (usize, &usize)| if index == broken { bad } else { all[choice] };
            rows.iter().enumerate().map(row).map(String::from).collect()
        };
        for (name, text) in [
            ("t.json", format!("\u{FEFF} [{}]\n", rows_of(json, "{é}").join(", "))),
            ("t.jsonl", format!("0\n{}", rows_of(json, "[1 2]").join("\n"))),
            ("t.csv", format!("a,b,c\r\n{}", rows_of(csv, "1,2,3,4").join("\r\n"))),
        ] {
            let streamed = streamed(name, text.as_bytes()).unwrap();
            prop_assert_eq!(outcome(&streamed), outcome(&file(name, text).unwrap()));
        }
        Ok(())
    });
    checked.unwrap();
}

#[test]
fn only_long_files_of_rows_in_utf8_are_streamed() {
    let rows = "1,".repeat(200);
    let wide: Vec<_> = format!("[{rows}]").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(streamed("t.json", format!("[{rows}]").as_bytes()).is_some());
    assert!(streamed("t.json", format!("{{\"a\": [{rows}]}}").as_bytes()).is_none());
    assert!(streamed("t.json", b"[1]").is_none() && streamed("t.json", &wide).is_none());
}
