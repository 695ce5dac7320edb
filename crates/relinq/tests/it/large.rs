//! Large queries and models go through every phase on a small stack.

use relinq::{Options, Target, TreeLayout};

use crate::support::{csharp, joined, load, on_a_small_stack, simplifying, text};

const MODEL: &str = "public class AContext { public int[] Ints; public IQueryable<int> Queryable; public int N; public long L; }";
const DATA: &str = r#"{"Ints": [1, 2], "Queryable": [1, 2], "N": 7, "L": 8}"#;

/// Checks that `source` gives `wanted`, a value or the name of an exception, before and after it is
/// simplified, and that it comes back from JavaScript. Gives the JavaScript of both trees.
fn through_every_phase(source: &str, options: &Options, wanted: &str) -> [String; 2] {
    on_a_small_stack(|| {
        let data = load(MODEL, DATA);
        let query = data.model().compile_with(source, options).unwrap();
        let tree = text(&query);
        assert!(query.tree_text(TreeLayout::Indented).unwrap().len() < 10 * tree.len());
        let simple = data.model().read_tree(&query.tree_json(), &simplifying()).unwrap();
        let scripts = [query, simple].map(|query| {
            let outcome = query.run(&data);
            assert_eq!(
                outcome.unwrap_or_else(|error| error.first().exception().unwrap().into()),
                wanted
            );
            query.to_js(Target::Js).unwrap()
        });
        assert!(text(&data.model().compile(&scripts[0]).unwrap()) == tree);
        scripts
    })
}

fn check_js(source: &str, wanted: &str) {
    through_every_phase(source, &Options::new(), wanted);
}

#[test]
fn ten_thousand_terms() {
    check_js(&joined(10_000, " || ", |n| format!("ctx.N == {}", 10_000 - n)), "true");
    check_js(&joined(10_000, " + ", |_| "ctx.N".into()), "70000");
    check_js(&format!("({}).Length", joined(10_000, " + ", |_| "'ab'".into())), "20000");
}

#[test]
fn ten_thousand_alternatives_lose_their_repeats() {
    let chain = |count| {
        format!("ctx.Ints.Count(i => {})", joined(count, " || ", |n| format!("i == {}", n % 5000)))
    };
    assert_eq!(through_every_phase(&chain(10_000), &csharp(), "2"), [chain(10_000), chain(5000)]);
}

#[test]
fn ten_thousand_checked_terms() {
    let terms = " + i".repeat(10_000);
    let source = format!("ctx.Ints.Max(i => checked(1L{terms}))");
    let [script, _] = through_every_phase(&source, &csharp(), "20001");
    assert_eq!(script, format!("ctx.Ints.Max(i => $.checked($('long', 1){terms}))"));
}

#[test]
fn a_long_local_chain_that_throws() {
    let source = format!(r#"int.Parse("x"){}"#, " + 1".repeat(10_000));
    let [before, after] = through_every_phase(&source, &csharp(), "FormatException");
    assert_eq!(before, after);
}

#[test]
fn fifty_thousand_literals() {
    let list = joined(50_000, ", ", |n| n.to_string());
    check_js(&format!("[{list}].Contains(ctx.N)"), "true");
    let source = format!("new long[] {{ {list} }}.Contains(ctx.L)");
    let script = format!("[{list}].Contains(ctx.L)");
    assert_eq!(through_every_phase(&source, &csharp(), "true"), [script.as_str(); 2]);
}

#[test]
fn a_thousand_calls() {
    check_js(&format!("ctx.Ints{}.Sum()", ".Select(x => x + 1)".repeat(1000)), "2003");
    let source = format!("ctx.Queryable{}.Count()", ".Where(p => true).Skip(0)".repeat(500));
    let simple = format!("ctx.Queryable{}.Count()", ".Skip(0)".repeat(500));
    assert_eq!(through_every_phase(&source, &csharp(), "2"), [source, simple]);
}

#[test]
fn two_thousand_conditionals() {
    check_js(&(joined(2000, "", |n| format!("ctx.N == {n} ? {n} : ")) + "-1"), "7");
}

#[test]
fn calls_nested_up_to_the_limit() {
    check_js(&format!("{}ctx.N{}", "Math.Abs(".repeat(255), ")".repeat(255)), "7");
}

#[test]
fn two_thousand_classes() {
    on_a_small_stack(|| {
        let classes = joined(2000, "\n", |n| {
            format!(
                "public class C{n} {{ public int Id {{ get; set; }} public C{} Next; }}",
                (n + 1) % 2000
            )
        });
        let data = load(
            &format!("public class AContext {{ public C0 First; }} {classes}"),
            r#"{"First": {"Next": {"Id": 5}}}"#,
        );
        assert_eq!(data.model().compile("ctx.First.Next.Id").unwrap().run(&data).unwrap(), "5");
        assert_eq!(
            data.model()
                .compile(&format!("ctx.First{}", ".Next".repeat(1999)))
                .unwrap()
                .type_name(),
            "C1999"
        );
    });
}
