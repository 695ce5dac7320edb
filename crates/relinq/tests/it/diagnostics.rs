//! Errors and their help, as a user sees them.

use relinq::{
    Batch, CancelToken, Data, DataFile, Error, Language, Limit, Model, ModelOptions, Options,
    RunOptions, Target,
};

use crate::support::{csharp, limited, load, run};

fn zoo() -> Data {
    let model = "
        public class ZooContext {
            public List<Animal> Animals; public IPet Pet; public long Big; public Uri Home; public Pen<Animal> Pen;
            public int Count() { for (;;) { } }
            public int Forever(int n) => Forever(n + 1);
        }
        public class Animal { public string Name; public int Legs; }
        public interface INamed { string Name { get; } }
        public interface ITagged { string Name { get; } }
        public interface IPet : INamed, ITagged { }
        public class Pen<T> where T : Animal {
            public static implicit operator Pen<T>(float width) => null;
            public static implicit operator Pen<T>(decimal width) => null;
            public static Pen<T> operator .(Pen<T> pen) => pen;
        }
        namespace North { public class Gate { } }
        namespace South { public class Gate { } }";
    load(model, r#"{"Animals": [{"Name": "emu", "Legs": 2}, {"Name": "eel", "Legs": 0}]}"#)
}

fn failure(data: &Data, language: Language, query: &str) -> Error {
    run(data, query, &Options::new().language(language)).unwrap_err()
}

fn queries() -> Vec<Error> {
    use Language::{CSharp, Ext, Js};
    let data = zoo();
    let cases = [
        (Js, "ctx.Animals.Where(a => a.Legs > * 2)"),
        (Js, "ctx.Animals.Where(a => a.Legs > 2"),
        (Js, "ctx.Animals.Count)"),
        (Js, "'\\u12'"),
        (Js, "ctx.Animals.Where(a => a.Legs = 2)"),
        (Js, "({a: 1, a: 2})"),
        (Js, "new Aminal()"),
        (Js, "new Gate()"),
        (CSharp, "default(List<void>)"),
        (Js, "ctx.Animals.Select(a => Legs)"),
        (Js, "ctx.Animals.Where(a => a.Lgs > 2)"),
        (Js, "ctx.Home"),
        (Js, "ctx.Pet.Name"),
        (Js, "ctx.Big.MaxValue"),
        (Js, "ctx.Animals.Any"),
        (Js, "a => a.Legs"),
        (Js, "ctx.Animals[0].Name.Length()"),
        (Js, "ctx.Big[0]"),
        (Js, "ctx.Animals.Join(ctx.Animals, a => a.Legs, b => b.Name, (a, b) => a)"),
        (Js, "Math.Round(ctx.Big)"),
        (Js, "ctx.Animals.Where(a => a.Name > 'e')"),
        (Js, "null + null"),
        (Js, "ctx.Animals.Where(a => a.Legs)"),
        (CSharp, "(int)ctx.Animals"),
        (CSharp, "(Pen<Animal>)ctx.Big"),
        (Ext, "ctx.Big * 0.5"),
        (Js, "2147483647 + 1"),
        (Js, "1 / 0"),
        (Js, "ctx.Animals.Select((a, a) => a)"),
        (Js, "new IPet()"),
        (CSharp, "new Pen<string>()"),
        (Ext, "ctx.Pen.Width"),
        (Js, "$.cast(1)"),
        (CSharp, "new long[,] { { ctx.Big } }"),
        (Js, "ctx.Animals.Select(a => 8 / a.Legs)"),
        (Js, "ctx.Count()"),
        (CSharp, "(Func<int>)(() => 1)"),
    ];
    cases.map(|(language, query)| failure(&data, language, query)).into()
}

fn models() -> Vec<Error> {
    let texts = [
        "public class A { }\npublic class A { }",
        "public class A : B { }\npublic class B : A { }",
        "public class A : string { }",
        "public enum Level : byte { High = 256 }",
        "public class AContext { }\npublic class BContext { }",
    ];
    let mut options = ModelOptions::default();
    options.context = Some("Shop".into());
    let unknown = Model::load([("model.cs".into(), "public class Shops { }".into())], &options);
    texts.map(Model::from_csharp).into_iter().chain([unknown]).map(Result::unwrap_err).collect()
}

fn data_and_requests() -> Vec<Error> {
    let (data, plain) = (zoo(), Options::new());
    let model = data.model();
    let query = |text| model.compile(text).unwrap();
    let mut cancelled = RunOptions::default();
    cancelled.cancel.insert(CancelToken::default()).cancel();
    let nameless = csharp().value("function", "1");
    let constant = r#"{"version": 1, "types": [{"name": "System.Int32"}], "nodes": [{"node": "Constant", "type": 0, "value": null}]}"#;
    vec![
        DataFile::new("data.json", b"[\"caf\xe9\"]".to_vec(), model.limits()).unwrap_err().into(),
        model.read_json("{\"Big\": 1 2}").unwrap_err(),
        model.read_json("{\"Animals\": [{\"Legs\": \"two\"}]}").unwrap_err(),
        model.read_json("{\"Big\": 1, \"Big\": 2}").unwrap_err(),
        model.read_tree("{\"version\": 1, \"nodes\": 3}", &plain).unwrap_err(),
        model.read_tree("{\"version\": 99}", &plain).unwrap_err(),
        model.read_tree(constant, &plain).unwrap_err(),
        model.compile_with("function + 1", &nameless).unwrap().to_js(Target::Js).unwrap_err(),
        model.compile_with("1", &Options::new().value("a b", "1")).unwrap_err(),
        relinq::catch_panic::<()>(|| std::panic::resume_unwind(Box::new(()))).unwrap_err(),
        query("1").run(&Data::sample()).unwrap_err(),
        query("'one'").run_as::<u8>(&data).unwrap_err(),
        query("Enumerable.Range(0, 1000000).Count(n => n > 0)")
            .run_with(&data, &cancelled)
            .unwrap_err(),
    ]
}

fn limits() -> Vec<Error> {
    let exceed = |&limit: &Limit| {
        let limits = limited(limit, 3);
        let data = zoo().with_limits(limits);
        let mut options = ModelOptions::default();
        options.limits = limits;
        let query = match limit {
            Limit::ModelBytes => {
                return Model::load([("model.cs".into(), "class A { }".into())], &options)
                    .unwrap_err();
            }
            Limit::DataBytes => return data.model().read_json("{   }").unwrap_err(),
            Limit::TreeBytes => {
                return data.model().read_tree("{   }", &Options::new()).unwrap_err();
            }
            Limit::Nesting => "((((1))))",
            Limit::TypeSize => "({a: 1, b: 2, c: 3})",
            Limit::CallDepth => "ctx.Forever(0)",
            _ => "Enumerable.Range(0, 100000).ToList()",
        };
        failure(&data, Language::Js, query)
    };
    Limit::ALL.iter().map(exceed).collect()
}

fn snapshot(name: &str, errors: &[Error]) {
    let shown: Vec<_> = errors.iter().map(Error::to_string).collect();
    insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(name, shown.join("\n\n")) });
}

