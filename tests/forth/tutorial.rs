//! Runs the commands of `docs/tutorial.md` in an empty folder, with only the binary on hand.

use std::{env, path::Path, process::Command};

/// Whether `printed` is what the page shows, where `...` stands for any text.
fn matches(shown: &str, printed: &str) -> bool {
    match shown.split_once("...") {
        None => shown == printed,
        Some((start, shown)) => printed.strip_prefix(start).is_some_and(|rest| {
            (0..=rest.len()).filter_map(|skipped| rest.get(skipped..)).any(|rest| matches(shown, rest))
        }),
    }
}

/// What a terminal would show. A block must succeed, unless its comment states another status.
fn run(commands: &str, folder: &Path) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_tollscript")).parent().unwrap().to_owned();
    let path = env::join_paths([binaries].into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap())));
    let output = Command::new("sh")
        .args(["-ec", &format!("exec 2>&1\n{commands}")])
        .current_dir(folder)
        .env("PATH", path.unwrap())
        .env("NO_COLOR", "1")
        .output()
        .unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    let stated_status =
        commands.split_once("# exits with ").map_or(0, |(_, status)| status.trim().parse().unwrap());
    assert_eq!(output.status.code(), Some(stated_status), "{commands}\n{printed}");
    printed
}

#[test]
fn the_tutorial_works_as_written() {
    let folder = tempfile::tempdir().unwrap();
    let page = include_str!("../../docs/tutorial.md");
    let mut blocks =
        page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')).peekable();
    let mut everything = String::new();
    while let Some((kind, commands)) = blocks.next() {
        assert_eq!(kind, "sh");
        let printed = run(commands, folder.path());
        let shown = blocks.next_if(|(kind, _)| *kind == "text").map_or("", |(_, shown)| shown);
        assert!(matches(shown, &printed), "the page shows\n{shown}\nbut got\n{printed}");
        everything += &printed;
    }
    assert!(everything.lines().any(|line| line == "accepted"));
}
