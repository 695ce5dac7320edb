//! Requests and answers as lines of JSON: the protocol of `relinq batch` and of the C ABI.

use std::collections::BTreeMap;

use relinq_base::{Diagnostic, ErrorKind, Span};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;

use crate::options::WantedType;
use crate::{Data, Error, Language, Options, Query, RuleGroup, Rules, Target, TreeLayout};
use crate::{catch_panic, codes};

/// Answers requests about one model and its data. Any number of threads may share it.
///
/// ```
/// let batch = relinq::Batch::new(relinq::Data::sample(), relinq::Options::new());
/// assert_eq!(batch.answer(r#"{"command": "run", "source": "7 / 2"}"#), r#"{"type":"int","value":3}"#);
/// ```
#[derive(Clone, Debug)]
pub struct Batch {
    data: Data,
    defaults: Options,
}

#[derive(Deserialize)]
struct Request<'a> {
    #[serde(default, borrow, deserialize_with = "any_json")]
    id: Option<&'a RawValue>,
    command: Command,
    source: Option<String>,
    #[serde(borrow)]
    tree: Option<&'a RawValue>,
    lang: Option<Language>,
    #[serde(rename = "as")]
    wanted: Option<String>,
    #[serde(rename = "let", default, borrow)]
    values: BTreeMap<String, &'a RawValue>,
    #[serde(default)]
    parameters: BTreeMap<String, String>,
    funcletize: Option<bool>,
    #[serde(default)]
    without: Vec<String>,
    inline: Option<bool>,
    #[serde(default)]
    emit: Emit,
    #[serde(default)]
    target: Edition,
    cursor: Option<usize>,
}

/// The one field that is read even from a request that is otherwise at fault.
#[derive(Deserialize)]
struct Identified<'a> {
    #[serde(default, borrow, deserialize_with = "any_json")]
    id: Option<&'a RawValue>,
}

/// A field that is there, even if it is `null`.
fn any_json<'a, D: Deserializer<'a>>(field: D) -> Result<Option<&'a RawValue>, D::Error> {
    Deserialize::deserialize(field).map(Some)
}

/// Reads an object. On its own, serde would take an array for the fields in their order.
fn parse<'a, T: Deserialize<'a>>(request: &'a str) -> Result<T, Error> {
    if !request.trim_start().starts_with('{') {
        return Err(invalid("the request is not a JSON object"));
    }
    serde_json::from_str(request)
        .map_err(|cause| invalid(format!("the request is not valid: {cause}")))
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Command {
    Compile,
    Run,
    ToJs,
    Explain,
    Complete,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Emit {
    #[default]
    Tree,
    Json,
    Type,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Edition {
    #[default]
    Js,
    Es3,
}

#[derive(Serialize)]
struct Fault<'a> {
    kind: &'static str,
    code: &'static str,
    message: &'a str,
    span: Span,
    #[serde(skip_serializing_if = "Option::is_none")]
    exception: Option<&'static str>,
    #[serde(flatten)]
    place: Option<Place<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
}

#[derive(Serialize)]
struct Place<'a> {
    file: &'a str,
    line: usize,
    column: usize,
}

impl<'a> From<&'a Diagnostic> for Fault<'a> {
    fn from(diagnostic: &'a Diagnostic) -> Self {
        // The only data in a request are its named values.
        let kind = if diagnostic.kind() == ErrorKind::Data {
            ErrorKind::Request
        } else {
            diagnostic.kind()
        };
        Self {
            kind: kind.name(),
            code: diagnostic.code().name(),
            message: diagnostic.message(),
            span: diagnostic.span().unwrap_or_default(),
            exception: diagnostic.exception(),
            place: diagnostic.location().map(|place| Place {
                file: &place.file,
                line: place.line,
                column: place.column,
            }),
            notes: diagnostic.notes(),
            help: diagnostic.help(),
        }
    }
}

/// The members of an answer, each with its JSON.
type Answer = Vec<(&'static str, String)>;

fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_else(|_| "null".to_owned())
}

fn line(answer: &Answer) -> String {
    let mut line =
        String::with_capacity(answer.iter().map(|(key, value)| key.len() + value.len() + 5).sum());
    for (key, value) in answer {
        line.extend([if line.is_empty() { "{\"" } else { ",\"" }, key, "\":", value]);
    }
    line + "}"
}

