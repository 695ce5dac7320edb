//! A chain that is flat in its source is no nesting, whatever tree or JavaScript it becomes.

use relinq::{Data, Language, Limit, Options, Query, Target};

use crate::support::{joined, limited, load, on_a_small_stack, run, simplifying, text};

/// More links than brackets may nest.
const LINKS: usize = 300;

fn data() -> Data {
    load(
        "public class AContext { public int[] Ints; public int N; public string S, Nil; public Link Link; }
         public class Link { public Link Next; public int Id; public Link Self() => this; public string Text() => null; }",
        r#"{"Ints": [1, 2], "N": 7, "S": "([{'", "Link": {"Id": 3}}"#,
    )
}

fn written_in(language: Language) -> Options {
    Options::new().language(language)
}

/// Checks that `source` gives `wanted` as it is, from its JSON when simplified, and from the
/// JavaScript of both in both targets, and that the JavaScript comes back as the same tree.
#[track_caller]
fn check_chain(language: Language, source: &str, wanted: &str) {
    let data = data();
    let (model, value) = (data.model(), |query: &Query| query.run(&data).unwrap());
    on_a_small_stack(|| {
        let query = model.compile_with(source, &written_in(language)).unwrap();
        let simple = model.read_tree(&query.tree_json(), &simplifying()).unwrap();
        for query in [query, simple] {
            let tree = text(&query);
            assert_eq!(value(&query), wanted, "{source:.60}");
            for (target, language) in [(Target::Js, Language::Js), (Target::Es3, Language::Es3)] {
                let script = query.to_js(target).unwrap_or_else(|it| panic!("{source:.60}: {it}"));
                let again = model.compile_with(&script, &written_in(language)).unwrap();
                assert_eq!(value(&again), wanted, "{source:.60}");
                let is_expanded = target == Target::Es3 && tree.contains("(Coalesce");
                assert!(is_expanded || text(&again) == tree, "{source:.60}");
            }
        }
    });
}

#[test]
fn sympl_forms() {
    let check = |source: String, wanted| check_chain(Language::Sympl, &source, wanted);
    check(format!("(or {}ctx.N)", "ctx.Nil ".repeat(LINKS)), "7");
    check(format!("(and {}ctx.N)", r#"(!= ctx.S "'(") "#.repeat(LINKS)), "7");
    check(format!("(+{})", " ctx.N".repeat(LINKS)), "2100");
    check(format!("(let* ((x ctx.N){}) x)", " (x (+ x 1))".repeat(LINKS)), "307");
    let bindings = joined(LINKS, " ", |n| format!("(x-{n} (+ ctx.N {n}))"));
    check(format!("(let* ({bindings}) (- x-299 x-0))"), "299");
}

#[test]
fn tests_for_null() {
    let check = |source: String, wanted| check_chain(Language::Js, &source, wanted);
    check(format!("ctx.Link{}?.Id", "?.Next".repeat(2500)), "null");
    check(format!("ctx.Link{}?.Id", "?.Self()".repeat(1000)), "3");
    check(format!("({}ctx.S).Length", "ctx.Nil ?? ".repeat(LINKS)), "4");
    check(format!("({}ctx.S).Length", "ctx.Link.Text() ?? ".repeat(LINKS)), "4");
}

#[test]
fn operators_that_javascript_writes_in_brackets() {
    let check = |language, source: String, wanted| check_chain(language, &source, wanted);
    check(Language::Js, format!("{}1{}", "ctx.N > 0 ? ".repeat(LINKS), " : 2".repeat(LINKS)), "1");
    check(Language::Js, format!("{}ctx.N", "- ".repeat(LINKS)), "7");
    check(Language::CSharp, format!("{}ctx.N", "(int)(long)".repeat(LINKS)), "7");
    check(Language::Ext, format!("ctx.N{}", " is bool".repeat(LINKS)), "true");
    check(Language::Ext, format!("ctx.Ints{}", "[0:2]".repeat(LINKS)), "[1,2]");
    check(Language::Ext, format!("ctx.S{}", "?[0].ToString()".repeat(LINKS)), r#""(""#);
    check(Language::Ext, joined(LINKS, " or ", |n| format!("ctx.N ~= {n}")), "true");
}

#[test]
fn query_clauses() {
    let check = |clauses: String, wanted| {
        check_chain(Language::CSharp, &format!("from x0 in ctx.Ints {clauses}"), wanted);
    };
    check("where x0 > 1 orderby x0 select x0 + 1 into x0 ".repeat(LINKS) + "select x0", "[302]");
    check(
        joined(LINKS, "", |n| format!("let x{} = x{n} + 1 ", n + 1)) + "select x300",
        "[301,302]",
    );
}

#[test]
fn a_type_cannot_be_written_in_parts() {
    let clauses = joined(LINKS, "", |n| format!("let x{} = x{n} ", n + 1));
    // JavaScript cannot spell the name, so the last lambda is written with its type.
    let source = format!("from x0 in ctx.Ints {clauses} from @var in ctx.Ints select 1");
    let query = data().model().compile_with(&source, &written_in(Language::CSharp)).unwrap();
    assert_eq!(query.to_js(Target::Js).unwrap_err().first().code(), Limit::Nesting.code());
}

#[test]
fn many_bindings_take_work_in_proportion() {
    let bindings = joined(10_000, " ", |n| format!("(x{n} ctx.N)"));
    let source = format!("(let* ({bindings}) (+ {}))", joined(10_000, " ", |n| format!("x{n}")));
    let data = data().with_limits(limited(Limit::BindingWork, 10_000 * 20));
    let value = on_a_small_stack(|| run(&data, &source, &written_in(Language::Sympl)));
    assert_eq!(value.unwrap(), "70000");
}

#[test]
fn a_far_name_is_the_nearest_of_its_namesakes() {
    let filler = joined(40, " ", |n| format!("(f{n} 0)"));
    let inner = |value| format!("(let* ((x {value}) {filler}) x)");
    let source = format!("(let* ((x 1) {filler}) (+ {} x {} x))", inner(10), inner(100));
    assert_eq!(run(&data(), &source, &written_in(Language::Sympl)).unwrap(), "112");

    let lambdas = joined(20, "", |n| format!("ctx.Ints.Take(1).Sum(i{n} => "));
    let source =
        format!("from a in ctx.Ints let b = a * 10 select {lambdas}a + b{}", ")".repeat(20));
    assert_eq!(run(&data(), &source, &written_in(Language::CSharp)).unwrap(), "[11,22]");
}

#[test]
fn an_inlined_chain_grows_in_proportion() {
    let source = format!("ctx.S{}", "?.Trim()".repeat(1000));
    let query = data().model().compile_with(&source, &Options::new().inline(true)).unwrap();
    assert!(query.tree().0.nodes().len() < 1000 * 12);
}
