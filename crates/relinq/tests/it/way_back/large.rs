//! Flat chains, in every phase, on a small stack.

use relinq::{Options, Rules, Target, TreeLayout};

use super::{compile, csharp, model, outcome};

/// Takes `source` through every phase, and gives its JavaScript before and after funcletizing.
fn through_every_phase(source: String) -> [String; 2] {
    let phases = move || {
        let query = compile(&source, &csharp());
        let length = |layout| query.tree_text(layout).unwrap().len();
        assert!(length(TreeLayout::Indented) < 10 * length(TreeLayout::OneLine));
        let simplify = Options::new().inline(true).funcletize(Some(Rules::ALL));
        let simple = model().read_tree(&query.tree_json(), &simplify).unwrap();
        assert_eq!(outcome(&simple), outcome(&query));
        [query, simple].map(|query| query.to_js(Target::Js).unwrap())
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(phases).unwrap().join().unwrap()
}

fn joined(count: usize, separator: &str, term: impl Fn(usize) -> String) -> String {
    (0..count).map(term).collect::<Vec<_>>().join(separator)
}

#[test]
fn ten_thousand_alternatives() {
    let chain = |count| {
        format!("ctx.Ints.Count(i => {})", joined(count, " || ", |n| format!("i == {}", n % 5000)))
    };
    assert_eq!(through_every_phase(chain(10_000)), [chain(10_000), chain(5000)]);
}

#[test]
fn ten_thousand_checked_terms() {
    let terms = " + i".repeat(10_000);
    let [script, _] = through_every_phase(format!("ctx.Ints.Max(i => checked(1L{terms}))"));
    assert_eq!(script, format!("ctx.Ints.Max(i => $.checked($('long', 1){terms}))"));
}

#[test]
fn a_long_local_chain_that_throws() {
    let source = format!(r#"int.Parse("x"){}"#, " + 1".repeat(10_000));
    let [before, after] = through_every_phase(source);
    assert_eq!(before, after);
}

#[test]
fn fifty_thousand_literals() {
    let list = joined(50_000, ", ", |n| n.to_string());
    assert_eq!(
        through_every_phase(format!("new long[] {{ {list} }}.Contains(ctx.A.L)")),
        [
            format!("[{list}].Contains(ctx.A.L)"),
            format!("$.constant('long[]', [{list}]).Contains(ctx.A.L)")
        ]
    );
}

#[test]
fn a_thousand_calls() {
    let source = format!("ctx.Parts{}.Count()", ".Where(p => true).Skip(0)".repeat(500));
    let simple = format!("ctx.Parts{}.Count()", ".Skip(0)".repeat(500));
    assert_eq!(through_every_phase(source.clone()), [source, simple]);
}
