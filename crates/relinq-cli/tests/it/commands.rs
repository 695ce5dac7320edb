//! Each command's output and exit status, with good input and bad.

use std::fs;
use std::io::Read;
use std::process::Stdio;

use insta::assert_snapshot;
use tempfile::TempDir;

use crate::{feed, relinq};

/// A scratch folder to run the program in, and a record of what it did there.
struct Session {
    folder: TempDir,
    transcript: String,
}

impl Session {
    fn new(files: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, contents) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, contents).unwrap();
        }
        Self { folder, transcript: String::new() }
    }

    /// Runs with `options`, which are split at spaces, and then `query` unless it is empty.
    fn run(&mut self, options: &str, query: &str) -> &mut Self {
        self.pipe("", options, query)
    }

    /// The same with standard input. Lines of standard error are recorded after `! `.
    fn pipe(&mut self, input: &str, options: &str, query: &str) -> &mut Self {
        let arguments: Vec<_> =
            options.split(' ').chain([query]).filter(|it| !it.is_empty()).collect();
        let output = feed(relinq(&arguments).current_dir(&self.folder), input.as_bytes());
        self.transcript += format!("$ relinq {options} {query}").trim_end();
        self.transcript += &format!("\n{}", str::from_utf8(&output.stdout).unwrap());
        for line in str::from_utf8(&output.stderr).unwrap().lines() {
            self.transcript += &format!("{}\n", format!("! {line}").trim_end());
        }
        self.transcript += &format!("[{}]\n\n", output.status.code().unwrap());
        self
    }
}

#[test]
fn values_in_each_format() {
    let rows = r#"[{"名前": "日本", "n": 1.50, "tags": ["a"]}, {"名前": "a\nb\u001b", "n": null, "tags": []}]"#;
    let mut session = Session::new(&[("rows.json", rows.as_bytes())]);
    for format in ["json", "jsonl", "table"] {
        for query in
            ["ctx.rows", "[10, 2]", "{A: 19.90 * 1, B: true}", "'text'", "ctx.rows.Take(0)"]
        {
            session.run(&format!("run --data rows.json --format {format}"), query);
        }
    }
    assert_snapshot!(session.transcript);
}

#[test]
fn every_phase_can_be_printed() {
    let mut session = Session::new(&[]);
    for phase in ["tokens", "ast", "bindings", "type", "tree", "json"] {
        session.run(&format!("compile --let n=2 --emit {phase}"), "n + 0.5");
    }
    session
        .run("compile --funcletize --let n=2", "n + 0.5")
        .run("to-js --inline --as Func<Company,decimal>", "c => c.Payroll")
        .run("to-js --lang csharp --target es3", "from c in ctx.Companies select c.Name")
        .run("explain", "[1].Contains(2)")
        .run("explain", "1");
    assert_snapshot!(session.transcript);
}

#[test]
fn groups_of_rules_can_be_switched_off() {
    let simplified = |without: &[&str]| {
        let command = ["to-js", "--funcletize", "ctx.Companies.Count(c => !!(c.Id + 0 > 1))"];
        String::from_utf8(feed(relinq(&command).args(without), b"").stdout).unwrap()
    };
    assert_eq!(simplified(&[]), "ctx.Companies.Count(c => c.Id > 1)\n");
    assert_eq!(
        simplified(&["--without", "arithmetic"]),
        "ctx.Companies.Count(c => c.Id + 0 > 1)\n"
    );
    assert_eq!(
        simplified(&["--without", "arithmetic", "--without", "logic"]),
        "ctx.Companies.Count(c => !!(c.Id + 0 > 1))\n"
    );
}

#[test]
fn a_tree_is_read_back() {
    let tree = feed(&mut relinq(&["compile", "--emit", "json", "1 + ctx.Companies.Count()"]), b"");
    let script = feed(&mut relinq(&["to-js", "--tree", "-"]), &tree.stdout);
    assert_eq!(str::from_utf8(&script.stdout).unwrap(), "1 + ctx.Companies.Count()\n");
}

