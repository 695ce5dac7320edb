//! What docs/languages.md says of each language, beyond what the conformance cases cover.

use relinq::{Data, Language, Options};

use crate::support::{check_answers, run};

/// Asserts that each query gives its JSON, or fails with the code after a `!`.
fn check(language: Language, cases: &[(&str, &str)]) {
    let (data, options) = (Data::sample(), Options::new().language(language));
    check_answers(cases, |text| {
        run(&data, text, &options)
            .unwrap_or_else(|error| format!("!{}", error.first().code().name()))
    });
}

#[test]
fn csharp_forms_that_become_constants() {
    check(
        Language::CSharp,
        &[
            (
                "nameof(Company.Name) + nameof(ctx.Companies.Count) + nameof(System.Linq)",
                r#""NameCountLinq""#,
            ),
            ("nameof(Nope)", "!unknown-name"),
            ("nameof(Company.Nope)", "!unknown-member"),
            ("sizeof(decimal)", "16"),
            ("(object)new[,] { { 1, 2L }, { 3, 4 } } is long[,]", "true"),
            ("new[,,] { { { 1 }, { 2 } } }[0, 1, 0]", "2"),
            ("new[,] { { 1 }, { 2, 3 } }", "!cannot-create"),
            ("new[,] { { 1, true } }", "!type-needed"),
        ],
    );
}

#[test]
fn javascript_has_the_meaning_of_csharp() {
    check(
        Language::Js,
        &[
            ("[7 / 2, 7.0 / 2, 'abc'[0] + 1, Math.Round(2.5)]", "[3,3.5,98,2]"),
            ("['' + true, 'a' + null, `${1}${2}`, 1.ToString()]", r#"["True","a","12","1"]"#),
            ("'a'.CompareTo('b') < 0", "true"),
            ("[1][99]", "!exception"),
        ],
    );
    for text in [
        "1 / 0",
        "int.MaxValue + 1",
        "1 && 2",
        "'1' == 1",
        "'2' * 3",
        "'a' < 'b'",
        "[1, 'a']",
        "[]",
    ] {
        let error = relinq::Model::sample().compile(text).expect_err(text);
        assert_eq!(error.kind(), relinq::ErrorKind::Type, "{text}");
    }
}
