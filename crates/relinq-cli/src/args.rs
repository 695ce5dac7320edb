//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};
use relinq::{Language, RuleGroup};

use crate::filters::FilterFlags;
use crate::limits::LimitFlags;
use crate::loading::CsvFlags;
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  relinq run 'ctx.Companies.Select(c => c.Name)'               query the built-in sample
  relinq run --data cars.json 'ctx.cars.filter(c => c.Horsepower > 100).length'
  relinq compile --model Models/ 'ctx.Orders.Where(o => o.Total > 100)'
  relinq to-js --lang csharp 'from c in ctx.Companies select c.Name'
  relinq repl --data cars.json

The exit status is 0, 1 for a fault in the query, model or data, or 2 for a wrong command line.";

/// Compiles queries in JavaScript's syntax to C#'s typed expression trees, and runs them on JSON.
#[derive(Parser)]
#[command(name = "relinq", version, after_help = EXAMPLES)]
pub(crate) struct CommandLine {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Print the value of a query
    #[command(after_help = "Examples:
  relinq run --format table 'ctx.Employees.OrderBy(e => e.Name).Take(3)'
  relinq run --data rows=export.jsonl --let city='\"Oslo\"' 'ctx.rows.Count(r => r.City == city)'
  cat orders.json | relinq run --data orders=- --file report.js")]
    Run {
        #[command(flatten)]
        query: QueryText,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        settings: Settings,
    },
    /// Print the typed tree of a query, or the result of another phase
    #[command(after_help = "Examples:
  relinq compile 'ctx.Companies.Count() + 1'
  relinq compile --emit json --as 'Func<Company, bool>' 'c => c.Name != null'")]
    Compile {
        #[command(flatten)]
        query: QueryText,
        /// What to print
        #[arg(long, default_value = "tree")]
        emit: Emit,
        #[command(flatten)]
        settings: Settings,
    },
    /// Print a query, or a tree, as JavaScript
    #[command(after_help = "Examples:
  relinq to-js --lang csharp --target es3 'from c in ctx.Companies select c.Name'
  relinq compile --emit json '1 + ctx.Companies.Count()' | relinq to-js --tree -")]
    ToJs {
        #[command(flatten)]
        query: QueryText,
        /// Read a tree's JSON from FILE instead of a query; `-` is standard input
        #[arg(long, value_name = "FILE", group = "input")]
        tree: Option<PathBuf>,
        /// The edition of JavaScript to write
        #[arg(long, default_value = "js")]
        target: Edition,
        #[command(flatten)]
        settings: Settings,
    },
    /// Print the SQL statement of a query, and its parameters
    #[command(
        after_help = "Example:\n  relinq to-sql --db shop.db 'ctx.Orders.Count(o => o.Total > 100)'"
    )]
    ToSql {
        #[command(flatten)]
        query: QueryText,
        /// The SQL to write for a model, where there is no --db
        #[arg(long, conflicts_with = "db")]
        dialect: Option<crate::database::DialectName>,
        #[command(flatten)]
        settings: Settings,
    },
    /// Print the overload that each call and operator of a query chose, and why the others lost
    #[command(after_help = "Example:\n  relinq explain 'Math.Max(1, 2.5)'")]
    Explain {
        #[command(flatten)]
        query: QueryText,
        #[command(flatten)]
        settings: Settings,
    },
    /// Answer queries over HTTP, with a playground to try them in
    #[command(after_help = "Example:\n  relinq serve --db shop.db")]
    #[command(mut_arg("limits", |preset| preset.default_value("server")))]
    Serve {
        #[command(flatten)]
        flags: crate::serve::ServeFlags,
        #[command(flatten)]
        settings: Settings,
    },
    /// Print the model in force, as C# or TypeScript
    #[command(after_help = "Examples:
  relinq model --data cars.json > cars.cs
  relinq model --db shop.db --format ts > model.d.ts")]
    Model {
        /// C# to edit, or TypeScript's declarations of `ctx` for a client
        #[arg(long, default_value = "csharp")]
        format: ModelFormat,
        #[command(flatten)]
        inputs: Inputs,
    },
    /// Run queries as they are typed, with history and Tab completion
    Repl(Settings),
    /// Answer requests in JSON, one a line, from standard input
    #[command(after_help = r#"Example:
  echo '{"command": "run", "source": "7 / 2"}' | relinq batch"#)]
    Batch(Settings),
    /// Print a script that completes this program's options in a shell
    #[command(after_help = "Example:\n  source <(relinq completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub(crate) fn settings_mut(&mut self) -> Option<&mut Settings> {
        match self {
            Self::Run { settings, .. }
            | Self::Compile { settings, .. }
            | Self::ToJs { settings, .. }
            | Self::ToSql { settings, .. }
            | Self::Explain { settings, .. }
            | Self::Serve { settings, .. }
            | Self::Repl(settings)
            | Self::Batch(settings) => Some(settings),
            Self::Model { .. } | Self::Completions { .. } => None,
        }
    }
}

