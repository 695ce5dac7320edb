//! Runs the commands that the manual shows, and compares their output.
//!
//! In a `console` block, each line that starts with `$ ` goes to `sh` at the root of the project,
//! with the lines that a trailing `\` joins to it. The lines below it must be its output, standard
//! error included; a line `…` stands for any lines. The commands of a block share one `$TMPDIR`.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{PROGRAM, feed, root};

#[test]
fn commands_print_what_the_manual_shows() {
    let pages =
        [root().to_owned(), root().join("docs")].map(|folder| fs::read_dir(folder).unwrap());
    let pages = pages.into_iter().flatten().map(|entry| entry.unwrap().path());
    let (mut count, mut faults) = (0, Vec::new());
    for page in pages.filter(|path| path.extension().is_some_and(|it| it == "md")) {
        for block in fs::read_to_string(&page).unwrap().split("```console\n").skip(1) {
            let scratch = tempfile::tempdir().unwrap();
            for (command, shown) in examples(block) {
                count += 1;
                let printed = run(&command, scratch.path());
                if !agrees(&shown, &printed.lines().map(str::trim_end).collect::<Vec<_>>()) {
                    faults.push(format!("{}: $ {command}\nprints\n{printed}", page.display()));
                }
            }
        }
    }
    assert!(count > 0, "the manual shows no commands");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Each command of a block, and the lines shown below it.
fn examples(block: &str) -> Vec<(String, Vec<&str>)> {
    let mut examples: Vec<(String, Vec<_>)> = Vec::new();
    for line in block.lines().take_while(|&line| line != "```") {
        match (examples.last_mut(), line.strip_prefix("$ ")) {
            (Some((command, _)), _) if command.ends_with('\\') => *command += &format!("\n{line}"),
            (_, Some(command)) => examples.push((command.to_owned(), Vec::new())),
            (Some((_, shown)), None) => shown.push(line.trim_end()),
            (None, None) => panic!("a `console` block must start with `$ `, not with {line:?}"),
        }
    }
    examples
}

fn run(command: &str, scratch: &Path) -> String {
    let programs = Path::new(PROGRAM).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let script = format!("exec 2>&1\n{}", command.replace("cargo run -q --", "relinq"));
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).current_dir(root()).env("PATH", path).env("TMPDIR", scratch);
    String::from_utf8(feed(&mut shell, b"").stdout).unwrap()
}

fn agrees(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        (["…", rest @ ..], _) => {
            (0..=printed.len()).any(|skipped| agrees(rest, &printed[skipped..]))
        }
        ([first, shown @ ..], [other, printed @ ..]) => first == other && agrees(shown, printed),
        _ => shown.is_empty() && printed.iter().all(|line| line.is_empty()),
    }
}
