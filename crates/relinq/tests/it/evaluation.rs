//! What the conformance cases cannot tell about running a query: a model's own code, where faults
//! point, how results are written, and sorts of many rows.

use proptest::prelude::*;
use relinq::{Data, Error, JsonLayout, Model, RunOptions};

use crate::support::{check_with, csharp, load, repeatable, run_csharp};

const MODEL: &str = r#"
public class AppContext { public List<Person> People { get; set; } public Animal Pet { get; set; } }
public record Person(string Name, int Age)
{
    public int Share => 100 / Age;
    public int Slow() { while (Age > 0) { } return 0; }
    public int Broken => Name.Missing;
}
public record Pupil(string Name, int Age, int Year) : Person(Name, Age);
public record Word(string Text)
{
    public virtual bool Equals(Word other) => Text.Length == other.Text.Length;
    public override int GetHashCode() => Text.Length;
}
public interface ISpeaker { string Speak(); }
public abstract class Animal : ISpeaker
{
    [JsonPropertyName("leg_count")] public virtual int Legs { get; set; } = 4;
    [JsonIgnore] public string Secret { get; set; }
    public abstract string Speak();
    public override string ToString() => Speak() + Legs;
}
public class Dog : Animal { public override string Speak() => "woof"; }
public class Puppy : Dog { public override string Speak() => "yip"; }
public class Version : IComparable<Version>, IEquatable<Version>
{
    public static readonly Version First = new Version(1);
    public Version(int number) { Number = number; }
    public int Number { get; }
    public int CompareTo(Version other) => other.Number - Number;
    public bool Equals(Version other) => other != null && Number % 10 == other.Number % 10;
    public override int GetHashCode() => Number % 10;
}
public class ByLength : IComparer<string>, IEqualityComparer<string>
{
    public int Compare(string x, string y) => x.Length - y.Length;
    public bool Equals(string x, string y) => x.Length == y.Length;
    public int GetHashCode(string text) => text.Length;
}
public static class Maths
{
    public static bool IsEven(int n) => n == 0 || IsOdd(n - 1);
    public static bool IsOdd(int n) => n != 0 && IsEven(n - 1);
    public static T[] Twice<T>(T item) => new[] { item, default(T) };
}
"#;

fn data() -> Data {
    let json = r#"{"People": [{"Name": "Ann", "Age": 0}], "Pet": {"$type": "Puppy"}}"#;
    load(MODEL, json)
}

fn run(data: &Data, query: &str, layout: JsonLayout) -> Result<String, Error> {
    let mut options = RunOptions::default();
    options.layout = layout;
    run_csharp(data, query, &options)
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    check_with(&data(), &csharp(), cases);
}

