//! The five checks: what is asked about a case, and which answers pass.

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::json::{Object, same_text, same_value, string};
use crate::{feed, relinq};

/// Each field of a case that holds a source, and its language.
const LANGUAGES: [(&str, &str); 4] =
    [("js", "js"), ("cs", "csharp"), ("ext", "ext"), ("sympl", "sympl")];

/// A case in one of its languages.
pub(super) struct Spelling<'a> {
    group: &'a str,
    language: &'static str,
    /// As a JSON string.
    source: &'a str,
    case: Fields<'a>,
}

/// One check of one spelling.
pub(super) struct Verdict {
    /// The check, group, language and source: its line in the list of failing checks.
    pub(super) name: String,
    /// What was wanted and what came, if they differ.
    pub(super) fault: Option<String>,
}

/// A case or an answer.
#[derive(Clone, Default, Deserialize)]
struct Fields<'a>(#[serde(borrow)] Object<'a>);

impl<'a> Fields<'a> {
    fn get(&self, name: &str) -> Option<&'a RawValue> {
        self.0.get(name).copied()
    }

    fn text(&self, name: &str) -> Option<String> {
        Some(String::from_utf8_lossy(&string(self.get(name)?.get())?).into_owned())
    }

    fn error(&self, name: &str) -> Option<String> {
        serde_json::from_str::<Fields>(self.get("error")?.get()).ok()?.text(name)
    }

    fn has_text(&self, name: &str, wanted: &str) -> bool {
        self.text(name).is_some_and(|got| same_text(wanted, &got))
    }
}

/// The spellings of the case on `line`.
pub(super) fn spellings<'a>(group: &'a str, line: &'a str) -> impl Iterator<Item = Spelling<'a>> {
    let case: Fields = serde_json::from_str(line).unwrap();
    LANGUAGES.into_iter().filter_map(move |(field, language)| {
        Some(Spelling { group, language, source: case.get(field)?.get(), case: case.clone() })
    })
}

/// Runs every check on `spellings`, against the model and data in `folder`.
pub(super) fn check(folder: &Path, spellings: &[Spelling<'_>]) -> Vec<Verdict> {
    let mut batch = Batch { folder, answers: HashMap::new() };
    batch.ask(spellings.iter().flat_map(Spelling::requests));
    batch.ask(
        spellings.iter().filter_map(|spelling| spelling.recompilation(&batch)).collect::<Vec<_>>(),
    );
    let translations = spellings.iter().filter_map(Spelling::translation);
    node_parses(
        &translations
            .filter_map(|request| Some(batch.answer(&request).get("js")?.get().to_owned()))
            .collect::<Vec<_>>(),
    );
    spellings.iter().flat_map(|spelling| spelling.verdicts(&batch)).collect()
}

/// Each script, given as a JSON string, must be JavaScript.
fn node_parses(scripts: &[String]) {
    const PARSE: &str =
        "JSON.parse(fs.readFileSync(0, 'utf8')).forEach(text => new vm.Script(text))";
    if Command::new("node").arg("--version").output().is_err() {
        return eprintln!("Node is not installed, so the JavaScript is not put to it");
    }
    let output = feed(
        Command::new("node").args(["--eval", PARSE]),
        format!("[{}]", scripts.join(",")).as_bytes(),
    );
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// The answers of `relinq batch`, by their requests.
struct Batch<'a> {
    folder: &'a Path,
    answers: HashMap<String, String>,
}

impl Batch<'_> {
    fn ask(&mut self, requests: impl IntoIterator<Item = String>) {
        let mut requests: Vec<_> =
            requests.into_iter().filter(|it| !self.answers.contains_key(it)).collect();
        requests.sort_unstable();
        requests.dedup();
        let mut command = relinq(&["batch", "--model", "model.cs", "--data", "data.json"]);
        let output = feed(command.current_dir(self.folder), requests.join("\n").as_bytes());
        let answers: Vec<_> =
            str::from_utf8(&output.stdout).unwrap().lines().map(String::from).collect();
        let complaint = String::from_utf8_lossy(&output.stderr);
        assert_eq!(requests.get(answers.len()), None, "`batch` ended: {complaint}");
        self.answers.extend(requests.into_iter().zip(answers));
    }

    fn answer(&self, request: &str) -> Fields<'_> {
        serde_json::from_str(&self.answers[request]).unwrap()
    }
}

