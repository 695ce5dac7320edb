//! The binder's decisions as text.

use std::io::{self, Write};

use relinq::{Decision, Model, Rejection, Span};

use crate::commands;
use crate::compiler::Compiler;
use crate::failure::Outcome;

/// How many bytes of a long expression are quoted.
const LONGEST_QUOTE: usize = 48;
/// Overloads that lost for the same reason are named up to this many, and else only counted.
const MOST_NAMED: usize = 2;

pub(crate) fn print(model: &Model, text: &str, compiler: &Compiler) -> Outcome {
    let decisions = compiler.apply(text, |options| model.explain(text, options))?;
    if decisions.is_empty() {
        return commands::print("There was nothing to choose: the query has no call or operator.");
    }
    let mut out = Vec::new();
    for decision in &decisions {
        write_decision(&mut out, text, decision)?;
        writeln!(out)?;
    }
    commands::print(String::from_utf8_lossy(&out).trim_end())
}

fn write_decision(out: &mut impl Write, text: &str, decision: &Decision) -> io::Result<()> {
    writeln!(out, "{} at {:?}", quote(text, decision.span), decision.span)?;
    writeln!(out, "  chose     {}, which gives {}", decision.chosen, decision.result)?;
    for (parameter, argument) in &decision.type_arguments {
        writeln!(out, "  with      {parameter} = {argument}")?;
    }
    for argument in &decision.arguments {
        write!(out, "  argument  {}: {}", quote(text, argument.span), argument.from)?;
        if argument.from != argument.to {
            write!(out, " → {} ({})", argument.to, argument.conversion)?;
        }
        writeln!(out)?;
    }
    decision.rejected.iter().try_for_each(|rejection| write_rejection(out, rejection))
}

fn write_rejection(out: &mut impl Write, rejection: &Rejection) -> io::Result<()> {
    writeln!(out, "  not       {}: {}", rejection.candidate, rejection.reason)?;
    match rejection.alike.len() {
        0 => Ok(()),
        1..=MOST_NAMED => writeln!(out, "            likewise {}", rejection.alike.join(" and ")),
        count => writeln!(out, "            likewise {count} more"),
    }
}

/// The text at `span` on one line, without the middle of it if it is long.
fn quote(text: &str, span: Span) -> String {
    let text = text.get(span.range()).unwrap_or_default();
    let one_line = |part: &str| part.lines().map(str::trim).collect::<Vec<_>>().join(" ");
    if text.len() <= LONGEST_QUOTE {
        return format!("`{}`", one_line(text));
    }
    let start = &text[..text.floor_char_boundary(LONGEST_QUOTE / 2)];
    let end = &text[text.ceil_char_boundary(text.len() - LONGEST_QUOTE / 2)..];
    format!("`{}…{}`", one_line(start), one_line(end))
}
