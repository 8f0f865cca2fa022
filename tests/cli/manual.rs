//! The commands and files that the manual shows work as written.

use std::{env, fs, path::Path, process::Command};

use crate::support::{Folder, shipped};

/// Each fenced block of a page, with its language.
fn blocks(page: &str) -> Vec<(String, String)> {
    let text = fs::read_to_string(shipped(&format!("docs/{page}"))).unwrap();
    let fenced = text
        .split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.split_once('\n'));
    fenced
        .map(|(language, body)| (language.into(), body.into()))
        .collect()
}

/// Whether `printed` is what the page shows, where `...` stands for any text.
fn matches(shown: &str, printed: &str) -> bool {
    match shown.split_once("...") {
        None => shown == printed,
        Some((start, shown)) => printed.strip_prefix(start).is_some_and(|rest| {
            (0..=rest.len())
                .filter_map(|skipped| rest.get(skipped..))
                .any(|rest| matches(shown, rest))
        }),
    }
}

/// What a terminal would show. Each command must succeed, unless a comment on the last states
/// another status.
fn run(commands: &str, folder: &Folder) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_tollscript"))
        .parent()
        .unwrap()
        .to_owned();
    let path = env::join_paths(
        [binaries]
            .into_iter()
            .chain(env::split_paths(&env::var_os("PATH").unwrap())),
    );
    let output = Command::new("sh")
        .args(["-ec", &format!("exec 2>&1\n{commands}")])
        .current_dir(folder.path(""))
        .env("PATH", path.unwrap())
        .env("NO_COLOR", "1")
        .output()
        .unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    let stated_status = commands
        .split_once("# exits with ")
        .map_or(0, |(_, status)| status.trim().parse().unwrap());
    assert_eq!(
        output.status.code(),
        Some(stated_status),
        "{commands}\n{printed}"
    );
    printed
}

/// Runs a page's commands in order, but for cargo's, and gives all that they print. Where a block of
/// text follows commands, it is their output.
fn follow(page: &str, folder: &Folder) -> String {
    let (mut blocks, mut everything) = (blocks(page).into_iter().peekable(), String::new());
    while let Some((language, commands)) = blocks.next() {
        if language == "sh" && !commands.contains("cargo ") {
            let printed = run(&commands, folder);
            if let Some((_, shown)) = blocks.next_if(|(language, _)| language == "text") {
                assert!(
                    matches(&shown, &printed),
                    "{page} shows\n{shown}\nbut got\n{printed}"
                );
            }
            everything += &printed;
        }
    }
    everything
}

fn first_in_readme(wanted: &str) -> String {
    let mut blocks = blocks("../README.md").into_iter();
    blocks.find(|(language, _)| language == wanted).unwrap().1
}

#[test]
fn the_readmes_contract_passes_its_test() {
    let folder = Folder::new().with("a.toll", first_in_readme("toll"));
    folder.run("test a.toll").prints("1 passed, 0 failed");
}

#[test]
fn the_readme_verifies_a_spend() {
    let command = first_in_readme("sh");
    let arguments = command.strip_prefix("cargo run -- ").unwrap();
    let printed = run(
        &format!(
            "cd '{}'\ntollscript {arguments}",
            env!("CARGO_MANIFEST_DIR")
        ),
        &Folder::new(),
    );
    assert!(printed.starts_with("accepted\n"), "{printed}");
}

#[test]
fn the_tutorials_work_in_an_empty_folder() {
    for (page, verdict) in [
        ("tutorial.md", "valid at height 1000"),
        ("forth-tutorial.md", "accepted"),
    ] {
        let printed = follow(page, &Folder::new());
        assert!(printed.lines().any(|line| line == verdict), "{printed}");
    }
}

#[test]
fn a_new_user_can_pay_with_the_command_alone() {
    assert!(follow("payments.md", &Folder::new()).contains("valid at height 500\n"));
}

