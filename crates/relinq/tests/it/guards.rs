//! What keeps a stranger's request from harming its host.

use std::time::Duration;

use relinq::{Data, Diagnostic, Limits, Model, Report, Span, is_unprintable};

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
fn diagnostics_escape_control_characters() {
    let quoted = Model::sample().compile("'\x1b[2J\u{202e}\u{9b}' + oops").unwrap_err();
    assert!(quoted.to_string().contains(r"'\u001b[2J\u202e\u009b' + oops"), "{quoted}");
    assert!(quoted.to_string().contains("query:1:12"), "{quoted}");
    let data = Data::from_json(r#"{"a": [{"b\u001b\u202e": 1}]}"#).unwrap();
    let suggested = data.model().compile("ctx.a[0]['b\\u001b']").unwrap_err().to_string();
    assert!(!suggested.replace('\n', "").contains(is_unprintable), "{suggested:?}");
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