#[derive(Args)]
#[group(id = "input", required = true, multiple = false)]
pub(crate) struct QueryText {
    /// The query; `-` reads it from standard input
    pub(crate) query: Option<String>,
    /// Read the query from FILE
    #[arg(long, value_name = "FILE")]
    pub(crate) file: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Emit {
    Tokens,
    Ast,
    Bindings,
    Type,
    Tree,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum ModelFormat {
    Csharp,
    Ts,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Edition {
    Js,
    Es3,
}

/// How queries are compiled, and against what.
#[derive(Args)]
#[command(next_help_heading = "Compiling")]
pub(crate) struct Settings {
    /// The language of the query [default: js, or ecma for a query that only ecma accepts]
    #[arg(long, value_name = "LANG", value_parser = languages())]
    pub(crate) lang: Option<Language>,
    /// A named value for the query to use; may be repeated
    #[arg(long = "let", value_name = "NAME[:TYPE]=JSON", value_parser = named_value)]
    pub(crate) values: Vec<NamedValue>,
    /// The type that the query must have, which lets a bare lambda compile
    #[arg(long = "as", value_name = "TYPE")]
    pub(crate) wanted: Option<String>,
    /// Write a UTC time in results with its Z, as ecma always does
    #[arg(long)]
    pub(crate) keep_utc: bool,
    /// Replace calls of model members by their bodies
    #[arg(long)]
    pub(crate) inline: bool,
    /// Evaluate the parts that do not depend on the data, and simplify
    #[arg(long, overrides_with = "funcletize")]
    pub(crate) funcletize: bool,
    /// A group of rules that --funcletize leaves out; may be repeated
    #[arg(long, value_name = "GROUP", requires = "funcletize", value_parser = rule_groups())]
    pub(crate) without: Vec<RuleGroup>,
    #[command(flatten)]
    pub(crate) inputs: Inputs,
}

/// The model and the data.
#[derive(Args)]
#[command(next_help_heading = "Model and data (a built-in sample, if neither is given)")]
pub(crate) struct Inputs {
    /// A C# file, or a folder of them; may be repeated
    #[arg(long = "model", value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub(crate) models: Vec<PathBuf>,
    /// A file of JSON, JSON Lines or CSV, or a folder of them; `-` is standard input; may be repeated
    #[arg(long, value_name = "[NAME=]FILE", value_hint = ValueHint::AnyPath)]
    pub(crate) data: Vec<PathBuf>,
    /// The class of `ctx` [default: the one whose name ends in Context]
    #[arg(long, value_name = "CLASS", requires = "models")]
    pub(crate) context: Option<String>,
    #[command(flatten)]
    pub(crate) database: crate::database::DatabaseFlag,
    #[command(flatten)]
    pub(crate) filters: FilterFlags,
    #[command(flatten)]
    pub(crate) csv: CsvFlags,
    #[command(flatten)]
    pub(crate) limits: LimitFlags,
}

fn languages() -> impl TypedValueParser<Value = Language> {
    let names = Language::ALL.iter().map(|language| language.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Language>())
}

fn rule_groups() -> impl TypedValueParser<Value = RuleGroup> {
    let names = RuleGroup::ALL.iter().map(|group| group.name());
    PossibleValuesParser::new(names).try_map(|name| RuleGroup::named(&name).ok_or("no such group"))
}

#[derive(Clone)]
pub(crate) struct NamedValue {
    pub(crate) name: String,
    pub(crate) ty: Option<String>,
    pub(crate) json: String,
}

fn named_value(text: &str) -> Result<NamedValue, &'static str> {
    let (declaration, json) =
        text.split_once('=').ok_or("expected `=` and a value, as in `least=5`")?;
    let (name, ty) =
        declaration.split_once(':').map_or((declaration, None), |(name, ty)| (name, Some(ty)));
    if is_bare_text(json.trim()) {
        return Err(r#"a string needs double quotes that the shell keeps, as in `city='"Oslo"'`"#);
    }
    Ok(NamedValue { name: name.trim().to_owned(), ty: ty.map(String::from), json: json.to_owned() })
}

/// Whether a value looks like a string whose quotes the shell has removed.
fn is_bare_text(json: &str) -> bool {
    !json.starts_with(['"', '[', '{'])
        && !matches!(json, "true" | "false" | "null")
        && !json.parse::<f64>().is_ok_and(f64::is_finite)
}

impl CommandLine {
    /// Parses `words`, in which a query may start with `-`: only `-h` and `-V` are options with one
    /// dash. If that fails, a word of letters alone is reported as an unknown option.
    pub(crate) fn read(mut words: Vec<OsString>) -> Result<Self, clap::Error> {
        let is_negation = |word: &OsString| {
            let word = word.to_str().unwrap_or_default();
            word.starts_with('-') && !word.starts_with("--") && !matches!(word, "-" | "-h" | "-V")
        };
        if !words.iter().any(is_negation) {
            return Self::try_parse_from(words);
        }
        let command = Self::command();
        let options: Vec<_> = command.get_subcommands().flat_map(|it| it.get_arguments()).collect();
        let takes_value = |word: &OsString| {
            let name = word.to_str().and_then(|word| word.strip_prefix("--"));
            name.is_some()
                && options.iter().any(|it| it.get_long() == name && it.get_action().takes_values())
        };
        let mut pairs = words.windows(2).take_while(|pair| pair[1] != "--");
        let Some(at) = pairs.position(|pair| is_negation(&pair[1]) && !takes_value(&pair[0]))
        else {
            return Self::try_parse_from(words);
        };
        let as_given = words.clone();
        let query = words.remove(at + 1);
        let is_option_like =
            query.to_str().is_some_and(|word| word[1..].chars().all(char::is_alphabetic));
        words.extend(["--".into(), query]);
        Self::try_parse_from(words).or_else(|error| {
            if is_option_like { Self::try_parse_from(as_given) } else { Err(error) }
        })
    }
}
