//! A throwaway PostgreSQL on loopback, and the tests that need one of their own.

use std::io::Write;
use std::net::TcpListener;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};

use relinq::{Database, Limits};

use crate::engines::{connect, run};

/// PostgreSQL refuses to run as root.
const NOBODY: u32 = 65534;

/// Waits for the end of its input, which comes when the tests' process ends however it does.
const WATCHDOG: &str = r#"read _; "$0" stop -s -m immediate -D "$1/data"; rm -rf "$1""#;

pub(crate) static SERVER: LazyLock<Option<Server>> = LazyLock::new(Server::start);

pub(crate) struct Server {
    programs: PathBuf,
    folder: PathBuf,
    port: u16,
    _watchdog: Child,
}

fn find_programs() -> Option<PathBuf> {
    let debian = std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let path = std::env::var_os("PATH").unwrap_or_default();
    let mut folders =
        debian.map(|version| version.path().join("bin")).chain(std::env::split_paths(&path));
    folders.find(|folder| folder.join("initdb").exists())
}

/// A command that runs as the owner of `folder`.
fn command(program: impl AsRef<Path>, folder: &Path) -> Command {
    let mut command = Command::new(program.as_ref());
    command.current_dir(folder).uid(folder.metadata().unwrap().uid());
    command
}

fn succeed(command: &mut Command) {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
}

impl Server {
    fn start() -> Option<Self> {
        let Some(programs) = find_programs() else {
            assert!(
                std::env::var_os("RELINQ_SKIP_NOTHING").is_none(),
                "PostgreSQL is not installed"
            );
            eprintln!("skipped: the tests on PostgreSQL; install it with `apt install postgresql`");
            return None;
        };
        let folder = tempfile::tempdir().unwrap().keep();
        if folder.metadata().unwrap().uid() == 0 {
            chown(&folder, Some(NOBODY), None).unwrap();
        }
        let mut watchdog = command("sh", &folder);
        watchdog.args(["-c", WATCHDOG]).args([&programs.join("pg_ctl"), &folder]).process_group(0);
        let watchdog = watchdog
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();

        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let settings = format!("-p {port} -h 127.0.0.1 -k '' -F -c jit=off");
        let cluster = "-D data -U postgres -A trust -E UTF8 --locale=C --no-sync";
        succeed(command(programs.join("initdb"), &folder).args(cluster.split(' ')));
        succeed(
            command(programs.join("pg_ctl"), &folder)
                .args(["start", "-D", "data", "-l", "log", "-o", &settings]),
        );
        Some(Self { programs, folder, port, _watchdog: watchdog })
    }

    fn url(&self, name: &str) -> String {
        format!("postgres://postgres@127.0.0.1:{}/{name}", self.port)
    }

    /// The URL of a new database on which `script` has run.
    pub(crate) fn create(&self, script: &str) -> String {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let name = format!("test{}", COUNT.fetch_add(1, Ordering::Relaxed));
        self.psql(&self.url("postgres"), &format!("CREATE DATABASE {name}"));
        self.psql(&self.url(&name), script);
        self.url(&name)
    }

    pub(crate) fn psql(&self, url: &str, script: &str) -> String {
        let mut psql = Command::new(self.programs.join("psql"));
        psql.args(["-XAqt", "-v", "ON_ERROR_STOP=1", url]).env("PGCLIENTENCODING", "UTF8");
        let mut psql = psql.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        psql.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
        let output = psql.wait_with_output().unwrap();
        assert!(output.status.success(), "psql failed");
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    }
}

#[test]
fn filters_and_partial_aggregates_run_on_the_shards() {
    const COLUMNS: &str = "(id integer NOT NULL, region integer NOT NULL, total numeric NOT NULL)";
    let (Some(server), Some(first), Some(second)) = (&*SERVER, Server::start(), Server::start())
    else {
        return;
    };
    let mut script = format!(
        "CREATE EXTENSION postgres_fdw; CREATE TABLE sale {COLUMNS} PARTITION BY LIST (region);"
    );
    for (region, shard) in [(1, &first), (2, &second)] {
        let rows =
            format!("INSERT INTO sale SELECT n, {region}, n FROM generate_series(1, 1000) n");
        shard.psql(&shard.url("postgres"), &format!("CREATE TABLE sale {COLUMNS}; {rows}"));
        script += &format!(
            "CREATE SERVER shard{region} FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '127.0.0.1', port '{}', dbname 'postgres');
             CREATE USER MAPPING FOR postgres SERVER shard{region} OPTIONS (user 'postgres');
             CREATE FOREIGN TABLE sale{region} PARTITION OF sale FOR VALUES IN ({region}) SERVER shard{region} OPTIONS (table_name 'sale');",
            shard.port
        );
    }
    let url = server.create(&(script + "ANALYZE sale1, sale2"));
    let data = connect(&url, None);
    let text = "ctx.Sales.Where(s => s.Id > 900).GroupBy(s => s.Region).OrderBy(g => g.Key).Select(g => g.Sum(s => s.Total))";
    assert_eq!(run(&data, text).unwrap(), "[95050,95050]");

    let statement = data.model().compile(text).unwrap().to_sql(&data).unwrap();
    let explain = format!(
        "SET enable_partitionwise_aggregate = on; PREPARE q AS {}; EXPLAIN VERBOSE EXECUTE q(900)",
        statement.sql()
    );
    let plan = server.psql(&url, &explain);
    let remote: Vec<_> = plan.lines().filter(|line| line.contains("Remote SQL")).collect();
    assert_eq!(remote.len(), 2, "{plan}");
    assert!(
        remote
            .iter()
            .all(|sql| ["sum(total)", "id > 900", "GROUP BY"].iter().all(|it| sql.contains(it))),
        "{plan}"
    );
}

#[test]
fn sslmode_decides_what_is_checked() {
    let Some(server) = Server::start() else { return };
    let opens = |host: &str, options: &str| {
        let url = format!("{}?{options}", server.url("postgres").replace("127.0.0.1", host));
        Database::open(&url, &Limits::default()).is_ok()
    };
    assert!(opens("127.0.0.1", "sslmode=prefer") && !opens("127.0.0.1", "sslmode=require"));

    let key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
    for arguments in [
        format!("req -x509 {key} -subj /CN=authority -keyout ca.key -out ca.crt"),
        format!("req -x509 {key} -subj /CN=stranger -keyout other.key -out other.crt"),
        format!(
            "req -x509 {key} -subj /CN=server -CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE \
             -addext subjectAltName=DNS:localhost -keyout data/server.key -out data/server.crt"
        ),
    ] {
        succeed(command("openssl", &server.folder).args(arguments.split_whitespace()));
    }
    server.psql(&server.url("postgres"), "ALTER SYSTEM SET ssl = on");
    succeed(
        command(server.programs.join("pg_ctl"), &server.folder)
            .args(["restart", "-D", "data", "-l", "log"]),
    );

    let trusting = |mode: &str, file: &str| {
        format!("sslmode={mode}&sslrootcert={}", server.folder.join(file).display())
    };
    assert!(opens("127.0.0.1", "sslmode=require"));
    assert!(opens("127.0.0.1", &trusting("verify-ca", "ca.crt")));
    assert!(opens("localhost", &trusting("verify-full", "ca.crt")));
    assert!(
        !opens("127.0.0.1", &trusting("verify-full", "ca.crt")),
        "the certificate names another host"
    );
    assert!(
        !opens("localhost", &trusting("verify-ca", "other.crt")),
        "another authority signed it"
    );
    assert!(!opens("localhost", "sslmode=verify-full"), "the system does not trust the authority");
}
