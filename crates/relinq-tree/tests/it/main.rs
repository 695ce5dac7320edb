//! The tree's text, its JSON, its validator and its view of LINQ calls.

#![cfg(test)]

use relinq_base::Limits;
use relinq_infer::{Environment, bind_query};
use relinq_syntax::{Language, parse_query};
use relinq_tree::{Layout, LinqCall, LinqOperator, Tree};
use relinq_types::{DefId, Model, Types};

const MODEL: &str = "
    public class ShopContext { public IQueryable<Order> Orders; }
    public class Order { public int Id; public decimal? Total; public string[] Tags; int secret; }";

fn compile(text: &str) -> (Tree, Types) {
    let limits = Limits::default();
    let model = Model::load([("shop.cs".to_owned(), MODEL.to_owned())], None, &limits).unwrap();
    let types = Types::new(model.into());
    let query = parse_query(text, Language::Js, &limits).unwrap();
    let bindings = bind_query(&types, &query, Environment::new(&limits)).unwrap();
    (relinq_build::build(&types, &bindings, &limits).unwrap(), types)
}

#[test]
fn text_and_json() {
    let queries = [
        ("filter", "ctx.Orders.Where(o => o.Total > 10 && o.Tags.Length == 0)"),
        ("projection", "ctx.Orders.Select(o => ({id: -o.Id, tag: o.Tags[0] ?? 'none'}))"),
    ];
    for (name, source) in queries {
        let (tree, types) = compile(source);
        let text = tree.text_within(&types, Layout::Indented, &Limits::default()).unwrap();
        let json = tree.to_json(&types);
        insta::assert_snapshot!(name, format!("{source}\n\n{text}\n\n{json}"));
        let read = Tree::from_json(&json, &types, &Limits::default()).unwrap();
        assert_eq!(read.text(&types), tree.text(&types));
    }
}

#[test]
fn tampered_json_is_refused() {
    let (tree, types) = compile("ctx.Orders.Count(o => o.Id == 1)");
    let json = tree.to_json(&types);
    let edits = [
        ("\"Id\"", "\"secret\""),
        ("\"Equal\"", "\"Add\""),
        ("\"version\":1", "\"version\":99"),
        ("\"nodes\"", "\"knots\""),
    ];
    let errors = edits.map(|(from, to)| {
        let read = Tree::from_json(&json.replace(from, to), &types, &Limits::default());
        format!("{from} -> {to}: {}", read.unwrap_err())
    });
    insta::assert_snapshot!(errors.join("\n"));
}

#[test]
fn a_linq_call_shows_its_source_and_lambdas() {
    let (tree, types) = compile("ctx.Orders.Take(2).Select((o, i) => i)");
    let select = LinqCall::of(&types, &tree[tree.root()]).unwrap();
    assert_eq!(select.operator, LinqOperator::Select);
    assert_eq!(select.lambda(&tree, 0).unwrap().parameters.len(), 2);
    let take = LinqCall::of(&types, &tree[select.source.unwrap()]).unwrap();
    assert_eq!(take.operator, LinqOperator::Take);
    assert!(take.lambda(&tree, 0).is_none());
    assert!(LinqCall::of(&types, &tree[take.source.unwrap()]).is_none());

    let (tree, types) = compile("Enumerable.Range(1, 3)");
    let range = LinqCall::of(&types, &tree[tree.root()]).unwrap();
    assert_eq!((range.source, range.arguments.len()), (None, 2));
}

#[test]
fn every_operator_of_the_core_library_is_known() {
    let (_, types) = compile("1");
    let model = types.model();
    for owner in [DefId::ENUMERABLE, DefId::QUERYABLE] {
        for name in model[owner].members.iter().map(|&id| model[id].name.as_str()) {
            assert_eq!(LinqOperator::named(name).map(LinqOperator::name), Some(name));
        }
    }
}
