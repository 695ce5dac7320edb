//! The funcletizer.

use insta::assert_snapshot;
use relinq::{Options, RuleGroup, Rules, Target};

use super::{
    compile, csharp, funcletizing, listing, outcome, rewritten, round_trip, round_trip_with, text,
};

fn funcletized(sources: &str) -> String {
    listing(sources, |source| rewritten(source, &funcletizing()))
}

fn assert_unchanged(sources: &[&str]) {
    for source in sources {
        assert_eq!(text(&compile(source, &funcletizing())), text(&compile(source, &csharp())));
    }
}

#[test]
fn local_subtrees_become_constants() {
    assert_snapshot!(funcletized(
        r#"
        ctx.A.I + "abc".Length
        ctx.Ints.Where(i => i > new[] { 1, 2, 3 }.Sum(x => x * 2) / 2)
        ctx.Parts.Where(p => new[] { "bolt", "pin" }.Contains(p.Name)).Count()
        ctx.A.NWhen > new DateTime(2020, 1, 1).AddDays(1)
        ctx.A.NM * Math.Round(1.255m, 2)
        ctx.A.S + Math.Max(1, 2)
        ctx.A.Money + new Money { Amount = 1.5m }
        ctx.T.Only(new Part { Name = "a".ToUpper() }).Name
        ctx.Ints.Concat(Enumerable.Range(1, 2).OrderBy(i => -i).ThenBy(i => ctx.A.I))
        new Row { I = "ab".Length, S = ctx.A.S }.I
        ctx.Ints.Select(7.CompareTo)
        ctx.Any + "ab".Length
        Enumerable.Range(1, 3).ToDictionary(i => i, i => (Color)i)
        ctx.A.I + ("a".Length > 1 ? ctx.A.I : 2) * 3
        (new int?(4) ?? ctx.A.I) + ctx.A.I
        (new int?(4) ?? ctx.A.M) + (new byte?(4) ?? ctx.A.NM)
        ((string)null ?? ctx.A.S) + (ctx.A.S ?? null)
        "#
    ));
}

#[test]
fn idle_operators_go() {
    assert_snapshot!(funcletized(
        r#"
        0 + ctx.A.L * 1 - 0
        (ctx.A.I & -1 | 0) << 32
        ctx.A.I * 0 + ctx.A.I % 1 + (ctx.A.I ^ ctx.A.I) + (ctx.A.I & ~ctx.A.I)
        -(-~~ctx.A.I)
        ctx.A.D * 1 - 0
        ctx.Empty.NI * 1 + 0
        !!ctx.A.F == true
        ctx.A.F != true
        ctx.A.F && true && ctx.A.G && ctx.A.F
        ctx.A.G || ctx.A.F || !ctx.A.G
        ctx.A.G || ctx.A.G && ctx.Empty.S.Contains("x")
        ctx.A.G && ctx.A.F || ctx.A.G
        ctx.A.F | true
        ctx.Empty.NF & true
        ctx.Empty.NF | true
        false && ctx.Empty.S.Contains("x")
        ctx.Empty.S != null && ctx.Empty.S.Contains("x") && ctx.A.F && false
        ctx.A.NI + null
        ctx.A.NM < null
        ctx.A.I == null
        ctx.Parts.Where(p => true).Select(p => p).Count()
        ctx.Ints.Select(i => i * 1)
        ctx.Ints.Where(i => false).Sum() + ctx.A.I
        ctx.Parts.Where(p => false).Select(p => p.Name + ctx.A.S)
        ctx.A.S.Select(c => c).Count()
        "#
    ));
}

#[test]
fn unused_range_variables_go() {
    assert_snapshot!(funcletized(
        "
        from p in ctx.Parts let unused = p.Name where p.Weight() > 5 select p.Name
        from p in ctx.Parts let a = p.Name let b = a select p.Name
        from p in ctx.Parts let unused = p.Name let w = p.Weight() orderby w select p.Name + w
        from p in ctx.Parts from s in p.Sizes where s > 4 select s
        "
    ));
}

