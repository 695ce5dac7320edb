//! A model's own collection classes: made in a query, filled from data, enumerated and written.

use relinq::{Model, Rules};

use crate::support::{check, check_with, csharp, load};

const MODEL: &str = r#"using System; using System.Collections; using System.Collections.Generic; using System.Collections.ObjectModel; using System.Linq;
    public class AContext { public Tags Tags; public Page<int> Page; public Headers Headers; public Codes Codes; public Bag Bag; public Order Order; public Steps Steps; public Names Names; }
    public class Tags : List<string> { public string Joined => string.Join("+", this); public override string ToString() => "tags" + Count; }
    public class Page<T> : List<T> { public int Number { get; set; } = 1; public Page() { } public Page(IEnumerable<T> items, int number) : base(items) { Number = number; } }
    public class Headers : Dictionary<string, int> { public Headers() : base(StringComparer.OrdinalIgnoreCase) { } }
    public class Codes : HashSet<string> { public Codes() : base(StringComparer.OrdinalIgnoreCase) { } }
    public class Names : Collection<string> { }
    public class Bag : IReadOnlyList<int> {
        readonly List<int> _items = new() { 9 };
        public int Count => _items.Count;
        public int this[int index] => _items[index];
        public IEnumerator<int> GetEnumerator() => ((IEnumerable<int>)_items).GetEnumerator();
        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
    public class Order : IEnumerable<int> {
        public int[] Lines { get; set; }
        IEnumerator IEnumerable.GetEnumerator() { return ((IEnumerable<int>)this).GetEnumerator(); }
        IEnumerator<int> IEnumerable<int>.GetEnumerator() => Lines.Where(line => line > 0).GetEnumerator();
    }
    public class Steps : IEnumerable { public IEnumerator GetEnumerator() { yield return 1; } }"#;

#[test]
fn a_query_can_make_and_read_them() {
    for options in [csharp(), csharp().inline(true).funcletize(Some(Rules::ALL))] {
        check_with(
            &load(MODEL, "{}"),
            &options,
            &[
                (r#"new Tags { "a", "b" }.Joined + new Tags()"#, r#""a+btags0""#),
                ("new Page<int>(new[] { 3, 4 }, 2).Select(x => x * 2)", "[6,8]"),
                (
                    "new[] { new Page<int>(new[] { 3, 4 }, 2) }.Select(p => p.Number + p.Count + p[1] + p.IndexOf(4) + ((ICollection<int>)p).Count)",
                    "[11]",
                ),
                (r#"new Headers { { "Age", 3 } }["AGE"]"#, "3"),
                (r#"new Codes { "a", "A" }.Count + new Names { "n" }[0]"#, r#""1n""#),
                (r#"((IEnumerable<string>)new Codes { "a" }).Contains("A")"#, "true"),
                ("new Bag().Sum() + ((IReadOnlyList<int>)new Bag())[0]", "18"),
                ("new Order { Lines = new[] { 1, -2, 3 } }", "[1,3]"),
                ("new Order().Count()", "ArgumentNullException: `Order.Lines` is null"),
                (
                    "new Steps()",
                    "`Steps.GetEnumerator` cannot be run: it must be of the form `=> items.GetEnumerator()`",
                ),
            ],
        );
    }
}

#[test]
fn an_enumerator_counts_only_where_it_implements_the_interface() {
    let own = |items| {
        format!("IEnumerator<int> GetEnumerator() => new List<int> {{ {items} }}.GetEnumerator();")
    };
    let model = format!(
        "public class AContext {{ }}
        public class Base : IEnumerable<int> {{ public virtual {} }}
        public class Hiding : Base {{ public {} }}
        public class Overriding : Base {{ public override {} }}
        public class Again : List<int>, IEnumerable<int> {{ public new {} }}",
        own(1),
        own(2),
        own(3),
        own(4)
    );
    check(
        &load(&model, "{}"),
        &[("[new Hiding().Sum(), new Overriding().Sum(), new Again().Sum()]", "[1,3,4]")],
    );
}

#[test]
fn only_a_collection_takes_the_elements_of_the_data() {
    let model = "public class AContext { public Loose Loose; public int After; }
        public class Other { }
        public class Loose : IEnumerable { object _items; public IEnumerator GetEnumerator() => ((IEnumerable)_items).GetEnumerator(); }";
    let json = r#"{"loose": {"$type": "Other"}, "after": 1}"#;
    let error = Model::from_csharp(model).unwrap().read_json(json).unwrap_err();
    assert_eq!(error.first().code().name(), "data-mismatch");
}

#[test]
fn data_fills_them() {
    let json = r#"{"tags": ["a", "b"], "page": [5], "headers": {"Age": 3}, "codes": ["a", "A"], "bag": [1, 2], "order": {"lines": [4, 0]}, "names": ["n"]}"#;
    check(
        &load(MODEL, json),
        &[
            (
                "ctx",
                r#"{"Tags":["a","b"],"Page":[5],"Headers":{"Age":3},"Codes":["a"],"Bag":[1,2],"Order":[4],"Steps":null,"Names":["n"]}"#,
            ),
            ("ctx.Tags.Joined + ctx.Tags", r#""a+btags2""#),
            (
                "[ctx.Page.Number, ctx.Headers['AGE'], ctx.Bag.Count, ctx.Order.Concat(ctx.Bag).Sum()]",
                "[1,3,2,7]",
            ),
        ],
    );
}

#[test]
fn data_that_does_not_fit_them_is_refused() {
    let model = Model::from_csharp(MODEL).unwrap();
    for (json, message) in [
        (r#"{"tags": ["a", 1]}"#, "`Tags[1]` must be of type `string`, but is the number 1"),
        (r#"{"bag": {"items": [1]}}"#, "`Bag` must be of type `List<int>`, but is an object"),
        (r#"{"steps": [1]}"#, "`Steps` must be of type `Steps`, but is an array"),
    ] {
        assert_eq!(model.read_json(json).unwrap_err().first().message(), message);
    }
    let twice = model.read_json(r#"{"headers": {"a": 1, "A": 2}}"#).unwrap_err();
    assert!(
        twice
            .first()
            .message()
            .starts_with("`Headers` cannot be made a `Headers`: ArgumentException")
    );
}

#[test]
fn a_table_that_an_initialiser_made_serves_every_query() {
    let model = r#"public class AContext { public HashSet<string> Known = new(StringComparer.OrdinalIgnoreCase) { "a" }; }"#;
    check(&load(model, "{}"), &[("ctx.Known.Contains('A')", "true")]);
}

#[test]
fn no_initialiser_can_add_to_the_data_through_a_subclass_of_collection() {
    let model = "public class AContext { public List<int> All; }
        public class View : Collection<int> { public View() { } public View(List<int> all) : base(all) { } }";
    let model = Model::from_csharp(model).unwrap();
    let fault =
        |query| model.compile_with(query, &csharp()).err().map(|error| error.first().code());
    assert_eq!(fault("new View(ctx.All) { 2 }"), fault("new Collection<int>(ctx.All) { 2 }"));
    assert!(fault("new View(ctx.All) { 2 }").is_some());
    assert_eq!((fault("new View(ctx.All)"), fault("new View { 2 }")), (None, None));
}
