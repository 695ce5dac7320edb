//! `--filter`, with each source of data and each way to ask.

use crate::outcome;

const OWN_STAFF: [&str; 4] = ["--filter", "Employee=e => e.ManagerId == user", "--let", "user=1"];
const STAFF: &str = "ctx.Companies.Sum(c => c.Employees.Count)";

fn printed(arguments: &[&str], options: &[&str], input: &str) -> String {
    outcome(&[arguments, options].concat(), input).0
}

#[test]
fn a_filter_holds_in_every_command() {
    assert_eq!(printed(&["run", STAFF], &OWN_STAFF, ""), "1\n");
    assert_eq!(printed(&["repl"], &OWN_STAFF, STAFF), "1\n");
    assert_eq!(printed(&["run", "--lang", "ecma", "ctx.employees.length"], &OWN_STAFF, ""), "1\n");
}

#[test]
fn a_request_cannot_replace_the_values_of_a_filter() {
    let request =
        r#"{"source": "ctx.Employees.Select(e => e.ManagerId + user)", "let": {"user": 30}}"#;
    let answer = printed(&["batch"], &OWN_STAFF, request);
    assert!(answer.ends_with("\"value\":[31]}\n"), "{answer}");
}

#[test]
fn a_filter_holds_on_files_and_may_be_in_ecma() {
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("model.cs");
    std::fs::write(
        &model,
        "public class AContext { public Row[] Rows; } public class Row { public int N; }",
    )
    .unwrap();
    let (rows, sum) =
        (r#"[{"N": 1}, {"N": 20}, {"N": 300}]"#, "ctx.rows.reduce((sum, r) => sum + r.N, 0)");
    let inferred = ["--data", "rows=-", "--filter", "Row=r => r.N > 1"];
    assert_eq!(printed(&["run", sum], &inferred, rows), "320\n");
    let declared =
        ["--model", model.to_str().unwrap(), "--data", "rows=-", "--filter", "Row=r => r.n % 20"];
    assert_eq!(printed(&["run", "ctx.Rows.Sum(r => r.N)"], &declared, rows), "1\n");
}

#[test]
fn a_faulty_filter_stops_the_program() {
    assert_eq!(outcome(&["batch", "--filter", "e => true"], "").1, 2);
    let (text, status) = outcome(&["batch", "--filter", "Employee=e => e.Nmae"], "");
    assert!(status == 1 && text.contains("the filter of Employee"), "{text}");
}
