//! The parser and loader of models, and the bodies of their members.
#![no_main]

use relinq::{Model, Options};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let model = match Model::from_csharp(text) {
        Ok(model) => model.with_limits(relinq_fuzz::limits()),
        Err(error) => return relinq_fuzz::check_error(&error),
    };
    let Ok(data) = model.read_json("{}") else { return };
    for member in model.complete("ctx.", &Options::new()).unwrap().items.iter().take(12) {
        for call in ["", "()", "(1)"] {
            drop(
                model
                    .compile(&format!("ctx.{}{call}", member.name))
                    .and_then(|query| query.run(&data))
                    .inspect_err(relinq_fuzz::check_error),
            );
        }
    }
});
