//! Trees as text and as JSON, and the validation of those from outside.

use std::fmt::Write;

use insta::assert_snapshot;
use relinq::{Error, Limit, Limits, Options, Query, Target, TreeLayout};
use serde_json::{Value, json};

use super::{compile, csharp, model, outcome, refusal, round_trip, text};
use crate::support::limited;

fn read(json: &str) -> Result<Query, Error> {
    model().read_tree(json, &Options::new())
}

#[test]
fn text_is_indented_for_people() {
    let query = compile(
        "ctx.Parts.Where(p => p.Sizes[0] > 3).Select(p => new Gear { Name = p.Name + 'é' })",
        &csharp(),
    );
    assert_snapshot!(query.tree_text(TreeLayout::Indented).unwrap());
}

#[test]
fn json_of_a_query() {
    assert_snapshot!(compile("ctx.Box.Map(n => ({n}).n + 1)", &Options::new()).tree_json());
}

/// The first release wrote these files. They are never written again, and must always be read.
const VERSION_1: [&str; 2] = [
    include_str!("../../workshop/version-1.json"),
    include_str!("../../workshop/version-1-operators.json"),
];

#[test]
fn version_1_is_still_read() {
    let query = read(VERSION_1[0]).unwrap();
    let tree = query.tree_text(TreeLayout::Indented).unwrap();
    assert_snapshot!(format!("{tree}\n\n{}\n\n{}", round_trip(&query), outcome(&query).unwrap()));
}

#[test]
fn the_operators_of_version_1_are_still_read() {
    let options = Options::new().value("n", "6");
    let query = model().read_tree(VERSION_1[1], &options).unwrap();
    let script = query.to_js(Target::Js).unwrap();
    assert_eq!(text(&compile(&script, &options)), text(&query));
    assert_snapshot!(format!("{script}\n\n{}", outcome(&query).unwrap()));
}