fn request(command: &str, language: &str, source: &str, funcletize: bool) -> String {
    format!(
        r#"{{"command":"{command}","lang":"{language}","source":{source},"funcletize":{funcletize}}}"#
    )
}

/// What an answer must be.
enum Wanted {
    Verdict,
    Outcome,
    Tree(String),
    TreeWithout(String),
}

impl Spelling<'_> {
    fn request(&self, command: &str, funcletize: bool) -> String {
        request(command, self.language, self.source, funcletize)
    }

    fn has(&self, field: &str) -> bool {
        self.case.get(field).is_some()
    }

    /// Each check but `roundtrip`, with its request and what is wanted of the answer.
    fn probes(&self) -> impl Iterator<Item = (&'static str, String, Wanted)> {
        let outcome = |is_wanted: bool| is_wanted.then_some(Wanted::Outcome);
        let throws = self.has("throws");
        let all = [
            ("bind", "compile", Some(Wanted::Verdict)),
            ("tree", "compile", self.case.text("tree").map(Wanted::Tree)),
            ("value", "run", outcome(self.has("value") || throws)),
            (
                "funcletize",
                "run",
                outcome(self.has("value") || throws && self.group == "funcletize"),
            ),
            ("funcletize", "compile", self.case.text("funcletized").map(Wanted::Tree)),
            ("funcletize", "compile", self.case.text("funcletized_lacks").map(Wanted::TreeWithout)),
        ];
        all.into_iter().filter_map(|(check, command, wanted)| {
            wanted.map(|wanted| (check, self.request(command, check == "funcletize"), wanted))
        })
    }

    fn translation(&self) -> Option<String> {
        (!self.has("error") && self.language != "sympl").then(|| self.request("to-js", false))
    }

    fn requests(&self) -> impl Iterator<Item = String> {
        self.probes().map(|(_, request, _)| request).chain(self.translation())
    }

    /// The request to compile the JavaScript that this was translated to.
    fn recompilation(&self, batch: &Batch<'_>) -> Option<String> {
        let script = batch.answer(&self.translation()?).get("js").map_or("\"\"", RawValue::get);
        Some(request("compile", "js", script, false))
    }

    fn verdicts(&self, batch: &Batch<'_>) -> Vec<Verdict> {
        let roundtrip = self.recompilation(batch).map(|request| {
            let tree = batch.answer(&self.request("compile", false)).text("tree");
            ("roundtrip", request, Wanted::Tree(tree.unwrap_or_default()))
        });
        let judge = |(check, request, wanted): (_, String, _)| Verdict {
            name: format!("{check} {} {} {}", self.group, self.language, self.source),
            fault: (!self.passes(&wanted, &batch.answer(&request))).then(|| {
                let (wanted, got) = (self.describe(&wanted), &batch.answers[&request]);
                format!("  asked  {request:.900}\n  wanted {wanted:.900}\n  got    {got:.900}")
            }),
        };
        self.probes().chain(roundtrip).map(judge).collect()
    }

    fn passes(&self, wanted: &Wanted, answer: &Fields<'_>) -> bool {
        let ty = self.case.text("type");
        match wanted {
            Wanted::Verdict if self.has("error") => {
                matches!(answer.error("kind").as_deref(), Some("syntax" | "type"))
            }
            Wanted::Verdict => {
                ty.map_or(answer.get("type").is_some(), |ty| answer.has_text("type", &ty))
            }
            Wanted::Outcome if self.has("throws") => {
                answer.error("exception") == self.case.text("throws")
            }
            Wanted::Outcome => {
                self.case.get("value").zip(answer.get("value")).is_some_and(|(wanted, got)| {
                    same_value(wanted, got, ty.is_some_and(|ty| ty.contains("double")))
                })
            }
            Wanted::Tree(tree) => answer.has_text("tree", tree),
            Wanted::TreeWithout(word) => {
                answer.text("tree").is_some_and(|tree| !tree.contains(word))
            }
        }
    }

    fn describe(&self, wanted: &Wanted) -> String {
        let either = |fields: [&str; 2]| {
            fields.iter().find_map(|field| self.case.get(field)).map(RawValue::to_string)
        };
        match wanted {
            Wanted::Verdict => either(["error", "type"]).unwrap_or_default(),
            Wanted::Outcome => either(["throws", "value"]).unwrap_or_default(),
            Wanted::Tree(tree) => tree.clone(),
            Wanted::TreeWithout(word) => format!("a tree without {word}"),
        }
    }
}
