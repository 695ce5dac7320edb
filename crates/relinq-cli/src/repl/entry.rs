//! What can be typed at the prompt: a query, or a command that starts with a colon.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Run,
    Type,
    Tree,
    Js,
    Explain,
    Model,
    Lang,
    Format,
    Help,
    Quit,
    Unknown,
}

const QUERY: &str = "QUERY";

/// Each command's name, what follows it, its action, and what it is for.
const COMMANDS: [(&str, &str, Action, &str); 9] = [
    (":type", QUERY, Action::Type, "print its type"),
    (":tree", QUERY, Action::Tree, "print its tree"),
    (":js", QUERY, Action::Js, "print it as JavaScript"),
    (":explain", QUERY, Action::Explain, "print the overloads that it chose"),
    (":model", "", Action::Model, "print the model"),
    (":lang", "LANG", Action::Lang, "read js, ecma, es3, csharp, ext or sympl"),
    (":format", "FORMAT", Action::Format, "print values as json, jsonl, table, csv or raw"),
    (":help", "", Action::Help, "print this"),
    (":quit", "", Action::Quit, "leave, as Ctrl-D does"),
];

#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) action: Action,
    /// What follows the command, to the end of the line.
    pub(super) text: &'a str,
}

impl<'a> Entry<'a> {
    /// A command may be abbreviated: the first with that prefix is taken.
    pub(super) fn new(line: &'a str) -> Self {
        let command = line.trim_start();
        if !command.starts_with(':') {
            let action = match command.trim_end() {
                "exit" | "quit" => Action::Quit,
                "help" => Action::Help,
                _ => Action::Run,
            };
            return Self { action, text: line };
        }
        let (word, text) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
        let known = COMMANDS.iter().find(|(name, ..)| word != ":" && name.starts_with(word));
        Self { action: known.map_or(Action::Unknown, |&(_, _, action, _)| action), text }
    }

    pub(super) fn query(self) -> Option<&'a str> {
        let takes_query = |&(_, operand, action, _): &_| action == self.action && operand == QUERY;
        (self.action == Action::Run || COMMANDS.iter().any(takes_query)).then_some(self.text)
    }
}

pub(super) fn command_names() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().map(|&(name, ..)| name)
}

pub(super) fn help() -> String {
    let line = |usage: &str, purpose| format!("{usage:16}{purpose}\n");
    let commands =
        COMMANDS.map(|(name, operand, _, purpose)| line(&format!("{name} {operand}"), purpose));
    line(QUERY, "print its value")
        + &commands.concat()
        + "Tab completes names. An unfinished query goes on to the next line; an empty line ends it.\n\
           Ctrl-C stops a run."
}
