//! A syntax tree and its bindings can each be stored as JSON, and the later phases go on from there.

use relinq_base::{Diagnostic, Limits};
use relinq_infer::{Bindings, Environment, bind_query};
use relinq_syntax::ast::ParsedQuery;
use relinq_syntax::{Language, parse_query};
use relinq_types::Types;
use serde_json::{Value, json};

use crate::types;

/// Between them, they have every sort of binding that a query can have.
const QUERIES: &[(Language, &str)] = &[
    (
        Language::CSharp,
        "new[] { 1, 2 }.Select(x => new { x, Y = -x * 2L }).Where(a => a.Y > 0 ? true : a.x is 1 or > 5)",
    ),
    (Language::CSharp, "new Box<int?> { Value = 1 }.Value ?? 1.5m"),
    (
        Language::CSharp,
        "new Dictionary<string, double[,]> { { \"\\ud800\", new double[,] { { double.NaN, -0.0 } } } }",
    ),
    (
        Language::CSharp,
        "((new int[2])[0], (object)Level.High as string is string { Length: 1 } s && s[^1] == 'a')",
    ),
    (
        Language::CSharp,
        "((Func<int, int>)Math.Abs)(((dynamic)new TimeSpan()).Days + 1) + \"a\".Trim()?.Length",
    ),
    (
        Language::CSharp,
        "(DateTimeOffset)DateTime.MinValue < DateTimeOffset.MaxValue && ~Level.Low == 0",
    ),
    (Language::Js, "$.node('UnaryPlus', 'int', [1])"),
    (
        Language::Ecma,
        "[[1, 2]].map(([a, b = 1]) => { const c = a ** b; if (c) return `${c}`; return 'none' })",
    ),
];

fn bound(types: &Types, query: &ParsedQuery) -> Result<Bindings, Diagnostic> {
    bind_query(types, query, Environment::new(&Limits::default())).map_err(|mut all| all.remove(0))
}

fn built(types: &Types, bindings: &Bindings) -> Result<String, Diagnostic> {
    Ok(relinq_build::build(types, bindings, &Limits::default())?.text(types))
}

fn parsed() -> impl Iterator<Item = ParsedQuery> {
    QUERIES.iter().map(|&(language, text)| parse_query(text, language, &Limits::default()).unwrap())
}

#[test]
fn both_come_back_and_give_the_same_tree() {
    let (limits, first, second) = (Limits::default(), types(), types());
    for query in parsed() {
        let tree = built(&first, &bound(&first, &query).unwrap()).unwrap();
        let query = ParsedQuery::from_json(&query.to_json(), &limits).unwrap();
        let json = bound(&first, &query).unwrap().to_json(&first);
        let bindings = Bindings::from_json(&json, &second, &limits).unwrap();
        assert_eq!(built(&second, &bindings).unwrap(), tree);
        assert_eq!(bindings.to_json(&second), json);
    }
}

/// These documents must be read for ever, whatever later releases write.
#[test]
fn version_1_is_read() {
    let (limits, types) = (Limits::default(), types());
    let syntax = r#"{"version":1,"language":"js","expressions":[
        {"kind":{"Literal":{"String":"ab"}},"span":[0,4]},
        {"kind":{"Member":{"target":0,"name":{"identifier":{"text":"Length","span":[5,11]},"type_arguments":[]}}},"span":[0,11]}],"root":1}"#;
    let bindings = r#"{"version":1,"types":["string","int"],"variables":[],"inputs":[],"bindings":[
        {"kind":{"Constant":{"Scalar":{"String":"ab"}}},"type":0,"span":[0,4]},
        {"kind":{"Member":{"member":{"owner":0,"name":"Length","signature":"() int"},"has_target":true}},"type":1,"span":[0,11],"operands":[0]}]}"#;
    let from_syntax = bound(&types, &ParsedQuery::from_json(syntax, &limits).unwrap()).unwrap();
    for bindings in [from_syntax, Bindings::from_json(bindings, &types, &limits).unwrap()] {
        assert_eq!(
            built(&types, &bindings).unwrap(),
            r#"(MemberAccess int string.Length (Constant string "ab"))"#
        );
    }
    let later = r#"{"version":2,"other":[]}"#;
    let faults = [
        ParsedQuery::from_json(later, &limits).unwrap_err(),
        Bindings::from_json(later, &types, &limits).unwrap_err(),
    ];
    assert_eq!(
        faults.each_ref().map(|it| it.code().name()),
        ["malformed-syntax-tree", "malformed-bindings"]
    );
    assert!(faults.iter().all(|fault| fault.message().contains("version 2")));
}

/// Each document that differs from `value` in one number, flag, name or list.
fn mutants(value: &Value) -> Vec<Value> {
    let with = |key: &dyn serde_json::value::Index, part: &Value| -> Vec<Value> {
        let replaced = |mutant| {
            let mut whole = value.clone();
            whole[key] = mutant;
            whole
        };
        mutants(part).into_iter().map(replaced).collect()
    };
    match value {
        Value::Number(n) => vec![json!(0), json!(n.as_u64().unwrap_or(0) + 1), json!(1000)],
        Value::Bool(flag) => vec![json!(!flag)],
        Value::String(_) => vec![json!(""), json!("void")],
        Value::Null => vec![json!(0)],
        Value::Array(all) => {
            let within = all.iter().enumerate().flat_map(|(at, part)| with(&at, part));
            within.chain([json!([]), json!(all.get(1..))]).collect()
        }
        Value::Object(all) => all
            .iter()
            .filter(|(key, _)| *key != "span")
            .flat_map(|(key, part)| with(key, part))
            .collect(),
    }
}

#[test]
fn a_malformed_one_is_refused_or_gives_a_valid_tree() {
    let (limits, types) = (Limits::default(), types());
    let mut verdicts = [0, 0];
    let mut judge = |bindings: Result<Bindings, Diagnostic>| {
        let tree = bindings.and_then(|bindings| relinq_build::build(&types, &bindings, &limits));
        verdicts[usize::from(tree.is_ok())] += 1;
        tree.iter().for_each(|tree| tree.validate_part(&types, &limits).unwrap());
    };
    let mutants_of = |json: String| {
        mutants(&serde_json::from_str(&json).unwrap()).into_iter().map(|it| it.to_string())
    };
    for query in parsed() {
        for json in mutants_of(query.to_json()) {
            judge(ParsedQuery::from_json(&json, &limits).and_then(|query| bound(&types, &query)));
        }
        for json in mutants_of(bound(&types, &query).unwrap().to_json(&types)) {
            judge(Bindings::from_json(&json, &types, &limits));
        }
    }
    assert!(verdicts[0] > 1000 && verdicts[1] > 100, "{verdicts:?}");
}
