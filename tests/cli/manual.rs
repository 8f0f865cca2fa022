//! The commands and files that the manual shows work as written.

use std::fs;

use crate::support::{Folder, shipped};

fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = fs::read_to_string(shipped(page)).unwrap();
    text.split("```").filter_map(|block| block.strip_prefix(language)).map(String::from).collect()
}

#[cfg(unix)]
#[test]
fn commands() {
    let script = blocks("docs/cli.md", "sh\n").concat();
    let script = format!("tollscript() {{ \"$TOLLSCRIPT\" \"$@\"; }}\n{script}");
    let folder = Folder::new();
    let mut shell = std::process::Command::new("sh");
    shell.args(["-ec", &script]).env("TOLLSCRIPT", env!("CARGO_BIN_EXE_tollscript"));
    let output = shell.current_dir(folder.path("")).output().unwrap();
    assert!(output.status.success() && output.stdout.ends_with(b"200 passed, 0 failed\n"), "{output:?}");
}

#[test]
fn files() {
    let [policy, context, case] = blocks("docs/formats.md", "json").try_into().unwrap();
    let folder = Folder::new().with("p.json", policy).with("c.json", context);
    folder.pipe("verify - --policy p.json --context c.json", "height 0 >").exits(0);
    folder.pipe("vectors -", case).exits(0);
}
