//! The loop of `relinq batch`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::Value;

use crate::{feed, relinq};

const REQUEST: &str = r#"{"command": "run", "source": "7 / 2"}"#;
const ANSWER: &str = r#"{"type":"int","value":3}"#;

#[test]
fn every_line_gets_one_answer() {
    let too_long = format!(r#"{{"command": "run", "source": "{}"}}"#, " ".repeat(200_000));
    let marked = format!("\u{FEFF}{REQUEST}\r");
    let lines = [marked.as_bytes(), b"", b"\xFF", b"[", too_long.as_bytes(), REQUEST.as_bytes()];
    let mut batch = relinq(&["batch", "--max-tree-bytes", "100", "--max-query-bytes", "100"]);
    let output = feed(&mut batch, &lines.join(&b'\n'));
    let outcome = |line: &str| match &serde_json::from_str::<Value>(line).unwrap()["error"]["code"]
    {
        Value::String(code) => code.clone(),
        _ => line.to_owned(),
    };
    let outcomes: Vec<_> = str::from_utf8(&output.stdout).unwrap().lines().map(outcome).collect();
    let invalid = "invalid-request";
    assert_eq!(outcomes, [ANSWER, invalid, invalid, invalid, "max-tree-bytes", ANSWER]);
    assert!(output.status.success());
}

#[test]
fn an_id_is_copied_even_from_a_faulty_request() {
    let requests = br#"{"command": "run", "source": "1", "id": null}
        {"command": "walk", "id": [7]}
        ["run", "1"]"#;
    let output = feed(&mut relinq(&["batch"]), requests);
    let starts = [r#"{"id":null,"type""#, r#"{"id":[7],"error""#, r#"{"error""#];
    let answers: Vec<_> = str::from_utf8(&output.stdout).unwrap().lines().collect();
    assert_eq!(answers.len(), starts.len());
    answers.iter().zip(starts).for_each(|(it, start)| assert!(it.starts_with(start), "{it}"));
}

#[test]
fn an_answer_is_not_held_back_by_half_of_the_next_request() {
    let mut child =
        relinq(&["batch"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut requests = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    let (first, second) = REQUEST.split_at(9);
    for part in [format!("{REQUEST}\n{first}"), format!("{second}\n")] {
        requests.write_all(part.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), ANSWER);
    }
    drop(requests);
    assert!(child.wait().unwrap().success());
}

#[test]
fn options_are_the_defaults_of_requests() {
    let requests = br#"{"command": "run", "source": "(long)n"}
        {"command": "run", "lang": "js", "source": "[n]"}"#;
    let output = feed(&mut relinq(&["batch", "--lang", "csharp", "--let", "n=2"]), requests);
    let wanted = "{\"type\":\"long\",\"value\":2}\n{\"type\":\"int[]\",\"value\":[2]}\n";
    assert_eq!(str::from_utf8(&output.stdout).unwrap(), wanted);
}
