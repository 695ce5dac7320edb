//! The `$` forms.

use insta::assert_snapshot;
use relinq::Options;

use super::{compile, csharp, listing, model, outcome, refusal, round_trip, text};

#[test]
fn readable_forms_mean_what_csharp_does() {
    for (form, meaning) in [
        ("$('decimal', ctx.A.I)", "(decimal)ctx.A.I"),
        ("$('decimal', 0.10000000000000000000010)", "0.10000000000000000000010m"),
        ("$('char', 'a')", "'a'"),
        ("$.is('Gear', ctx.A.Part)", "ctx.A.Part is Gear"),
        ("$.as('int?', ctx.A.O)", "ctx.A.O as int?"),
        ("$.checked(ctx.A.I + $.unchecked(-ctx.A.I))", "checked(ctx.A.I + unchecked(-ctx.A.I))"),
        ("$.defaultOf('Money')", "default(Money)"),
        ("ctx.Box.Map($.of('long'), n => n)", "ctx.Box.Map<long>(n => n)"),
        ("$.type('System.Math').PI", "Math.PI"),
        ("$.create('List<int>', ctx.Ints)", "new List<int>(ctx.Ints)"),
        ("$.create('int[,]', 2, 3)", "new int[2, 3]"),
        ("$.array('object', 1, null)", "new object[] { 1, null }"),
        ("$.init(new Gear(), {Teeth: 2})", "new Gear { Teeth = 2 }"),
        ("$.init($.create('HashSet<long>'), [1, [2]])", "new HashSet<long> { 1, { 2 } }"),
        ("ctx.Parts.Select($ => $.Weight()).Count()", "ctx.Parts.Select(x => x.Weight()).Count()"),
    ] {
        let tree = text(&compile(form, &Options::new()));
        assert_eq!(tree.replace('$', "x"), text(&compile(meaning, &csharp())));
    }
}

#[test]
fn exact_forms_make_trees_that_csharp_does_not() {
    for (source, value) in [
        ("$.node('Add', 'int', [1, 2])", "3"),
        ("$.node('Equal', 'bool', [ctx.A.Color, Color.Green])", "true"),
        ("$.node('Add', 'short', [$('short', 32767), $('short', 1)])", "-32768"),
        ("$.node('Call', 'string', [ctx.Box, 1], {member: ['Box<int>', 'Put(T)']})", r#""T""#),
        ("$.constant('object', $.constant('Color[]', ['Red', 7]))", r#"["Red",7]"#),
        ("$.constant('Dictionary<char, double?>', [{Key: 'a', Value: 'NaN'}])", r#"{"a":"NaN"}"#),
        (
            "$.constant('Part', $.constant('Gear', {Name: null, Sizes: [-1], Next: null, Teeth: 2})).Weight()",
            "2",
        ),
        ("ctx.Ints.Max(i => ctx.Ints.Max($.lambda('Func<int, int>', i2 => i - i2, ['i'])))", "8"),
        ("$.let(ctx.A.I, n => n * n)", "289"),
    ] {
        let query = compile(source, &Options::new());
        assert_eq!(outcome(&query).unwrap(), value);
        assert_eq!(round_trip(&query), source);
    }
}

#[test]
fn a_part_is_bound_where_it_is_used() {
    let parts =
        "$.parts(ctx.Ints.Sum(i => $.checked($.part(2) + $.part(1))), i * $.part(3), -i, ctx.A.I)";
    let whole = "ctx.Ints.Sum(i => $.checked(-i + i * ctx.A.I))";
    assert_eq!(round_trip(&compile(parts, &Options::new())), whole);
}

#[test]
fn misuse_is_explained() {
    let sources = "
        $(1, 2)
        $('Gaer', ctx.A.Part)
        $('List<', 1)
        $('Math', 1)
        $.is('int')
        $.aray('int')
        $.type('int')
        $.of('int')
        ctx.A.Step($.of('int'), 1)
        $.init(ctx.A, {I: 1})
        $.let(1, 2)
        $.part(1)
        $.parts()
        1 + $.parts($.part(1), 2)
        $.parts($.part(0), 2)
        $.parts($.part(1), $.part(1))
        $.parts($.part(1) + $.part(1), 2)
        $.parts(1, 2)
        $.parts($.constant('int[]', $.part(1)), [1])
        $.lambda('int', x => x)
        $.lambda('Func<int>', x => x)
        $.constant('byte', 256)
        $.constant('int', ctx.A.I)
        $.constant('Vault', {})
        $.constant('Part', {Total: 1})
        $.constant('int[,]', [[1], []])
        $.node('Assign', 'int', [ctx.A.I, 1])
        $.node('Add', 'long', [ctx.A.I, 1])
        $.node('Add', 'int', [1, 1], {method: 'x'})
        $.node('MemberAccess', 'int', [ctx.T], {member: ['Tools', 'Secret']})
        $.node('MemberAccess', 'int', [], {member: ['Hidden', 'Value']})
        $.node('Call', 'int', [ctx.T, 1], {member: ['Tools', 'Only(T)', 'int']})
        $.node('MemberInit', 'Row', [ctx.A, 1], {members: [['Row', 'I']]})
        $.lambda('Action', () => $.node('Call', 'void', [ctx.Ages, 'elm', 1], {member: ['Dictionary<string, int>', 'Add(TKey, TValue)']}))
    ";
    assert_snapshot!(listing(sources, |source| refusal(model().compile(source))));
}