#[test]
fn input_comes_from_files_folders_and_pipes() {
    let utf16 = "\u{FEFF}// one\r\n'é' + 1\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    let mut session = Session::new(&[
        ("app/Shop.cs", b"public class ShopContext { public List<Order> Orders { get; set; } }"),
        ("app/Models/Order.cs", b"public record Order(int Id);"),
        ("app/obj/Order.cs", b"public record Order(int Stale);"),
        ("app/notes.txt", b"not C#"),
        ("a=b.json", b"{\"x\": 1}"),
        ("export.json", b"[{\"id\": 7}]"),
        ("query.js", &utf16.collect::<Vec<_>>()),
    ]);
    session
        .run("run --model app --model app/Shop.cs --data Orders=export.json", "ctx.Orders")
        .run("model --model app", "")
        .run("model --data export.json", "")
        .run("run --data a=b.json", "ctx.x")
        .run("run --file query.js", "")
        .pipe("1 + 2", "run", "-")
        .pipe("[1, 2]", "run --data -", "ctx.stdin.Sum()")
        .run("run --let day:DateTime=\"2024-02-29\"", "day.Month")
        .run("run", "-1 + 3")
        .run("run -h2 --let h2=5", "")
        .run("run --", "-(-1)");
    assert_snapshot!(session.transcript);
}

#[test]
fn faults_in_the_input_give_status_1() {
    let mut session = Session::new(&[
        ("bad.cs", b"public class A { int }"),
        ("bad.json", b"[1,\n oops]"),
        ("latin.js", b"'caf\xE9'"),
        ("wrong.js", b"1 +\n  missing"),
        ("empty/notes.txt", b""),
    ]);
    session
        .run("run --file wrong.js", "")
        .run("run", "[1, 0].Select(n => 1 / n)")
        .run("run --file latin.js", "")
        .run("run --model bad.cs", "1")
        .run("run --model empty", "1")
        .run("run --data bad.json", "1")
        .run("run --data absent.json", "1")
        .run("run --max-data-bytes 3 --data bad.json", "1")
        .pipe("1 + 2", "run --max-query-bytes 4", "-")
        .run("run --max-steps 1000", "Enumerable.Range(0, 1000000).Count(n => n < 0)")
        .run("run --let n:int=1.5", "n");
    assert_snapshot!(session.transcript);
}

#[test]
fn a_wrong_command_line_gives_status_2() {
    let mut session = Session::new(&[]);
    session
        .run("run", "")
        .run("run --file a.js", "1")
        .run("run --funcletise", "1")
        .run("run -m a.cs", "1")
        .run("run --lang c#", "-1 + 3")
        .run("run --let n", "1")
        .run("run --let city=Oslo", "city")
        .run("run --context Shop", "1")
        .run("run --data Orders=", "1")
        .run("run --data -", "-")
        .run("batch --data -", "");
    assert_snapshot!(session.transcript);
}

#[test]
fn help_and_completions_know_every_limit() {
    for arguments in [&["run", "--help"], &["completions", "bash"]] {
        let output = feed(&mut relinq(arguments), b"");
        let text = str::from_utf8(&output.stdout).unwrap();
        assert!(output.status.success());
        assert!(
            relinq::Limit::ALL
                .iter()
                .all(|limit| text.contains(&format!("--max-{}", limit.name())))
        );
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut command = relinq(&["run", "--format", "jsonl", "Enumerable.Range(0, 100000000)"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut start = [0; 4];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((&start, output.status.code(), &output.stderr[..]), (b"0\n1\n", Some(0), &b""[..]));
}

#[test]
fn the_repl_goes_on_after_faults_and_over_lines() {
    let entries = "1 +\n2\nmissing\n\n:type [1,\n2]\n:tree 1\n:lang csharp\n:js (long)n\n:format table\n\
        new[] { new { A = 1 } }\n:lang cobol\n:what\n:help\n:q\n3\n";
    let mut session = Session::new(&[]);
    session.pipe(entries, "repl --let n=2", "").pipe("1\n(2 +\n", "repl", "");
    assert_snapshot!(session.transcript);
}

#[test]
fn the_value_of_an_option_is_never_taken_for_the_query() {
    let status = |arguments: &[&str]| crate::relinq(arguments).output().unwrap().status.code();
    assert_eq!(status(&["run", "--max-nesting", "-1", "7"]), Some(2));
    assert_eq!(status(&["run", "--funcletize", "-1"]), Some(0));
}

#[test]
fn a_table_is_bounded_with_its_padding() {
    let query = "Enumerable.Range(0, 1000).Select(i => ({a: ''.PadLeft(i == 0 ? 1000 : 0), b: 1}))";
    let output =
        crate::relinq(&["run", "--format", "table", "--max-result-bytes", "100000", query])
            .output()
            .unwrap();
    assert!(
        output.stdout.is_empty()
            && String::from_utf8(output.stderr).unwrap().contains("max-result-bytes")
    );
}
