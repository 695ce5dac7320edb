//! Putting queries to a model, for every module.

use relinq::{Data, Model, Options};

pub(crate) fn load(model: &str, json: &str) -> Data {
    Model::from_csharp(model).unwrap().read_json(json).unwrap()
}

/// The result of `query`, or the message of its error.
pub(crate) fn answer_with(data: &Data, query: &str, options: &Options) -> String {
    let result = data.model().compile_with(query, options).and_then(|query| query.run(data));
    result.unwrap_or_else(|error| error.first().message().into())
}

/// Each query must give its result, or fail with its message.
#[track_caller]
pub(crate) fn check_with(data: &Data, options: &Options, cases: &[(&str, &str)]) {
    let answers =
        cases.iter().map(|&(query, wanted)| (query, wanted, answer_with(data, query, options)));
    let wrong = answers.filter(|(_, wanted, given)| wanted != given);
    let wrong: String = wrong
        .map(|(query, wanted, given)| format!("\n{query}\n  wanted {wanted}\n  given  {given}"))
        .collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[track_caller]
pub(crate) fn check(data: &Data, cases: &[(&str, &str)]) {
    check_with(data, &Options::new(), cases);
}
