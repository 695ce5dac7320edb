//! Every diagnostic code is distinct, and some test expects it.

use std::collections::BTreeSet;
use std::path::Path;

/// The text of every test and snapshot of the workspace's crates.
fn tests() -> String {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let files = walkdir::WalkDir::new(crates).into_iter().map(|entry| entry.unwrap().into_path());
    files
        .filter(|path| path.strip_prefix(crates).unwrap().iter().any(|part| part == "tests"))
        .filter(|path| path.extension().is_some_and(|it| it == "rs" || it == "snap"))
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect()
}

#[test]
fn every_code_is_expected_by_a_test() {
    let (tests, mut seen) = (tests(), BTreeSet::new());
    let mut untested = Vec::new();
    for name in relinq::codes::every_code().map(|code| code.name()) {
        assert!(seen.insert(name), "two codes are called `{name}`");
        if !tests.contains(&format!("[{name}]")) && !tests.contains(&format!("\"{name}\"")) {
            untested.push(name);
        }
    }
    assert!(untested.is_empty(), "no test or snapshot has the codes {untested:?}");
}
