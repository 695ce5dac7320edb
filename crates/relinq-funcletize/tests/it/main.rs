//! What the funcletizer and the inliner make of trees. Each snapshot has a query and its new tree.
#![cfg(test)]

use std::sync::Arc;

use relinq_base::Limits;
use relinq_build::ModelBinder;
use relinq_funcletize::{Funcletizer, RuleGroup, Rules, inline};
use relinq_infer::{Environment, bind_query};
use relinq_syntax::{Language, parse_query};
use relinq_tree::Tree;
use relinq_types::{Model, Types};

const MODEL: &str = "
    public class Line {
        public int Count; public int? Spare; public bool IsOpen; public Line Next;
        private int secret;
        public int Double => Count * 2;
        public int Hidden => secret;
        public int Depth => Next == null ? 0 : Next.Depth + 1;
        public virtual int Weight => 1;
        public bool IsPlain => GetType() == typeof(Line);
        public Line Later() => Next;
    }
    public class ShopContext { public Line One; public List<Line> Lines; }";

fn compile(source: &str) -> (Tree, Arc<Types>) {
    let limits = Limits::default();
    let model = Model::load([("model.cs".into(), MODEL.into())], None, &limits).unwrap();
    let types = Arc::new(Types::new(model.into()));
    let query = parse_query(source, Language::CSharp, &limits).unwrap();
    let bindings = bind_query(&types, &query, Environment::new(&limits)).unwrap();
    (relinq_build::build(&types, &bindings, &limits).unwrap(), types)
}

fn funcletized(tree: &Tree, types: &Arc<Types>, rules: Rules) -> Tree {
    let limits = Limits::default();
    let binder = Arc::new(ModelBinder::new(&limits));
    Funcletizer::new(types.clone(), binder, &limits).with_rules(rules).funcletize(tree)
}

fn inlined(tree: &Tree, types: &Arc<Types>) -> Tree {
    let limits = Limits::default();
    inline(tree, types, &ModelBinder::new(&limits), &limits).unwrap()
}

/// Each query with what `rewrite` makes of it, which must be valid and of the same type.
fn report(sources: &[&str], rewrite: impl Fn(&Tree, &Arc<Types>) -> Tree) -> String {
    let entry = |source: &&str| {
        let (before, types) = compile(source);
        let after = rewrite(&before, &types);
        after.validate(&types, &Limits::default()).unwrap();
        assert_eq!(after.ty(), before.ty(), "{source}");
        let [before, after] = [before, after].map(|tree| tree.text(&types).to_string());
        format!("{source}\n{}\n\n", if after == before { "unchanged" } else { &after })
    };
    sources.iter().map(entry).collect()
}

#[test]
fn each_rule_group_simplifies() {
    let sources = [
        "ctx.One.Count + Math.Max(2, 3)",
        "\"a\".Length == 1 ? ctx.One.Count : 0",
        "ctx.Lines.Where(l => true).Select(l => l).Count()",
        "ctx.Lines.Where(l => false)",
        "from l in ctx.Lines let unused = l.Count select l.IsOpen",
        "(ctx.One.Count + 0) * 1 - 0",
        "!!ctx.One.IsOpen || ctx.One.IsOpen && ctx.One.Count > 1",
        "ctx.One.Spare + null",
    ];
    insta::assert_snapshot!(report(&sources, |tree, types| funcletized(tree, types, Rules::ALL)));
}

#[test]
fn what_could_be_noticed_stays() {
    let sources = [
        "Guid.NewGuid()",
        "ctx.One.IsOpen ? 1 : int.Parse(\"x\")",
        "ctx.One.Count / ctx.One.Count * 0",
        "ctx.Lines.Select(l => new[] { 1 })",
        "Regex.Match(\"a\", \"a\")",
    ];
    let report = report(&sources, |tree, types| funcletized(tree, types, Rules::ALL));
    assert_eq!(report.matches("\nunchanged\n").count(), sources.len(), "{report}");
}

#[test]
fn a_group_can_be_switched_off() {
    let rules = Rules::ALL.without(RuleGroup::Arithmetic);
    let report = report(&["ctx.One.Count + 0"], |tree, types| funcletized(tree, types, rules));
    assert!(report.contains("unchanged"), "{report}");
}

#[test]
fn bodies_are_inlined_unless_that_changes_them() {
    let sources = [
        "ctx.Lines.Sum(l => l.Double)",
        "ctx.One.Later()?.Count",
        "ctx.One.Hidden",
        "ctx.One.Depth",
        "ctx.One.Weight",
        "ctx.One.IsPlain",
    ];
    insta::assert_snapshot!(report(&sources, inlined));
}

#[test]
fn a_long_null_conditional_chain_stays_linear_whatever_its_variables_are_called() {
    let size = |links: usize| {
        let open = |link| format!("((Func<Line, Line>)(v{link} => v{link} == null ? null : ");
        let close = |link| {
            format!(
                "))({}.Later())",
                if link == 0 { "ctx.One".into() } else { format!("v{}", link - 1) }
            )
        };
        let (opens, closes): (String, String) =
            ((0..links).map(open).collect(), (0..links).rev().map(close).collect());
        let (tree, types) = compile(&format!("{opens}v{}{closes}", links - 1));
        inlined(&tree, &types).nodes().len()
    };
    assert_eq!(size(30) - size(20), size(20) - size(10));
}
