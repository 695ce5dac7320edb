//! What keeps a stranger's request from harming its host.

use std::collections::BTreeSet;
use std::time::Duration;

use relinq::{
    Batch, Data, Diagnostic, Limit, Limits, Model, Options, Report, Span, is_unprintable,
};
use serde_json::{Value, json};

use crate::support::{joined, limited, load};

fn answer(data: &Data, limits: Limits, request: &Value) -> Value {
    let batch = Batch::new(data.with_limits(limits), Options::new());
    serde_json::from_str(&batch.answer(&request.to_string())).unwrap()
}

/// The code of the error that `request` gets on the sample, or null.
fn code(limits: Limits, request: &Value) -> Value {
    answer(&Data::sample(), limits, request)["error"]["code"].take()
}

#[test]
fn named_values_count_as_memory() {
    let limits = limited(Limit::Memory, 4 << 20);
    let arrays = |count| json!({"source": "x.Length", "let": {"x": vec![[0]; count]}});
    assert_eq!(answer(&Data::sample(), limits, &arrays(10_000))["value"], 10_000);
    assert_eq!(code(limits, &arrays(100_000)), "max-memory");

    let brackets = json!({"source": "x.Length", "let": {"x": "\"[{,".repeat(100_000)}});
    assert_eq!(answer(&Data::sample(), limits, &brackets)["value"], 400_000);

    let many = (0..100).fold(Options::new(), |options, n| {
        options.value(format!("x{n}"), json!(vec![[0]; 1000]).to_string())
    });
    let error = Model::sample().with_limits(limits).compile_with("1", &many).unwrap_err();
    assert_eq!(error.first().code(), Limit::Memory.code());
}

#[test]
fn members_that_a_named_value_leaves_out_count_too() {
    let members = joined(1000, ", ", |n| format!("M{n}"));
    let data = load(
        &format!("public class AContext {{ }} public class Wide {{ public int {members}; }}"),
        "{}",
    );
    let request = json!({"source": "x.Length", "let": {"x:Wide[]": vec![json!({}); 2000]}});
    let refused = answer(&data, limited(Limit::Memory, 4 << 20), &request);
    assert_eq!(refused["error"]["code"], "max-memory", "{refused}");
    assert_eq!(answer(&data, Limits::default(), &request)["value"], 2000);
}

#[test]
fn a_trees_json_is_a_result() {
    let source = format!("[{}]", "'a'.PadLeft(9000) + ctx.Companies.Count(), ".repeat(20));
    let request =
        json!({"command": "compile", "emit": "json", "funcletize": true, "source": source});
    let length = answer(&Data::sample(), Limits::default(), &request)["tree"].to_string().len();
    assert!(length > 20 * 9000);
    assert_eq!(code(limited(Limit::ResultBytes, length as u64), &request), Value::Null);
    for most in [1000, length as u64 - 1] {
        assert_eq!(code(limited(Limit::ResultBytes, most), &request), "max-result-bytes");
    }
}

#[test]
fn compiling_counts_as_memory() {
    let limits = limited(Limit::Memory, 4 << 20);
    let chain = |terms| json!({"command": "compile", "emit": "type", "source": "x + ".repeat(terms) + "x", "let": {"x": 1}});
    assert_eq!(code(limits, &chain(500)), Value::Null);
    for terms in [5_000, 100_000] {
        assert_eq!(code(limits, &chain(terms)), "max-memory");
    }
    // A list of as many terms is not deep.
    let list = json!({"source": format!("[{}x].Length", "x, ".repeat(5000)), "let": {"x": 1}});
    assert_eq!(code(limits, &list), Value::Null);
}

#[test]
fn a_clock_runs_only_once_it_is_started() {
    let mut limits = Limits::default();
    assert_eq!(limits.started().time_left(), None);
    limits.timeout = Some(Duration::ZERO);
    assert_eq!(limits.check_time(), Ok(()));
    assert_eq!(limits.started().check_time().unwrap_err().code().name(), "timeout");
    let started = limits.started();
    assert_eq!(started.started(), started);
}

#[test]
fn a_request_stops_at_its_timeout() {
    let mut limits = limited(Limit::Steps, u64::MAX);
    limits.timeout = Some(Duration::from_millis(20));
    let all = "Enumerable.Range(0, 2000000000)";
    assert_eq!(
        code(limits, &json!({"source": format!("{all}.Count(a => {all}.Any(b => b < 0))")})),
        "timeout"
    );
}

