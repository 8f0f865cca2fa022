use serde_json::Value as Json;
use tollscript::{
    Facts, Policy, Value, execute,
    lang::{Language, Source},
};

use super::*;

fn as_json(value: &Value) -> Json {
    match value.as_list() {
        Some(elements) => elements.map(as_json).collect(),
        None => hex::encode(&*value.as_bytes().unwrap()).into(),
    }
}

#[test]
fn the_vectors_pass() {
    let files = [
        include_str!("../../testvectors/forth.jsonl"),
        include_str!("../../testvectors/sources.jsonl"),
    ];
    let cases = files
        .iter()
        .flat_map(|file| file.lines())
        .map(|line| serde_json::from_str::<Json>(line).unwrap());
    let mut count = 0;
    for case in cases.filter(|case| case["lang"] == "forth") {
        let policy = Policy::preset(case["policy"]["preset"].as_str().unwrap()).unwrap();
        let (key, result): (&str, Json) = match compile_with(case["source"].as_str().unwrap(), &[])
        {
            Err(_) => ("error", "compile_error".into()),
            Ok(code) if case["expect"]["bytecode"].is_string() => {
                ("bytecode", hex::encode(code.bytecode()).into())
            }
            Ok(code) => {
                match execute(code.bytecode(), &[], &Facts::default(), &policy)
                    .unwrap()
                    .into_result()
                {
                    Ok(outcome) => ("stack", outcome.stack.iter().map(as_json).collect()),
                    Err(rejection) => ("error", rejection.kind.name().into()),
                }
            }
        };
        assert_eq!(result, case["expect"][key], "{}", case["name"]);
        count += 1;
    }
    assert_eq!(count, 114);
}

/// Addresses are hashes of these bytes. The page is the promise, so it is what is tested.
#[test]
fn the_documented_bytes_are_frozen() {
    let page = include_str!("../../docs/forth.md");
    let section = page
        .split("\n## ")
        .find(|section| section.starts_with("Frozen bytes"))
        .unwrap();
    let rows: Vec<Vec<&str>> = section
        .lines()
        .filter(|line| line.starts_with("| `"))
        .map(|row| row.split('`').collect())
        .collect();
    assert_eq!(rows.len(), 8);
    for row in rows {
        assert_eq!(bytes(row[1]), row[5].replace(' ', ""), "{}", row[1]);
        assert_eq!(bytes(row[3]), bytes(row[1]));
    }
}

#[test]
fn the_pages_example_gives_its_stated_result() {
    let example = include_str!("../../docs/forth.md")
        .split("```")
        .nth(1)
        .unwrap()
        .trim_start_matches("forth");
    assert!(example.ends_with(&format!("% leaves {}\n", stack(&script(example), &[]))));
}

#[test]
fn literals_have_their_encodings() {
    assert_eq!(
        bytes("35 36 255 256 65535 65536"),
        "af032403ff04010004ffff0000010000"
    );
    assert_eq!(
        bytes("int0 1 int1 1 int2 1 int4 1"),
        "8d03010400010000000001"
    );
    assert_eq!(
        bytes("0x 0XaB binary 0 binary 1 qw=="),
        "02000000000200000001ab".repeat(2)
    );
    assert_eq!(bytes(".\"  é\t\" .\" \""), "020000000420c3a9090200000000");
    assert_eq!(bytes("long -9223372036854775808"), "b48000000000000000");
    assert_eq!(bytes("1(a)2%b\n[3,4]"), bytes("1 2 [ 3 , 4 ]"));
}

#[test]
fn slots_go_by_first_appearance_with_named_bodies_first() {
    let code = script("Top ! def Anonymous ! ; : f Named ! ;");
    let names: Vec<_> = (1..=4).map(|slot| code.variable_name(slot)).collect();
    assert_eq!(names, [Some("Named"), Some("Top"), Some("Anonymous"), None]);

    let many = bytes(
        &(1..=256)
            .map(|number| format!("v{number} ! "))
            .collect::<String>(),
    );
    assert!(many.contains("af78032478") && many.ends_with("03ff78000000010078"));
}

#[test]
fn macros_follow_chalang() {
    assert_eq!(bytes("two macro two 2 ;"), bytes("2"));
    assert_eq!(bytes("macro dup dup dup ; dup"), bytes("dup dup"));
    assert_eq!(
        bytes("macro a swap ; macro swap drop ; a swap"),
        bytes("swap drop")
    );
    assert_eq!(bytes("macro N 300 ; int N long N"), bytes("300 long 300"));
    assert_eq!(bytes(": f 1 macro m 2 ; m ;"), bytes(": f 1 2 ;"));
    assert_eq!(bytes("macro ] , ; [1]"), bytes("nil 1 swap cons"));
    assert_eq!(
        bytes("macro +! swap drop drop ; 1 X +!"),
        bytes("1 1 swap drop drop")
    );
}

