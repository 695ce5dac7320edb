//! Tests of the parsers, from text to trees and messages.

#![cfg(test)]

mod large;
mod models;
mod queries;
mod random;

use relinq_base::Diagnostic;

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