fn failure(error: &Error) -> Answer {
    let faults: Vec<_> = error.diagnostics().map(Fault::from).collect();
    let mut answer = vec![("error", json(&Fault::from(error.first())))];
    answer.extend((faults.len() > 1).then(|| ("errors", json(&faults))));
    answer
}

fn invalid(message: impl Into<String>) -> Error {
    Diagnostic::new(codes::INVALID_REQUEST, message).into()
}

impl Batch {
    /// Answers with `data` and its model. What a request leaves unsaid is taken from `defaults`.
    pub fn new(data: Data, defaults: Options) -> Self {
        Self { data, defaults }
    }

    /// The answer to one request, on one line. A failure is an answer too, and so is a panic.
    pub fn answer(&self, request: &str) -> String {
        let (id, outcome) = match parse::<Request<'_>>(request) {
            Ok(request) => (request.id, catch_panic(|| self.serve(&request))),
            Err(error) => (parse(request).ok().and_then(|Identified { id }| id), Err(error)),
        };
        let mut answer = outcome.unwrap_or_else(|error| failure(&error));
        if let Some(id) = id {
            answer.insert(0, ("id", id.get().replace(['\r', '\n'], " ")));
        }
        line(&answer)
    }

    /// The answer that reports `error`, for a request that could not even be read.
    pub fn refusal(error: &Error) -> String {
        line(&failure(error))
    }

    fn serve(&self, request: &Request<'_>) -> Result<Answer, Error> {
        let (model, options) = (self.data.model(), self.options(request)?);
        let source =
            || request.source.as_deref().ok_or_else(|| invalid("the request has no `source`"));
        let query = || match (request.tree, &request.source) {
            (Some(_), Some(_)) => Err(invalid("the request has both a `source` and a `tree`")),
            (Some(tree), None) => model.read_tree(tree.get(), &options.clone().file_name("tree")),
            (None, _) => model.compile_with(source()?, &options),
        };
        let typed = |query: &Query, member: Option<_>| {
            [("type", json(&query.type_name()))].into_iter().chain(member).collect()
        };
        Ok(match request.command {
            Command::Compile => {
                let query = query()?;
                let tree = match request.emit {
                    Emit::Tree => Some(("tree", json(&query.tree_text(TreeLayout::OneLine)?))),
                    Emit::Json => Some(("tree", query.tree_json())),
                    Emit::Type => None,
                };
                typed(&query, tree)
            }
            Command::Run => {
                let query = query()?;
                typed(&query, Some(("value", query.run(&self.data)?)))
            }
            Command::ToJs => {
                let target =
                    if let Edition::Es3 = request.target { Target::Es3 } else { Target::Js };
                vec![("js", json(&query()?.to_js(target)?))]
            }
            Command::Explain => vec![("decisions", json(&model.explain(source()?, &options)?))],
            Command::Complete => {
                let text = source()?;
                let typed = text.get(..request.cursor.unwrap_or(text.len()));
                let found = model.complete(
                    typed.ok_or_else(|| {
                        invalid("`cursor` is not the offset of a character of `source`")
                    })?,
                    &options,
                )?;
                vec![("span", json(&found.span)), ("items", json(&found.items))]
            }
        })
    }

    fn options(&self, request: &Request<'_>) -> Result<Options, Error> {
        const MOST_NAMED_VALUES: usize = 1000;
        if request.values.len() + request.parameters.len() > MOST_NAMED_VALUES {
            return Err(invalid(format!(
                "the request has more than {MOST_NAMED_VALUES} named values"
            )));
        }
        let mut options = self.defaults.clone();
        options.language = request.lang.unwrap_or(options.language);
        options.inline = request.inline.unwrap_or(options.inline);
        options.wanted = request.wanted.as_ref().map(WantedType::new).or(options.wanted);
        if let Some(is_wanted) = request.funcletize {
            options.funcletize = is_wanted.then(|| options.funcletize.unwrap_or(Rules::ALL));
        }
        for name in &request.without {
            let group = RuleGroup::named(name).ok_or_else(|| {
                invalid(format!("`{name}` is not a group of the funcletizer's rules"))
            })?;
            options.funcletize = options.funcletize.map(|rules| rules.without(group));
        }
        for (name, ty) in &request.parameters {
            options = options.parameter(name, ty);
        }
        for (key, value) in &request.values {
            options = match key.split_once(':') {
                Some((name, ty)) => options.typed_value(name.trim(), ty, value.get()),
                None => options.value(key, value.get()),
            };
        }
        Ok(options)
    }
}
