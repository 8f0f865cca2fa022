//! The command, with its validators as real processes.
#![cfg(unix)]

use std::{
    env, fs,
    io::{BufRead, BufReader, Lines, Read, Write},
    net::{TcpListener, TcpStream},
    path::Path,
    process::{Child, ChildStdout, Command, Output, Stdio},
    sync::atomic::{AtomicU16, Ordering},
    thread,
    time::Duration,
};

use serde_json::Value;
use tempfile::TempDir;

const DEVNET: &str = env!("CARGO_BIN_EXE_tollscript-devnet");
const SOMEONE: &str = "toll1ss4pshaxdkrqwpqrt2a8n2rdpg4jf6wr08hlduw38t8se2p64l2q2ldt88";

/// Eight ports that are free, and that no other test here takes.
fn free_ports() -> u16 {
    static NEXT: AtomicU16 = AtomicU16::new(29_000);
    loop {
        let first = NEXT.fetch_add(8, Ordering::Relaxed);
        if (first..first + 8).all(|port| TcpListener::bind(("127.0.0.1", port)).is_ok()) {
            return first;
        }
    }
}

fn signal(name: &str, process: &str) {
    let sent = Command::new("kill").args([name, process]).status();
    assert!(sent.unwrap().success());
}

/// A running `up`.
struct Up {
    child: Child,
    lines: Lines<BufReader<ChildStdout>>,
    port: u16,
    /// The process id of each validator.
    validators: Vec<String>,
}

impl Up {
    fn start(flags: &[&str]) -> Self {
        let port = free_ports();
        let mut command = Command::new(DEVNET);
        command
            .args(["up", "--port", &port.to_string()])
            .args(flags);
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let mut up = Self {
            child,
            lines,
            port,
            validators: Vec::new(),
        };
        assert!(up.line("This network").contains("for tests only"));
        for _ in 0..4 {
            let line = up.line("validator ");
            up.validators.push(line.rsplit(' ').next().unwrap().into());
        }
        up
    }

    /// The next line that starts so.
    fn line(&mut self, start: &str) -> String {
        let mut lines = self.lines.by_ref().map(Result::unwrap);
        lines.find(|line| line.starts_with(start)).expect(start)
    }

    fn run(&self, arguments: &[&str]) -> Output {
        let mut command = Command::new(DEVNET);
        command
            .args(arguments)
            .env("TOLLSCRIPT_DEVNET_PORT", self.port.to_string());
        command.output().unwrap()
    }

    fn json(&self, arguments: &[&str]) -> Value {
        let output = self.run(arguments);
        assert!(output.status.success(), "{output:?}");
        serde_json::from_slice(&output.stdout).unwrap()
    }

    fn coin_count(&self, validator: &str) -> usize {
        let file = self.json(&["coins", SOMEONE, "--validator", validator]);
        file["coins"].as_array().unwrap().len()
    }

    /// The status of the answer to one request, and its `error`.
    fn http(&self, request: &str, body: &[u8]) -> (u16, Value) {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        let headers = format!(
            "host: x\r\nconnection: close\r\ncontent-length: {}",
            body.len()
        );
        write!(stream, "{request} HTTP/1.1\r\n{headers}\r\n\r\n").unwrap();
        // The server may answer and close before it has read all of a body.
        let _ = stream.write_all(body);
        let mut answer = Vec::new();
        let _ = stream.read_to_end(&mut answer);
        let answer = String::from_utf8(answer).unwrap();
        let json: Value = serde_json::from_str(answer.split_once("\r\n\r\n").unwrap().1).unwrap();
        (answer[9..12].parse().unwrap(), json["error"].clone())
    }

    fn ports_are_free(&self) -> bool {
        (self.port..self.port + 8).all(|port| TcpListener::bind(("127.0.0.1", port)).is_ok())
    }
}

