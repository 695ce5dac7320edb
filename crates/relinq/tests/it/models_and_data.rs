//! Queries on the models and data that applications have.

use relinq::{Data, DataFile, Limit, Limits, Model, ModelOptions, Options};

use crate::support::{
    answer_with, check, check_with, csharp, limited, load, refusal, simplifying, text, unknown,
};

/// A project in the style of EF Core, with data as ASP.NET Core writes it.
fn school() -> Data {
    let files = [
        ("SchoolContext.cs", include_str!("../school/Data/SchoolContext.cs")),
        ("Courses.cs", include_str!("../school/Entities/Courses.cs")),
        ("People.cs", include_str!("../school/Entities/People.cs")),
    ];
    let model =
        Model::load(files.map(|(name, text)| (name.into(), text.into())), &ModelOptions::default());
    model.unwrap().read_json(include_str!("../school/data.json")).unwrap()
}

#[test]
fn an_entity_framework_project_loads_unedited() {
    check(
        &school(),
        &[
            ("ctx.ActiveStudents.Select(s => s.Badge)", r#"["Berg, Ada"]"#),
            ("ctx.Students.Select(s => s.Credits())", "[15,0]"),
            ("ctx.Students.First().Enrollments.Select(e => e.Grade)", r#"["A","C"]"#),
            (
                "ctx.Students.First().Address",
                r#"{"Street":"Storgata 1","City":"Tromsø","Country":"NO"}"#,
            ),
            ("ctx.Students.Count(s => s.Address == new Address('Storgata 1', 'Tromsø'))", "1"),
            ("ctx.Students.Select(s => s.PasswordHash)", "[null,null]"),
            ("ctx.Students.First().RowVersion", "[0,0,7,209]"),
            ("ctx.Staff.Select(p => p.Badge + Person.LongestName)", r#"["Dr Dahl50"]"#),
            (
                "ctx.Staff.Single()",
                r#"{"Id":7,"RowVersion":null,"IsDeleted":false,"LastName":"Dahl","given_name":null,"Address":null,"Salary":61000.50,"Offices":[]}"#,
            ),
            (
                "ctx.Courses.Select(c => c + ':' + c.Enrollments.Count + c.Notes.Count + c.Days)",
                r#"["Logic:01Monday, Wednesday","Untitled:00None"]"#,
            ),
            ("ctx.Archive.Count()", "0"),
        ],
    );
}

#[test]
fn what_a_query_cannot_use_is_explained() {
    let data = school();
    let queries = [
        "ctx.Students.Select(s => s.HomePage)",
        "ctx.Students.First().Average()",
        "ctx.Students.First()._enrollments",
    ];
    insta::assert_snapshot!(
        queries
            .map(|query| {
                let error =
                    data.model().compile(query).and_then(|query| query.run(&data)).unwrap_err();
                format!("{error}\n")
            })
            .concat()
    );
}

#[test]
fn a_missing_key_leaves_what_a_new_object_has() {
    let model = "public class AContext { public Row[] Rows; public int Failing = int.Parse(\"x\"), Unknown = Outside.Value, Fine = 1; }
        public class Row : Base<long> {
            public Row() { Set = 2; }
            public int Set = 1, Given = 1;
            public Guid Id = Guid.NewGuid();
            public IEnumerable<int> Lazy = Enumerable.Range(1, 2).Select(x => x * 2);
            public Inner Inner = new() { Name = \"set\" };
        }
        public class Base<T> { public ICollection<T> Items = new HashSet<T> { default }; }
        public class Inner { public string Name, Kind = \"k\"; }";
    check(
        &load(model, r#"{"rows": [{"given": 5}, {"inner": null}]}"#),
        &[
            ("ctx.Rows.Select(r => [r.Set, r.Given])", "[[2,5],[2,1]]"),
            ("ctx.Fine", "1"),
            ("ctx.Failing", &unknown("AContext.Failing")),
            ("ctx.Unknown", &unknown("AContext.Unknown")),
            ("ctx.Rows.Select(r => r.Inner)", r#"[{"Name":"set","Kind":"k"},null]"#),
            ("ctx.Rows.Select(r => r.Items.Count + r.Lazy.Sum())", "[7,7]"),
            ("ctx.Rows.Select(r => r.Id).Distinct().Count()", "2"),
        ],
    );
}

#[test]
fn constructors_run_with_those_that_they_call() {
    let model = "public record Animal(string Name, int Legs = 4);
        public record Bird(string Name, bool Flies) : Animal(Name, 2);
        public class Scale(int factor) { public int Of(int x) => x * factor; public int Twice { get; } = factor * 2; }
        public class Tag { string _text; public string Text { get => _text; set => _text = value; } public Tag(string text) { _text = text; } }
        public class AContext { }";
    check(
        &load(model, "{}"),
        &[
            ("new Bird('Emu', false)", r#"{"Name":"Emu","Legs":2,"Flies":false}"#),
            ("new Animal('Cat') == new Animal('Cat', 4)", "true"),
            ("new Scale(3).Of(5) + new Scale(3).Twice", "21"),
            ("new Tag('a')", r#"{"Text":"a"}"#),
        ],
    );
}

#[test]
fn data_goes_where_a_setter_puts_it() {
    let model = r#"public class AContext { public Row[] Rows; }
        public class Row {
            string? _n; List<int>? _w, _old; int _cents, _size;
            public string Name { get => _n ?? "none"; set => _n = value; }
            public List<int> Weights { get => _w ??= new List<int>(); init { /* plain */ this._w = value; } }
            public List<int> Old => _old ?? (_old = new List<int> { 9 });
            public int RawSize => _size;
            public int Size { get => Math.Max(_size, 1); set => _size = value; }
            public decimal Price { get => _cents / 100m; set => _cents = (int)(value * 100); }
        }"#;
    check(
        &load(
            model,
            r#"{"rows": [{"name": "Ada", "weights": [1, 2], "old": [3], "size": 4}, {}]}"#,
        ),
        &[
            ("ctx.Rows.Select(r => r.Name)", r#"["Ada","none"]"#),
            (
                "ctx.Rows.Select(r => [r.Weights.Count, r.Old[0], r.Size, r.RawSize])",
                "[[2,3,4,4],[0,9,1,0]]",
            ),
            ("ctx.Rows[0]", r#"{"Name":"Ada","Weights":[1,2],"Old":[3],"Size":4}"#),
        ],
    );
    assert_eq!(
        refusal(model, r#"{"rows": [{"price": 2}]}"#),
        "the data for `Row.Price` cannot be stored: its setter does not just assign `value` to a private field of its own"
    );
}

#[test]
fn data_reaches_the_parameters_that_an_object_keeps() {
    let model = "public class AContext { public P[] Ps; public Q Q; public R R; public S S; }
        public class P(int a = 7) { public int A { get; } = a; public int Twice => a * 2; }
        public class Q(int x, int hidden) { public int A { get; set; } = x; public int Sum => x + hidden; }
        public class R { readonly int _n; public R(int n) { _n = n; } public int Next => _n + 1; }
        public class S(string id) { public int Id { get; } = int.Parse(id); public int Digits => id.Length; }";
    check(
        &load(model, r#"{"ps": [{"a": 2}, {}], "q": {"a": 1, "hidden": 5}, "r": {"n": 2}}"#),
        &[
            ("ctx.Ps.Select(p => [p.A, p.Twice])", "[[2,4],[7,14]]"),
            ("[ctx.Q.Sum, ctx.R.Next]", "[6,3]"),
            ("ctx.Q", r#"{"A":1}"#),
        ],
    );
    check(
        &load(model, r#"{"s": {"id": 2}}"#),
        &[("ctx.S.Id", "2"), ("ctx.S.Digits", &unknown("S.id"))],
    );
}

#[test]
fn a_constructor_computes_what_the_data_leaves_out() {
    let model = r#"public class AContext { public Price[] Prices; public Circle Circle; public Marked Marked; public Node Node; }
        public class Price(decimal amount, string unit = "eur") {
            readonly int _cents = (int)(amount * 100);
            readonly string _unit = unit.ToUpper();
            public decimal Twice { get; } = amount * 2;
            public string Text => _cents + _unit;
        }
        public abstract class Shape { readonly long _id; protected Shape(int id) { _id = id; } public long Next => _id + 1; }
        public class Circle : Shape { public ICollection<int> Marks { get; } public Circle(int id) : base(id) { Marks = new HashSet<int> { id }; } }
        public class Marked {
            readonly int _n;
            public Marked() { _n = 1; }
            [JsonConstructor] public Marked(int n) { _n = -n; }
            public int Twice => _n * 2;
        }
        public class Node(int n) { readonly IEnumerable<Node> _next = new[] { 1 }.Select(i => new Node(n + i)); public int Count => _next.Count(); }"#;
    let json = r#"{"prices": [{"amount": 1.5}, {"amount": 2, "unit": "nok", "twice": 9}], "circle": {"id": 4}, "marked": {"n": 3}, "node": {}}"#;
    check(
        &load(model, json),
        &[
            ("ctx.Prices.Select(p => p.Text)", r#"["150EUR","200NOK"]"#),
            ("ctx.Prices", r#"[{"Twice":3.0},{"Twice":9}]"#),
            (
                "[ctx.Circle.Next, ctx.Circle.Marks.Single(), ctx.Marked.Twice, ctx.Node.Count]",
                "[5,4,-6,1]",
            ),
        ],
    );
    assert_eq!(
        refusal(model, r#"{"prices": [{}, {"unit": null}]}"#),
        "`Prices[1]` cannot be made a `Price`: NullReferenceException: `unit` is null"
    );
}

#[test]
fn what_a_constructor_makes_is_kept_whole() {
    let model = r#"public class AContext { public Order Order; }
        public class Line { public int Count { get; set; } public virtual int Cost => Count; }
        public class Gift : Line { public override int Cost => 0; }
        public class Order(Line[] lines) {
            readonly List<Line> _all = lines.ToList();
            readonly IEnumerable<Line> _some = lines.Where(line => line.Count > 0);
            readonly ICollection<Line> _set = new HashSet<Line>(lines);
            readonly IReadOnlyDictionary<string, IEnumerable<Line>> _named =
                new[] { "a" }.ToDictionary(key => key, key => lines.Skip(1), StringComparer.OrdinalIgnoreCase);
            readonly Func<int> _count = () => lines.Length;
            public int[] Costs => new[] { _all, _some, _set, _named["A"] }.Select(it => it.Sum(line => line.Cost)).ToArray();
            public bool IsSame => _all[0] == _some.First();
            public int Count => _count();
        }"#;
    let gifts = r#", {"$type": "Gift", "count": 1}"#.repeat(6000);
    check(
        &load(model, &format!(r#"{{"order": {{"lines": [{{"count": 2}}{gifts}]}}}}"#)),
        &[
            ("ctx.Order.Costs", "[2,2,2,0]"),
            ("ctx.Order.IsSame", "true"),
            ("ctx.Order.Count", &unknown("Order._count")),
        ],
    );
}

#[test]
fn the_code_that_runs_for_each_object_has_one_budget() {
    let model = "public class AContext { public Text[] Texts; public Sum[] Sums; public Fresh[] Fresh; }
        public class Text(int n) { readonly string _text = new string('x', n); }
        public class Sum(int n) { public int Total { get; } = Enumerable.Range(0, n).Count(i => i > 0); }
        public class Fresh { public int N; public string Text = new string('x', 5000) + Guid.NewGuid(); }";
    let model = Model::from_csharp(model).unwrap();
    let read = |limit, key: &str, n: usize, rows: usize| {
        let rows = vec![format!(r#"{{"n": {n}}}"#); rows].join(",");
        let outcome = model
            .with_limits(limited(limit, 100_000))
            .read_json(&format!(r#"{{"{key}": [{rows}]}}"#));
        outcome.err().map(|error| error.first().code())
    };
    for (limit, key) in
        [(Limit::DataBytes, "texts"), (Limit::DataBytes, "fresh"), (Limit::Steps, "sums")]
    {
        assert_eq!(read(limit, key, 5000, 2), None);
        assert_eq!(read(limit, key, 5000, 50), Some(limit.code()));
    }
    assert_eq!(read(Limit::Steps, "sums", 1_000_000, 1), Some(Limit::Steps.code()));
    assert_eq!(read(Limit::Steps, "sums", 20, 5000), None);
}

#[test]
fn values_are_not_compared_by_fields_that_are_unknown() {
    let model = "public class AContext { public Id[] Ids; }
        public struct Id { readonly int _n; public Id(int n) { if (n >= 0) _n = n; } }";
    let unknown = &unknown("Id._n");
    check(
        &load(model, r#"{"ids": [{"n": 1}, {"n": 2}]}"#),
        &[
            ("ctx.Ids[0].Equals(ctx.Ids[1])", unknown),
            ("ctx.Ids[0].GetHashCode()", unknown),
            ("ctx.Ids.Distinct()", unknown),
        ],
    );
}

#[test]
fn a_private_field_is_never_silently_wrong() {
    let model = "public class AContext { public Row Row; }
        public class Row {
            readonly int _rate = 2, _reset = 3, _twice, _outside = Outside.Value, _size = sizeof(Row);
            public Row(int id) { if (id < 0) throw new Exception(); Id = id; if (id > 1) { _twice = id * 2; _reset = 0; } }
            public int Id { get; }
            public int Rated => Id * _rate;
            public int[] Read => new[] { _twice };
            public bool IsReset => new[] { this }.Any(row => row._reset == 0);
            public int Outer => _outside + 1;
            public int Size => _size + 1;
        }";
    check(
        &load(model, r#"{"row": {"id": 4}}"#),
        &[
            ("ctx.Row", r#"{"Id":4}"#),
            ("ctx.Row.Rated", "8"),
            ("ctx.Row.Read", &unknown("Row._twice")),
            ("ctx.Row.IsReset", &unknown("Row._reset")),
            ("ctx.Row.Outer", &unknown("Row._outside")),
            ("ctx.Row.Size", &unknown("Row._size")),
        ],
    );
}

#[test]
fn static_members_are_set_once() {
    let model = "public class AContext { }
        public static class Once {
            public static Guid Id { get; } = Guid.NewGuid();
            public static List<int> List { get; set; } = new();
            public static List<int> Fresh => new();
            public static readonly int A, B;
            static Once() { A = 2; B = A * 3; }
        }
        public static class Filled {
            public static readonly List<int> Items = new(), Empty = new();
            static Filled() { Items.Add(1); }
        }";
    for options in [Options::new(), simplifying()] {
        check_with(
            &load(model, "{}"),
            &options,
            &[
                (
                    "[Once.Id == Once.Id, Once.List == Once.List, Once.Fresh == Once.Fresh]",
                    "[true,true,false]",
                ),
                ("[Once.A, Once.B, Filled.Empty.Count]", "[2,6,0]"),
                (
                    "Filled.Items",
                    "`Filled.Items` cannot be run: a static constructor may set it, and that does more than assign to members",
                ),
            ],
        );
    }
}

#[test]
fn a_static_member_never_gives_its_last_value_too_early() {
    let model = "public class AContext { }
        public static class S {
            public static int A = 1, Before = Twice, Forward = Later, Later = 2, Self = 1, Early, Last, After;
            public static Func<int> Deferred = () => A;
            static int Twice => A * 2;
            static S() { A = 5; Self = Self + 1; Early = Last; Last = 3; After = Twice + Later; }
        }";
    let early = |name| {
        format!(
            "`S.{name}` cannot be run: a static initialiser or constructor reads it before it is set for the last time"
        )
    };
    for options in [Options::new(), simplifying()] {
        check_with(
            &load(model, "{}"),
            &options,
            &[
                ("[S.After, S.Deferred()]", "[12,5]"),
                ("S.A + S.Before", &early("A")),
                ("S.Forward", &early("Later")),
                ("S.Self", &early("Self")),
                ("S.Early", &early("Last")),
            ],
        );
    }
}

#[test]
fn using_directives_hold_in_bodies_and_constants() {
    let usings = "global using static System.Math; global using Level = App.Sales.Level; global using G = System.Collections.Generic;";
    let model = "using static App.Helpers; using static App.Sales.Level; using static App.Sales.Order; using Task = System.Threading.Tasks.Task;
        namespace App {
            using S = Sales; using Secret = Helpers;
            internal static class Helpers { public const int Base = 10; public static string Max(string a) => a; public static int Single(int x) => x; }
            public class AContext {
                public const double Tau = 2 * PI, Big = Base + S.Order.Most;
                public G.List<S::Order> Orders { get; set; }
                public Sales.Order First => Orders[0];
                public Level Top => High;
                public State Open => State.Open;
                public string Both => Max(1, Single(2)) + Max(\"a\") + Secret.Base + G.Comparer<int>.Default.Compare(1, 2);
                public Task Work { get; set; }
            }
        }
        namespace App.Sales { public enum Level { Low, High } public class Task { } public class Order { public const int Most = 5; public enum State { Open } public int Id; } }
        namespace App.Staff { public enum State { Hired } public enum Level { Junior } public class Clerk { public Level Level; } }";
    let files =
        [("usings.cs", usings), ("model.cs", model)].map(|(name, text)| (name.into(), text.into()));
    let model = Model::load(files, &ModelOptions::default()).unwrap();
    let data = model.read_json(r#"{"orders": [{"id": 7}]}"#).unwrap();
    check(
        &data,
        &[
            ("[AContext.Tau / Math.PI, AContext.Big, ctx.First.Id]", "[2,15,7]"),
            (
                "`${ctx.Top} ${ctx.Open} ${ctx.Both} ${new Clerk().Level}`",
                r#""High Open 2a10-1 Junior""#,
            ),
        ],
    );
    for query in ["ctx.Work", "Max(1, 2)"] {
        assert!(model.compile(query).is_err(), "{query}");
    }
}

#[test]
fn a_time_of_day_is_data_and_a_literal() {
    let model = "public class AContext { public ObservableCollection<Shift> Shifts; } public record Shift(TimeOnly Start, TimeOnly? End);";
    let data = load(
        model,
        r#"{"shifts": [{"start": "22:00", "end": "06:30:00.5"}, {"start": "08:00:00"}]}"#,
    );
    let late = "ctx.Shifts.Where(s => s.Start > '12:00')";
    check(&data, &[(late, r#"[{"Start":"22:00:00","End":"06:30:00.5000000"}]"#)]);
    assert_eq!(
        refusal(model, r#"{"shifts": [{"start": "24:00"}]}"#),
        r#"`Shifts[0].Start` must be of type `TimeOnly`, but is the string "24:00""#
    );
}

#[test]
fn a_body_that_cannot_be_run_says_why() {
    let model = "public class AContext {
public string Kind => 1 + stackalloc int[1];
public int Steps() { var n = 0; do n++; while (n < 2); return n; }
public int Unknown() { var n = Missing(); return n; }
}";
    let data = load(model, "{}");
    let reason = |query| answer_with(&data, query, &Options::new());
    assert!(reason("ctx.Kind").ends_with(":2:27: `stackalloc int[1]`"), "{}", reason("ctx.Kind"));
    assert!(reason("ctx.Steps()").contains("syntax that is not supported, at model.cs:3:33: `do"));
    assert!(reason("ctx.Unknown()").contains("its body does not compile"));
}

#[test]
fn entities_may_combine_hash_codes() {
    let model = "public class AContext { public Row[] Rows; }
        public abstract class Entity {
            public int Id { get; set; }
            public override bool Equals(object other) => other is Entity && ((Entity)other).Id == Id;
            public override int GetHashCode() => HashCode.Combine(Id);
        }
        public class Row : Entity { public string Name; public int All => System.HashCode.Combine(Id, Name, 3, 4, 5, 6, 7, 8.0); }";
    check(
        &load(model, r#"{"rows": [{"id": 1}, {"id": 2}, {"id": 1}]}"#),
        &[
            ("ctx.Rows.Distinct().Select(r => r.Id)", "[1,2]"),
            ("ctx.Rows.GroupBy(r => r).Select(g => g.Count())", "[2,1]"),
            ("ctx.Rows.Select(r => r.All).Distinct().Count()", "2"),
        ],
    );
}

const ORDERS: &str = r#"public class AContext { public Order[] Orders; }
    public enum Status { New, Paid, OnHold }
    public class Order {
        const int Most = 5;
        string? _customer;
        public int Id; public Status Status; public int? Size; public object Tag;
        public string Customer { get => _customer ?? throw new InvalidOperationException("not loaded"); set => _customer = value; }
        public bool IsOpen => Status is Status.Paid or Status.OnHold;
        public bool IsEarly => Id is > 0 and < Most;
        public bool IsLast => Id is Most;
        public byte? Rank => Status switch { Status.New => null, Status.Paid when Id > 1 => 1, _ => 2 };
        public string Label => Status switch { Status.New => "new", Status.Paid => "paid" };
        public int Checked => Id < Most ? Id : throw new TooLateException(Id);
    }"#;

fn orders() -> Data {
    let json = r#"{"orders": [{"id": 0, "customer": "Ada", "tag": "a"},
        {"id": 2, "status": "Paid", "size": 3, "tag": 7}, {"id": 5, "status": "OnHold", "size": 9, "tag": 7.5}]}"#;
    load(ORDERS, json)
}

#[test]
fn bodies_may_have_patterns_and_throw_only_when_that_is_reached() {
    for options in [Options::new(), simplifying()] {
        check_with(
            &orders(),
            &options,
            &[
                ("ctx.Orders.Select(o => o.IsOpen)", "[false,true,true]"),
                ("ctx.Orders.Select(o => o.IsEarly)", "[false,true,false]"),
                ("ctx.Orders.Select(o => o.IsLast)", "[false,false,true]"),
                ("ctx.Orders.Select(o => o.Rank)", "[null,1,2]"),
                ("ctx.Orders.Take(2).Select(o => o.Label + o.Checked)", r#"["new0","paid2"]"#),
                (
                    "ctx.Orders[2].Label",
                    "SwitchExpressionException: no arm of the `switch` matches",
                ),
                ("ctx.Orders[2].Checked", "TooLateException: the model threw it"),
                ("ctx.Orders[0].Customer", r#""Ada""#),
                ("ctx.Orders[1].Customer", "InvalidOperationException: not loaded"),
            ],
        );
    }
    let inlined = orders().model().compile_with("ctx.Orders[0].Label", &simplifying()).unwrap();
    assert!(text(&inlined).contains(".Label"), "no tree outside the model can throw");
}

#[test]
fn patterns_match_as_in_csharp() {
    check_with(
        &orders(),
        &csharp(),
        &[
            ("ctx.Orders.Select(o => o.Size is not > 3)", "[true,true,false]"),
            ("ctx.Orders.Select(o => o.Size is null or >= 3 * 3)", "[true,false,true]"),
            ("ctx.Orders.Select(o => o.Id is not (0 or 5) ? 1 : 0)", "[0,1,0]"),
            ("ctx.Orders.Select(o => o.Status is not Status.Paid)", "[true,false,true]"),
            (r#"ctx.Orders.Select(o => o.Tag is "a" or > 7.0)"#, "[true,false,true]"),
            ("ctx.Orders.Select(o => o.Tag is double and > 5)", "[false,false,true]"),
            (
                "ctx.Orders.Select(o => 1 + o.Tag switch { string => 1, int => 2, _ => 0.5 } * 2)",
                "[3,5,2]",
            ),
            ("ctx.Orders.Select(o => o.Id / 0.0 is double.NaN)", "[true,false,false]"),
            ("ctx.Orders.Count() is 1L", "expected `int`, found `long`"),
            ("1 is ctx.Orders.Length", "a pattern must be a constant or a type"),
        ],
    );
    let once = orders().model().compile_with("ctx.Orders.Count() is 1 or 2", &csharp()).unwrap();
    assert_eq!(text(&once).matches("Count").count(), 1);
}

const MOVIES: &str = r#"[
    {"Title":"Alien","US Gross":80931801,"Released":"1979-05-25","Rating":8.5,"Crew":{"class":"A"},"Extra":{"a":1}},
    {"Title":1776,"US Gross":null,"Released":"1972-11-17","Rating":7,"Crew":null,"Extra":[2]},
    {"Title":null,"US Gross":5000000000,"Released":"2001-01-01","Rating":null,"Crew":{"class":null},"Extra":null}]"#;

#[test]
fn data_without_a_model_can_be_queried() {
    check(
        &Data::from_json(MOVIES).unwrap(),
        &[
            ("ctx.data", &MOVIES.replace("\n    ", "")),
            ("ctx.data.Select(m => m.Title)", r#"["Alien",1776,null]"#),
            ("ctx.data.Sum(m => m['US Gross']) - ctx.data.Max(m => m.US_Gross)", "80931801"),
            (
                "ctx.data.Where(m => m.Released < '1980-01-01').Select(m => m.Released.Year)",
                "[1979,1972]",
            ),
            ("ctx.data.Count(m => m.Rating > 7)", "1"),
            ("ctx.data.Select(m => m.Crew?.class)", r#"["A",null,null]"#),
            ("ctx.data[0].Extra.a + ctx.data[0].Extra['a'] + ctx.data[1].Extra[0]", "4"),
        ],
    );
}

#[test]
fn the_inferred_model_can_be_edited_and_passed_back() {
    let files = [DataFile::new("movies.json", MOVIES, &Limits::default()).unwrap()];
    let inferred = Model::infer(&files, &Limits::default(), |_| {}).unwrap();
    let edited = inferred.source().next().unwrap().1.replace("double? Rating", "decimal? Rating");
    let [before, after] = [inferred, Model::from_csharp(&edited).unwrap()]
        .map(|model| model.read_files(&files, |_| {}).unwrap());
    assert_eq!(
        answer_with(&before, "ctx.movies", &Options::new()),
        answer_with(&after, "ctx.movies", &Options::new())
    );
    assert_eq!(after.model().compile("ctx.movies[0].Rating").unwrap().type_name(), "decimal?");
}

#[test]
fn named_values_are_read_as_data_is() {
    let data = school();
    let options = Options::new()
        .value("filter", r#"{"ids": [2, 3], "name": "2024-04-03"}"#)
        .typed_value("since", "DateOnly?", r#""2022-01-01""#);
    let query = "ctx.Students.Where(s => filter.ids.Contains(s.Id) && s.Enrolled > since && s.LastName != filter.name).Select(s => s.Id)";
    assert_eq!(data.model().compile_with(query, &options).unwrap().run(&data).unwrap(), "[2]");
}

#[test]
fn numbers_of_every_length_keep_their_digits() {
    let digits = "9081726354019283";
    let wholes = (1..=digits.len()).map(|length| &digits[..length]);
    let numbers: Vec<_> = wholes
        .flat_map(|whole| (0..12).map(move |places| format!("-{whole}.{}", &digits[1..=places])))
        .map(|number| number.trim_end_matches('.').to_owned())
        .collect();
    let list = format!("[{}]", numbers.join(","));
    let model = "public class AppContext { public decimal[] All; }";
    let data = crate::support::load(model, &format!("{{\"All\": {list}}}"));
    assert_eq!(data.model().compile("ctx.All").unwrap().run(&data).unwrap(), list);
}