#[test]
fn a_source_may_take_the_names_that_we_added() {
    for name in [
        "over", "or_die", "begin", "until", "long", "label", "jump", "hidden", "include",
        "tx_hash", "7",
    ] {
        assert_eq!(
            stack(&script(&format!(": {name} 42 ; {name} call")), &[]),
            "42",
            "{name}"
        );
        assert_eq!(
            stack(&script(&format!("macro {name} 42 ; {name}")), &[]),
            "42",
            "{name}"
        );
    }
    let shadowed = script(": dup 42 ; 1 dup");
    assert_eq!(
        (stack(&shadowed, &[]).as_str(), shadowed.warnings().len()),
        ("1 1", 1)
    );
}

#[test]
fn loops_and_labels_run() {
    assert_eq!(
        stack(
            &script("0 4 begin dup while dup tuck + swap 1 - repeat drop"),
            &[]
        ),
        "10"
    );
    assert_eq!(
        stack(
            &script("0 begin 0 begin 1 + dup 2 > until + dup 7 > until"),
            &[]
        ),
        "9"
    );
    assert_eq!(
        stack(
            &script(": f jump end 1 label end 2 ; 1 jump_if end 3 label end f call"),
            &[]
        ),
        "2"
    );
}

#[test]
fn a_witness_includes_hidden_functions_with_its_scripts_slots() {
    let lock = script(": first A ! ; macro five 5 ; hidden : branch B ! B @ five + ; branch call");
    let branch = &lock.functions()[1];
    assert!(branch.is_hidden() && branch.name() == "branch");
    assert!(
        !lock
            .bytecode()
            .windows(branch.bytecode().len())
            .any(|window| window == branch.bytecode())
    );

    let included = witness(&lock, "include branch five");
    assert_eq!(stack(&lock, included.bytecode()), "10");
    assert_eq!(
        included.bytecode(),
        witness(&lock, ": branch B ! B @ five + ; 5").bytecode()
    );
    assert_eq!(included.function_at(1).unwrap().id(), branch.id());
    assert!(included.function_at(0).is_none());
    let places: Vec<String> = included
        .locations(included.bytecode().len() - 1)
        .map(|at| at.to_string())
        .collect();
    assert_eq!(places, ["test.fs:1:26", "witness.fs:1:16"]);
    let places: Vec<&str> = included.locations(5).map(|at| at.text()).collect();
    assert_eq!(places, ["5", "five"]);

    let misspelt = lock.compile_witness(
        &Source::new("w.fs", "include brnch"),
        Language::Forth,
        &options(&[]),
    );
    assert_eq!(misspelt.unwrap_err().hint(), Some("did you mean `branch`?"));
}

#[test]
fn defines_fill_parameters_and_outrank_macros() {
    let defines = [
        ("Key", "0xAB"),
        ("Big", "5000000000"),
        ("List", "[1, .\" a\"]"),
        ("Spare", "1"),
    ];
    let code = compile_with("macro Key 0x00 ; macro m Key ; m long Big List", &defines).unwrap();
    assert_eq!(stack(&code, &[]), "0xab long 5000000000 [1, 0x61]");
    assert!(code.uses_define("Key") && code.uses_define("Big") && !code.uses_define("Spare"));
    assert!(witness(&code, "Spare").uses_define("Spare"));
}

#[test]
fn a_define_is_one_value_under_a_free_name() {
    for value in [
        "",
        "1 2",
        "1 return",
        "dup",
        "swap 1",
        "abcdef01",
        "0xabc",
        "5000000000",
        ": f ; 1",
    ] {
        assert!(compile_with("Key", &[("Key", value)]).is_err(), "{value}");
    }
    for name in ["height", "macro", "7", "a b", "", "a;"] {
        assert!(compile_with("1", &[(name, "1")]).is_err(), "{name}");
    }
}

#[test]
fn limits_refuse_what_would_explode() {
    let chain = |levels: usize, body: fn(usize) -> String| -> String {
        let macros: String = (0..levels)
            .map(|level| format!("macro m{} {} ; ", level + 1, body(level)))
            .collect();
        format!("macro m0 ; {macros} m{levels}")
    };
    assert_eq!(bytes(&chain(255, |level| format!("m{level}"))), "");
    assert!(
        error(&chain(256, |level| format!("m{level}")))
            .message()
            .contains("nest deeper")
    );
    assert!(
        error(&chain(200, |level| format!("m{level} m{level}")))
            .message()
            .contains("expand")
    );

    let big = format!("macro big .\" {}\" ;", "x".repeat(1 << 20));
    let hidden: String = (0..17)
        .map(|number| format!(" hidden : f{number} big ;"))
        .collect();
    for uses in [" big".repeat(17), hidden] {
        assert!(error(&format!("{big}{uses}")).message().contains("16 MiB"));
    }
    assert!(
        error(&format!("1 {} !", "x".repeat(256)))
            .message()
            .contains("255 bytes")
    );
}

#[test]
fn a_long_source_keeps_its_places() {
    let text: String = (0..30_000)
        .map(|line| format!("{line} v{line} ! label l{line}\n"))
        .collect();
    let code = script(&text);
    assert_eq!(
        code.location(code.bytecode().len()).unwrap().to_string(),
        "test.fs:30000:14"
    );
}
