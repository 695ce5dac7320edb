//! The command lines of the last release must keep working.

use crate::outcome;

const INPUTS: &str = "--model --data --context --max-query-bytes --max-model-bytes --max-data-bytes \
    --max-tree-bytes --max-nesting --max-binding-work --max-type-size --max-tree-nodes --max-steps \
    --max-memory --max-result-bytes --max-call-depth";
const COMPILING: &str = "--lang --let --as --inline --funcletize --without js es3 csharp ext sympl";

/// Each command, with its options and the values that they list.
const COMMANDS: [(&str, &[&str]); 8] = [
    ("run", &[INPUTS, COMPILING, "--file --format json jsonl table"]),
    ("compile", &[INPUTS, COMPILING, "--file --emit tokens ast bindings type tree json"]),
    ("to-js", &[INPUTS, COMPILING, "--file --tree --target"]),
    ("explain", &[INPUTS, COMPILING, "--file"]),
    ("model", &[INPUTS]),
    ("repl", &[INPUTS, COMPILING]),
    ("batch", &[INPUTS, COMPILING]),
    ("completions", &["bash zsh fish elvish powershell"]),
];

#[test]
fn every_released_option_is_still_there() {
    for (command, groups) in COMMANDS {
        let (help, status) = outcome(&[command, "--help"], "");
        assert_eq!(status, 0, "{help}");
        let words: Vec<_> = help.split([' ', '\n', ',', ']', ':']).collect();
        for word in groups.iter().flat_map(|group| group.split_whitespace()) {
            assert!(words.contains(&word), "`relinq {command}` has lost `{word}`");
        }
    }
}
