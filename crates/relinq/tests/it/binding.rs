//! What the binder does beyond C#: adapting literals, named values, and looking at its choices.

mod csharp;
mod named_values;
mod statements;
mod warnings;

use relinq::{Batch, Data, Language, Model, Options, Phase};

use crate::support::{answer_with, check, check_with, load, text};

fn shop() -> Data {
    let model = "
        public class ShopContext { public List<Order> Orders; public Tools T = new(); }
        public enum Status { Draft, Open }
        public record Point(int X, int Y) { public string Tag { get; init; } }
        public class Order {
            public int Id; public Status Status; public decimal Price; public float Rate; public char Grade;
            public DateTime Placed; public DateTime? Shipped; public DateOnly Day; public DateTimeOffset Seen;
            [JsonPropertyName(\"unit price\")] public int UnitPrice { get; set; }
        }
        public class Tools {
            public int Count(Dictionary<Status, decimal> prices) => prices.Count;
            public bool Has(ISet<long> ids, long id) => ids.Contains(id);
            public Point Same(Point? point) => point;
            public float Half(float x) => x / 2;
            public string Small(sbyte x) => \"sbyte\";
        }";
    let data = r#"{"Orders": [{"Id": 1, "Status": "Open", "Price": 10, "Rate": 0.1, "Grade": "b", "Placed": "2024-03-01",
        "Day": "2024-03-01", "Seen": "2024-03-01T12:00:00+02:00", "unit price": 7}]}"#;
    load(model, data)
}

