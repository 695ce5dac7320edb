//! `relinq repl`: reading entries and answering them.

mod editing;
mod entry;

use std::cell::Cell;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use clap::ValueEnum;
use relinq::{CancelToken, Data, Language, Target};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use self::entry::{Action, Entry};
use crate::args::Emit;
use crate::commands::{print, print_model, print_phase};
use crate::compiler::Compiler;
use crate::explain;
use crate::failure::{Failure, Outcome, guarded};
use crate::output::{Format, Output};

const HISTORY_LENGTH: usize = 1000;

/// The state that is kept between entries.
struct Session {
    data: Data,
    compiler: Compiler,
    output: Output,
    /// The entry that is waiting for its next line.
    unfinished: Cell<Option<String>>,
    /// What Ctrl-C cancels: the latest run.
    running: Arc<Mutex<CancelToken>>,
}

pub(crate) fn run(data: Data, compiler: Compiler) -> Outcome {
    let session = Session {
        data,
        compiler,
        output: Output::default(),
        unfinished: Cell::default(),
        running: Arc::default(),
    };
    let is_interactive = io::stdin().is_terminal();
    let mut editor = editor().map_err(unusable_terminal)?;
    let history = history_file().filter(|_| is_interactive);
    if let Some(file) = &history {
        // A history that is missing or unreadable is no reason to stop.
        editor.load_history(file).ok();
    }
    if is_interactive {
        session.cancel_on_interrupt();
        print("Type a query, such as `ctx.` and then Tab. `:help` lists the commands.")?;
    }
    editor.set_helper(Some(session));
    loop {
        let read = editor.readline("> ");
        let line = match (read, editor.helper().and_then(|session| session.unfinished.take())) {
            (Ok(line), _) | (Err(ReadlineError::Eof), Some(line)) => line,
            (Err(ReadlineError::Eof), None) => return Ok(()),
            (Err(ReadlineError::Interrupted), _) => continue,
            (Err(error), _) => return Err(unusable_terminal(error)),
        };
        if let Some(file) = &history {
            editor
                .add_history_entry(line.trim_end())
                .and_then(|_| editor.append_history(file))
                .ok();
        }
        let entry = Entry::new(&line);
        let Some(session) = editor.helper_mut().filter(|_| entry.action != Action::Quit) else {
            return Ok(());
        };
        match guarded(|| session.answer(entry)) {
            Ok(()) => {}
            Err(closed @ Failure::Output(_)) => return Err(closed),
            Err(failure) => _ = failure.report(),
        }
    }
}

fn editor() -> rustyline::Result<Editor<Session, FileHistory>> {
    let config = Config::builder().completion_type(CompletionType::List);
    Editor::with_config(config.max_history_size(HISTORY_LENGTH)?.build())
}

fn unusable_terminal(cause: ReadlineError) -> Failure {
    Failure::Input(format!("cannot read a line: {cause}"))
}

fn history_file() -> Option<PathBuf> {
    let named = std::env::var_os("RELINQ_HISTORY").map(PathBuf::from);
    named.or_else(|| Some(std::env::home_dir()?.join(".relinq_history")))
}

impl Session {
    fn cancel_on_interrupt(&self) {
        let running = Arc::clone(&self.running);
        let cancel = move || running.lock().unwrap_or_else(PoisonError::into_inner).cancel();
        // Without a handler, Ctrl-C ends the program, as it does any other.
        ctrlc::set_handler(cancel).ok();
    }

    fn answer(&mut self, Entry { action, text }: Entry<'_>) -> Outcome {
        let (model, compiler) = (self.data.model(), &self.compiler);
        match action {
            Action::Run if text.trim().is_empty() => Ok(()),
            Action::Run => {
                let cancel = CancelToken::default();
                *self.running.lock().unwrap_or_else(PoisonError::into_inner) = cancel.clone();
                let (query, data) = compiler.compile_for(&self.data, text)?;
                self.output.print(&query, &data, Some(cancel))
            }
            Action::Type => print_phase(model, text, compiler, Emit::Type),
            Action::Tree => print_phase(model, text, compiler, Emit::Tree),
            Action::Js => print(compiler.compile(model, text)?.to_js(Target::Js)?),
            Action::Explain => explain::print(model, text, compiler),
            Action::Model => print_model(model),
            Action::Lang => {
                let language = text.trim().parse::<Language>();
                let language = language.map_err(|error| Failure::Input(error.to_string()))?;
                self.compiler.set_language(language);
                Ok(())
            }
            Action::Format => {
                let unknown = |_| {
                    Failure::Input("the formats are json, jsonl, table, csv and raw".to_owned())
                };
                self.output.format = Format::from_str(text.trim(), true).map_err(unknown)?;
                Ok(())
            }
            Action::Help => print(entry::help()),
            Action::Quit => Ok(()),
            Action::Unknown => {
                Err(Failure::Input("there is no such command; try `:help`".to_owned()))
            }
        }
    }
}
