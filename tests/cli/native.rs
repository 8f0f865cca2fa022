//! `compile --native`. The tests that need a C compiler are ignored, since `cargo test` needs only
//! Rust: `cargo test --test cli -- --ignored native`.

use std::{
    fs,
    io::Read,
    os::unix::fs::PermissionsExt,
    process::{Command, Stdio},
};

use proptest::{
    collection::vec,
    prelude::*,
    sample::select,
    test_runner::{Config, RngSeed},
};

use crate::support::{Folder, Ran, shipped};

const BUILD: &str = "compile a.nsg --native --output a";
/// Each stops at undefined behaviour. The second has the arithmetic of a compiler without built-ins.
const COMPILERS: [&str; 2] = [
    "cc -pedantic-errors -fsanitize=undefined -fno-sanitize-recover=all",
    "cc -pedantic-errors -fsanitize=undefined -fno-sanitize-recover=all -DNSG_PLAIN_C",
];

fn with_compiler(folder: &Folder, compiler: &str, arguments: &str) -> Ran {
    Ran::of(folder.command(arguments).env("CC", compiler), b"")
}

fn program(folder: &Folder) -> Command {
    let mut command = Command::new(folder.path("a"));
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

/// The fault and its place, which are the first two lines of a message.
fn fault(ran: &Ran) -> Vec<&str> {
    ran.stderr.lines().take(2).map(str::trim).collect()
}

#[track_caller]
fn runs_as_on_the_vm(source: &str, compiler: &str) {
    let folder = Folder::new().with("a.nsg", source);
    with_compiler(&folder, compiler, BUILD).exits(0);
    let (native, vm) = (Ran::of(&mut program(&folder), b""), folder.run("run a.nsg"));
    // Of a program that prints nothing, `run` reports the stack and the meters.
    let printed = if vm.stdout.starts_with("stack:") {
        ""
    } else {
        &vm.stdout
    };
    assert_eq!(
        (native.status, &*native.stdout, fault(&native)),
        (vm.status, printed, fault(&vm)),
        "{source}"
    );
}

#[test]
fn what_cannot_be_built_is_refused() {
    let folder = Folder::new()
        .with("a.nsg", "1 print")
        .with("a.fs", "1")
        .with("a.hex", "8d");
    for (arguments, cause) in [
        ("a.fs --native -o a", "only NotSoGood"),
        ("a.hex --native -o a", "only NotSoGood"),
        ("a.nsg --native", "--output"),
        ("a.nsg --assembly", "--native"),
        ("a.nsg --native -o a --gas 5", "not metered"),
        ("a.nsg --native -o a.fs", "the name of a source"),
        ("a.nsg --native -o a.hex", "or of bytecode"),
    ] {
        folder.run(&format!("compile {arguments}")).refuses(cause);
    }
    with_compiler(&folder, "./absent", BUILD).refuses("`./absent` cannot be run");
    with_compiler(&folder, "false", BUILD).refuses("`false` failed");
    with_compiler(&folder, "true", BUILD).refuses("wrote no file");
    assert!(!folder.path("a").exists());
}

#[test]
fn the_compiler_never_sees_the_names_that_a_user_gave() {
    // This one gives its arguments and the C text as its product.
    let echo = "#!/bin/sh\n{ echo \"$@\"; cat \"$5\"; } > \"$4\"\n";
    let name = "-x\"evil??=%n\\$(evil);.nsg";
    let folder = Folder::new()
        .with("my cc", echo)
        .with(name, "1 print // */ evil\"");
    fs::set_permissions(folder.path("my cc"), fs::Permissions::from_mode(0o755)).unwrap();
    let build = |output: &str| {
        with_compiler(
            &folder,
            "./my cc",
            &format!("compile --native --output={output} -- {name}"),
        )
    };
    build("-evil").exits(0);
    let seen = String::from_utf8(folder.read("-evil")).unwrap();
    let lines: Vec<&str> = seen.lines().filter(|line| line.contains("evil")).collect();
    assert_eq!(
        lines,
        [r#"#define SOURCE_NAME "\055x\042evil\077\077\075\045n\134\044\050evil\051\073.nsg""#]
    );
    folder.run("keygen key").exits(0);
    build("key").refuses("holds a secret key");
}

#[test]
#[ignore = "needs a C compiler"]
fn the_vectors_run_as_on_the_vm() {
    let mut count = 0;
    for file in ["testvectors/nsg.jsonl", "testvectors/sources.jsonl"] {
        for line in fs::read_to_string(shipped(file)).unwrap().lines() {
            let case: serde_json::Value = serde_json::from_str(line).unwrap();
            // The others do not compile, or meet a limit of their own policy.
            let is_unmetered = case["policy"] == serde_json::json!({"preset": "program"});
            if case["lang"] == "nsg" && is_unmetered && case["expect"]["error"] != "compile_error" {
                runs_as_on_the_vm(case["source"].as_str().unwrap(), COMPILERS[0]);
                count += 1;
            }
        }
    }
    assert!(count >= 40, "{count}");
}

#[test]
#[ignore = "needs a C compiler"]
fn blocks_may_span_the_parts_of_a_long_program() {
    let long = "dup 3 + drop ".repeat(300);
    let source = format!(
        "7 5 while dup 0 > do if dup 3 < do {long} dup else {long} dup print end 1 - end \
         {long} while 1 do print end"
    );
    runs_as_on_the_vm(&source, COMPILERS[0]);
}

#[test]
#[ignore = "needs a C compiler"]
fn the_stack_has_a_limit_and_a_closed_pipe_ends_the_run() {
    let filling = |count: u32| format!("{count} while dup 0 > do dup 1 - end print");
    // At its highest the stack holds the count, 0, a copy of that and another 0.
    let folder = Folder::new().with("a.nsg", filling((1 << 24) - 3));
    with_compiler(&folder, COMPILERS[0], BUILD).exits(0);
    Ran::of(&mut program(&folder), b"").exits(0).prints("0");
    folder.write("a.nsg", filling((1 << 24) - 2));
    with_compiler(&folder, COMPILERS[0], BUILD).exits(0);
    Ran::of(&mut program(&folder), b"")
        .exits(1)
        .says("out_of_ram");

    folder.write("a.nsg", "while 1 do 1 print end");
    folder
        .run("compile a.nsg --native --assembly")
        .exits(0)
        .prints("main");
    folder.run(BUILD).exits(0);
    let mut child = program(&folder).spawn().unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 2])
        .unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(141));
}

