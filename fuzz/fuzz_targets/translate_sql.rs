//! From text in each language to SQL in each dialect.
#![no_main]

use std::sync::LazyLock;

use relinq::{Dialect, Language, Model, Options};

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    let text = include_str!("../../crates/relinq/sample/database/model.cs");
    Model::from_csharp(text).unwrap().with_limits(relinq_fuzz::limits())
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    for language in [Language::Js, Language::Ecma, Language::CSharp] {
        let Ok(query) = MODEL.compile_with(text, &Options::new().language(language)) else {
            continue;
        };
        for dialect in [Dialect::Sqlite, Dialect::Postgres] {
            match query.to_sql_in(dialect) {
                Ok(statement) => assert!(statement.to_string().starts_with("SELECT ")),
                Err(error) => relinq_fuzz::check_error(&error),
            }
        }
    }
});
