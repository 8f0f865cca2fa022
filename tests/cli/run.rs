use serde_json::json;

use crate::support::Folder;

/// Reads a line and prints it, through the standard host.
const ECHO: &str = "0x80000002 host 0x80000001 host";

#[test]
fn prints_the_stack_gas_and_ram() {
    let folder = Folder::new().with("sum.fs", "2 3 + [ 0xab ]");
    let object = folder.run("run sum.fs --json").exits(0).json();
    assert_eq!(object["stack"], json!(["00000005", ["ab"]]));
    let expected = format!(
        "stack: 5 [0xab]\ngas:   {}\nram:   {}",
        object["gas_used"], object["ram_peak"]
    );
    assert_eq!(folder.run("run sum.fs").answer(), expected);
    folder.pipe("run -", "").exits(0).prints("stack: (empty)");
}

#[test]
fn a_programs_output_replaces_the_stack() {
    let folder = Folder::new().with("echo.fs", ECHO);
    assert_eq!(folder.pipe("run echo.fs", "hello\n").answer(), "hello");
    assert_eq!(
        folder.pipe("run echo.fs --json", "\"\u{1b}\n").json()["output"],
        "\"\u{1b}\n"
    );
}

#[test]
fn a_shrek_program_exits_with_its_own_code() {
    let folder = Folder::new().with("a.shrek", "SRRRRRRR");
    folder.run("run a.shrek").exits(7);
    assert_eq!(
        folder.run("run a.shrek --json").exits(7).json()["exit_code"],
        7
    );
    folder.run("verify a.shrek --policy program").exits(0);
}

#[test]
fn input_feeds_splashcode() {
    let folder = Folder::new().with("a.sc", "INPUT, PRINTLN");
    assert_eq!(folder.run("run a.sc --input -5").answer(), "-5");
    folder.run("run a.sc --input five").refuses("--input: ");
}

#[test]
fn a_file_goes_by_its_extension_or_lang() {
    let folder = Folder::new()
        .with("a.HEX", "8e8f32")
        .with("a.bin", [0x8e, 0x8f, 0x32])
        .with("a.txt", "2 3 +");
    for arguments in [
        "run a.HEX",
        "run a.bin",
        "run a.txt --lang forth",
        "run - --lang hex",
    ] {
        folder
            .pipe(arguments, "8e8f32")
            .exits(0)
            .prints("stack: 5\n");
    }
    folder
        .run("run a.txt")
        .refuses("a.txt: the extension")
        .says("--lang");
}

#[test]
fn standard_input_that_could_be_hex_is_not_taken_for_forth() {
    Folder::new()
        .pipe("verify -", "32\n")
        .refuses("Forth or hex");
    Folder::new()
        .with("a.fs", "")
        .pipe("verify a.fs --witness -", "32\n")
        .refuses("Forth or hex");
}

#[test]
fn a_fault_is_shown_at_its_source_line() {
    let folder = Folder::new().with("a.fs", "1\n0 /");
    let ran = folder
        .run("run a.fs")
        .exits(1)
        .says("division_by_zero")
        .says("a.fs:2:3");
    assert_eq!(ran.stdout, "");
    let object = folder.run("run a.fs --json").exits(1).json();
    assert_eq!(
        (&object["error"], &object["offset"], &object["part"]),
        (&json!("division_by_zero"), &json!(2), &json!("script"))
    );
    assert!(object["message"].is_string());
}

#[test]
fn a_compile_error_exits_with_2() {
    let folder = Folder::new().with("a.fs", "1 DUP").with("ok.fs", "1");
    folder
        .run("run a.fs")
        .refuses("a.fs:1:3")
        .says("did you mean `dup`");
    let object = folder
        .run("run ok.fs --witness a.fs --json")
        .exits(2)
        .json();
    assert_eq!(
        (&object["error"], &object["part"]),
        (&json!("compile_error"), &json!("witness"))
    );
}

#[test]
fn flags_change_the_policy() {
    let folder = Folder::new()
        .with("loop.fs", "begin 0 until")
        .with("call.fs", ": f 1 ; f call");
    folder
        .run("run loop.fs --gas 10_000")
        .exits(1)
        .says("out_of_gas")
        .says("10000");
    folder
        .run("run loop.fs --no-loops")
        .exits(1)
        .says("loop_forbidden");
    folder.run("run call.fs --no-loops").exits(0);
    folder
        .run("run call.fs --no-functions")
        .exits(1)
        .says("function_forbidden");
    folder
        .run("run call.fs --ram 16")
        .exits(1)
        .says("out_of_ram");
    folder
        .run("run call.fs --ram 2000000000")
        .refuses("at most 1073741824");
    folder.run("run call.fs --gas lots").refuses("whole number");
}

#[test]
fn a_huge_stack_is_cut_in_text() {
    let doubled = format!("nil {} dup dup", "dup cons ".repeat(20));
    let text = Folder::new()
        .pipe("run -", doubled)
        .exits(0)
        .prints("stack: (2 more) [")
        .stdout;
    assert!(text.len() < 100_000, "{} bytes", text.len());
}

#[test]
fn defines_fill_a_template() {
    let folder = Folder::new().with("a.fs", "Low High +");
    folder
        .run("run a.fs -D Low=1 --define High=0x00000002")
        .exits(0)
        .prints("stack: 3");
    folder
        .run("run a.fs -D Low=1 -D High=2 -D Hihg=3")
        .exits(0)
        .says("Hihg: nothing uses this name");
    folder
        .run("run a.fs -D Low=1 -D Low=2")
        .refuses("`Low` is given twice");
    folder.run("run a.fs -D Low").refuses("NAME=VALUE");
}

#[test]
fn unreadable_input_is_named_with_its_cause() {
    let folder = Folder::new()
        .with("odd.hex", "8e8")
        .with("stray.hex", "8e\n8g")
        .with("inside.fs/a", "");
    folder
        .run("run absent.fs")
        .refuses("absent.fs: ")
        .says("os error 2");
    folder.run("run inside.fs").refuses("inside.fs: ");
    folder
        .run("run odd.hex")
        .refuses("odd.hex: hex needs two digits");
    folder
        .run("run stray.hex")
        .refuses("stray.hex: `g`")
        .says("line 2");
    folder
        .pipe("run - --witness -", "1 2")
        .refuses("one standard input");
    std::fs::File::create(folder.path("huge.bin"))
        .unwrap()
        .set_len((256 << 20) + 1)
        .unwrap();
    folder
        .run("run huge.bin")
        .refuses("huge.bin: the file is larger than 256 MiB");
}

#[test]
fn a_fault_has_its_line_and_a_hint_in_each_language() {
    for (name, source) in [
        ("a.fs", "1\n0 or_die"),
        ("a.sc", "1\nADD"),
        ("a.shrek", "SH\nH"),
        ("a.nsg", "9223372036854775807 1\n+"),
        ("a.slg", "&a 1\nPRT &b"),
    ] {
        let ran = Folder::new()
            .with(name, source)
            .run(&format!("run {name}"))
            .exits(1);
        ran.says(&format!(" {name}:2:")).says("= help: ");
    }
}

#[test]
fn an_empty_source_gets_a_warning_in_each_language() {
    for name in ["a.fs", "a.sc", "a.shrek", "a.nsg", "a.slg", "a.hex"] {
        Folder::new()
            .with(name, " \n")
            .run(&format!("compile {name}"))
            .exits(0)
            .says("the script is empty");
    }
}
