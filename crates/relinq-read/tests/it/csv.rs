//! CSV as people save it.

use insta::assert_snapshot;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use relinq_read::{CsvOptions, DateOrder, DecimalMark};

use super::{events, file, read, show};

/// The values of a column with these `cells`, in a file separated by `;`.
fn column(cells: &str) -> String {
    let rows: String = cells.split('|').map(|cell| format!("x;{cell}\n")).collect();
    let text = read("t.csv", format!("k;v\n{rows}"));
    text.replace("{k:'x' v:", "").replace(['[', ']', '}'], "")
}

/// What is said of each text, with the events if it is read after all.
fn outcomes(texts: &[&str]) -> String {
    let outcome = |text: &str| match file("t.csv", text).and_then(|it| events(&it)) {
        Ok((rows, warnings)) => warnings.iter().map(show).collect::<String>() + &rows + "\n",
        Err(error) => show(&error),
    };
    texts.iter().map(|text| format!("{text:?}\n{}\n", outcome(text))).collect()
}

#[test]
fn every_layout_gives_the_clean_table() {
    let clean = "[{id:1 name:'Bø, Ann' sum:1.5} {id:2 name:'Li' sum:null}]";
    for text in [
        "id,name,sum\n1,\"Bø, Ann\",1.5\n2,Li,\n",
        "\u{FEFF}id;name;sum\r\n1;Bø, Ann;1,5\r\n2;Li;",
        "id\tname\tsum\r1\tBø, Ann\t1.5\r2\tLi\tNULL\r",
        "id|name|sum\n1|Bø, Ann|1.5\n2|Li|n/a\n",
        "sep=;\nid;name;sum\n1;Bø, Ann;1.5\n2;Li;\n",
        "\"id\",\"name\",\"sum\"\n\"1\",\"Bø, Ann\",\"1.5\"\n\"2\",\"Li\",\"\"\n",
        "id , name, sum\n1, \"Bø, Ann\" , 1.5\n2,  Li ,\n",
        "Sales by name,,\n,,\nid,name,sum\n\n1,\"Bø, Ann\",1.5\n   \n2,Li,\n,,\n,,\n",
        "# Exported: today\n# By: us, again\nid,name,sum\n1,\"Bø, Ann\",1.5\n# more\n2,Li,\n",
        "id,name,sum,\n1,\"Bø, Ann\",1.5,\n2,Li,,\n",
        "id,name,sum\n1,\"Bø, Ann\",1.5\nid,name,sum\n2,Li,\n",
    ] {
        assert_eq!(read("t.csv", text), clean, "{text:?}");
        assert_eq!(read("stdin", text), clean, "{text:?}");
    }
    let unicode_text = "\u{FEFF}id\tname\tsum\r\n1\tBø, Ann\t1,5\r\n2\tLi\t\r\n";
    let bytes: Vec<_> = unicode_text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read("t.txt", bytes), clean);
}

#[test]
fn unusual_tables() {
    for (text, expected) in [
        ("a,b\n", "[]"),
        ("price\n1,5\n2,25\n", "[{price:1.5} {price:2.25}]"),
        (",a\n0,x\n", "[{Column1:0 a:'x'}]"),
        ("town,2023,2024\nOslo,1,2\n", "[{town:'Oslo' 2023:1 2024:2}]"),
        ("a,b\n\"x \"\"y\"\"\nz\",5'10\"\n", "[{a:'x \"y\"\nz' b:'5'10\"'}]"),
        ("a\tb\n\"Al\" Y\t1\n", "[{a:'\"Al\" Y' b:1}]"),
        ("a,b\n1,x;y\n2,z;w\n", "[{a:1 b:'x;y'} {a:2 b:'z;w'}]"),
        ("a,b\nx,1.234\n", "[{a:'x' b:1.234}]"),
    ] {
        assert_eq!(read("t.csv", text), expected, "{text:?}");
    }
}

