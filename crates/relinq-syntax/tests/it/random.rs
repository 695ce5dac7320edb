//! No text makes a parser panic, or point outside it.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use relinq_base::Limits;
use relinq_syntax::{Language, parse_model, parse_query, parse_type};

const WORDS: &str = r#"a b int T 1 1. .5 0x 1e 1m 'a' "b" '\ "\u{ @" $" $@" """ ` ${ \ é ( ) [ ] { } < > >= , . .. : ::
    ; ? ?? ! = => + - * / // /* */ # #if #else #endif @ $ new is as not null default this base function return cast
    and or if let* from in select where join on equals into let group by orderby global using namespace class record
    enum delegate event operator implicit public get const var switch case else for try do catch throw typeof void ** ++ += ... ^ \u0061 10n _"#;

/// Words in any order, in brackets that mostly match so that the text gets past the lexer.
fn text() -> impl Strategy<Value = String> {
    let word = prop::sample::select(WORDS.split_whitespace().collect::<Vec<_>>());
    let spaced = (word, prop::sample::select(&["", " ", " ", "\n"][..]));
    spaced.prop_map(|(word, gap)| format!("{word}{gap}")).prop_recursive(4, 24, 6, |inner| {
        let brackets = [("", ""), ("(", ")"), ("[", "]"), ("{", "}"), ("a<", ">"), ("`${", "}`")];
        (prop::sample::select(brackets.to_vec()), prop::collection::vec(inner, 0..6))
            .prop_map(|((open, close), parts)| format!("{open}{}{close}", parts.concat()))
    })
}

proptest! {
    #![proptest_config(Config {
        cases: 2000.max(Config::default().cases),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn any_text_parses_or_is_refused(text in text()) {
        let limits = Limits::default();
        let members = format!("class C {{ {text} }}");
        let lambdas = format!("class C {{ int F() => G(x => {{ {text} }}); }}");
        let function = format!("x => {{ {text} }}");
        let body = (&function, parse_query(&function, Language::Ecma, &limits).err());
        let queries = Language::ALL.iter().map(|&it| (&text, parse_query(&text, it, &limits).err()));
        let models = [&text, &members, &lambdas].map(|text| (text, parse_model(text, &limits).err()));
        for (text, fault) in queries.chain(models).chain([body, (&text, parse_type(&text, &limits).err())]) {
            if let Some(fault) = fault {
                prop_assert!(fault.span().is_some_and(|span| text.get(span.range()).is_some()), "{fault:?}");
            }
        }
    }
}
