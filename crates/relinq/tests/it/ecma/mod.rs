//! `ecma`: a query gives Node's answer, or is refused.

mod generated;
mod node;
mod refusals;
mod trees;

use std::sync::LazyLock;

use relinq::{Data, Language, Options};

use self::node::{Outcome, disagreements};
use crate::support::{check_with, load, run};

const DATA_JSON: &str = include_str!("data.json");
static DATA: LazyLock<Data> = LazyLock::new(|| load(include_str!("model.cs"), DATA_JSON));

fn ecma() -> Options {
    Options::new().language(Language::Ecma)
}

/// The queries of a file that has one a line, and comments.
fn queries(text: &str) -> Vec<String> {
    text.lines()
        .filter(|line| !line.is_empty() && !line.starts_with("//"))
        .map(str::to_owned)
        .collect()
}

#[test]
fn everyday_queries_give_nodes_answer() {
    let wrong =
        disagreements(&queries(include_str!("queries.txt")), |node, ours| node.agrees_with(ours));
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_tree_keeps_its_value_when_it_is_stored_or_simplified() {
    let simplifying = ecma().inline(true).funcletize(Some(relinq::Rules::ALL));
    for source in queries(include_str!("queries.txt")) {
        let query = DATA.model().compile_with(&source, &ecma()).unwrap();
        let stored = DATA
            .model()
            .read_tree(&query.tree_json(), &ecma())
            .unwrap_or_else(|error| panic!("{source}\n{error}"));
        let before = Outcome::of(query.run(&DATA));
        assert!(before.agrees_with(&Outcome::of(stored.run(&DATA))), "{source}");
        if let Outcome::Value(_) = before {
            assert!(
                before.agrees_with(&Outcome::of(run(&DATA, &source, &simplifying))),
                "{source}"
            );
        }
    }
}

#[test]
fn decimals_and_longs_stay_exact() {
    let data = load(
        "public class LedgerContext { public List<decimal> Amounts; public List<long> Ids; }",
        r#"{"amounts": [0.1, 0.2], "ids": [9007199254740993, 5]}"#,
    );
    check_with(
        &data,
        &ecma(),
        &[
            ("ctx.amounts.reduce((sum, x) => sum + x, 0)", "0.3"),
            ("ctx.amounts.map(x => x * 1.1 / 100)", "[0.0011,0.0022]"),
            (
                "ctx.ids.filter(id => id === 9007199254740993).map(id => id + 2)",
                "[9007199254740995]",
            ),
            ("Math.max(...ctx.ids)", "9007199254740993"),
            ("ctx.ids.map(id => id * 5000)", "[45035996273704965000,25000]"),
        ],
    );
}

#[test]
fn null_and_undefined_are_one_value() {
    check_with(
        &DATA,
        &ecma(),
        &[
            ("ctx.items.filter(x => x.rank === undefined).map(x => x.id)", "[2,6]"),
            ("ctx.none[0] === null", "true"),
        ],
    );
}

#[test]
fn linq_is_there_for_what_javascript_lacks() {
    check_with(
        &DATA,
        &ecma(),
        &[
            ("ctx.items.Sum(x => x.count * 2000000000)", "222000000000"),
            ("ctx.items.Average(x => x.rank)", "0.75"),
            (
                "ctx.items.GroupBy(x => x.status).map(g => `${g.key}: ${g.length}`)",
                r#"["Open: 3","Closed: 2","Draft: 1"]"#,
            ),
            (
                "ctx.items.GroupBy(x => ({big: x.count > 3}), x => x.id)[1]",
                r#"{"key":{"big":true},"elements":[4,6]}"#,
            ),
            (
                "ctx.items.GroupBy(x => x.isNew, (isNew, all) => [isNew, all.length])",
                "[[true,3],[false,3]]",
            ),
            (
                "ctx.items.Join(ctx.numbers, x => x.rank, n => n, (x, n) => [x.name, n])",
                r#"[["Éclair  box",0],[" Straße 12 ",-1]]"#,
            ),
            (
                "ctx.items.OrderBy(x => x.count).ThenByDescending(x => x.id).Take(4).map(x => x.id)",
                "[2,3,5,1]",
            ),
            ("ctx.items.Where(x => x.note).MaxBy(x => new Date(x.made))?.id", "1"),
            ("ctx.items.Max(x => new Date(x.made))", r#""2024-07-04T08:05:09.125Z""#),
            ("ctx.none.FirstOrDefault()?.name ?? 'none'", r#""none""#),
            ("ctx.numbers.Chunk(3).map(part => part.length)", "[3,3,1]"),
            ("ctx.numbers.Union([0.5])", "[3,-1,0,10,9,-20,0.5]"),
        ],
    );
}

#[test]
fn named_values_are_typed_by_their_json() {
    let options = [
        ("q", "null"),
        ("ids", "[1, 4]"),
        ("no", "[]"),
        ("least", "12.5"),
        ("status", r#""Open""#),
        ("page", "1"),
        ("by", r#"{"field": "count"}"#),
    ];
    check_with(
        &DATA,
        &options.into_iter().fold(ecma(), |options, (name, json)| options.value(name, json)),
        &[
            (
                "ctx.items.filter(x => !q || x.name.toLowerCase().includes(q.toLowerCase())).length",
                "6",
            ),
            (
                "ctx.items.filter(x => ids.includes(x.id) || no.includes(x.rank)).map(x => x.id)",
                "[1,4]",
            ),
            (
                "ctx.items.filter(x => x.price >= least && x.status === status).map(x => x.id)",
                "[1,4]",
            ),
            ("ctx.items.slice(page * 2, page * 2 + 2).map(x => x.id)", "[3,4]"),
            (
                "ctx.items.map(({id, count}) => ({id, count})).toSorted((a, b) => a[by.field] - b[by.field])[0].id",
                "2",
            ),
        ],
    );
}

#[test]
fn a_function_becomes_the_delegate_that_is_wanted() {
    let query = DATA
        .model()
        .compile_with(
            "({rank, tags}) => rank && tags.length",
            &ecma().wanted_type("Func<Item, bool>"),
        )
        .unwrap();
    assert_eq!(query.type_name(), "Func<Item, bool>");
    assert_eq!(
        query.to_js(relinq::Target::Js).unwrap(),
        "x => x.Rank != null && x.Rank != 0 && x.Tags.Length != 0"
    );
}

#[test]
fn a_string_that_no_value_spells_is_a_warning() {
    let query = DATA
        .model()
        .compile_with("ctx.items.filter(x => x.status === 'open').length", &ecma())
        .unwrap();
    let [warning] = query.warnings() else { panic!("{:?}", query.warnings()) };
    assert_eq!(
        (warning.code().name(), warning.help()),
        ("never-equal", Some("did you mean `Open`?"))
    );
    assert_eq!(query.run(&DATA).unwrap(), "0");
}
