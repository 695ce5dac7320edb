//! The bytes of a file, as text.

use insta::assert_snapshot;
use relinq_eval::data::decode_text;

use super::faults::show;

#[test]
fn unicode_reads_the_same_in_every_form() {
    for text in ["[\"é😀\"]\r\n", "1", "東京 + 1"] {
        for marked in [text.to_owned(), format!("\u{FEFF}{text}")] {
            let wide = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
            for bytes in
                [marked.clone().into_bytes(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)]
            {
                assert_eq!(decode_text("f", bytes).as_deref(), Ok(text));
            }
        }
    }
}

#[test]
fn other_encodings_are_refused_by_name() {
    let files: [&[u8]; 5] = [
        b"[\n\"Troms\xF8\"]",
        b"\xFF\xFE\0\0[\0\0\0",
        b"\xFF\xFE[\0]",
        b"\xFF\xFE\0\xD8[\0",
        b"\x1F\x8B\x08",
    ];
    assert_snapshot!(
        files.map(|bytes| show(&decode_text("f.json", bytes.into()).unwrap_err())).concat()
    );
}