#[test]
fn the_samples_of_the_standard_transaction_are_valid() {
    let samples = blocks("transactions.md").into_iter();
    let samples = samples.filter_map(|(language, body)| (language == "json").then_some(body));
    let [transaction, chain] = Vec::from_iter(samples).try_into().unwrap();
    let folder = Folder::new().with("chain.json", chain).with("a.hex", "8d");
    folder.pipe("tx verify -", transaction).exits(0);
    folder
        .run("address a.hex --chain chain.json --policy 2")
        .prints("demo1");
    assert_eq!(follow("transactions.md", &folder), "50 passed, 0 failed\n");
}

#[test]
fn the_reference_has_every_command_and_flag() {
    let pages = ["cli.md", "payments.md", "check.md", "debugging.md"];
    let read = |page: &str| fs::read_to_string(shipped(&format!("docs/{page}"))).unwrap();
    let manual = pages.map(read).concat();
    let (folder, mut commands) = (Folder::new(), vec![String::new()]);
    while let Some(command) = commands.pop() {
        let help = folder.run(&format!("{command} --help")).answer();
        let mut listed = help.lines().skip_while(|line| *line != "Commands:");
        listed.next();
        for name in listed.map_while(|line| line.split_whitespace().next()) {
            if name != "help" {
                let whole = format!("{command} {name}").trim().to_owned();
                assert!(manual.contains(&format!("`{whole}")), "no `{whole}`");
                commands.push(whole);
            }
        }
        let options = help.lines().filter(|line| line.trim().starts_with('-'));
        let words = options.flat_map(|line| line.split_whitespace().take(2));
        for flag in words.filter(|word| word.starts_with("--")) {
            assert!(manual.contains(flag), "no `{flag}` of `{command}`");
        }
    }
}

#[test]
fn the_reference_works_in_an_empty_folder() {
    assert!(follow("cli.md", &Folder::new()).ends_with("200 passed, 0 failed\n"));
}

#[test]
fn tolls_reference_works_with_the_contracts_that_it_shows() {
    // Each contract is saved under its name, with the tests that follow it.
    let mut files: Vec<(String, String)> = Vec::new();
    for (language, text) in blocks("toll.md") {
        if language != "toll" {
            continue;
        }
        let mut lines = text.lines();
        match lines.find_map(|line| line.strip_prefix("contract ")?.split_once('(')) {
            Some((name, _)) => files.push((format!("{}.toll", name.to_lowercase()), text.clone())),
            None => files.last_mut().unwrap().1 += &text,
        }
    }
    let folder = Folder::new();
    for (name, text) in &files {
        folder.write(name, text);
    }
    assert!(follow("toll.md", &folder).contains("valid at height"));
}

#[test]
fn the_other_pages_work_beside_the_examples() {
    for (page, printed) in [
        ("check.md", "warnings  none"),
        ("contracts.md", "contract Multisig"),
        ("debugging.md", "wrote run.html"),
        ("forth.md", "6e"),
        ("schemes.md", "accepted"),
        ("scripts.md", "rejected: false_result"),
        ("languages/nsg.md", "43\n47\n"),
        ("languages/shrek.md", "4\n2\n1\n"),
        ("languages/slg.md", r#""&divisor": 12"#),
        ("languages/splash.md", "1.41421356"),
    ] {
        let folder = Folder::new();
        let copy = Command::new("cp")
            .arg("-R")
            .arg(shipped("examples"))
            .arg(folder.path(""))
            .status();
        assert!(copy.unwrap().success());
        let everything = follow(page, &folder);
        assert!(
            everything.contains(printed),
            "{page} gave no {printed:?} in\n{everything}"
        );
    }
}

#[test]
fn files() {
    let samples = blocks("formats.md")
        .into_iter()
        .filter(|(language, _)| language == "json");
    let [policy, context, case] = Vec::from_iter(samples.map(|(_, body)| body))
        .try_into()
        .unwrap();
    let folder = Folder::new().with("p.json", policy).with("c.json", context);
    folder
        .pipe("verify - --policy p.json --context c.json", "height 0 >")
        .exits(0);
    folder.pipe("vectors -", case).exits(0);
}
