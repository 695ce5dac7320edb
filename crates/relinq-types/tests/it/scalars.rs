//! Constants read from text.
#![cfg(test)]

use relinq_types::{Constant, Primitive};

#[test]
fn doubtful_text_is_no_constant() {
    for (ty, texts) in [
        (Primitive::Char, &["", "ab", "😀"][..]),
        (Primitive::DateOnly, &["2023-02-29", "0000-01-01", "2008-11-07T00:00", "2008-1-7"]),
        (Primitive::DateTime, &["03/04/2024", "2024", "2024-03-04T24:00", "2024-03-04T10:00 "]),
        (Primitive::DateTimeOffset, &["0001-01-01T00:00+01:00", "2024-03-04T10:00+14:01"]),
        (Primitive::TimeSpan, &["1", "25:00:00", "00:60", "10675199.02:48:05.4775808"]),
        (Primitive::Guid, &["nonsense", "4ba1a9c5-0000-4420-bde5"]),
    ] {
        for text in texts {
            assert_eq!(Constant::from_text(ty, text), None, "{text}");
        }
    }
}
