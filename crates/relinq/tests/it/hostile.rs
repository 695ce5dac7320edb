//! Hostile queries cost little, or are refused before they run.

use std::sync::Arc;

use relinq::{Data, ErrorKind, Language, Limit, Limits, Model, Options};

use crate::support::{check, joined, limited, load};

fn numbers() -> Data {
    load(
        "public class AContext { public int[] Ints; public int N; public string S; }",
        r#"{"Ints": [1, 2], "N": 7, "S": "s"}"#,
    )
}

fn nested_sums(innermost: &str) -> String {
    joined(12, "", |n| format!("ctx.Ints.AsQueryable().Sum(x{n} => ")) + innermost + &")".repeat(12)
}

#[test]
fn nested_lambdas_are_each_bound_once() {
    let limits = Limits::default();
    let files =
        [("model.cs".to_owned(), "public class AContext { public int[] Ints; }".to_owned())];
    let types = relinq_types::Types::new(Arc::new(
        relinq_types::Model::load(files, None, &limits).unwrap(),
    ));
    let query =
        relinq_syntax::parse_query(&nested_sums("x0 * 0.5 + x11"), Language::Js, &limits).unwrap();
    let bindings =
        relinq_infer::bind_query(&types, &query, relinq_infer::Environment::new(&limits)).unwrap();
    assert_eq!(bindings.lambda_bodies_bound(), 12);
}

#[test]
fn nested_lambdas_with_a_mistake_take_little_work() {
    let limits = limited(Limit::BindingWork, 12 * 1000);
    let error =
        numbers().model().with_limits(limits).compile(&nested_sums("x0.Nothing")).unwrap_err();
    assert_eq!(
        error.diagnostics().map(|fault| fault.code().name()).collect::<Vec<_>>(),
        ["unknown-member"]
    );
}

#[track_caller]
fn is_refused(model: &Model, query: &str, code: &str) {
    let error = model.compile(query).unwrap_err();
    assert_eq!((error.kind(), error.first().code().name()), (ErrorKind::Limit, code));
    assert!(
        error.first().message().contains(&format!("--{code}")) && error.to_string().len() < 2000,
        "{error}"
    );
}

#[test]
fn what_is_too_long_or_too_deep_is_refused() {
    let data = numbers();
    is_refused(data.model(), &" ".repeat((1 << 20) + 1), "max-query-bytes");
    is_refused(data.model(), &format!("{}1{}", "(".repeat(257), ")".repeat(257)), "max-nesting");
}

#[test]
fn lambdas_nest_no_deeper_in_parts() {
    let parts = joined(257, ", ", |n| format!("ctx.Ints.Any(i => $.part({}))", n + 1));
    is_refused(numbers().model(), &format!("$.parts({parts}, true)"), "max-nesting");
}

#[test]
fn types_that_double_are_refused() {
    let doubling = format!("ctx.Ints{}", ".Select(x => ({a: x, b: x}))".repeat(60));
    is_refused(numbers().model(), &doubling, "max-type-size");
    let long = "k".repeat(100_000);
    let wide = format!(
        "ctx.Ints.Select(x => ({{{long}: x}})){}",
        ".Select(x => ({a: x, b: x}))".repeat(8)
    );
    is_refused(numbers().model(), &wide, "max-type-size");
    let error = numbers()
        .model()
        .compile(&format!("ctx.Ints{}.Nothing", ".Select(x => ({a: x, b: x}))".repeat(10)))
        .unwrap_err();
    assert!(error.first().message().len() < 200, "{error}");
}

#[test]
fn structs_that_double_are_refused() {
    let data = load("public struct Pair<T> { public T A, B; } public class AContext { }", "{}");
    let pairs = |depth| format!("$.defaultOf('{}int{}')", "Pair<".repeat(depth), ">".repeat(depth));
    check(&data, &[(&(pairs(10) + &".B".repeat(10)), "0")]);
    for depth in [13, 30, 200] {
        is_refused(data.model(), &pairs(depth), "max-type-size");
    }
}

#[test]
fn null_conditionals_do_not_double() {
    let query = format!("{}ctx.S{}", "(".repeat(100), "?.Trim())".repeat(100));
    let data = numbers();
    let compiled = data.model().compile(&query).unwrap();
    assert!(compiled.tree().0.nodes().len() < 100 * 12);
    assert_eq!(compiled.run(&data).unwrap(), "\"s\"");
}

#[test]
fn overloads_that_encode_a_search_run_out_of_work() {
    let model = Model::from_csharp(
        "public class T { } public class F { }
         public static class Sat { public static int M(Func<T, int> f) => 1; public static int M(Func<F, int> f) => 0; }",
    );
    let limits = limited(Limit::BindingWork, 100_000);
    let query = joined(40, "", |n| format!("Sat.M(x{n} => ")) + "1" + &")".repeat(40);
    is_refused(&model.unwrap().with_limits(limits), &query, "max-binding-work");
}

#[test]
fn nothing_outside_the_model_can_be_named_or_changed() {
    let data = load(
        "public class AContext { public List<int> Ints; private int Key; internal int Pin; } class Hidden { }",
        "{}",
    );
    let queries = [
        "ctx.GetType()",
        "System.IO.File.ReadAllText('x')",
        "Environment.MachineName",
        "Type.GetType('System.Object')",
        "ctx.Key + ctx.Pin",
        "new Hidden()",
        "ctx.Ints.Add(1)",
        "ctx.Ints.Clear()",
        "ctx.Ints.Sort()",
    ];
    for query in queries {
        assert_eq!(data.model().compile(query).unwrap_err().kind(), ErrorKind::Type, "{query}");
    }
    for query in [
        "$('dynamic', ctx).Key",
        "$('dynamic', ctx).GetType()",
        "$('dynamic', [1].ToList()).Add(1)",
    ] {
        let error = data.model().compile(query).unwrap().run(&data).unwrap_err();
        assert_eq!(error.first().exception(), Some("RuntimeBinderException"), "{query}");
    }
}

#[test]
fn a_huge_name_makes_no_huge_message() {
    let error = numbers().model().compile(&format!("ctx.{}", "é".repeat(200_000))).unwrap_err();
    assert!(error.to_string().len() < 3000);
}

#[test]
fn a_long_division_spends_steps() {
    let mut limits = Limits::default();
    limits.steps = 100_000;
    let data = numbers().with_limits(limits);
    let count = |dividend: &str| {
        let query =
            format!("Enumerable.Range(1, 1000).Count(n => Math.IEEERemainder({dividend}, n) > n)");
        data.model().compile(&query).unwrap().run(&data).map_err(|error| error.kind())
    };
    assert_eq!([count("1.0"), count("1e308")], [Ok("0".to_owned()), Err(ErrorKind::Limit)]);
}

#[test]
fn a_named_value_cannot_make_a_hidden_class() {
    let data = load(
        "public class AContext { } public class Shape { } class Hidden : Shape { public int Pin = 7; }",
        "{}",
    );
    let options = Options::new().typed_value("x", "Shape", r#"{"$type": "Hidden"}"#);
    assert_eq!(data.model().compile_with("x", &options).unwrap_err().kind(), ErrorKind::Data);
}