#[test]
fn errors_are_shown_with_their_source() {
    snapshot("queries", &queries());
    snapshot("models", &models());
    snapshot("data_and_requests", &data_and_requests());
    snapshot("limits", &limits());
    let refusal = Batch::new(zoo(), Options::new()).answer(r#"{"command": "run"}"#);
    insta::assert_snapshot!(refusal, @r#"{"error":{"kind":"request","code":"invalid-request","message":"the request has no `source`","span":[0,0]}}"#);
}

#[test]
fn javascript_names_get_their_translation() {
    let cases = [
        ("ctx.Companies.filter(c => true)", "write `Where`"),
        ("ctx.Companies.map(c => c)", "write `Select`"),
        ("ctx.Companies.length", "write `Count()`"),
        ("ctx.Companies.First().Employees.length", "write `Count`"),
        ("'a'.length", "write `Length`"),
        ("[1].includes(1)", "write `Contains`"),
        ("ctx.Companies == undefined", "write `null`"),
        ("Math.max(1, 2)", "did you mean `Max`?"),
        ("ctx.Employees.Where(e => e.Role == 'Enginer')", "did you mean `Engineer`?"),
        (
            "ctx.Employees.Select(e => e.Name || 'none')",
            "for a default in place of null, write `??`; in place of `0` and `''` too, use `--lang ecma`",
        ),
        ("'abc'.slice(1, 2)", "for JavaScript's `slice`, use `--lang ecma`"),
        ("new Date(2020, 1, 1)", "for JavaScript's `Date`, use `--lang ecma`"),
        ("new Set([1])", "write `….ToHashSet()`"),
        ("String(3)", "for JavaScript's `String`, use `--lang ecma`"),
        ("new DateTime('2020-11-12')", "write `DateTime.Parse(…)`"),
        ("[1].Aggregate((a, b) => a + b, 0)", "write the lambda last"),
        ("['a'].Join(', ')", "write `string.Join(separator, values)`"),
        ("[1].push(2)", "a query changes nothing: write `Append` or `Concat`"),
    ];
    assert_helps(&cases);
}

fn assert_helps(cases: &[(&str, &str)]) {
    let (data, options) = (Data::sample(), Options::new());
    for &(query, help) in cases {
        assert_eq!(run(&data, query, &options).unwrap_err().first().help(), Some(help), "{query}");
    }
}

#[test]
fn the_help_for_a_condition_keeps_its_sense() {
    let only_bool = |test| format!("only a `bool` is true or false: write `{test}`");
    let cases = [
        ("c.Name", only_bool("!string.IsNullOrEmpty(…)")),
        ("!c.Name", only_bool("string.IsNullOrEmpty(…)")),
        ("c.Employees", only_bool("….Any()")),
        ("!c.Employees", only_bool("!….Any()")),
        ("!c", only_bool("… == null")),
        ("c.Id", only_bool("… != 0")),
        ("!c.Id", "`!` on a number is `~`: to test for zero, write `… == 0`".to_owned()),
        ("true && !c.Id", "`!` on a number is `~`: to test for zero, write `… == 0`".to_owned()),
    ];
    for (condition, help) in cases {
        assert_helps(&[(&format!("ctx.Companies.Where(c => {condition})"), &help)]);
    }
}

#[test]
fn common_mistakes_get_help() {
    assert_helps(&[
        (
            "ctx.Employees.ThenBy(e => e.Id)",
            "`ThenBy` follows `OrderBy` or `OrderByDescending` directly",
        ),
        ("ctx.Employees.Where(e.Id == 1)", "`Where` takes a lambda, as in `x => …`"),
        ("[1].Select(n => n > 1 ? n : null)", "let the other be null too: `$('int?', …)`"),
        (
            "Math.Round($('double?', 1.5))",
            "it may be null: give a default with `??`, or take its `.Value`",
        ),
        ("Math.Round(1)", "cast an argument to the type that you mean, as in `$('double', …)`"),
        (
            "DateOnly.MinValue < DateTime.Now",
            "take the day of the `DateTime`: `DateOnly.FromDateTime(…)`",
        ),
        ("ctx.GetType()", "a query cannot use reflection: test a type instead"),
        ("TimeSpan(1, 2, 3)", "write `new TimeSpan(…)`"),
    ]);
}

#[test]
fn a_selector_that_no_overload_takes_is_blamed_in_its_body() {
    let query = "ctx.Companies.Sum(c => c.Name)";
    let error = failure(&Data::sample(), Language::Js, query);
    assert_eq!(&query[error.first().span().unwrap().range()], "c.Name");
    let expected = "expected `int` or `long` or `float` or `double` or `decimal`, found `string`";
    assert_eq!(error.first().message(), expected);
}

#[test]
fn independent_mistakes_are_each_reported_once() {
    let query = "ctx.Companies.Where(c => c.Nmae == 'a' || c.Employees.Sum(e => e.Pay) > 1).Select(c => [c.Cty.Length + 1, nil])";
    let error = failure(&Data::sample(), Language::Js, query);
    let marked: Vec<_> =
        error.diagnostics().map(|fault| &query[fault.span().unwrap().range()]).collect();
    assert_eq!(marked, ["Nmae", "Pay", "Cty", "nil"]);
    assert!(error.colored().contains('\x1b') && !error.to_string().contains('\x1b'));
}

#[test]
fn a_place_far_along_a_line_keeps_its_column() {
    let error = failure(&Data::sample(), Language::Js, &format!("{}oops", "1 + ".repeat(1000)));
    assert!(error.to_string().contains("query:1:4001") && error.to_string().len() < 800, "{error}");
}
