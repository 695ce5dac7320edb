//! Queries in SQLite and PostgreSQL, beside hand-written SQL on the same driver.

use std::path::Path;
use std::process::{Command, Stdio};

use relinq::{Data, Database, Limits};
use relinq_sql::Cell;
use serde_json::Value;

use crate::Outcome;
use crate::measure::{Target, agree, figure, heading, time, time_both, verdict};
use crate::server::SERVER;

/// A million purchases of ten thousand customers.
const TABLES: &str = "
    CREATE TABLE customer (id INTEGER PRIMARY KEY, name TEXT NOT NULL, city TEXT NOT NULL);
    CREATE TABLE purchase (
        id INTEGER PRIMARY KEY, customer_id INTEGER NOT NULL REFERENCES customer, quantity INTEGER NOT NULL, status TEXT NOT NULL);
    WITH RECURSIVE series(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM series WHERE n < 10000)
    INSERT INTO customer SELECT n, 'customer ' || n, 'city ' || (n % 50) FROM series;
    INSERT INTO purchase
    SELECT (a.id - 1) * 10000 + b.id, b.id, (a.id * 31 + b.id * 17) % 100, CASE (a.id + b.id) % 3 WHEN 0 THEN 'open' ELSE 'paid' END
    FROM customer a, customer b WHERE a.id <= 100 ORDER BY 1;
    CREATE INDEX purchase_by_customer ON purchase (customer_id);
    ANALYZE";

struct Case {
    name: &'static str,
    query: &'static str,
    /// `ARRAY_OF` stands for the dialect's aggregate of JSON.
    sql: &'static str,
    /// The member that each column is.
    members: &'static [&'static str],
    runs: usize,
}

const CASES: [Case; 4] = [
    Case {
        name: "a lookup by key",
        query: "ctx.Purchases.Where(p => p.Id == 765432).Select(p => ({quantity: p.Quantity, status: p.Status}))",
        sql: "SELECT quantity, status FROM purchase WHERE id = 765432",
        members: &["quantity", "status"],
        runs: 1001,
    },
    Case {
        name: "a filtered page",
        query: "ctx.Purchases.Where(p => p.Status == 'open' && p.Quantity > 90).OrderBy(p => p.Id).Skip(2000).Take(50)
            .Select(p => ({id: p.Id, quantity: p.Quantity}))",
        sql: "SELECT id, quantity FROM purchase WHERE status = 'open' AND quantity > 90 ORDER BY id LIMIT 50 OFFSET 2000",
        members: &["id", "quantity"],
        runs: 51,
    },
    Case {
        name: "a grouped join",
        query: "ctx.Purchases.GroupBy(p => p.Customer.City).OrderBy(g => g.Key).Select(g => ({city: g.Key, n: g.Count(), most: g.Max(p => p.Quantity)}))",
        sql: "SELECT c.city, count(*), max(p.quantity) FROM purchase p JOIN customer c ON c.id = p.customer_id GROUP BY c.city ORDER BY c.city",
        members: &["city", "n", "most"],
        runs: 5,
    },
    Case {
        name: "a nested result",
        query: "ctx.Customers.Where(c => c.City == 'city 7').OrderBy(c => c.Id).Select(c => ({name: c.Name, list: c.Purchases.Select(p => p.Quantity)}))",
        sql: "SELECT c.name, (SELECT ARRAY_OF(p.quantity ORDER BY p.id) FROM purchase p WHERE p.customer_id = c.id)
            FROM customer c WHERE c.city = 'city 7' ORDER BY c.id",
        members: &["name", "list"],
        runs: 21,
    },
];

pub fn both_engines(program: &Path) -> Outcome {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("shop.db");
    rusqlite::Connection::open(&file)?.execute_batch(TABLES)?;
    engine(program, "SQLite", &file.to_string_lossy(), "json_group_array")?;
    SERVER
        .as_ref()
        .map_or(Ok(()), |server| engine(program, "PostgreSQL", &server.create(TABLES), "json_agg"))
}

fn engine(program: &Path, name: &str, url: &str, array_of: &str) -> Outcome {
    let database = Database::open(url, &Limits::default())?;
    let (data, driver) = (database.data(&database.model()?)?, relinq_db::Database::open(url)?);
    for case in &CASES {
        heading(&format!("{name}, a million rows: {}", case.name));
        compare(case, &data, &driver, &case.sql.replace("ARRAY_OF", array_of))?;
    }

    heading(&format!("{name}: the program, writing a million rows"));
    let mut command = Command::new("time");
    command.args(["--format", "%M"]).arg(program).args(["run", "--db", url, "ctx.Purchases"]);
    let output = command.stdout(Stdio::null()).output()?;
    let kilobytes: f64 = String::from_utf8(output.stderr)?.trim().parse()?;
    verdict("peak memory", kilobytes * 1024.0 / 1e6, "MB", Target::AtMost(50.0));
    Ok(())
}

fn compare(case: &Case, data: &Data, driver: &relinq_db::Database, sql: &str) -> Outcome {
    let compile = || data.model().compile(case.query);
    let translation = time(1001, || Ok(compile()?.to_sql(data)?))?;
    verdict("text to SQL", translation.seconds * 1e6, "µs", Target::AtMost(50.0));

    let (relinq, by_hand) = time_both(
        case.runs,
        || Ok(compile()?.run(data)?),
        || rows_as_json(driver, sql, case.members),
    )?;
    let [given, expected] =
        [&relinq.answer, &by_hand.answer].map(|json| serde_json::from_str::<Value>(json));
    agree("Relinq", &given?, &expected?)?;
    figure("hand-written SQL", by_hand.seconds * 1e3, "ms");
    figure("Relinq, from text to JSON", relinq.seconds * 1e3, "ms");
    verdict(
        "time against hand-written SQL",
        relinq.seconds / by_hand.seconds,
        "×",
        Target::AtMost(1.2),
    );
    Ok(())
}

fn rows_as_json(driver: &relinq_db::Database, sql: &str, members: &[&str]) -> Outcome<String> {
    let mut objects = Vec::new();
    driver.fetch(sql, &[], &Default::default(), &mut |row| {
        let members = members.iter().zip(row).map(|(&name, cell)| match cell {
            Cell::Text(text) if name != "list" => format!("\"{name}\":{}", Value::from(&**text)),
            _ => format!("\"{name}\":{cell}"),
        });
        objects.push(format!("{{{}}}", members.collect::<Vec<_>>().join(",")));
        Ok(())
    })?;
    Ok(format!("[{}]", objects.join(",")))
}