#[test]
fn the_run_time_type_chooses_a_virtual_member() {
    check(&[
        ("ctx.Pet.Speak()", r#""yip""#),
        ("new ISpeaker[] { new Dog(), ctx.Pet }.Select(s => s.Speak())", r#"["woof","yip"]"#),
        ("\"\" + (object)new Dog { Legs = 3 }", r#""woof3""#),
        ("((Func<string>)ctx.Pet.Speak)()", r#""yip""#),
    ]);
}

#[test]
fn records_compare_and_print_by_value() {
    check(&[
        (r#"new Person("Ann", 0) == ctx.People[0]"#, "true"),
        (r#"new Pupil("Ann", 0, 1) == ctx.People[0]"#, "false"),
        (r#"ctx.People.Append(new Person("Ann", 0)).Distinct().Count()"#, "1"),
        (r#"new { W = new Word("a") }.ToString()"#, r#""{ W = Word { Text = a } }""#),
        (
            r#"new Word("ab") == new Word("cd") && object.Equals(new Word("a"), new Word("b"))"#,
            "true",
        ),
    ]);
}

#[test]
fn a_models_equality_and_order_are_used() {
    check(&[
        (
            "new[] { 1, 11, 2 }.Select(n => new Version(n)).Distinct().Select(v => v.Number)",
            "[1,2]",
        ),
        ("new[] { 1, 11, 2 }.OrderBy(n => new Version(n))", "[11,2,1]"),
        (r#"new[] { "ccc", "a", "b" }.OrderBy(s => s, new ByLength())"#, r#"["a","b","ccc"]"#),
        (r#"new[] { "ccc", "a", "b" }.Distinct(new ByLength())"#, r#"["ccc","a"]"#),
        (
            "Enumerable.Range(0, 99).OrderBy(n => n, Comparer<int>.Create((a, b) => a % 3 - 1)).Sum()",
            "4851",
        ),
    ]);
}

#[test]
fn bodies_may_be_recursive_generic_or_static() {
    check(&[
        ("Maths.IsEven(301)", "false"),
        (r#"new object[] { Maths.Twice(7), Maths.Twice("a") }"#, r#"[[7,0],["a",null]]"#),
        ("object.ReferenceEquals(Version.First, Version.First)", "true"),
    ]);
}

#[test]
fn faults_point_at_the_part_that_raised_them() {
    let data = data();
    let queries = [
        "ctx.People.Select(p => 1 + 10 / p.Age)",
        "ctx.People.Sum(p => p.Share)",
        "ctx.People[0].Slow()",
        "ctx.People[0].Broken",
        "ctx.People.Cast<Pupil>().Select(p => p.Year).ToList()",
        "ctx.People.FirstOrDefault(p => p.Age > 1).Name.Length",
        "ctx.People.Concat(ctx.People).ToDictionary(p => p.Name)",
        "(dynamic)ctx.People[0].Name - 1",
        "new { F = (Func<int, int>)(x => x) }",
    ];
    let report = |query| run(&data, query, JsonLayout::Compact).unwrap_err().to_string();
    insta::assert_snapshot!(queries.map(report).join("\n\n"));
}

#[test]
fn results_are_written_in_each_layout() {
    let query =
        r#"new object[] { ctx.Pet, new int[0], "é\n\ud800", new[] { 1 }.GroupBy(n => n).First() }"#;
    let write = |layout| run(&data(), query, layout).unwrap();
    insta::assert_snapshot!(
        [JsonLayout::Compact, JsonLayout::Lines, JsonLayout::Indented].map(write).join("\n\n")
    );
}

#[test]
fn predicates_run_in_batches_agree_with_those_run_row_by_row() {
    let model = Model::from_csharp(
        "public class RowContext { public Row[] Rows; public Row[] Gaps; }
         public enum Kind : byte { A, B, C }
         public record Row(int I, int? N, long L, double D, double? E, string S, bool B, Kind K);",
    )
    .unwrap();
    let row = |i: i64| {
        let (text, real) = (
            ["a", "é", "longer than fourteen"].get(i as usize % 4),
            ["NaN", "-0.5", "3"][i as usize % 3],
        );
        serde_json::json!({"I": i % 7, "N": (i % 3 > 0).then_some(i % 5), "L": i << 33, "D": real,
            "E": (i % 4 > 0).then_some(i % 5), "S": text, "B": i % 2 == 0, "K": i % 3})
    };
    let gaps: Vec<_> = (0..200).map(|i| (i != 70).then(|| row(i))).collect();
    let data = model
        .read_value(
            &serde_json::json!({"Rows": (0..200).map(row).collect::<Vec<_>>(), "Gaps": gaps}),
        )
        .unwrap();
    let outcome = |query: String| {
        run(&data, &query, JsonLayout::Compact).map_err(|error| error.first().exception().unwrap())
    };
    for test in [
        "r.I > 3 && r.D * 1.2 < 1 || r.S == \"é\"",
        "r.N == r.E || r.N + 1 >= r.I",
        "r.N != k && !(r.E <= 2) && r.N != null",
        "r.D != r.D || r.L - r.I > 1e12",
        "r.I * int.MaxValue < 0 && r.L * r.L >= r.I",
        "!r.B && r.K == Kind.B || r.S != \"longer than fourteen\" && r.I == 0",
        "(int)r.N > 0",
    ] {
        for rows in ["ctx.Rows", "ctx.Gaps"] {
            let query = |source: &str| {
                format!(
                    "new[] {{ 2 }}.Select(k => new {{ N = {source}.Count(r => {test}), Kept = {source}.Where(r => {test}) }})"
                )
            };
            assert_eq!(
                outcome(query(rows)),
                outcome(query(&format!("{rows}.Where(_ => true)"))),
                "{test}"
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, ..repeatable() })]

    #[test]
    fn sorts_agree_with_a_stable_sort(
        rows in prop::collection::vec((prop::option::of("(aaaaaaa){0,2}[a\0é]{0,2}"), -2..2), 1..60),
        count in 1..70_usize,
    ) {
        let model = Model::from_csharp("public class RowContext { public string[] Names; public int[] Ages; }").unwrap();
        let (names, ages): (Vec<_>, Vec<_>) = rows.iter().cloned().unzip();
        let data = model.read_value(&serde_json::json!({"Names": names, "Ages": ages})).unwrap();
        let mut wanted: Vec<_> = (0..rows.len()).collect();
        wanted.sort_by_key(|&row| (std::cmp::Reverse(&names[row]), ages[row]));
        wanted.truncate(count);
        for comparer in ["", ", StringComparer.Ordinal"] {
            let query = format!(
                "Enumerable.Range(0, ctx.Ages.Length).OrderByDescending(i => ctx.Names[i]{comparer}).ThenBy(i => ctx.Ages[i]).Take({count})"
            );
            prop_assert_eq!(&model.compile(&query).unwrap().run_as::<Vec<usize>>(&data).unwrap(), &wanted);
        }
    }
}
