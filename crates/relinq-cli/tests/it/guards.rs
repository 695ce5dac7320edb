//! Limits on the command line, and what may reach a terminal.

use relinq::is_unprintable;

use crate::outcome;

#[test]
fn an_option_overrides_the_preset() {
    let query = "''.PadLeft(40000000).Length";
    let (text, status) = outcome(&["run", "--limits", "server", "--timeout", "600", query], "");
    assert!(status == 1 && text.starts_with("error[max-memory]"), "{text}");
    let raised =
        ["run", "--max-memory", "999000000", "--timeout", "600", "--limits", "server", query];
    assert_eq!(outcome(&raised, ""), ("40000000\n".to_owned(), 0));
}

#[test]
fn a_timeout_is_a_positive_number() {
    for seconds in ["0", "soon", "NaN", "1e99"] {
        let (text, status) = outcome(&["run", "--timeout", seconds, "1"], "");
        assert!(status == 2 && text.contains("a number of seconds above 0"), "{text}");
    }
}

#[test]
fn control_characters_are_escaped_by_every_command() {
    let text = "\x1b[2J\u{9b}\u{202e}";
    let data = serde_json::json!([{text: text}]).to_string();
    let query = format!("({{'{text}': '{text}' + 1, row: ctx.rows.First()}})");
    let faulty = format!("'{text}' + ctx.rows.First().nothing");
    let emitted = ["tokens", "ast", "bindings", "type", "tree", "json"];
    let mut commands: Vec<_> =
        emitted.iter().map(|it| vec!["compile", "--emit", it, &query]).collect();
    commands.extend([
        vec!["explain", &query],
        vec!["to-js", &query],
        vec!["model"],
        vec!["run", &faulty],
    ]);
    for command in commands {
        let (shown, _) = outcome(&[&command[..], &["--data", "rows=-"]].concat(), &data);
        assert!(shown.to_lowercase().contains("202e"), "{command:?}: {shown:?}");
        assert!(!shown.replace('\n', "").contains(is_unprintable), "{command:?}: {shown:?}");
    }
}

#[test]
fn a_warning_goes_to_standard_error_and_is_no_failure() {
    let (text, status) = outcome(&["run", "ctx.Companies.Count() / 3 * 1.5"], "");
    assert!(status == 0 && text.starts_with("1.5\nwarning["), "{text}");
}
