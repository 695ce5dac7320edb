//! Putting queries to a model, for every module.

use proptest::test_runner::{Config, RngSeed};
use relinq::{
    Data, Error, Language, Limit, Limits, Model, Options, Query, Rules, RunOptions, TreeLayout,
};

pub(crate) fn load(model: &str, json: &str) -> Data {
    Model::from_csharp(model).unwrap().read_json(json).unwrap()
}

/// Why `json` is not data of `model`.
pub(crate) fn refusal(model: &str, json: &str) -> String {
    Model::from_csharp(model).unwrap().read_json(json).unwrap_err().first().message().into()
}

/// What reading `member` says where its value is not known.
pub(crate) fn unknown(member: &str) -> String {
    format!(
        "`{member}` is not known in an object from data: the constructor or initialiser that sets it could not be run"
    )
}

pub(crate) fn csharp() -> Options {
    Options::new().language(Language::CSharp)
}

/// Inlining and every rule of the funcletizer.
pub(crate) fn simplifying() -> Options {
    Options::new().inline(true).funcletize(Some(Rules::ALL))
}

/// The default limits, with one of them changed.
pub(crate) fn limited(limit: Limit, value: u64) -> Limits {
    let mut limits = Limits::default();
    limits.set(limit, value);
    limits
}

/// The same inputs on every run.
pub(crate) fn repeatable() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Does `work` on a stack of 1 MiB, and drops there whatever it does not return.
pub(crate) fn on_a_small_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let small = std::thread::Builder::new().stack_size(1 << 20);
    std::thread::scope(|scope| small.spawn_scoped(scope, work).unwrap().join().unwrap())
}

pub(crate) fn joined(count: usize, separator: &str, term: impl Fn(usize) -> String) -> String {
    (0..count).map(term).collect::<Vec<_>>().join(separator)
}

/// The tree of `query`, on one line.
pub(crate) fn text(query: &Query) -> String {
    query.tree_text(TreeLayout::OneLine).unwrap()
}

pub(crate) fn run(data: &Data, query: &str, options: &Options) -> Result<String, Error> {
    data.model().compile_with(query, options)?.run(data)
}

pub(crate) fn run_csharp(data: &Data, query: &str, options: &RunOptions) -> Result<String, Error> {
    data.model().compile_with(query, &csharp())?.run_with(data, options)
}

/// The result of `query`, or the message of its error.
pub(crate) fn answer_with(data: &Data, query: &str, options: &Options) -> String {
    run(data, query, options).unwrap_or_else(|error| error.first().message().into())
}

/// `answer` must give for each query what stands beside it.
#[track_caller]
pub(crate) fn check_answers(cases: &[(&str, &str)], answer: impl Fn(&str) -> String) {
    let answers = cases.iter().map(|&(query, wanted)| (query, wanted, answer(query)));
    let wrong = answers.filter(|(_, wanted, given)| wanted != given);
    let wrong: String = wrong
        .map(|(query, wanted, given)| {
            format!("\n{query:.200}\n  wanted {wanted}\n  given  {given}")
        })
        .collect();
    assert!(wrong.is_empty(), "{wrong}");
}

/// Each query must give its result, or fail with its message.
#[track_caller]
pub(crate) fn check_with(data: &Data, options: &Options, cases: &[(&str, &str)]) {
    check_answers(cases, |query| answer_with(data, query, options));
}

#[track_caller]
pub(crate) fn check(data: &Data, cases: &[(&str, &str)]) {
    check_with(data, &Options::new(), cases);
}
