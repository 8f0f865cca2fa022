use std::io::sink;

use tollscript::{
    Answer, Context, HostCall, Mode, Policy, Value,
    lang::{Compiled, Language, Options, Source, compile},
    workbench::{Debugger, Reply, Session},
};

use crate::{forth, programs, watch};

const CALLS: &str =
    ": double\n  dup + ;\n: relay double call ;\n3 double call\nrelay call total !\ntotal @";

fn say(debugger: &mut Debugger<'_>, line: &str) -> String {
    let mut out = Vec::new();
    assert_eq!(
        debugger.command(line, &mut out).unwrap(),
        Reply::Done,
        "{line}"
    );
    String::from_utf8(out).unwrap()
}

/// Each command's answer holds the text beside it.
#[track_caller]
fn converse(text: &str, turns: &[(&str, &str)]) {
    converse_on(&forth("a.fs", text), turns);
}

#[track_caller]
fn converse_on(script: &Compiled, turns: &[(&str, &str)]) {
    watch(script, &Policy::program(), |session| {
        let mut debugger = session.debug().unwrap();
        for (command, expected) in turns {
            let answer = say(&mut debugger, command);
            assert!(
                answer.contains(expected),
                "`{command}` gave no {expected:?} in\n{answer}"
            );
        }
    });
}

#[test]
fn back_undoes_step_and_nothing_prints_twice() {
    for script in programs() {
        watch(&script, &Policy::program(), |session| {
            let mut debugger = session.debug().unwrap();
            let without_output = |answer: String| -> String {
                answer
                    .split_inclusive('\n')
                    .filter(|line| !line.starts_with("output: "))
                    .collect()
            };
            let mut seen = vec![say(&mut debugger, "goto 0")];
            while seen.len() < 300 && debugger.stepper().verdict().is_none() {
                seen.push(without_output(say(&mut debugger, "step")));
            }
            for earlier in seen.iter().rev().skip(1) {
                assert_eq!(&say(&mut debugger, "back"), earlier);
            }
            let end = without_output(say(&mut debugger, "continue"));
            assert_eq!(say(&mut debugger, "reverse"), seen[0]);
            say(&mut debugger, "stepi 700");
            assert_eq!(say(&mut debugger, "continue"), end);
        });
    }
}

#[test]
fn next_and_over_pass_calls_and_tail_calls() {
    converse(
        CALLS,
        &[
            ("break 4", "a.fs:4"),
            ("c", "breakpoint: a.fs:4:1"),
            ("next", "a.fs:5:1"),
            ("", "a.fs:6:1"),
        ],
    );
    converse(
        CALLS,
        &[
            ("b 5", ""),
            ("c", ""),
            ("s 2", "in relay"),
            ("over 2", "a.fs:5:12"),
            ("stack", "0  12"),
        ],
    );
}

#[test]
fn a_simplelang_call_is_stepped_over_into_and_out_of() {
    let text = "JMP 1 5\nPUSH 1\nPOP\nRET 7\n\nCALL 1\nPOP\nCALL 1\nPOP";
    let script = compile(
        &Source::new("a.slg", text),
        Language::Slg,
        &Options::default(),
    )
    .unwrap();
    converse_on(
        &script,
        &[
            ("n", "a.slg:6:1"),
            ("n", "a.slg:7:1"),
            ("o 2", "a.slg:9:1"),
            ("back", "a.slg:4:1"),
        ],
    );
    converse_on(
        &script,
        &[
            ("s 2", "a.slg:2:1"),
            ("finish", "a.slg:7:1"),
            ("bk", "a.slg:4:1"),
            ("s", "a.slg:7:1"),
        ],
    );
    // The search for the line to return to is mapped to the end of the last line, and is no stop.
    converse_on(
        &script,
        &[
            ("b 9", ""),
            ("c", "stack: 7"),
            ("bk 4", "a.slg:8:1"),
            ("c 2", "finished"),
        ],
    );
}

#[test]
fn breakpoints_hold_in_both_directions() {
    let turns = [
        ("break a.fs:2", "a.fs:2"),
        ("continue", "stack: 3"),
        ("calls", "called from (script) at a.fs:4:10"),
        ("continue", "stack: 6"),
        ("reverse", "stack: 3"),
        ("finish", "a.fs:5:1"),
        ("delete 2", "deleted"),
        ("continue", "finished"),
        ("vars", "total = 12"),
    ];
    converse(CALLS, &turns);
}

