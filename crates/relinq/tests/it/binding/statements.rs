//! The statements of a model's bodies.

use relinq::Options;

use crate::support::{check_answers, load, run};

/// What a body with the parameters `int n` and `object o` gives for `0` and null, `1` and "a", and `2` and `2`.
fn answers(body: &str) -> String {
    let model = format!(
        "public class TestContext {{
            private int size = 7;
            private Func<int, object, object> Body => (n, o) => {{ {body} }};
            public object Run(int n, object o) => Body(n, o);
        }}"
    );
    let query = "[ctx.Run(0, null), ctx.Run(1, 'a'), ctx.Run(2, 2)]";
    run(&load(&model, "{}"), query, &Options::new()).unwrap_or_else(|error| {
        let said = error.to_string();
        let cause = said.split(": no expression tree can hold ").nth(1);
        cause.and_then(|it| it.lines().next()).unwrap_or(error.first().message()).to_owned()
    })
}

#[test]
fn bodies_give_what_they_return() {
    let cases = [
        ("var twice = n * 2; long next = twice + 1; return next;", "[1,3,5]"),
        ("if (n == 0) return null; if (n == 1) return 1; return 2.5;", "[null,1,2.5]"),
        (
            "if (n > 0) { if (n > 1) return 'b'; } else { return \"a\"; } return size;",
            r#"["a",7,"b"]"#,
        ),
        ("if (o is not string s) return -1; return s.Length;", "[-1,1,-1]"),
        (
            "if (o is int i && i > 1) return i; else if (o is string { Length: 1 } s) return s; return 0;",
            r#"[0,"a",2]"#,
        ),
        (
            "var sum = 1; if (n > 0) sum += 10; if (n > 1) { var t = sum; sum = t * 2; } return sum;",
            "[1,11,22]",
        ),
        ("int a, b = 0; if (n == 1) { a = 5; b++; } else a = 6; return a * 10 + b;", "[60,51,60]"),
        (
            "var a = 1; { var size = 2; a = size; if (n == 0) return 0; } return a + size;",
            "[0,9,9]",
        ),
        (
            "byte b = 255; b += 1; b--; string s = o as string; s ??= \"-\"; return s + b;",
            r#"["-255","a255","-255"]"#,
        ),
        (
            "var a = 0; switch (n) { default: a = 9; break; case 0: case 5: return \"z\"; case > 1: if (o != null) break; a = 3; break; } return a;",
            r#"["z",9,0]"#,
        ),
        ("switch (o) { case string s: return s; case null: break; } return n;", r#"[0,"a",2]"#),
        ("if (n < 3) return n; return base.GetHashCode();", "[0,1,2]"),
        ("unchecked { var hash = 17; hash = hash * 23 + n; return hash; }", "[391,392,393]"),
        (
            "if (n > 2) throw new Exception(\"no\"); ArgumentOutOfRangeException.ThrowIfNegative(n); return n;",
            "[0,1,2]",
        ),
    ];
    check_answers(&cases, answers);
}

#[test]
fn what_a_tree_cannot_hold_is_named() {
    let cases = [
        ("foreach (var x in new[] { 1 }) { } return 1;", "a `foreach` loop"),
        ("o.ToString(); return 1;", "a statement that is run only for its effect"),
        ("size = 1; return size;", "an assignment to anything but a local"),
        ("var a = 1; return a++ + a;", "an assignment within an expression"),
        (
            "var a = 1; var xs = new[] { 1 }.Select(x => a); a = 2; return xs.First();",
            "an assignment to a variable that a lambda has captured",
        ),
    ];
    check_answers(&cases, answers);
}

#[test]
fn a_statement_without_a_tree_throws_once_it_is_reached() {
    let said = answers("if (n < 2) return n; while (true) { }");
    assert!(said.contains("NotSupportedException") && said.contains("a `while` loop"), "{said}");
}

#[test]
fn a_guard_throws() {
    assert!(
        answers("ArgumentNullException.ThrowIfNull(o); return 1;")
            .contains("ArgumentNullException")
    );
}
