//! `relinq serve` under load from this process, on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use serde_json::json;

use crate::Outcome;
use crate::measure::{Target, agree, figure, heading, time, time_both, verdict};
use crate::server::{SERVER, command, succeed};

const TABLE: &str = "
    CREATE TABLE item (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
    WITH RECURSIVE series(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM series WHERE n < 100000)
    INSERT INTO item SELECT n, 'item ' || n FROM series";

const HEALTH: &str = "GET /health HTTP/1.1\r\nHost: localhost\r\n\r\n";
const CONNECTIONS: usize = 4;

fn post(source: &str) -> String {
    let body = json!({"source": source}).to_string();
    format!(
        "POST /query HTTP/1.1\r\nHost: localhost\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    )
}

fn lookup(id: usize) -> String {
    post(&format!("ctx.items.find(item => item.id === {id})"))
}

/// The program, which is stopped when this is dropped.
struct Service {
    child: Child,
    address: String,
}

impl Drop for Service {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

impl Service {
    fn start(program: &Path, url: &str) -> Outcome<Self> {
        let mut command = Command::new(program);
        command
            .args(["serve", "--port", "0", "--db", url])
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let (mut service, mut line) =
            (Self { child: command.spawn()?, address: String::new() }, String::new());
        BufReader::new(service.child.stdout.as_mut().ok_or("no output")?).read_line(&mut line)?;
        service.address = line.trim().trim_start_matches("http://").to_owned();
        Ok(service)
    }

    fn connect(&self) -> std::io::Result<Connection> {
        let stream = TcpStream::connect(&self.address)?;
        stream.set_read_timeout(Some(Duration::from_secs(10)))?;
        Ok(Connection(BufReader::new(stream)))
    }

    /// Sends what `next` gives, over `connections` at once, and gives the statuses that are not 200.
    fn load(
        &self,
        connections: usize,
        next: impl Fn() -> Option<String> + Sync,
    ) -> Outcome<Vec<u16>> {
        let client = || -> std::io::Result<Vec<u16>> {
            let mut connection = self.connect()?;
            let statuses = std::iter::from_fn(&next).map(|request| connection.send(&request));
            statuses.filter(|status| !matches!(status, Ok(200))).collect()
        };
        std::thread::scope(|scope| {
            let clients: Vec<_> = (0..connections).map(|_| scope.spawn(client)).collect();
            let failures =
                clients.into_iter().map(|it| Ok(it.join().map_err(|_| "a client panicked")??));
            Ok(failures.collect::<Outcome<Vec<_>>>()?.concat())
        })
    }

    fn send_all(
        &self,
        connections: usize,
        ids: std::ops::Range<usize>,
        request: impl Fn(usize) -> String + Sync,
    ) -> Outcome<Vec<u16>> {
        let next = AtomicUsize::new(ids.start);
        self.load(connections, || {
            Some(next.fetch_add(1, Ordering::Relaxed)).filter(|id| ids.contains(id)).map(&request)
        })
    }

    fn megabytes(&self) -> Outcome<f64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id()))?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).ok_or("no VmRSS")?;
        Ok(line.trim().trim_end_matches(" kB").parse::<f64>()? * 1024.0 / 1e6)
    }
}

struct Connection(BufReader<TcpStream>);

impl Connection {
    /// The status of the answer.
    fn send(&mut self, request: &str) -> std::io::Result<u16> {
        self.0.get_mut().write_all(request.as_bytes())?;
        let mut head = String::new();
        while self.0.read_line(&mut head)? > "\r\n".len() {}
        let after =
            |text: &str| head.split_once(text)?.1.split_whitespace().next()?.parse::<u16>().ok();
        let (status, length) = after("HTTP/1.1 ")
            .zip(after("content-length: "))
            .ok_or(std::io::ErrorKind::InvalidData)?;
        self.0.read_exact(&mut vec![0; length.into()])?;
        Ok(status)
    }
}

pub fn under_load(program: &Path) -> Outcome {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("items.db");
    rusqlite::Connection::open(&file)?.execute_batch(TABLE)?;
    let service = Service::start(program, &file.to_string_lossy())?;
    throughput(&service)?;
    overload(&service)?;
    memory(&service)?;
    restart(program)
}

fn throughput(service: &Service) -> Outcome {
    const REQUESTS: usize = 10_000;
    heading("The service: a cached lookup by key on SQLite");
    let repeat = |request: &str| {
        agree(
            "the service",
            &service.send_all(CONNECTIONS, 0..REQUESTS, |_| request.to_owned())?,
            &vec![],
        )
    };
    let (query, health) = time_both(9, || repeat(&lookup(7)), || repeat(HEALTH))?;
    figure("/health", REQUESTS as f64 / health.seconds, "a second");
    figure("/query", REQUESTS as f64 / query.seconds, "a second");
    verdict("against /health", health.seconds / query.seconds, "×", Target::AtLeast(0.5));
    Ok(())
}

fn overload(service: &Service) -> Outcome {
    heading("The service: overload");
    let slow = post("ctx.items.filter(item => item.name.includes('999')).length");
    let refused = service.send_all(200, 0..1000, |_| slow.clone())?;
    agree("the service", &refused.iter().find(|&&status| status != 503), &None)?;
    figure("503s of 1,000 scans by 200 clients", refused.len() as f64, "");

    let runaway =
        post("ctx.items.filter(a => ctx.items.some(b => b.name.includes(a.name + '!'))).length");
    let (statuses, health) = std::thread::scope(|scope| {
        let runaways = scope.spawn(|| {
            service.send_all(2, 0..2, |_| runaway.clone()).map_err(|error| error.to_string())
        });
        std::thread::sleep(Duration::from_millis(500));
        let health = time(101, || agree("/health", &service.connect()?.send(HEALTH)?, &200));
        (runaways.join(), health)
    });
    agree("the runaways", &statuses.map_err(|_| "a client panicked")??, &vec![504, 504])?;
    figure("/health beside two runaways", health?.seconds * 1e3, "ms");
    Ok(())
}

fn memory(service: &Service) -> Outcome {
    heading("The service: memory over different queries");
    for (from, to) in [(0, 20_000), (20_000, 100_000)] {
        agree("the service", &service.send_all(CONNECTIONS, from..to, lookup)?, &vec![])?;
        figure(&format!("after {to}"), service.megabytes()?, "MB");
    }
    Ok(())
}

fn restart(program: &Path) -> Outcome {
    let Some(server) = SERVER.as_ref() else { return Ok(()) };
    heading("The service: PostgreSQL restarts under load");
    let (service, is_back, start) =
        (Service::start(program, &server.create(TABLE))?, AtomicBool::new(false), Instant::now());
    let lost = std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(Duration::from_millis(500));
            succeed(
                command(server.programs.join("pg_ctl"), &server.folder)
                    .args(["restart", "-m", "fast", "-D", "data", "-l", "log"]),
            );
            is_back.store(true, Ordering::Relaxed);
        });
        service.load(CONNECTIONS, || {
            (!is_back.load(Ordering::Relaxed) && start.elapsed().as_secs() < 60).then(|| lookup(7))
        })
    })?;
    agree("the service", &lost.iter().find(|&&status| status != 503), &None)?;
    figure("503s while it is down", lost.len() as f64, "");
    let after = service.send_all(CONNECTIONS, 0..1000, lookup)?;
    verdict("failures once it is back", after.len() as f64, "", Target::AtMost(0.0));
    Ok(())
}
