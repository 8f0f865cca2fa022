//! `trace` and `debug`.

use crate::support::Folder;

const SPEND: &str = "script.fs --witness accepted.fs --context context.json";

fn spend() -> Folder {
    let copy = |folder: Folder, name: &str| -> Folder {
        folder.with_shipped(&format!("examples/scripts/two-of-three/{name}"))
    };
    ["script.fs", "accepted.fs", "refused.fs", "context.json"]
        .into_iter()
        .fold(Folder::new(), copy)
}

#[test]
fn a_trace_ends_as_verify_does() {
    let folder = spend();
    folder
        .run(&format!("trace {SPEND}"))
        .exits(0)
        .prints("accepted.fs:2:1")
        .prints("\naccepted (");
    folder
        .run("trace script.fs -w refused.fs -c context.json")
        .exits(1)
        .says("false_result");
    let profile = folder
        .run(&format!("trace {SPEND} --profile --json"))
        .exits(0)
        .json();
    assert_eq!(profile["by_opcode"][0]["name"], "verify_sig");
    assert_eq!(
        profile["gas_used"],
        folder.run(&format!("verify {SPEND} --json")).json()["gas_used"]
    );
    folder.pipe("trace -", "0").exits(0).prints("finished");
    folder.pipe("trace - --verify", "0").exits(1);
}

#[test]
fn a_dry_run_is_marked() {
    let folder = spend().with("accepted.fs", "0x01 0x 0x01");
    let lines = folder
        .run(&format!("trace {SPEND} --dry-run --json"))
        .exits(3)
        .json_lines();
    assert_eq!(lines.last().unwrap()["error"], "dry_run");
    folder
        .run("trace script.fs -w refused.fs -c context.json --dry-run")
        .exits(4)
        .prints("would stop");
    folder
        .pipe(&format!("debug {SPEND} --dry-run"), "c")
        .prints("DRY RUN, not a verdict: would pass");
}

#[test]
fn a_page_replaces_only_a_page() {
    let folder = spend();
    for _ in 0..2 {
        folder
            .run(&format!("trace {SPEND} --html run.html"))
            .exits(0)
            .says("wrote run.html");
    }
    folder
        .run(&format!("trace {SPEND} --html script.fs"))
        .refuses("not overwritten");
    folder
        .run(&format!("trace {SPEND} --html none/run.html"))
        .refuses("none/run.html");
    folder
        .pipe("trace - --html run.html", "0 begin 1 + dup 3000 > until")
        .exits(0)
        .says("is cut at");
}

#[test]
fn a_program_reads_and_prints_once() {
    let folder = Folder::new()
        .with_shipped("examples/languages/gcd.slg")
        .with("in.txt", "12\n18\n");
    let lines = folder
        .pipe("trace gcd.slg --json", "12\n18\n")
        .exits(0)
        .json_lines();
    let output: String = lines
        .iter()
        .filter_map(|line| line["output"].as_str())
        .collect();
    assert_eq!(output, folder.pipe("run gcd.slg", "12\n18\n").stdout);
    let debugged = folder
        .pipe(
            "debug gcd.slg --stdin in.txt",
            "\u{feff}c\r\n\r\ngoto 0\r\nc",
        )
        .answer();
    assert_eq!(debugged.matches("\"&divisor\": 6").count(), 1);
    assert_eq!(debugged.matches("finished").count(), 2);
}

#[test]
fn bad_input_is_named() {
    let folder = Folder::new()
        .with("a.fs", "1 2 +")
        .with("typo.fs", "dpu")
        .with("bad.hex", "03");
    for command in ["trace", "debug"] {
        folder.run(&format!("{command} none.fs")).refuses("none.fs");
        folder
            .run(&format!("{command} typo.fs"))
            .refuses("typo.fs:1:1");
        folder
            .run(&format!("{command} bad.hex"))
            .prints("rejected with truncated");
    }
    folder.pipe("debug -", "1").refuses("debugger's commands");
    folder
        .pipe("debug a.fs", "step\nstpe")
        .exits(2)
        .says("<stdin>:2")
        .says("`step`");
    folder
        .pipe("debug a.fs", "s".repeat(5_000))
        .exits(2)
        .says("longer than");
}

#[cfg(unix)]
#[test]
fn the_prompt_has_line_editing_and_history() {
    use std::{
        fs::File,
        io::{Read, Write},
    };

    let folder = Folder::new().with("a.fs", "1 2 3 4 5");
    let terminal = nix::pty::openpty(None, None).unwrap();
    let mut command = folder.command("debug a.fs");
    command
        .env("TERM", "xterm")
        .stdin(terminal.slave.try_clone().unwrap())
        .stdout(terminal.slave);
    let mut child = command.spawn().unwrap();
    drop(command);
    let mut terminal = File::from(terminal.master);
    // Keys count only once the prompt shows. The answer is read up to the next prompt.
    let mut type_until = |keys: &str, answer: &str| {
        terminal.write_all(keys.as_bytes()).unwrap();
        let mut seen = String::new();
        while !seen
            .split_once(answer)
            .is_some_and(|(_, rest)| rest.contains("(debug) "))
        {
            let mut byte = [0];
            terminal.read_exact(&mut byte).expect(&seen);
            seen.push(byte[0].into());
        }
        seen
    };
    type_until("", "step 0");
    // Ctrl-A goes to the start of the line, and the up arrow to the line before.
    assert!(type_until("tep 2\x01s\r", "\n").contains("step 2, gas"));
    assert!(type_until("\x1b[A\r", "\n").contains("step 4, gas"));
    // Ctrl-C drops the line, and Ctrl-D leaves.
    assert!(!type_until("step\x03", "\n").contains("step 5"));
    terminal.write_all(b"\x04").unwrap();
    assert!(child.wait().unwrap().success());
}