/// Code that ends, since each loop counts in a byte of memory that nothing else names.
fn code() -> impl Strategy<Value = String> {
    let edges = [
        "-9223372036854775808",
        "9223372036854775807",
        "-4294967296",
        "2147483648",
        "63999",
        "64000",
        "-1",
    ];
    let number = prop_oneof![12 => (0..300_u32).prop_map(|n| n.to_string()), 1 => select(edges.to_vec()).prop_map(String::from)];
    let words = "+ - * = != < > <= >= dup drop swap over 2dup print mem dup,print dup,print 7,load8 7,swap,store8 load8 store8";
    let word = select(words.split(' ').collect::<Vec<_>>()).prop_map(|word| word.replace(',', " "));
    let straight = vec(prop_oneof![2 => number, 3 => word], 1..6).prop_map(|words| words.join(" "));
    straight.prop_recursive(3, 30, 4, |inner| {
        prop_oneof![
            vec(inner.clone(), 2..4).prop_map(|parts| parts.join("\n")),
            [inner.clone(), inner.clone()].prop_map(|[test, a]| format!("if {test} do {a} end")),
            [inner.clone(), inner.clone()]
                .prop_map(|[a, b]| format!("if dup 9 < do {a} else {b} end")),
            inner.prop_map(|body| format!(
                "while 51234 load8 200 < do 51234 51234 load8 45 + store8 {body} end"
            )),
        ]
    })
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(16), failure_persistence: None, ..Config::default() })]

    #[test]
    #[ignore = "needs a C compiler"]
    fn generated_programs_run_as_on_the_vm(parts in vec(code(), 1..5), compiler in select(&COMPILERS[..])) {
        runs_as_on_the_vm(&format!("1 2 3 4 5 {} print print", parts.join("\n")), compiler);
    }
}

#[test]
#[ignore = "needs a C compiler"]
fn arithmetic_overflows_where_the_vm_does() {
    let (least, most) = (i64::MIN, i64::MAX);
    for (x, y, word) in [
        (most, 1, "+"),
        (least, -1, "+"),
        (most, least, "+"),
        (0, least, "-"),
        (least, 1, "-"),
        (-1, least, "-"),
        (least, -1, "*"),
        (-1, least, "*"),
        (1 << 32, 1 << 31, "*"),
        (1 << 32, -1 << 31, "*"),
        (-1 << 32, 1 << 31, "*"),
        (-1 << 32, -1 << 31, "*"),
        (3, least / 2, "*"),
        (least / 2, 3, "*"),
        (least, 0, "*"),
    ] {
        for compiler in COMPILERS {
            runs_as_on_the_vm(&format!("{x} {y} {word} print"), compiler);
        }
    }
}
