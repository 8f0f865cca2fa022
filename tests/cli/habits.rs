//! What every command does alike.

use crate::support::{Folder, Ran};

#[test]
fn every_commands_help_has_examples() {
    let folder = Folder::new();
    let help = folder.run("--help").answer();
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next());
    let commands: Vec<&str> = listed.filter(|command| *command != "help").collect();
    assert!(commands.len() >= 11, "{commands:?}");
    for command in commands {
        let help = folder.run(&format!("{command} --help")).answer();
        let examples = help.split_once("Examples:").unwrap_or_default().1;
        assert!(
            examples.contains(&format!("tollscript {command}")),
            "{help}"
        );
    }
    folder
        .run("--version")
        .exits(0)
        .prints(env!("CARGO_PKG_VERSION"));
}

#[test]
fn wrong_usage_gets_a_suggestion() {
    Folder::new().run("verfy a.fs").refuses("'verify'");
    Folder::new()
        .run("verify a.fs --witnes b.fs")
        .refuses("'--witness'");
    Folder::new().run("run a --lang forht").refuses("'forth'");
    Folder::new().run("").refuses("Usage");
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Folder::new()
            .run(&format!("completions {shell}"))
            .exits(0)
            .prints("no-batch");
    }
    Folder::new().run("completions dos").refuses("bash");
}

#[test]
fn colour_stays_out_of_pipes_and_obeys_no_color() {
    let folder = Folder::new().with("a.fs", "DUP");
    let has_colour = |arguments: &str, variables: &[&str]| -> bool {
        let mut command = folder.command(arguments);
        Ran::of(command.envs(variables.iter().map(|name| (name, "1"))), b"")
            .stderr
            .contains('\u{1b}')
    };
    for arguments in ["run a.fs", "run absent.fs", "run --absent"] {
        assert!(!has_colour(arguments, &[]));
        assert!(has_colour(arguments, &["CLICOLOR_FORCE"]));
        assert!(!has_colour(arguments, &["CLICOLOR_FORCE", "NO_COLOR"]));
    }
}

#[test]
fn text_from_a_file_stays_text() {
    let folder = Folder::new().with("name.jsonl", r#"{"name": "a\u001b[2J", "script": "0d"}"#);
    folder.write("key.jsonl", r#"{"a\u001b[2J": 1}"#);
    for arguments in ["vectors name.jsonl", "block name.jsonl", "block key.jsonl"] {
        let ran = folder.run(arguments);
        assert!(
            (ran.stdout + &ran.stderr).contains(r"a\u{1b}[2J"),
            "{arguments}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_quietly_and_is_no_acceptance() {
    let folder = Folder::new()
        .with("no.fs", "0")
        .with("yes.fs", "begin 0x79 0x80000001 host 0 until");
    folder.write("a.jsonl", r#"{"script":"8c"}"#);
    for arguments in [
        "run yes.fs",
        "verify no.fs --json",
        "disasm no.fs",
        "block a.jsonl",
        "vectors a.jsonl",
        "generate",
        "completions bash",
    ] {
        // With the reading end dropped here, a child that another test starts may hold it for a moment.
        let closed = (0..20).map(|_| {
            let (_, writer) = std::io::pipe().unwrap();
            Ran::of(folder.command(arguments).stdout(writer), b"")
        });
        let ran = closed
            .into_iter()
            .find(|ran| ran.status == 141)
            .expect(arguments);
        assert_eq!(ran.stderr, "", "{arguments}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::new().with("a.slg", "PRT 65");
    for command in ["compile", "run", "run --json", "trace", "debug"] {
        let full = std::fs::File::options()
            .write(true)
            .open("/dev/full")
            .unwrap();
        Ran::of(
            folder.command(&format!("{command} a.slg")).stdout(full),
            b"",
        )
        .refuses("standard output: ");
    }
}

#[cfg(unix)]
#[test]
fn unreadable_standard_input_is_named() {
    let folder = Folder::new().with("a.slg", "INP &a");
    let output = folder
        .command("run a.slg")
        .stdin(std::fs::File::open(folder.path("")).unwrap())
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(
        String::from_utf8(output.stderr)
            .unwrap()
            .contains("standard input: ")
    );
}
