//! Formats, names and gzip.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use relinq_base::Limits;
use relinq_read::{DataFile, exported_date};

use super::{events, file, read};

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn gzip_is_unpacked_whatever_the_name() {
    for (name, text) in
        [("in/a.csv.gz", "n\n1\n"), ("a.jsonl.GZ", "{\"n\":1}"), ("a", "[{\"n\":1}]")]
    {
        assert_eq!(read(name, gzip(text)), "[{n:1}]");
        assert_eq!(file(name, gzip(text)).unwrap().member(), Some("a"));
    }
    assert_eq!(read("joined.gz", [gzip("1\n"), gzip("2\n")].concat()), "[1 2]");
}

#[test]
fn gzip_that_is_cut_short_or_too_long_is_refused() {
    let packed = gzip(&"1\n".repeat(1000));
    let error = file("a.gz", &packed[..packed.len() - 4]).unwrap_err();
    assert_eq!(error.code().name(), "unreadable-file");
    let mut limits = Limits::default();
    limits.data_bytes = 1999;
    assert_eq!(DataFile::new("a.gz", packed, &limits).unwrap_err().code().name(), "max-data-bytes");
}

#[test]
fn json_is_never_taken_for_csv() {
    assert_eq!(read("stdin", "\"a,b\"\n\"c,d\"\n"), "['a,b' 'c,d']");
    assert_eq!(read("stdin", "// a,b\n[1,\n2]"), "[1 2]");
    let declared = file("a.json", "a,b\n1,2\n").unwrap();
    for file in [declared, DataFile::json("a", "a,b\n1,2\n", &Limits::default()).unwrap()] {
        assert_eq!(events(&file).unwrap_err().code().name(), "invalid-json");
    }
}

#[test]
fn an_empty_pipe_has_no_rows() {
    assert_eq!(events(&file("stdin", "").unwrap().as_member("rows")).unwrap().0, "[]");
    assert!(events(&file("rows.json", "").unwrap().as_member("rows")).is_err());
}

#[test]
fn dates_of_exports() {
    for (text, iso) in [
        ("/Date(1704450600000)/", Some("2024-01-05T10:30:00Z")),
        ("/Date(-1500)/", Some("1969-12-31T23:59:58.5Z")),
        ("/Date(1704450600000-0530)/", Some("2024-01-05T05:00:00-05:30")),
        ("2024-01-05 11:30:00.0000000 +01:00", Some("2024-01-05T11:30:00.0000000+01:00")),
        ("/Date(99999999999999999)/", None),
        ("2024-01-05 11:30:00 CET", None),
    ] {
        assert_eq!(exported_date(text).as_deref(), iso, "{text}");
    }
}