#[test]
fn literals_take_the_type_wanted_as_a_last_resort() {
    check(
        &shop(),
        &[
            ("ctx.Orders[0].Price * -1.19", "-11.90"),
            ("ctx.Orders[0].Price * (ctx.Orders.Any() ? 0.5 : 1.5)", "5.0"),
            ("ctx.Orders.Select(o => o.Id > 1 ? o.Price : 0.25)", "[0.25]"),
            ("ctx.Orders[0].Price + '1.5'", "\"101.5\""),
            ("ctx.Orders[0].Price - '1.5'", "8.5"),
            ("ctx.Orders[0].Day < '2024-03-02'", "true"),
            ("ctx.Orders[0].Seen == '2024-03-01T10:00:00Z'", "true"),
            ("ctx.Orders[0].Placed - '1.00:00:00'", "\"2024-02-29T00:00:00\""),
            ("ctx.Orders[0].Shipped ?? '2030-01-01'", "\"2030-01-01T00:00:00\""),
            ("ctx.Orders.Select(o => o.Status).DefaultIfEmpty('Draft')", "[\"Open\"]"),
            ("[].Contains(ctx.Orders[0].Status)", "false"),
            ("['a', 'b'].Contains(ctx.Orders[0].Grade)", "true"),
            ("ctx.T.Half(0.1)", "0.05"),
            ("ctx.T.Has([1, 5000000000], 1)", "true"),
            ("ctx.T.Count([['Open', 1.5], [0, 2]])", "2"),
            ("ctx.T.Same({y: 2, X: 1, Tag: 't'})", r#"{"X":1,"Y":2,"Tag":"t"}"#),
            ("ctx.Orders[0]['unit price'] + {'a b': 1}['a b']", "8"),
        ],
    );
}

#[test]
fn literals_adapt_no_further_than_that() {
    check(
        &shop(),
        &[
            ("ctx.Orders[0].Id == '1'", "`==` cannot be applied to `int` and `string`"),
            ("ctx.Orders[0].Price * (1 + 0.19)", "`*` cannot be applied to `decimal` and `double`"),
            ("ctx.Orders[0].Rate == 0.1", "false"),
            ("ctx.T.Small(ctx.Orders.Any() ? 1 : 2)", "expected `sbyte`, found `int`"),
            ("ctx.T.Same({X: 1, Y: 2, Z: 3})", "`Point` has no member `Z`"),
        ],
    );
}

#[test]
fn strict_equality_compares_references() {
    check(
        &shop(),
        &[
            ("new Point(1, 2) == new Point(1, 2)", "true"),
            ("new Point(1, 2) === new Point(1, 2)", "false"),
            ("ctx.Orders[0] === ctx.Orders[0] && 'a' + ctx.Orders[0].Id === 'a1'", "true"),
        ],
    );
}

#[test]
fn a_null_conditional_evaluates_its_receiver_once() {
    let tree = |query| text(&shop().model().compile(query).unwrap());
    assert_eq!(tree("ctx.Orders.FirstOrDefault()?.Id").matches("FirstOrDefault").count(), 1);
    assert!(tree("ctx.Orders?.Count").starts_with("(Conditional int? (Equal bool"));
    check(
        &shop(),
        &[("ctx.Orders[0].Shipped?.Year", "null"), ("ctx.Orders.First()?.Placed.Year", "2024")],
    );
}

#[test]
fn named_values_and_the_type_wanted() {
    let data = shop();
    let options =
        Options::new().value("least", "5").typed_value("since", "DateTime", "\"2024-01-01\"");
    assert_eq!(
        answer_with(&data, "ctx.Orders.Count(o => o.Price > least && o.Placed > since)", &options),
        "1"
    );
    assert_eq!(answer_with(&data, "1", &Options::new().wanted_type("decimal?")), "1");
    assert_eq!(
        answer_with(&data, "n + 1", &Options::new().parameter("n", "int")),
        "`n` has no value here"
    );

    let lambda = data.model().compile_with(
        "o => o.Status == 'Open'",
        &Options::new().wanted_type("Expression<Func<Order, bool>>"),
    );
    assert!(text(&lambda.unwrap()).starts_with("(Quote (Lambda Func<Order, bool> [o]"));
}

#[test]
fn completion_knows_the_types_at_the_cursor() {
    let complete = |text: &str, language| {
        let found = Model::sample().complete(text, &Options::new().language(language)).unwrap();
        (
            found.span.start(),
            found.items.iter().map(|item| item.name.as_str()).collect::<Vec<_>>().join(" "),
        )
    };
    assert_eq!(complete("ctx.c", Language::Js), (4, "Companies".into()));
    assert_eq!(
        complete("ctx.Companies.Where(c => c.Employees.Any(e => e.sa", Language::Js).1,
        "Salary"
    );
    assert_eq!(
        complete("ctx.Companies.Select(function(c){return {n: c.Name == ')' ? c.Fo", Language::Js)
            .1,
        "Founded"
    );
    assert_eq!(complete("ctx.Companies.OrderByD", Language::Js).1, "OrderByDescending");
    assert_eq!(
        complete("ctx.Companies.Select(company => `${comp", Language::Js).1.split(' ').next_back(),
        Some("company")
    );
    assert_eq!(
        complete(
            "from c in ctx.Companies from e in c.Employees where e.Role == Role.D",
            Language::CSharp
        )
        .1,
        "Designer"
    );
    let short_of_an_argument = "ctx.Companies.Join(ctx.Employees, c => c.Id, e => e.Sal";
    assert_eq!(complete(short_of_an_argument, Language::Js).1, "Salary");
    assert_eq!(complete("nothing.", Language::Js).1, "");
}

#[test]
fn bindings_and_decisions() {
    let (model, text) = (Model::sample(), "ctx.Employees.Where(e => e.Salary > e.Id).Take(2)");
    insta::assert_snapshot!(model.show_phase(text, &Options::new(), Phase::Bindings).unwrap());
    insta::assert_debug_snapshot!(model.explain(text, &Options::new()).unwrap()[..2]);
}

#[test]
fn every_batch_command() {
    let batch = Batch::new(Data::sample(), Options::new());
    let requests = [
        r#"{"id": [1], "command": "run", "source": "n * price", "let": {"n": 2, "price:decimal": 0.10}}"#,
        r#"{"command": "compile", "source": "c => c.Id == n", "as": "Func<Company, bool>", "parameters": {"n": "long"}}"#,
        r#"{"command": "compile", "source": "1 + 2 * ctx.Companies.Count()", "emit": "type"}"#,
        r#"{"command": "compile", "source": "'a'.Length", "emit": "json"}"#,
        r#"{"command": "to-js", "lang": "csharp", "source": "(long)'a'.ToString().Length", "funcletize": true}"#,
        r#"{"command": "to-js", "tree": {"version": 1, "types": [{"name": "System.Int32"}], "nodes": [{"node": "Constant", "type": 0, "value": 1}]}}"#,
        r#"{"command": "complete", "source": "ctx.Em + 1", "cursor": 6}"#,
        r#"{"command": "explain", "source": "-1.5"}"#,
        r#"{"command": "run", "source": "a + b"}"#,
        r#"{"id": 2, "command": "fly"}"#,
        r#"{"command": "run"}"#,
    ];
    insta::assert_snapshot!(
        requests.map(|request| format!("{request}\n{}\n", batch.answer(request))).join("\n")
    );
}

#[test]
fn a_member_named_after_its_type_does_not_hide_it() {
    let model = "
        public enum Status { Open, Paid }
        public class Order {
            public Status Status { get; set; } = Status.Paid;
            public bool IsPaid => Status == Status.Paid && Status.HasFlag(Status.Paid);
            public static Status First => Status.Open;
        }
        public class AContext { public Order Order; }";
    check(
        &load(model, r#"{"Order": {}}"#),
        &[
            ("ctx.Order.IsPaid", "true"),
            ("[new Order().Status, Order.First]", r#"["Paid","Open"]"#),
        ],
    );
}

#[test]
fn a_string_that_cannot_adapt_is_told_how_to() {
    let (data, options) = (shop(), Options::new().typed_value("since", "string", "\"2024-01-01\""));
    let fault = |query| data.model().compile_with(query, &options).unwrap_err().first().clone();
    assert_eq!(
        fault("ctx.Orders[0].Placed > since").help(),
        Some("give the named value its type, as in `--let since:DateTime=…`")
    );
    assert_eq!(
        fault("[1, null].Contains(1)").message(),
        "the elements of this array have no common type"
    );
}

#[test]
fn one_type_wanted_serves_several_models() {
    let options = Options::new().wanted_type("Func<Row, object>");
    let first = Model::from_csharp("public record Row(int A);").unwrap();
    let second = Model::from_csharp("public record Other(); public record Row(string B);").unwrap();
    for (model, query) in [(&first, "r => r.A"), (&second, "r => r.B"), (&first, "r => r.A")] {
        assert_eq!(model.compile_with(query, &options).unwrap().type_name(), "Func<Row, object>");
    }
    let lacking = Model::from_csharp("public record Other();").unwrap();
    let error = lacking.compile_with("r => r", &options).unwrap_err();
    assert_eq!(error.first().code().name(), "unknown-type");
}

/// `explain` attempts every overload, and `compile` only the likely ones.
#[test]
fn the_short_cuts_choose_as_attempting_every_overload_does() {
    let model = "public class AppContext { public int[] Array; public IQueryable<int> Table; }";
    let model = Model::from_csharp(model).unwrap();
    let options = Options::new().language(Language::CSharp);
    let results = ["int", "int?", "byte", "uint", "long", "ulong?", "float", "decimal?", "string"];
    let mut chosen = 0;
    for call in ["Sum", "Average", "Min", "Max", "Select"] {
        for (source, result) in ["Array", "Table"].iter().flat_map(|s| results.map(|r| (s, r))) {
            let query = format!("ctx.{source}.{call}(x => default({result}))");
            match (model.compile_with(&query, &options), model.explain(&query, &options)) {
                (Ok(compiled), Ok(decisions)) => {
                    assert!(text(&compiled).contains(&decisions[0].chosen), "{query}");
                    chosen += 1;
                }
                (compiled, explained) => assert_eq!(
                    compiled.unwrap_err().to_string(),
                    explained.unwrap_err().to_string()
                ),
            }
        }
    }
    assert_eq!(chosen, 82);
}

#[test]
fn no_extension_that_applies_is_passed_over() {
    let model = r#"public class AppContext { }
        public enum Role { A }
        public static class X {
            public static long Size(string text) => 1;
            public static int Size(object other) => 2;
            public static string Kind(this object other) => "object";
            public static string Kind(this Enum value) => "enum";
            public static string Order(this IComparable value) => "comparable";
        }"#;
    check_with(
        &load(model, "{}"),
        &Options::new().language(Language::CSharp),
        &[
            (r#"(object)new[] { "a" }.Sum<object>(x => X.Size(x)) is int"#, "true"),
            ("((Role?)Role.A).Kind() + ((int?)1).Order()", r#""enumcomparable""#),
        ],
    );
}

#[test]
fn no_initialiser_can_add_to_a_list_of_the_data() {
    let model =
        Model::from_csharp("public class AppContext { public List<int> Numbers; }").unwrap();
    let query = "new System.Collections.ObjectModel.Collection<int>(ctx.Numbers) { 1 }";
    let error = model.compile_with(query, &Options::new().language(Language::CSharp)).unwrap_err();
    assert_eq!(error.first().code().name(), "cannot-create");

    let view = "$.create('Collection<int>', ctx.Numbers)";
    let add = "{members: [['Collection<int>', 'Add(T)']]}";
    let node = |new: &str| {
        model.compile(&format!("$.node('ListInit', 'Collection<int>', [{new}, 1], {add})"))
    };
    node("$.create('Collection<int>')").unwrap();
    assert!(node(view).unwrap_err().to_string().contains("it would change the list"));
}
