//! The traps of `js` that bind but are warned of, and the helps for JavaScript's names.

use relinq::{Model, Options};

use crate::support::{check_answers, csharp};

fn model() -> Model {
    let source = "public class TestContext {
        public int A, B; public float F; public string S; public int[] Xs; public decimal[] Prices; public DayOfWeek Day;
    }";
    Model::from_csharp(source).unwrap()
}

fn warnings(model: &Model, query: &str, options: &Options) -> String {
    let compiled = model.compile_with(query, options).unwrap();
    let marked = compiled
        .warnings()
        .iter()
        .map(|it| format!("[{}] {}", it.code().name(), &query[it.span().unwrap().range()]));
    marked.collect::<Vec<_>>().join(", ")
}

#[test]
fn each_trap_is_warned_of_once() {
    let cases = [
        ("ctx.A / ctx.B * 100", "[whole-division] ctx.A / ctx.B"),
        ("Math.Round(1.0 * (7 / 2), 1)", "[whole-division] 7 / 2"),
        ("ctx.Xs.Average(x => $('double', x / 2))", "[whole-division] x / 2"),
        ("!ctx.A", "[not-on-integer] !ctx.A"),
        ("ctx.S[0] + ctx.S[1]", "[character-sum] ctx.S[0] + ctx.S[1]"),
        ("ctx.F == 0.1", "[float-equality] 0.1"),
        ("`all: ${ctx.Xs}`", "[sequence-in-string] ctx.Xs"),
        ("[ctx.A / 10 * 10, 6 / 2 * 5, ctx.A * 100 / ctx.B, ctx.A / 2 + 1]", ""),
        ("ctx.F == 0.5 || ctx.F > 0.1 || !ctx.Day == 0 || '' + ctx.S[0] + ctx.S[1] == ctx.S", ""),
    ];
    let model = model();
    check_answers(&cases, |query| warnings(&model, query, &Options::new()));
    assert_eq!(warnings(&model, "ctx.A / ctx.B * 1.5 + ctx.S[0] + ctx.S[1]", &csharp()), "");
}

#[test]
fn a_help_gives_the_answer_of_javascript_or_points_to_ecma() {
    let cases = [
        ("ctx.Xs.filter(x => x > 1)", "write `Where`"),
        ("ctx.Xs.slice(-3)", "for JavaScript's `slice`, use `--lang ecma`"),
        ("ctx.Xs.find(x => x > 1)", "for JavaScript's `find`, use `--lang ecma`"),
        ("ctx.S.replace('a', 'b')", "for JavaScript's `replace`, use `--lang ecma`"),
        ("ctx.F.toFixed(2)", "for JavaScript's `toFixed`, use `--lang ecma`"),
        ("Math.round(2.5)", "for JavaScript's `round`, use `--lang ecma`"),
        ("new Date()", "for JavaScript's `Date`, use `--lang ecma`"),
        ("String(true)", "for JavaScript's `String`, use `--lang ecma`"),
        (
            "ctx.Prices.Aggregate(0, (sum, p) => sum + p)",
            "give the seed that type too: `$('decimal', …)`",
        ),
    ];
    let model = model();
    check_answers(&cases, |query| {
        model.compile(query).unwrap_err().first().help().unwrap_or_default().to_owned()
    });
}