#[test]
fn the_files_of_version_1_have_every_node_and_operation() {
    let nodes = "Constant Parameter Convert ConvertChecked TypeAs UnaryPlus Negate NegateChecked Not \
        OnesComplement Add AddChecked Subtract SubtractChecked Multiply MultiplyChecked Divide Modulo \
        LeftShift RightShift And Or ExclusiveOr AndAlso OrElse Equal NotEqual LessThan LessThanOrEqual \
        GreaterThan GreaterThanOrEqual Coalesce Conditional TypeIs Lambda Quote MemberAccess Call Invoke \
        MethodGroup New NewArrayInit NewArrayBounds ArrayLength ArrayIndex MemberInit ListInit Dynamic";
    let operations = "Negate Add IsTrue IsFalse Convert Cast GetMember GetIndex Invoke InvokeMember InvokeStatic";
    for (key, names) in [("node", nodes), ("operation", operations)] {
        for name in names.split(' ') {
            let entry = format!(r#""{key}": "{name}""#);
            assert!(VERSION_1.iter().any(|json| json.contains(&entry)), "{entry}");
        }
    }
}

#[test]
fn constants_are_exact() {
    for (ty, value) in [
        ("long", "-9223372036854775808"),
        ("ulong", "18446744073709551615"),
        ("decimal", "1.50"),
        ("double[]", "[-0.0, 'NaN', '-Infinity', 5e-324]"),
        ("float", "0.1"),
        ("string", r"'\ud800'"),
        ("DateTime[]", "['2024-01-01', '2024-01-01T00:00:00.0000001Z']"),
        ("DateTimeOffset", "'2024-01-01T00:00:00+05:45'"),
        ("object", "$.constant('{$type: int, $value: int}', {$type: 0, $value: 1})"),
    ] {
        let source = format!("$.constant('{ty}', {value})");
        let query = compile(&source, &Options::new());
        let copy = read(&query.tree_json()).unwrap();
        assert_eq!(copy.tree_json(), query.tree_json());
        assert_eq!((round_trip(&copy), text(&copy)), (round_trip(&query), text(&query)));
    }
}

#[test]
fn a_writer_may_leave_out_ctx_and_use_the_compilers_names() {
    let json = json!({
        "version": 1,
        "types": [{"name": "System.Int32"}, {"name": "System.Func`2", "arguments": [0, 0]}],
        "parameters": [{"name": "<>h__TransparentIdentifier3", "type": 0}],
        "nodes": [
            {"node": "Parameter", "type": 0, "parameter": 0},
            {"node": "Lambda", "type": 1, "parameters": [0], "children": [0]},
            {"node": "Constant", "type": 0, "value": "4"},
            {"node": "Invoke", "type": 0, "children": [1, 2]},
        ],
    });
    let query = read(&json.to_string()).unwrap();
    assert_eq!(
        (round_trip(&query).as_str(), outcome(&query).unwrap().as_str()),
        ("$.let(4, $3 => $3)", "4")
    );
}

#[test]
fn faults_are_named() {
    let source = "ctx.Ints.Sum(i => i + ctx.A.I * 2)";
    let sound: Value = serde_json::from_str(&compile(source, &Options::new()).tree_json()).unwrap();
    let node = |name: &str| {
        sound["nodes"].as_array().unwrap().iter().position(|it| it["node"] == name).unwrap()
    };
    let (constant, add, lambda) = (node("Constant"), node("Add"), node("Lambda"));
    let mut report = String::new();
    for (pointer, value) in [
        ("/version".to_owned(), json!(2)),
        ("/version".to_owned(), json!("1")),
        ("/nodes".to_owned(), json!([])),
        ("/inputs".to_owned(), json!([0, 0])),
        ("/parameters/0/type".to_owned(), sound["nodes"][add]["type"].clone()),
        ("/types/0".to_owned(), json!({"name": "System.IO.File"})),
        ("/types/0".to_owned(), json!({"name": "Workshop.Hidden"})),
        ("/types/0".to_owned(), json!({"name": "System.Nullable`1"})),
        ("/types/0".to_owned(), json!({"element": 0, "rank": 1})),
        ("/types/0".to_owned(), json!({"typeParameter": 0})),
        ("/types/0".to_owned(), json!({"name": "System.Int32", "rank": 1})),
        ("/members/0/name".to_owned(), json!("Int")),
        (format!("/nodes/{constant}/value"), json!(2147483648_u32)),
        (format!("/nodes/{constant}/value"), json!(null)),
        (format!("/nodes/{constant}/value"), json!([2])),
        (format!("/nodes/{add}/node"), json!("Assign")),
        (format!("/nodes/{add}/node"), json!("AndAlso")),
        (format!("/nodes/{add}/children/0"), json!(add)),
        (format!("/nodes/{add}/children/0"), json!(0)),
        (format!("/nodes/{lambda}/parameters"), json!([])),
        (format!("/nodes/{lambda}/parameters"), json!([0])),
    ] {
        let mut broken = sound.clone();
        *broken.pointer_mut(&pointer).unwrap() = value.clone();
        writeln!(report, "{pointer} = {value}\n    {}", refusal(read(&broken.to_string())))
            .unwrap();
    }
    assert_snapshot!(report);
}

#[test]
fn a_delegate_is_no_constant() {
    let json = json!({
        "version": 1,
        "types": [{"name": "System.Action"}],
        "nodes": [{"node": "Constant", "type": 0, "value": {}}],
    });
    assert_eq!(
        refusal(read(&json.to_string())),
        "invalid-tree: a value is not written as one of type `Action`"
    );
}

#[test]
fn limits_hold() {
    let code = |result: Result<Query, Error>| result.unwrap_err().first().code();
    let doubling = (0..60).map(|it| json!({"anonymous": [["a", it], ["b", it]]}));
    let types: Vec<_> = [json!({"name": "System.Int32"})].into_iter().chain(doubling).collect();
    assert_eq!(
        code(read(&json!({"version": 1, "types": types}).to_string())),
        Limit::TypeSize.code()
    );
    assert_eq!(code(read(&"[".repeat(100_000))), Limit::Nesting.code());

    let wide: Vec<_> = (0..4000).map(|it| json!([format!("m{it}"), 0])).collect();
    let defaults = json!({
        "version": 1,
        "types": [{"name": "System.Int32"}, {"anonymous": wide}, {"element": 1, "rank": 1}],
        "nodes": [{"node": "Constant", "type": 2, "value": vec![json!({}); 1000]}],
    });
    let mut limits = Limits::default();
    (limits.tree_nodes, limits.nesting) = (100_000, 8);
    let narrow = model().with_limits(limits);
    assert_eq!(
        code(narrow.read_tree(&defaults.to_string(), &Options::new())),
        Limit::TreeNodes.code()
    );
    let nested = format!("{}1{}", "ctx.Box.Map(n => ".repeat(9), ")".repeat(9));
    let nested = compile(&nested, &Options::new()).tree_json();
    assert_eq!(code(narrow.read_tree(&nested, &Options::new())), Limit::Nesting.code());

    let json = compile("ctx.A.I + 1", &Options::new()).tree_json();
    for limit in [Limit::TreeBytes, Limit::TreeNodes] {
        let limits = limited(limit, 4);
        assert_eq!(
            code(model().with_limits(limits).read_tree(&json, &Options::new())),
            limit.code()
        );
    }
}