#[test]
fn a_column_is_typed_by_all_of_its_cells() {
    for (cells, expected) in [
        ("1|-2|+3|1e3|\u{2212}4", "1 -2 3 1e3 -4"),
        ("1,234|12,5", "1.234 12.5"),
        ("1,234|1,234.5", "1234 1234.5"),
        ("1.234|1.234,5|1\u{A0}000", "1234 1234.5 1000"),
        ("0,125|,5", "0.125 0.5"),
        ("NaN|-inf|NA", "NaN -Infinity null"),
        ("TRUE|false|", "true false null"),
        ("12345|00123", "'12345' '00123'"),
        ("=\"007\"|NA|\\N", "'007' 'NA' null"),
        ("+4712345678|+4787654321", "'+4712345678' '+4787654321'"),
        ("192.168.100.200", "'192.168.100.200'"),
        ("123456789012345678901234567890123", "'123456789012345678901234567890123'"),
        ("03/04/2024|31/01/2024", "'2024-04-03' '2024-01-31'"),
        ("3/4/2024 1:05 PM|1/31/2024 12:00:09 AM", "'2024-03-04T13:05:00' '2024-01-31T00:00:09'"),
        ("03.04.2024|2024/04/03|3 Apr 2024|April 3, 2024", &["'2024-04-03'"; 4].join(" ")),
        (
            "2024-01-05 11:30:00 +01:00|2024-01-05 10:30:00 UTC",
            "'2024-01-05T11:30:00+01:00' '2024-01-05T10:30:00Z'",
        ),
    ] {
        assert_eq!(column(cells), expected, "{cells}");
    }
}

#[test]
fn other_columns_or_options_settle_what_is_ambiguous() {
    assert_eq!(
        read("t.csv", "a;b;c;d\n1.234;0,5;03/04/2024;01/31/2024\n"),
        "[{a:1234 b:0.5 c:'2024-03-04' d:'2024-01-31'}]"
    );
    let mut options = CsvOptions::default();
    (options.decimal_mark, options.date_order) =
        (Some(DecimalMark::Comma), Some(DateOrder::DayFirst));
    let file = file("t.csv", "a,b\n1.234,03/04/2024\n").unwrap().with_csv_options(options);
    assert_eq!(events(&file).unwrap().0, "[{a:1234 b:'2024-04-03'}]");
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    assert_snapshot!(outcomes(&[
        "",
        "a,b\n1,2\n3,4,5\n",
        "a,b,c\n1,2,3\n4,5,6\nSource: us\n",
        "a,b\n1,\"open\n2,x\n",
        "a,b\n1,\"x \\\"y\\\"\"\n",
        "id,day\n1,03/04/2024\n2,05/04/2024\n",
        "id;sum\n1;1,234\n",
        "id;sum\n1;1.234\n",
        "id\tsum\n1\t1,234\n",
    ]));
}

#[test]
fn what_may_be_misread_gets_a_warning() {
    assert_snapshot!(outcomes(&[
        "Report\na,b\n1,2\n",
        "Who,,How much\nid,name,sum\n1,x,2\n",
        "Ann,30\nBo,25\n",
        "a,a\n1,2\n",
        "name,sum\nx,1\ny,2\nTotal,3\n",
        "name,sum\nx,1\ny,#DIV/0!\nz,3\n",
        "name,sum\nx,$1\ny,$20\n",
        "name;sum\nx;1.5\ny;2,5\n",
        "name,day\nx,1/31/24\ny,2/1/24\n",
    ]));
}

#[test]
fn any_text_is_read_or_refused_in_place() {
    const PIECES: &[&str] = &[
        "a", "é", "1", "0", "234", ",", ";", "\t", "\n", "\r", "\"", " ", ".", "/", "#", "2024",
        "-", ":", "=", "\u{FEFF}", "sep=",
    ];
    let config = Config {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let pieces = prop::collection::vec(prop::sample::select(PIECES), 0..24);
    let checked = TestRunner::new(config).run(&pieces, |pieces| {
        match file("t.csv", pieces.concat()).and_then(|it| events(&it)) {
            Ok((rows, _)) => prop_assert!(rows.starts_with('[') && rows.ends_with(']')),
            Err(error) => prop_assert!(error.location().is_some()),
        }
        Ok(())
    });
    checked.unwrap();
}
