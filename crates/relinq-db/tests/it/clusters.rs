//! The tests that need PostgreSQL servers of their own.

use relinq::{Database, Limits};

use crate::engines::{connect, run};
use crate::server::{SERVER, Server, command, succeed};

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