#[test]
fn a_long_loop_can_be_gone_back_through() {
    let turns = [
        ("b 2", ""),
        ("c 4000", "stack: 3999"),
        ("reverse 3000", "stack: 999"),
        ("c", "stack: 1000"),
    ];
    converse("0\nbegin 1 + dup 5000 > until", &turns);
}

#[test]
fn mistakes_move_nothing() {
    watch(&forth("a.fs", CALLS), &Policy::program(), |session| {
        let mut debugger = session.debug().unwrap();
        for line in [
            "stpe",
            "step -1",
            "step 0",
            "goto",
            "break 99",
            "break b.fs:1",
            "delete 2",
            "finish 2",
        ] {
            assert!(
                matches!(debugger.command(line, sink()).unwrap(), Reply::Mistake(_)),
                "{line}"
            );
        }
        assert_eq!(debugger.stepper().next_instruction().unwrap().1.offset, 0);
    });
}

#[test]
fn history_is_given_up_before_it_grows_without_bound() {
    struct Flood(Value);
    impl Context for Flood {
        fn host(&self, _: u32, call: &mut HostCall<'_>) -> Answer<()> {
            call.push(self.0.clone())
        }
    }
    let (script, mut policy) = (
        forth("a.fs", &"1 host drop ".repeat(100)),
        Policy::program(),
    );
    policy.max_gas = 1 << 40;
    let flood = Flood(Value::binary(&vec![0; 1 << 20]));
    let mut debugger = Session::new(Mode::Execute, &script, None, &flood, &policy)
        .debug()
        .unwrap();
    let end = say(&mut debugger, "continue");
    assert!(say(&mut debugger, "goto 0").contains("the history starts here"));
    assert_eq!(say(&mut debugger, "continue"), end);
}

#[test]
fn a_watchpoint_stops_where_its_variable_changes() {
    converse(
        "1 Sum ! 5 Other !\n1 Sum !\n: add Sum +! ;\n2 add call\n9 7 ! Other @ Sum !",
        &[
            ("watch", "there are no watchpoints"),
            ("watch Sum", "watchpoint on Sum"),
            ("continue", "watchpoint: Sum = 1, was []\na.fs:1:9"),
            // The store on line 2 changes nothing.
            ("continue", "watchpoint: Sum = 3, was 1\na.fs:3:14 in add"),
            ("continue", "watchpoint: Sum = 5, was 3\nstack"),
            ("reverse", "watchpoint: Sum = 3, was 1"),
            ("watch #7", "watchpoint on #7"),
            ("watch", "watchpoint on Sum\nwatchpoint on #7"),
            ("next 9", "watchpoint: #7 = 9, was []"),
            ("unwatch #1", "deleted the watchpoint on Sum"),
            ("reverse", "step 0"),
            ("unwatch", "deleted all"),
            ("continue", "finished"),
        ],
    );
}

#[test]
fn a_watchpoint_on_the_last_instruction_is_met_once() {
    watch(&forth("a.fs", "5 AB !"), &Policy::program(), |session| {
        let mut debugger = session.debug().unwrap();
        let reply = debugger.command("watch B", sink()).unwrap();
        assert!(matches!(&reply, Reply::Mistake(why) if why.contains("`AB`?")));
        say(&mut debugger, "watch AB");
        assert!(say(&mut debugger, "continue").starts_with("watchpoint: AB = 5"));
        for further in ["continue", "step"] {
            assert!(!say(&mut debugger, further).contains("watchpoint"));
        }
    });
}

#[test]
fn a_watchpoint_needs_a_variable_and_ignores_a_store_that_fails() {
    let script = forth("a.fs", "Total ! Total @");
    watch(&script, &Policy::program(), |session| {
        let mut debugger = session.debug().unwrap();
        for (line, cause) in [
            ("watch total", "did you mean `Total`?"),
            ("watch #0", "1 or more"),
            ("watch #4294967296", "so high"),
            ("unwatch Total", "no watchpoint"),
        ] {
            let reply = debugger.command(line, sink()).unwrap();
            assert!(
                matches!(&reply, Reply::Mistake(why) if why.contains(cause)),
                "{reply:?}"
            );
        }
        say(&mut debugger, "watch Total");
        assert!(say(&mut debugger, "continue").starts_with("error[stack_underflow]"));
    });
}