impl Drop for Up {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn eventually(mut holds: impl FnMut() -> bool) {
    for _ in 0..600 {
        if holds() {
            return;
        }
        thread::sleep(Duration::from_millis(100));
    }
    panic!("it never came to hold");
}

#[test]
fn the_demo_reports_four_equal_states() {
    let output = Command::new(DEVNET)
        .args(["demo", "--json"])
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let validators = report["validators"].as_array().unwrap();
    assert_eq!(validators, &vec![validators[0].clone(); 4]);
    assert!(validators[0]["height"].as_u64() > Some(0) && validators[0]["state"].is_string());
    assert_eq!(
        ["applied", "refused", "restarts"].map(|key| &report[key]),
        [8, 4, 1]
    );
}

#[test]
fn a_kill_or_a_stop_loses_nothing_final() {
    let folder = TempDir::new().unwrap();
    let flags = ["--data", folder.path().to_str().unwrap()];
    let mut up = Up::start(&flags);
    for victim in 0..4 {
        let name = victim.to_string();
        let paid = up.run(&["fund", SOMEONE, "--validator", &name]);
        assert!(paid.status.success(), "{paid:?}");
        signal("-KILL", &up.validators[victim]);
        up.line(&format!("validator {victim}"));
        assert_eq!(up.coin_count(&name), victim + 1);
    }
    eventually(|| up.coin_count("0") == 4);

    signal("-INT", &up.child.id().to_string());
    up.line("Stopped.");
    assert!(up.child.wait().unwrap().success() && up.ports_are_free());
    assert_eq!(Up::start(&flags).coin_count("0"), 4);
}

#[test]
fn no_validator_outlives_a_killed_up() {
    let folder = TempDir::new().unwrap();
    let mut up = Up::start(&["--data", folder.path().to_str().unwrap()]);
    assert!(!up.ports_are_free());
    up.child.kill().unwrap();
    eventually(|| up.ports_are_free());
    let output = up.run(&["status"]);
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("no validator answers"));
}

#[test]
fn bad_requests_get_a_clear_refusal() {
    let folder = TempDir::new().unwrap();
    let up = Up::start(&["--data", folder.path().to_str().unwrap()]);
    for (request, body, status, error) in [
        ("GET /nothing", &b""[..], 404, "not_found"),
        ("DELETE /state", b"", 405, "wrong_method"),
        ("GET /state?height=-1", b"", 400, "bad_request"),
        ("GET /state?height=4000000000", b"", 404, "not_reached"),
        ("GET /transactions/zz", b"", 400, "bad_request"),
        ("GET /addresses/toll1x/coins", b"", 400, "bad_request"),
        ("POST /transactions", b"\xff not hex", 400, "bad_request"),
        ("POST /transactions", b"01ff", 422, "malformed"),
        ("POST /transactions", &[b'0'; 2_100_001], 413, "too_large"),
    ] {
        assert_eq!(up.http(request, body), (status, error.into()), "{request}");
    }
    assert_eq!(up.http("GET /state", b""), (200, Value::Null));
}

#[test]
fn requests_have_a_rate_limit() {
    let folder = TempDir::new().unwrap();
    let up = Up::start(&["--rate", "1", "--data", folder.path().to_str().unwrap()]);
    let limited = (429, "too_many_requests".into());
    assert!((0..100).any(|_| up.http("GET /state", b"") == limited));
    // The client waits, and asks again.
    assert!(up.json(&["status"])["state"].is_string());
}

#[test]
#[ignore = "needs `cargo build` in the library's folder"]
fn the_manuals_vault_goes_from_funding_to_spending() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let page = fs::read_to_string(root.join("docs/devnet.md")).unwrap();
    let section = page
        .split("\n## ")
        .find(|part| part.starts_with("A vault"))
        .unwrap();
    let blocks = section
        .split("```")
        .filter_map(|block| block.strip_prefix("sh\n"));

    let folder = TempDir::new().unwrap();
    let up = Up::start(&["--data", folder.path().join("chain").to_str().unwrap()]);
    fs::copy(
        root.join("examples/contracts/vault.toll"),
        folder.path().join("vault.toll"),
    )
    .unwrap();
    let own = [
        root.join("target/debug"),
        Path::new(DEVNET).parent().unwrap().into(),
    ];
    let inherited = env::var_os("PATH").unwrap();
    let output = Command::new("timeout")
        .args(["120", "sh", "-ec", &String::from_iter(blocks)])
        .current_dir(&folder)
        .env(
            "PATH",
            env::join_paths(own.into_iter().chain(env::split_paths(&inherited))).unwrap(),
        )
        .env("TOLLSCRIPT_DEVNET_PORT", up.port.to_string())
        .output()
        .unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(
        output.status.success(),
        "{printed}{}",
        String::from_utf8_lossy(&output.stderr)
    );
    assert!(printed.contains(r#""amount": "980""#), "{printed}");
}
