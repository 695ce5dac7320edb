//! JavaScript from trees.

use insta::assert_snapshot;
use relinq::{Language, Limit, Options, Target};

use super::{compile, csharp, listing, model, outcome, refusal, round_trip, text};
use crate::support::limited;

fn written(sources: &str, language: Language) -> String {
    listing(sources, |source| round_trip(&compile(source, &Options::new().language(language))))
}

#[test]
fn plain_javascript_comes_back_as_it_was() {
    for source in [
        "ctx.Parts.Where(p => p.Name.Length > 3).Select((p, i) => ({Name: p.Name, 'a b': i}))",
        "(ctx.A.I + 1) * -(-ctx.A.I) - (ctx.A.I - -1) << 2",
        "(ctx.A.I & 1) == 1 ^ !(ctx.A.F || ctx.A.G)",
        "(ctx.A.NF ?? false) || ctx.A.F",
        "ctx.A.NF ?? (ctx.A.F || ctx.A.G)",
        "ctx.A.NI ?? ctx.Empty.NI ?? 0",
        "(ctx.A.F ? ctx.A.G : true) ? (ctx.A.F ? 1 : 2) : ctx.A.G ? 3 : 4",
        "(1).ToString() + (-1.5).ToString()",
        "({a: 1}.ToString())",
        "ctx.Ints.Select(i => ({a: i}.a))",
        "({'a b': 1}['a b'])",
        "ctx.A.Color == Color.Blue && (ctx.A.Access & Access.Read) != Access.None",
        "ctx.A.Access == (Access.Read | Access.Write)",
        "ctx.A.Color + 1",
        "ctx.A.C == 'k' && ctx.A.S[0] >= 'A'",
        "ctx.A.When > '2024-01-01' || ctx.A.NWhen < '2024-01-01T10:30:00Z'",
        "ctx.A.M * 1.50 + 2",
        "ctx.A.D * 2 + ctx.A.I / 2.0 + 1e21 + double.NaN",
        "[1, 2].Contains(ctx.A.L)",
        "ctx.T.Many('a', 1, 2) + ctx.T.Many('b') + ctx.T.Optional(1)",
        "ctx.Grid[1, 0] + ctx.Ints[ctx.A.L] + ctx.Ages['oak'] + ctx.T.class",
        "ctx.Ints.Select(Math.Abs).Select(ctx.T.Twice)",
        "ctx.A.Part?.Next?.Sizes?.[0] ?? -1",
        "ctx.Parts.AsEnumerable().Last()?.Name.ToUpper()?.Length",
        "(ctx.A.NWhen?.Year).HasValue",
        "ctx.Any.Length + ctx.Any[1] * -ctx.Any.Run(2)",
        "ctx.Ints.Select(i => ctx.T.Apply(s => s.IndexOf('a') + i) + $('long', i))",
        "new DateTime(2020, 1, 1).Year + int.Parse('1')",
    ] {
        assert_eq!(round_trip(&compile(source, &Options::new())), source);
    }
}

#[test]
fn what_javascript_cannot_say_takes_a_form() {
    let sources = r#"
        ctx.A.I * 1.5m
        2m <= ctx.A.I
        ctx.T.Pick(1L) + ctx.T.Pick((object)"a") + ctx.T.Pick('a')
        (int)ctx.A.Money + (byte)ctx.A.D
        ctx.A.Part is Gear ? (ctx.A.Part as Gear).Teeth : default(int?)
        checked(ctx.A.I + ctx.A.B * unchecked(ctx.A.I - 1))
        ctx.Parts.OfType<Gear>()
        new long[] { }.Concat(new long[] { 1, 2 }).Count() + new int[2, 3].Length
        new List<int[]> { new[] { 1 } }.Count + new Dictionary<string, int> { { "a", 1 } }.Count
        new Gear { Teeth = 3 }
        new Vault.Key { Cut = 1 }
        default(Money)
        new int[,] { { 1, 2 }, { 3, 4 } }
        ctx.T.Apply((string s) => s.Length)
        ctx.Ints.Select(@function => @function + 1)
        ctx.Ints.Select(Math => System.Math.Abs(Math))
        from p in ctx.Parts let n = p.Name let m = n + n where m != n select p.Total
        $"{ctx.A.I,3} {ctx.A.When:yyyy}"
        (dynamic)ctx.A.I + 1 > (int)ctx.Any
    "#;
    assert_snapshot!(written(sources, Language::CSharp));
}

#[test]
fn other_languages_are_translated() {
    let extended =
        written("ctx.Ints[1:3]\nctx.A.D ~= 1 and not ctx.A.F\nctx.A.S?[0]", Language::Ext);
    let sympl = written("(let* ((max-n 3)) (+ max-n 1))\n(or ctx.Empty.S 0)", Language::Sympl);
    assert_snapshot!(extended + &sympl);
}

#[test]
fn es3_has_the_same_value() {
    let sources = r#"
        from p in ctx.Parts where p.Sizes.Length == 2 select new { p.Name, @class = ctx.T.@class }
        ctx.Empty.S ?? ctx.A.S ?? "none"
        (ctx.Empty.NI ?? ctx.A.M) + (ctx.A.NI ?? ctx.A.NM) + (ctx.A.NI ?? ctx.A.L)
        ctx.Empty.Part ?? ctx.T.Only(ctx.A.Part) ?? ctx.A.Part
        ctx.Any ?? 1
        ctx.A.Part?.Name
        int.Parse("1") + double.NaN
        ctx.Ints.Select(@long => @long)
    "#;
    assert_snapshot!(listing(sources, |source| {
        let query = compile(source, &csharp());
        let script = query.to_js(Target::Es3).unwrap();
        let again = compile(&script, &Options::new().language(Language::Es3));
        assert_eq!((again.type_name(), outcome(&again)), (query.type_name(), outcome(&query)));
        script
    }));
}

#[test]
fn strings_stay_text() {
    let query = compile(r#""'\"\\\n\u2028\u202e\0</script><!--é😀\ud800""#, &csharp());
    assert_eq!(round_trip(&query), r#"'\'"\\\n\u2028\u202e\u0000\x3c/script>\x3c!--é😀\ud800'"#);
}

#[test]
fn a_lambda_is_bare_if_its_type_is_known() {
    let options = Options::new().wanted_type("Expression<Func<Part, bool>>");
    let query = compile("p => p.Total > 1", &options);
    assert_eq!(query.to_js(Target::Js).unwrap(), "p => p.Total > 1");
    assert_eq!(query.to_js(Target::Es3).unwrap(), "(function(p){return p.Total > 1})");

    let stored = model().read_tree(&query.tree_json(), &Options::new()).unwrap();
    assert_eq!(round_trip(&stored), "$.lambda('Expression<Func<Part, bool>>', p => p.Total > 1)");
    assert_eq!(text(&stored), text(&query));
}

#[test]
fn long_text_is_refused() {
    let limits = limited(Limit::ResultBytes, 100);
    let query = model().with_limits(limits).compile(&["ctx.A.I"; 20].join(" + ")).unwrap();
    assert!(refusal(query.to_js(Target::Js)).starts_with("max-result-bytes"));
}

#[test]
fn a_named_value_must_be_a_name() {
    let query = compile("@function + 1", &csharp().value("function", "1"));
    assert_eq!(
        refusal(query.to_js(Target::Js)),
        "unwritable-tree: the named value `function` is not a name in JavaScript (give it another name)"
    );
}
