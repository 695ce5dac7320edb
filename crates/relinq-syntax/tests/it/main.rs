//! Tests of the parsers, from text to trees and messages.

#![cfg(test)]

mod ecma;
mod large;
mod models;
mod queries;
mod random;
mod statements;

use relinq_base::{Diagnostic, Limits};
use relinq_syntax::ast::ParsedQuery;
use relinq_syntax::{Language, parse_query};

/// A fault as one line: its code, the text that it marks, its message and its help.
fn fault(text: &str, fault: &Diagnostic) -> String {
    let marked = fault.span().map_or("", |span| &text[span.range()]);
    let help = fault.help().map(|help| format!(" ({help})")).unwrap_or_default();
    format!("{} at «{marked}»: {}{help}", fault.code().name(), fault.message())
}

/// Each line of `sources` with what `outcome` makes of it. `⏎` stands for a line break.
fn table(sources: &str, outcome: impl Fn(&str) -> String) -> String {
    let sources = sources.lines().map(str::trim).filter(|line| !line.is_empty());
    sources.map(|line| format!("{line}\n    {}\n", outcome(&line.replace('⏎', "\n")))).collect()
}

/// Each of `sources` with its tree, which must also come back whole from its JSON.
fn trees(language: Language, sources: &str) -> String {
    table(sources, |text| match parse_query(text, language, &Limits::default()) {
        Ok(query) => {
            let read = ParsedQuery::from_json(&query.to_json(), &Limits::default()).expect(text);
            assert_eq!(format!("{read:?}"), format!("{query:?}"));
            query.to_string()
        }
        Err(error) => panic!("{text}: {error}"),
    })
}

fn faults(language: Language, sources: &str) -> String {
    table(sources, |text| match parse_query(text, language, &Limits::default()) {
        Ok(query) => panic!("{text} parsed as {query}"),
        Err(error) => fault(text, &error),
    })
}
