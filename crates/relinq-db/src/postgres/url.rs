//! Reading a connection URL as libpq does. No message repeats the URL, which may hold a password.

use percent_encoding::percent_decode_str;
use relinq_base::Diagnostic;
use tokio_postgres::Config;
use tokio_postgres::config::{Host, SslMode};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::tls::{self, Verification};
use crate::invalid_url;

pub(super) struct Address {
    pub(super) config: Config,
    pub(super) tls: MakeRustlsConnect,
    /// The server, for messages.
    pub(super) name: String,
}

impl Address {
    pub(super) fn parse(url: &str) -> Result<Self, Diagnostic> {
        if url.matches('@').count() > 1 {
            return Err(invalid_url("the URL has more than one `@`; write any other as `%40`"));
        }
        let (credentials, rest) = url.split_at(url.find('@').unwrap_or(0));
        let (place, options) = rest.split_once('?').unwrap_or((rest, ""));
        // The driver knows neither the modes that verify a certificate nor where its roots are.
        let mut options: Vec<_> = options.split('&').filter(|it| !it.is_empty()).collect();
        let mut take = |prefix: &str, variable: &str| {
            let given = options.extract_if(.., |it| it.starts_with(prefix)).last();
            let given = given
                .map(|it| percent_decode_str(&it[prefix.len()..]).decode_utf8_lossy().into_owned());
            given.or_else(|| std::env::var(variable).ok())
        };
        let (mode, roots) = (take("sslmode=", "PGSSLMODE"), take("sslrootcert=", "PGSSLROOTCERT"));
        let (mode, verification) = match mode.as_deref() {
            None if roots.as_deref() == Some("system") => (SslMode::Require, Verification::Full),
            Some("disable") => (SslMode::Disable, Verification::None),
            None | Some("allow" | "prefer") => (SslMode::Prefer, Verification::None),
            Some("require") if roots.is_none() => (SslMode::Require, Verification::None),
            Some("require" | "verify-ca") => (SslMode::Require, Verification::Authority),
            Some("verify-full") => (SslMode::Require, Verification::Full),
            Some(_) => {
                return Err(invalid_url(
                    "`sslmode` must be `disable`, `allow`, `prefer`, `require`, `verify-ca` or `verify-full`",
                ));
            }
        };

        let url = format!("{credentials}{place}?{}", options.join("&"));
        let mut config: Config =
            url.parse().map_err(|cause| invalid_url(super::explained(&cause)))?;
        config.ssl_mode(mode);
        if config.get_hosts().is_empty() && config.get_hostaddrs().is_empty() {
            config.host(std::env::var("PGHOST").unwrap_or_else(|_| "localhost".to_owned()));
        }
        if let (None, Ok(password)) = (config.get_password(), std::env::var("PGPASSWORD")) {
            config.password(password);
        }
        if config.get_application_name().is_none() {
            config.application_name("relinq");
        }
        let name = match config.get_hosts() {
            [Host::Tcp(host), ..] => {
                format!("PostgreSQL at {host}:{}", config.get_ports().first().unwrap_or(&5432))
            }
            _ => "PostgreSQL".to_owned(),
        };
        Ok(Self { config, tls: tls::connector(verification, roots.as_deref())?, name })
    }
}
