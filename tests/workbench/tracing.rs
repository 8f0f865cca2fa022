use serde_json::{Value as Json, json};
use tollscript::{
    Facts, Mode, Policy, execute,
    lang::{Compiled, Options, Source, StandardHost},
    workbench::{Format, Session},
};

use crate::{INPUT, forth, programs, trace, watch};

fn objects(script: &Compiled) -> Vec<Json> {
    trace(script, Format::JsonLines)
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn traces_and_profiles_agree_with_a_plain_run() {
    let policy = Policy::program();
    for script in programs() {
        let host = StandardHost::new(INPUT, Vec::new())
            .with_input("2")
            .unwrap();
        let verdict = execute(script.bytecode(), &[], &host, &policy).unwrap();
        let objects = objects(&script);
        let gas: u64 = objects.iter().filter_map(|step| step["gas"].as_u64()).sum();
        assert_eq!(
            gas + objects[0]["gas_used"].as_u64().unwrap(),
            verdict.gas_used()
        );
        let output: String = objects
            .iter()
            .filter_map(|step| step["output"].as_str())
            .collect();
        assert_eq!(output.as_bytes(), host.into_writer());

        let profile = watch(&script, &policy, |session| session.profile().unwrap());
        assert_eq!(profile.ending.verdict(), Some(&verdict));
        for costs in [profile.by_opcode, profile.by_function, profile.by_line] {
            assert_eq!(
                costs.iter().map(|cost| cost.gas).sum::<u64>(),
                verdict.gas_used()
            );
            assert_eq!(
                costs.iter().map(|cost| cost.steps).sum::<u64>(),
                objects.len() as u64 - 2
            );
        }
    }
}

#[test]
fn a_profile_adds_up_wherever_the_gas_runs_out() {
    let (script, mut policy) = (forth("a.fs", "1 2 + drop 0xab hash"), Policy::program());
    for max_gas in 1..=watch(&script, &policy, |session| {
        session.profile().unwrap().ending.gas_used()
    }) {
        policy.max_gas = max_gas;
        let profile = watch(&script, &policy, |session| session.profile().unwrap());
        assert_eq!(
            profile.by_line.iter().map(|cost| cost.gas).sum::<u64>(),
            profile.ending.gas_used()
        );
    }
}

#[test]
fn a_step_has_its_place_and_the_state_after_it() {
    let steps = objects(&forth(
        "a.fs",
        &format!(
            "macro twice dup + ;\n( {} ) 21 twice print",
            "é".repeat(2_000)
        ),
    ));
    let shown = ["op", "line", "column", "source", "stack"].map(|key| &steps[2][key]);
    assert_eq!(
        json!(shown),
        json!(["dup", 2, 2_009, "twice", ["21", "21"]])
    );
    assert_eq!(steps[4]["print"], "42");
}

#[test]
fn tall_stacks_and_huge_values_give_short_lines() {
    for text in [
        "1 ".repeat(2_000),
        format!("nil {}", "dup cons ".repeat(40)),
    ] {
        for format in [Format::Text, Format::JsonLines] {
            let longest = trace(&forth("a.fs", &text), format)
                .lines()
                .map(str::len)
                .max();
            assert!(longest.unwrap() < 4_000);
        }
    }
}

#[test]
fn a_hidden_function_is_counted_in_the_script_that_defines_it() {
    let script = forth("lock.fs", "hidden : two\n2 ;\ntwo call ==2");
    let source = Source::new("spend.fs", "include two 2");
    let witness = script
        .compile_witness(&source, script.language(), &Options::default())
        .unwrap();
    let (facts, policy) = (Facts::default(), Policy::contract());
    let profile = Session::new(Mode::Verify, &script, Some(&witness), &facts, &policy)
        .profile()
        .unwrap();
    assert!(profile.ending.verdict().unwrap().is_accepted());
    assert!(
        profile
            .by_function
            .iter()
            .any(|cost| cost.name == "two" && cost.steps == 2)
    );
    assert!(profile.by_line.iter().any(|cost| cost.name == "lock.fs:2"));
}

#[test]
fn a_dry_run_has_no_verdict() {
    let script = forth("a.fs", "0x01 0x02 0x03 verify_sig or_die");
    watch(&script, &Policy::program(), |session| {
        assert!(session.profile().unwrap().ending.diagnostic().is_some());
        for format in [Format::Text, Format::JsonLines, Format::Html] {
            let mut out = Vec::new();
            let ending = session
                .clone()
                .dry_run(true)
                .trace(format, &mut out)
                .unwrap();
            assert!(ending.verdict().is_none() && ending.diagnostic().is_none());
            assert!(
                String::from_utf8(out)
                    .unwrap()
                    .contains("DRY RUN, not a verdict: would pass")
            );
        }
    });
}

#[test]
fn the_columns_of_a_text_trace_stay_in_line() {
    let text = trace(
        &forth(
            "a.fs",
            &format!(
                "macro a_rather_long_name_for_a_key 0x{0} ;\n0x{0} a_rather_long_name_for_a_key",
                "ab".repeat(64)
            ),
        ),
        Format::Text,
    );
    let stack_column = text.find("stack").unwrap();
    assert!(
        text.lines()
            .skip(2)
            .take(2)
            .all(|row| row[stack_column..].starts_with("0xab")),
        "{text}"
    );
}
