//! The crate's modules import one another in one direction only.
#![cfg(test)]

use std::fs;
use std::path::Path;

/// The top-level modules. Each may import only those before it.
const LAYERS: &[&str] = &[
    "codes", "fault", "memory", "cache", "value", "runtime", "linq", "library", "compile",
    "program", "output", "data",
];

/// A delegate is a value that holds code, and code takes values: the language itself has this cycle.
const EXCEPTION: (&str, &str) = ("value/delegate.rs", "runtime::Function;");

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|&name| name == module)
}

/// The paths in `source` that lead up from the file at `path`, relative to `src`.
fn upward_imports(path: &str, source: &str) -> Vec<String> {
    let module = path.split(['/', '.']).next().unwrap();
    let own = layer(module).unwrap_or_else(|| panic!("`{module}` has no place among the layers"));
    let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let targets = code.flat_map(|line| line.split("crate::").skip(1));
    targets
        .filter(|&target| {
            let name = target.split(|c: char| !c.is_alphanumeric()).next().unwrap();
            // A name that `lib.rs` re-exports may come from any layer.
            layer(name).unwrap_or(LAYERS.len() - 1) > own && (path, target) != EXCEPTION
        })
        .map(|target| format!("{path}: crate::{target}"))
        .collect()
}

#[test]
fn no_module_imports_a_later_one() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut waiting, mut faults) = (vec![root.clone()], Vec::new());
    while let Some(path) = waiting.pop() {
        let name = path.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
        if path.is_dir() {
            waiting.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if name != "lib.rs" {
            faults.extend(upward_imports(&name, &fs::read_to_string(path).unwrap()));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn an_upward_import_is_found() {
    let source = "use crate::value::Value;\nuse crate::linq::all;\nuse crate::{Program, Run};";
    assert_eq!(upward_imports("runtime/run.rs", source).len(), 2);
}