#[test]
fn identities_that_do_not_hold_are_not_applied() {
    assert_unchanged(&[
        "ctx.A.D * 0",
        "ctx.A.D + 0",
        "ctx.A.M * 0",
        "ctx.Empty.NI * 0",
        "ctx.Empty.NI - ctx.Empty.NI",
        "ctx.Empty.NF & null",
        "ctx.Empty.NF == true",
        "ctx.Empty.NF | !ctx.Empty.NF",
        "ctx.A.NI == null",
        r#"ctx.Empty.S + """#,
        "ctx.A.S.Select(c => c)",
        "ctx.Ages.Where(pair => true)",
        "ctx.Ints.GroupBy(i => i).Select(g => g.Select(i => i))",
        "ctx.Parts.OfType<Gear>().Select<Gear, Part>(g => g)",
    ]);
}

#[test]
fn what_can_throw_is_neither_run_nor_dropped() {
    assert_unchanged(&[
        r#"ctx.A.F ? 1 : int.Parse("x")"#,
        "ctx.A.I / ctx.Empty.I * 0",
        "ctx.Ints[9] * 0",
        "(int)ctx.Empty.NI * 0",
        "ctx.Empty.NI.Value * 0",
        "checked(ctx.A.I * ctx.A.I) * 0",
        "ctx.T.Twice(1) > 0 || true",
        "from p in ctx.Parts let risky = p.Sizes[1] where p.Name != null select p.Name",
        "(from p in ctx.Parts let n = p.Name select new { p, n }).Distinct().Select(x => x.n)",
    ]);
}

#[test]
fn what_is_volatile_or_costly_stays() {
    assert_unchanged(&[
        "ctx.Ints.Select(i => Guid.NewGuid())",
        "ctx.A.I + Tools.Age(2000)",
        "ctx.Ints.Select(i => new Ticket().Id)",
        "Tools.Year > 0 || Tools.Year > 0",
        "ctx.A.I + Enumerable.Range(0, 2000000000).Count(i => i < 0)",
        r#"ctx.A.S + "a".PadLeft(2000000000)"#,
    ]);
}

#[test]
fn objects_keep_their_identity() {
    assert_unchanged(&[
        "ctx.Ints.Select(i => new Part()).Distinct().Count()",
        "ctx.Ints.Select(i => new[] { 1 }).Distinct().Count()",
        "ctx.T.Only(Tools.Spare) == Tools.Spare",
        "ctx.T.Pick(new Vault())",
    ]);
}

#[test]
fn named_values_are_local() {
    let options = funcletizing().value("ids", "[5, 7]").value("least", "2");
    let query = compile("ctx.Ints.Where(i => ids.Contains(i) && i > least * 2)", &options);
    assert_eq!(
        round_trip_with(&query, &funcletizing()),
        "ctx.Ints.Where(i => [5, 7].Contains(i) && i > 4)"
    );
    assert_eq!(outcome(&query).unwrap(), "[5,5]");

    let unknown = compile("n + 0", &funcletizing().parameter("n", "int"));
    assert_eq!(unknown.to_js(Target::Js).unwrap(), "n");
}

#[test]
fn a_constant_array_is_a_literal_only_if_that_folds_into_it_again() {
    let written = |source, rules| round_trip(&compile(source, &Options::new().funcletize(rules)));
    let read = "$.constant('int[]', [1]).Contains(ctx.A.I)";
    assert_eq!(written(read, None), read);
    assert_eq!(written(read, Some(Rules::ALL.without(RuleGroup::Constants))), read);
    // A literal would be another array for each element.
    let compared = "ctx.Ints.Select(i => $.constant('int[]', [1])).Distinct().Count()";
    assert_eq!(written(compared, Some(Rules::ALL)), compared);
}

#[test]
fn each_group_can_be_switched_off() {
    let examples = [
        (RuleGroup::Constants, r#"ctx.A.I + "a".Length"#),
        (RuleGroup::Conditionals, "(string)null ?? ctx.A.S"),
        (RuleGroup::Queries, "ctx.Parts.Where(p => true)"),
        (RuleGroup::TransparentIdentifiers, "from p in ctx.Parts let n = p.Name select p.Next"),
        (RuleGroup::Arithmetic, "ctx.A.I * 1"),
        (RuleGroup::Logic, "!!ctx.A.F"),
        (RuleGroup::Nulls, "ctx.A.NI + null"),
    ];
    assert_eq!(examples.map(|(group, _)| group), RuleGroup::ALL);
    for (group, source) in examples {
        let with = |rules| text(&compile(source, &csharp().funcletize(rules)));
        assert_eq!(with(Some(Rules::ALL.without(group))), with(None));
        assert_ne!(with(Some(Rules::ALL)), with(None));
    }
}
