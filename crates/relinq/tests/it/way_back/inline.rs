//! The inliner.

use insta::assert_snapshot;
use relinq::{ErrorKind, Limit, Options};

use super::{compile, csharp, listing, model, rewritten, text};
use crate::support::limited;

#[test]
fn bodies_take_the_place_of_calls() {
    let sources = "
        ctx.Parts.Where(p => p.Total > 3).Count()
        ctx.Parts.First().Total
        ctx.Parts.Select(s => s.Total)
        ctx.Ints.Where(s => ctx.A.Part.Has(s))
        ctx.T.Twice(ctx.T.Twice(ctx.A.I))
        ctx.T.Only(ctx.Parts.OfType<Gear>().First()).Teeth
        ctx.Box.Map(n => n * n)
        ctx.Ints.Select(ctx.A.Step)
        ctx.A.Step(2)
        ((Func<int, int>)(x => x * x))(ctx.A.I)
        (ctx.A.Money + 1m).Amount
        ctx.A.O
        ctx.Parts.AsEnumerable().LastOrDefault()?.Name
    ";
    assert_snapshot!(listing(sources, |source| rewritten(source, &csharp().inline(true))));
}

#[test]
fn some_members_stay() {
    for source in [
        "ctx.A.Part.Weight()",
        "ctx.T.Factorial(5)",
        "new Vault().Peek",
        "Tools.Spare",
        "ctx.T.Same(Guid.NewGuid())",
        "ctx.T.Second(ctx.Ints[9], 1)",
        "ctx.A.Step == ctx.A.Step",
        "(Money?)ctx.A.NM + ctx.A.Money",
    ] {
        assert_eq!(
            text(&compile(source, &csharp().inline(true))),
            text(&compile(source, &csharp()))
        );
    }
}

#[test]
fn a_tree_that_doubles_is_refused() {
    let limits = limited(Limit::TreeNodes, 10_000);
    for (operand, times) in
        [("ctx.A.I".to_owned(), 60), (format!("'{}'.Length", "a".repeat(10_000)), 6)]
    {
        let source = format!("{}{operand}{}", "ctx.T.Twice(".repeat(times), ")".repeat(times));
        let error = model()
            .with_limits(limits)
            .compile_with(&source, &Options::new().inline(true))
            .unwrap_err();
        assert_eq!(
            (error.kind(), error.first().code().name()),
            (ErrorKind::Limit, "max-tree-nodes")
        );
    }
}
