//! What the line editor asks of a session: completions, and whether an entry is finished.

use clap::ValueEnum;
use relinq::{Language, Phase, printable};
use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};

use super::Session;
use super::entry::{Action, Entry, command_names};
use crate::output::Format;

impl Session {
    /// Where the name before the cursor starts, and what it could be.
    fn completions(&self, typed: &str) -> (usize, Vec<String>) {
        if typed.starts_with(':') && !typed.contains(char::is_whitespace) {
            let names = command_names().filter(|name| name.starts_with(typed));
            return (0, names.map(|name| format!("{name} ")).collect());
        }
        let entry = Entry::new(typed);
        let choices: Vec<_> = match entry.action {
            Action::Lang => Language::ALL.iter().map(Language::to_string).collect(),
            Action::Format => {
                let formats = Format::value_variants().iter().filter_map(Format::to_possible_value);
                formats.map(|format| format.get_name().to_owned()).collect()
            }
            _ => return self.names(typed, entry),
        };
        let start = entry.text.trim_start();
        let fitting = choices.into_iter().filter(|choice| choice.starts_with(start));
        (typed.len() - start.len(), fitting.collect())
    }

    fn names(&self, typed: &str, entry: Entry<'_>) -> (usize, Vec<String>) {
        let found = entry.query().and_then(|query| {
            let complete = |options| self.data.model().complete(query, &options).ok();
            let found =
                self.compiler.candidates().filter_map(complete).find(|it| !it.items.is_empty())?;
            let names = found.items.into_iter().map(|item| printable(&item.name).into()).collect();
            Some((typed.len() - query.len() + found.span.start(), names))
        });
        found.unwrap_or_default()
    }

    fn is_unfinished(&self, typed: &str) -> bool {
        let query = Entry::new(typed).query().filter(|query| !query.trim().is_empty());
        let Some(query) = query.filter(|_| !typed.ends_with('\n')) else { return false };
        let parse = |options| self.data.model().show_phase(query, &options, Phase::Ast).err();
        let errors: Option<Vec<_>> = self.compiler.candidates().map(parse).collect();
        errors.is_some_and(|all| all.iter().any(|it| it.first().code().name() == "unexpected-end"))
    }
}

impl Completer for Session {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completions(line.get(..cursor).unwrap_or(line)))
    }
}

impl Validator for Session {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let is_unfinished = self.is_unfinished(context.input());
        self.unfinished.set(is_unfinished.then(|| context.input().to_owned()));
        Ok(if is_unfinished { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Hinter for Session {
    type Hint = String;
}

impl Highlighter for Session {}

impl Helper for Session {}
