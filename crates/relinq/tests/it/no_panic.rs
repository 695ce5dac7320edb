//! Seeded mutations of valid input: each gets an answer or an error, and never a panic.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use relinq::{Batch, Data, Error, Language, Limit, Model, Options};

use crate::support::{limited, repeatable};

const QUERIES: &[&str] = &[
    "ctx . Companies . Where ( c => c . Employees . Count == 2 && c . Founded > '2000-01-01' ) . Select ( c => ( { N : c . Name } ) )",
    "from e in ctx . Employees let m = e . ManagerId ?? 0 orderby m descending group e . Salary by e . Role into g select g . Sum ( )",
    "ctx . Employees . Select ( e => e . ManagerId ?. ToString ( ) ?? ( e . Id > 1 ? e . Name [ 1 : 2 ] : null ) )",
    "( decimal? ) new [ ] { 1 , 2L } . Max ( ) * - 1.5m + ( dynamic ) new Company { Id = 1 } . Id",
    "ctx . employees . filter ( e => e . managerId && ! e . name . includes ( 'a' ) ) . sort ( ( a , b ) => b . id - a . id ) . slice ( - 2 )",
    "ctx . companies . map ( ( { id , ... rest } ) => { const n = rest . employees ?. length ** 2 ; if ( n ) return [ ... rest . name ] ; return /a+/ . test ( `${ id }` ) } )",
    "( let* ( ( x 1 ) ) ( if ( < x 2 ) ( or nil x ) 0 ) )",
];

/// `text` with a few of its pieces each replaced by, or joined by, one of `donor`'s.
fn mutated(
    text: impl Strategy<Value = Vec<String>>,
    donor: Vec<String>,
) -> impl Strategy<Value = Vec<String>> {
    let edits = proptest::collection::vec((any::<Index>(), select(donor), 0..3_u8), 0..3);
    (text, edits).prop_map(|(mut pieces, edits)| {
        for (place, piece, kind) in edits {
            let place = place.index(pieces.len());
            match kind {
                0 => pieces[place] = piece,
                1 => pieces.insert(place, piece),
                _ => pieces[place].clear(),
            }
        }
        pieces
    })
}

fn pieces(text: &str) -> Vec<String> {
    text.split_inclusive(|c: char| !c.is_alphanumeric()).map(str::to_owned).collect()
}

fn mutations_of(text: &str) -> impl Strategy<Value = String> + use<> {
    mutated(Just(pieces(text)), pieces(text)).prop_map(|pieces| pieces.concat())
}

fn queries() -> impl Strategy<Value = String> {
    let words = |text: &str| text.split(' ').map(str::to_owned).collect::<Vec<_>>();
    mutated(select(QUERIES).prop_map(words), words(&QUERIES.join(" ")))
        .prop_map(|words| words.join(" "))
}

fn sample() -> Data {
    Data::sample().with_limits(limited(Limit::Steps, 100_000))
}

#[track_caller]
fn is_answered(request: &serde_json::Value) {
    let answer = Batch::new(sample(), Options::new()).answer(&request.to_string());
    let answer: serde_json::Value = serde_json::from_str(&answer).unwrap();
    // `Batch` turns a panic into the answer `internal-error`.
    for code in ["invalid-request", "internal-error"] {
        assert_ne!(answer["error"]["code"], code, "{request}");
    }
}

/// A result must be JSON. An error must render, and must not blame Relinq.
#[track_caller]
fn check_outcome(outcome: Result<String, Error>) {
    match outcome {
        Ok(json) => _ = serde_json::from_str::<serde::de::IgnoredAny>(&json).unwrap(),
        Err(error) => {
            assert_ne!(error.first().code(), relinq::codes::INTERNAL_ERROR);
            assert!(error.to_string().starts_with("error["), "{error}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, ..repeatable() })]

    #[test]
    fn any_query(source in queries(), command in select(&["run", "to-js", "explain", "complete"][..]), funcletize: bool) {
        for lang in Language::ALL {
            is_answered(&serde_json::json!({"command": command, "lang": lang, "source": source, "funcletize": funcletize}));
        }
    }

    #[test]
    fn any_tree(json in mutations_of(&Model::sample().compile(QUERIES[0]).unwrap().tree_json())) {
        let data = sample();
        let outcome = data.model().read_tree(&json, &Options::new()).and_then(|query| query.run(&data));
        check_outcome(outcome);
    }

    #[test]
    fn any_model(text in mutations_of(include_str!("../../sample/model.cs"))) {
        let outcome = Model::from_csharp(&text).and_then(|model| {
            model.compile("ctx.Companies.Sum(c => c.Payroll)")?.run(&model.read_json(include_str!("../../sample/data.json"))?)
        });
        check_outcome(outcome);
    }

    #[test]
    fn any_data(json in mutations_of(include_str!("../../sample/data.json"))) {
        for data in [Data::from_json(&json), Model::sample().read_json(&json)] {
            let outcome = data.and_then(|data| data.model().compile("ctx")?.run(&data));
            check_outcome(outcome);
        }
    }
}