#[test]
fn a_utc_time_can_keep_its_z() {
    let data =
        load("public class AContext { public DateTime At; }", r#"{"At": "2024-01-02T03:04:05Z"}"#);
    let value = |keep_utc| {
        answer(&data, Limits::default(), &json!({"source": "ctx.At", "keep_utc": keep_utc}))
    };
    assert_eq!(value(false)["value"], "2024-01-02T03:04:05");
    assert_eq!(value(true)["value"], "2024-01-02T03:04:05Z");
}

#[test]
fn diagnostics_escape_control_characters() {
    let quoted = Model::sample().compile("'\x1b[2J\u{202e}\u{9b}' + oops").unwrap_err();
    assert!(quoted.to_string().contains(r"'\u001b[2J\u202e\u009b' + oops"), "{quoted}");
    assert!(quoted.to_string().contains("query:1:12"), "{quoted}");
    let data = Data::from_json(r#"{"a": [{"b\u001b\u202e": 1}]}"#).unwrap();
    let suggested = data.model().compile("ctx.a[0]['b\\u001b']").unwrap_err().to_string();
    assert!(!suggested.replace('\n', "").contains(is_unprintable), "{suggested:?}");
}

#[test]
fn warnings_go_beside_a_value_or_an_error() {
    for (divisor, outcome) in [(2, "value"), (0, "error")] {
        let request =
            json!({"source": "ctx.Companies.Count() / n * 1.5", "let": {"n:int": divisor}});
        let answer = answer(&Data::sample(), Limits::default(), &request);
        assert!(answer.get(outcome).is_some(), "{answer}");
        assert_eq!(answer["warnings"][0]["span"], json!([0, 25]), "{answer}");
    }
}

#[test]
fn warnings_about_the_model_can_be_asked_for() {
    let request = json!({"command": "warnings"});
    assert_eq!(answer(&Data::sample(), Limits::default(), &request), json!({}));
    let files =
        [("a.cs", "public class AContext { }"), ("b.cs", "public class B { public int N, N; }")];
    let files = files.map(|(name, text)| (name.to_owned(), text.to_owned()));
    let data = Model::load(files, &Default::default()).unwrap().read_json("{}").unwrap();
    assert_eq!(answer(&data, Limits::default(), &request)["warnings"][0]["file"], "b.cs");
}

/// The .NET library is tested against the same table.
#[test]
fn ignored_members_are_in_no_result_and_the_server_preset_hides_them() {
    const TABLE: &str = include_str!("../../../../dotnet/Relinq.Tests/Ignored.cs");
    let json =
        r#"{"Plain": {}, "OptIn": {}, "NamedOptIn": {}, "InheritedOptIn": {}, "OptOut": {}}"#;
    let data = load(TABLE, json);
    let mut limits = Limits::server();
    limits.timeout = None;
    let members = |model: &Model, holder: &str| {
        let found = model.complete(&format!("ctx.{holder}."), &Options::new()).unwrap().items;
        let names = found.into_iter().map(|item| item.name);
        names
            .filter(|it| it.starts_with("Shown") || it.starts_with("Ignored"))
            .collect::<BTreeSet<_>>()
    };
    let result = answer(&data, Limits::default(), &json!({"source": "ctx"}));
    assert_eq!(result["value"].as_object().unwrap().len(), 5);
    for (holder, object) in result["value"].as_object().unwrap() {
        let (shown, ignored): (BTreeSet<_>, _) =
            members(data.model(), holder).into_iter().partition(|name| name.starts_with("Shown"));
        assert_eq!(object.as_object().unwrap().keys().cloned().collect::<BTreeSet<_>>(), shown);
        assert_eq!(members(&data.model().with_limits(limits), holder), shown);
        for name in ignored {
            let request = json!({"source": format!("ctx.{holder}.{name}")});
            assert_eq!(answer(&data, limits, &request)["error"]["code"], "unknown-member");
        }
    }
}

#[test]
fn a_warning_is_shown_as_one() {
    let warning = Diagnostic::warning(relinq::codes::INVALID_REQUEST, "take care");
    let warning = warning.at(Span::new(2, 3)).with_help("a\x07").in_file("query", "1 / 2");
    assert_eq!(warning.to_string(), "query:1:3: warning: take care [invalid-request]");
    insta::assert_snapshot!(Report::new([&warning]), @r"
    warning[invalid-request]: take care
     --> query:1:3
      |
    1 | 1 / 2
      |   ^
      |
      = help: a\u0007
    ");
}
