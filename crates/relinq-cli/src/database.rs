//! `--db` and `to-sql`.

use clap::{Args, ValueEnum, ValueHint};
use relinq::{CancelToken, Data, Database, Dialect};

use crate::args::{Inputs, QueryText, Settings};
use crate::commands::print;
use crate::compiler::Compiler;
use crate::failure::{Failure, Outcome};
use crate::files::Files;

/// The exit status of a program that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

#[derive(Args)]
pub(crate) struct DatabaseFlag {
    /// A database to run queries in: postgres://…, sqlite:PATH, or a SQLite file [env: RELINQ_DB]
    #[arg(long, value_name = "URL", conflicts_with = "data", value_hint = ValueHint::FilePath)]
    db: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum DialectName {
    Postgres,
    Sqlite,
}

impl Inputs {
    fn database_url(&self) -> Option<String> {
        let from_environment = || {
            std::env::var("RELINQ_DB").ok().filter(|url| !url.is_empty() && self.data.is_empty())
        };
        self.database.db.clone().or_else(from_environment)
    }

    /// The database that is named, if one is, under `--model` or else under the model of its schema.
    pub(crate) fn connect(&self, files: &mut Files) -> Outcome<Option<Data>> {
        let Some(url) = self.database_url() else { return Ok(None) };
        let declared = self.declared_model(files)?;
        let database = Database::open(&url, &self.limits.0)?;
        let of_schema = || {
            let model = database.model()?;
            model.with_filters(self.filters.for_model(&model)?)
        };
        let model = declared.map_or_else(of_schema, Ok)?;
        Ok(Some(database.data(&model)?))
    }

    /// With a database, makes Ctrl-C cancel the statement there. A second one ends the program.
    pub(crate) fn cancel_on_interrupt(&self) -> Option<CancelToken> {
        self.database_url()?;
        let token = CancelToken::default();
        let running = token.clone();
        let interrupt = move || {
            if running.is_cancelled() { std::process::exit(INTERRUPTED) } else { running.cancel() }
        };
        ctrlc::set_handler(interrupt).ok().map(|()| token)
    }
}

pub(crate) fn to_sql(
    query: QueryText,
    dialect: Option<DialectName>,
    settings: &Settings,
) -> Outcome {
    let (inputs, mut files) = (&settings.inputs, settings.inputs.files());
    let text = query.read(&mut files)?;
    let compiler = Compiler::new(settings).for_file(text.name);
    let statement = match dialect {
        Some(name) => {
            let dialect = match name {
                DialectName::Postgres => Dialect::Postgres,
                DialectName::Sqlite => Dialect::Sqlite,
            };
            compiler.compile(&inputs.model(&mut files)?, &text.contents)?.to_sql_in(dialect)?
        }
        None => {
            let data = inputs
                .connect(&mut files)?
                .ok_or_else(|| Failure::usage("`to-sql` needs `--db` or `--dialect`"))?;
            compiler.compile(data.model(), &text.contents)?.to_sql(&data)?
        }
    };
    print(statement.to_string())
}
