//! Putting the same queries to Node and to Relinq.

use std::io::Write;
use std::process::{Command, Stdio};

use relinq::{Error, ErrorKind};
use serde_json::{Value, json};

use super::{DATA, DATA_JSON, ecma};
use crate::support::run;

/// Answers each query with its value, or with `null` if it throws. Node 20 lacks `groupBy`.
const SCRIPT: &str = "
    const {data, queries} = JSON.parse(require('fs').readFileSync(0, 'utf8'));
    Object.groupBy ??= (all, key) => [...all].reduce((by, x, i) => ((by[key(x, i)] ??= []).push(x), by), {});
    Map.groupBy ??= (all, key) => [...all].reduce((by, x, i) => by.set(key(x, i), [...by.get(key(x, i)) ?? [], x]), new Map());
    const show = (_, value) => value === undefined ? null : typeof value === 'string' ? value.toWellFormed() : value;
    console.log(JSON.stringify(queries.map(query => {
        const run = new Function('ctx', `return (${query})`);
        try { return [run(JSON.parse(data))]; } catch { return null; }
    }), show));";

#[derive(Debug)]
pub(super) enum Outcome {
    Value(Value),
    Throws(#[expect(dead_code, reason = "it is shown when a test fails")] String),
    Refused(String),
}

impl Outcome {
    pub(super) fn of(result: Result<String, Error>) -> Self {
        match result {
            Ok(json) => Self::Value(serde_json::from_str(&json).unwrap_or(Value::String(json))),
            Err(error) if error.first().kind() == ErrorKind::Runtime => {
                Self::Throws(error.first().message().into())
            }
            Err(error) => Self::Refused(error.first().message().into()),
        }
    }

    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Value(a), Self::Value(b)) => are_same(a, b),
            (a, b) => matches!((a, b), (Self::Throws(_), Self::Throws(_))),
        }
    }
}

/// Numbers are compared to twelve digits, since a sum may be taken in another order.
fn are_same(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => {
            let (a, b) = (a.as_f64().unwrap(), b.as_f64().unwrap());
            (a - b).abs() <= 1e-12 * a.abs().max(b.abs())
        }
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| are_same(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len()
                && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| are_same(a, b)))
        }
        _ => a == b,
    }
}

fn ask_node(queries: &[String]) -> Option<Vec<Outcome>> {
    let mut command = Command::new("node");
    command.args(["--eval", SCRIPT]).envs([("TZ", "UTC"), ("LC_ALL", "en_US.UTF-8")]);
    let mut node = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    node.stdin
        .take()?
        .write_all(json!({"data": DATA_JSON, "queries": queries}).to_string().as_bytes())
        .unwrap();
    let answers: Vec<Option<[Value; 1]>> =
        serde_json::from_slice(&node.wait_with_output().unwrap().stdout)
            .expect("Node 20 or later is needed");
    Some(
        answers
            .into_iter()
            .map(|answer| {
                answer.map_or(Outcome::Throws(String::new()), |[value]| Outcome::Value(value))
            })
            .collect(),
    )
}

/// A report of each query on whose outcomes, Node's and then ours, `agree` fails.
pub(super) fn disagreements(
    queries: &[String],
    mut agree: impl FnMut(&Outcome, &Outcome) -> bool,
) -> Vec<String> {
    let Some(answers) = ask_node(queries) else {
        assert!(std::env::var_os("RELINQ_SKIP_NOTHING").is_none(), "Node is not installed");
        eprintln!("skipped: Node is not installed");
        return Vec::new();
    };
    let show = |outcome: &Outcome| {
        if let Outcome::Value(value) = outcome { value.to_string() } else { format!("{outcome:?}") }
    };
    let outcomes = queries
        .iter()
        .zip(answers)
        .map(|(query, node)| (query, node, Outcome::of(run(&DATA, query, &ecma()))));
    let wrong = outcomes.filter(|(_, node, ours)| !agree(node, ours));
    wrong
        .map(|(query, node, ours)| {
            format!("{query}\n  Node:   {:.300}\n  Relinq: {:.300}", show(&node), show(&ours))
        })
        .collect()
}
