//! The options that set limits: `--limits`, `--timeout`, and a `--max-*` for each of the others.

use std::time::Duration;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use relinq::{Limit, Limits};

const PRESET: &str = "limits";
const TIMEOUT: &str = "timeout";

pub(crate) struct LimitFlags(pub(crate) Limits);

impl Args for LimitFlags {
    fn augment_args(command: Command) -> Command {
        let preset = Arg::new(PRESET)
            .long(PRESET)
            .value_name("PRESET")
            .value_parser(["default", "server"])
            .help("The limits to start from; `server` is for queries from strangers");
        let timeout = Arg::new(TIMEOUT)
            .long(TIMEOUT)
            .value_name("SECONDS")
            .value_parser(seconds)
            .help("The time of one request [default: no limit]");
        let others = Limit::ALL.iter().map(|&limit| {
            let (what, default) =
                (limit.description().trim_end_matches('.'), Limits::default().get(limit));
            Arg::new(limit.name())
                .long(limit.code().name())
                .value_name("N")
                .value_parser(clap::value_parser!(u64))
                .help(format!("{what} [default: {default}]"))
        });
        command
            .args([preset, timeout].into_iter().chain(others).map(|it| it.help_heading("Limits")))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|it| Duration::try_from_secs_f64(it).ok());
    seconds
        .filter(|it| !it.is_zero())
        .ok_or("expected a number of seconds above 0, such as 2 or 0.5")
}

impl FromArgMatches for LimitFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self(Limits::default());
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        if matches.get_one::<String>(PRESET).is_some_and(|name| name == "server") {
            self.0 = Limits::server();
        }
        self.0.timeout = matches.get_one(TIMEOUT).copied().or(self.0.timeout);
        for &limit in Limit::ALL {
            if let Some(&value) = matches.get_one(limit.name()) {
                self.0.set(limit, value);
            }
        }
        Ok(())
    }
}
